//! The queries that guide the cuts: a log of real ones, or else ones drawn by word frequency (the paper's Remark 1).

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::cutter::{PlaceWords, WeightedQuery};
use crate::base::{Site, text};
use crate::places::{PlaceSet, WordId};

/// Queries drawn for each edge when there is no log.
const DRAWN: usize = 128;

pub(super) struct Workload<'a> {
    set: &'a PlaceSet,
    /// The words that have signatures, ascending. The others are too rare to cause many false hits.
    signed: &'a [WordId],
    /// Each logged query, under its rarest word.
    logged: Option<FxHashMap<WordId, Vec<WeightedQuery>>>,
}

impl<'a> Workload<'a> {
    pub fn new(set: &'a PlaceSet, signed: &'a [WordId], log: &[Vec<String>]) -> Self {
        let mut workload = Self { set, signed, logged: None };
        let mut weights: BTreeMap<Vec<WordId>, u64> = BTreeMap::new();
        for words in log.iter().filter_map(|written| workload.signed_words(written)) {
            *weights.entry(words).or_default() += 1;
        }
        let mut logged: FxHashMap<WordId, Vec<WeightedQuery>> = FxHashMap::default();
        for (words, weight) in weights.into_iter().filter(|(words, _)| words.len() > 1) {
            let rarest = words.iter().copied().min_by_key(|&word| workload.frequency(word)).unwrap_or_default();
            logged.entry(rarest).or_default().push(WeightedQuery { words, weight });
        }
        workload.logged = (!log.is_empty()).then_some(logged);
        workload
    }

    fn frequency(&self, word: WordId) -> u64 {
        self.set.postings.of(word).len() as u64
    }

    /// `None` if no place has one of the words, since such a query loads nothing.
    fn signed_words(&self, written: &[String]) -> Option<Vec<WordId>> {
        let id = |word: &String| self.set.words.find(word).map(|id| id as WordId);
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
    pub fn passing(&self, site: Site, places: &[PlaceWords<'_>]) -> Vec<WeightedQuery> {
        let present = self.only_signed(places.iter().copied().flatten().map(|&(word, _)| word).collect());
        let Some(logged) = &self.logged else { return self.draw(site, &present) };
        let passes = |query: &&WeightedQuery| query.words.iter().all(|word| present.binary_search(word).is_ok());
        present.iter().filter_map(|word| logged.get(word)).flatten().filter(passes).cloned().collect()
    }

    /// Queries of two and three words, each word as likely as it is frequent.
    fn draw(&self, site: Site, present: &[WordId]) -> Vec<WeightedQuery> {
        if present.len() < 2 {
            return Vec::new();
        }
        let mut total = 0;
        let mut running = Vec::with_capacity(present.len());
        for &word in present {
            total += self.frequency(word);
            running.push(total);
        }
        let mut random = fastrand::Rng::with_seed(site.into());
        let mut word = || {
            let drawn = random.u64(..total);
            present[running.partition_point(|&sum| sum <= drawn)]
        };
        let query = |number: usize| WeightedQuery { words: (0..2 + number % 2).map(|_| word()).collect(), weight: 1 };
        (0..DRAWN).map(query).collect()
    }
}
