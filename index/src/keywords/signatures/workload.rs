//! The queries that guide the cuts: a log of real ones, or else ones drawn by word frequency (the paper's Remark 1).

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cutter::{PlaceWords, Query};
use crate::base::{Site, text};
use crate::places::{PlaceSet, WordId};

/// Queries drawn for each edge when there is no log.
const DRAWN: usize = 128;

pub(super) struct Workload<'a> {
    set: &'a PlaceSet,
    /// The words that have signatures, ascending. No cut changes what any other lets through.
    signed: &'a [WordId],
    /// Each logged query, under its rarest word.
    logged: Option<FxHashMap<WordId, Vec<Query>>>,
}

impl<'a> Workload<'a> {
    pub fn new(set: &'a PlaceSet, signed: &'a [WordId], log: &[Vec<String>]) -> Self {
        let mut workload = Self { set, signed, logged: None };
        let mut weights: BTreeMap<Vec<WordId>, u64> = BTreeMap::new();
        for words in log.iter().filter_map(|written| workload.signed_words(written)) {
            *weights.entry(words).or_default() += 1;
        }
        let mut logged: FxHashMap<WordId, Vec<Query>> = FxHashMap::default();
        for (words, weight) in weights.into_iter().filter(|(words, _)| words.len() > 1) {
            let rarest = words.iter().copied().min_by_key(|&word| workload.frequency(word)).unwrap_or_default();
            logged.entry(rarest).or_default().push(Query { words, weight });
        }
        workload.logged = (!log.is_empty()).then_some(logged);
        workload
    }

    fn frequency(&self, word: WordId) -> u64 {
        self.set.postings.of(word).len() as u64
    }

    /// `None` if no place has one of the words, since such a query loads nothing.
    fn signed_words(&self, written: &[String]) -> Option<Vec<WordId>> {
        let id = |word: &String| self.set.words.binary_search(word).ok().map(|id| id as WordId);
        let mut words = Vec::new();
        for word in written {
            match id(word) {
                Some(whole) => words.push(whole),
                None => words.extend(text::query_words(word).iter().map(id).collect::<Option<Vec<_>>>()?),
            }
        }
        Some(self.only_signed(words))
    }

    fn only_signed(&self, mut words: Vec<WordId>) -> Vec<WordId> {
        words.sort_unstable();
        words.dedup();
        words.retain(|word| self.signed.binary_search(word).is_ok());
        words
    }

    /// The queries that pass the signature of a site with these places. Only they can be false hits there.
    pub fn passing(&self, site: Site, places: &[PlaceWords<'_>]) -> Vec<Query> {
        let present = self.only_signed(places.iter().copied().flatten().map(|&(word, _)| word).collect());
        let Some(logged) = &self.logged else { return self.draw(site, &present) };
        let passes = |query: &&Query| query.words.iter().all(|word| present.binary_search(word).is_ok());
        present.iter().filter_map(|word| logged.get(word)).flatten().filter(passes).cloned().collect()
    }

    /// Queries of two and three words, each word as likely as it is frequent.
    fn draw(&self, site: Site, present: &[WordId]) -> Vec<Query> {
        let mut total = 0;
        let add_up = |&word: &WordId| {
            total += self.frequency(word);
            total
        };
        let running: Vec<u64> = present.iter().map(add_up).collect();
        let mut random = fastrand::Rng::with_seed(site.into());
        let mut word = || {
            let drawn = random.u64(..total);
            present[running.partition_point(|&sum| sum <= drawn)]
        };
        let query = |number: usize| Query { words: (0..2 + number % 2).map(|_| word()).collect(), weight: 1 };
        (0..if present.len() > 1 { DRAWN } else { 0 }).map(query).collect()
    }
}
