//! A filter restated over the lists that will answer it.

use rustc_hash::FxHashMap;
use wayside_index::signatures::{ListKey, Pairs};
use wayside_index::{EVERY_PLACE, View, Word, WordId};

use crate::exec::Context;
use crate::exec::words::Filter;

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    /// An imported word, or [`EVERY_PLACE`].
    Word(WordId),
    /// Two frequent words that must both be there.
    Pair(&'a Pairs, ListKey),
}

pub(super) struct Terms<'a> {
    /// Each term with about how many places have it.
    pub each: Vec<(Kind<'a>, u32)>,
    /// What an imported place must meet. Its words' ids index `each`, and the rarest of a conjunction comes first.
    pub filter: Filter,
    /// Terms one of which every match has.
    pub covering: Vec<usize>,
}

struct Restating<'v, 'a> {
    view: &'v View<'v>,
    pairs: Option<&'a Pairs>,
    each: Vec<(Kind<'a>, u32)>,
    /// By whether it is a pair, and its term.
    numbers: FxHashMap<(bool, ListKey), WordId>,
}

impl<'a> Terms<'a> {
    pub fn new(cx: &Context<'_>, filter: &Filter, pairs: Option<&'a Pairs>) -> Self {
        let mut restating = Restating { view: &cx.view, pairs, each: Vec::new(), numbers: FxHashMap::default() };
        let filter = restating.restate(filter);
        let number = |word: Word| match word.id {
            EVERY_PLACE => restating.number(Kind::Word(EVERY_PLACE), word.places).id as usize,
            number => number as usize,
        };
        let covering = filter.covering_words(&cx.view).into_iter().map(number).collect();
        Self { each: restating.each, filter, covering }
    }
}

impl<'a> Restating<'_, 'a> {
    fn number(&mut self, kind: Kind<'a>, places: u32) -> Word {
        let key = match kind {
            Kind::Word(word) => (false, word),
            Kind::Pair(_, term) => (true, term),
        };
        let id = *self.numbers.entry(key).or_insert_with(|| {
            self.each.push((kind, places));
            self.each.len() as WordId - 1
        });
        Word { id, places }
    }

    fn restate(&mut self, filter: &Filter) -> Filter {
        match filter {
            Filter::Word(word) if word.id >= self.view.imported_words() => Filter::NOTHING,
            Filter::Word(word) => Filter::Word(self.number(Kind::Word(word.id), word.places)),
            Filter::Among(_) => filter.clone(),
            Filter::Not(inner) => self.restate(inner).not(),
            Filter::Any(parts) => Filter::any(parts.iter().map(|part| self.restate(part))),
            Filter::All(parts) => {
                let (mut restated, rest) = self.pair_up(parts);
                restated.extend(rest.into_iter().map(|part| self.restate(part)));
                restated.sort_by_key(|part| part.at_most(self.view));
                Filter::all(restated)
            }
        }
    }

    /// The pairs that cover a conjunction's frequent words, and the parts that are left.
    fn pair_up<'f>(&mut self, parts: &'f [Filter]) -> (Vec<Filter>, Vec<&'f Filter>) {
        let pairs = self.pairs;
        let frequent = |part: &Filter| match part {
            Filter::Word(word) if pairs.is_some_and(|pairs| pairs.is_frequent(word.id)) => Some(*word),
            _ => None,
        };
        let mut words: Vec<Word> = parts.iter().filter_map(frequent).collect();
        words.sort_by_key(|word| word.places);
        // The rarest word goes into every pair, which makes each list as short as it can be.
        let paired = words.split_first().zip(pairs).and_then(|((rarest, others), pairs)| {
            others.iter().map(|other| Some((Kind::Pair(pairs, pairs.term(rarest.id, other.id)?), other))).collect()
        });
        let Some(paired) = paired.filter(|paired: &Vec<_>| !paired.is_empty()) else {
            return (Vec::new(), parts.iter().collect());
        };
        let every = u64::from(self.view.counts.live_places.max(1));
        let restated = paired.into_iter().map(|(kind, other)| {
            let if_independent = u64::from(words[0].places) * u64::from(other.places) / every;
            Filter::Word(self.number(kind, if_independent as u32))
        });
        (restated.collect(), parts.iter().filter(|part| frequent(part).is_none()).collect())
    }
}
