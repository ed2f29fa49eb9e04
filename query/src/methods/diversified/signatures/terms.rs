//! A filter rewritten over the lists that will answer it.

use rustc_hash::FxHashMap;
use wayside_index::signatures::{ListKey, Pairs};
use wayside_index::{EVERY_PLACE, View, Word, WordId};

use crate::exec::Context;
use crate::exec::words::Filter;

#[derive(Clone, Copy)]
pub(super) enum ListKind<'a> {
    /// An imported word, or [`EVERY_PLACE`].
    Word(WordId),
    /// Two frequent words that must both be there.
    Pair(&'a Pairs, ListKey),
}

pub(super) struct QueryLists<'a> {
    /// Each term with about how many places have it.
    pub each: Vec<(ListKind<'a>, u32)>,
    /// What an imported place must meet. Its words' ids index `each`, and the rarest of a conjunction comes first.
    pub filter: Filter,
    /// QueryLists one of which every match has.
    pub covering: Vec<usize>,
}

struct FilterRewriter<'v, 'a> {
    view: &'v View<'v>,
    pairs: Option<&'a Pairs>,
    each: Vec<(ListKind<'a>, u32)>,
    /// By whether it is a pair, and its term.
    numbers: FxHashMap<(bool, ListKey), WordId>,
}

impl<'a> QueryLists<'a> {
    pub fn new(cx: &Context<'_>, filter: &Filter, pairs: Option<&'a Pairs>) -> Self {
        let mut rewriter = FilterRewriter { view: &cx.view, pairs, each: Vec::new(), numbers: FxHashMap::default() };
        let filter = rewriter.rewrite(filter);
        let number = |word: Word| match word.id {
            EVERY_PLACE => rewriter.number(ListKind::Word(EVERY_PLACE), word.places).id as usize,
            number => number as usize,
        };
        let covering = filter.covering_words(&cx.view).into_iter().map(number).collect();
        Self { each: rewriter.each, filter, covering }
    }
}

impl<'a> FilterRewriter<'_, 'a> {
    fn number(&mut self, kind: ListKind<'a>, places: u32) -> Word {
        let key = match kind {
            ListKind::Word(word) => (false, word),
            ListKind::Pair(_, term) => (true, term),
        };
        let id = *self.numbers.entry(key).or_insert_with(|| {
            self.each.push((kind, places));
            self.each.len() as WordId - 1
        });
        Word { id, places }
    }

    fn rewrite(&mut self, filter: &Filter) -> Filter {
        match filter {
            Filter::Word(word) if word.id >= self.view.imported_words() => Filter::NOTHING,
            Filter::Word(word) => Filter::Word(self.number(ListKind::Word(word.id), word.places)),
            Filter::Among(_) => filter.clone(),
            Filter::Not(inner) => self.rewrite(inner).not(),
            Filter::Any(parts) => Filter::any(parts.iter().map(|part| self.rewrite(part))),
            Filter::All(parts) => {
                let (mut rewritten, rest) = self.pair_up(parts);
                rewritten.extend(rest.into_iter().map(|part| self.rewrite(part)));
                rewritten.sort_by_key(|part| part.at_most(self.view));
                Filter::all(rewritten)
            }
        }
    }

    /// The pairs that cover a conjunction's frequent words, and the parts that are left.
    fn pair_up<'f>(&mut self, parts: &'f [Filter]) -> (Vec<Filter>, Vec<&'f Filter>) {
        let unpaired = || (Vec::new(), parts.iter().collect());
        let Some(pairs) = self.pairs else { return unpaired() };
        let frequent = |part: &Filter| match part {
            Filter::Word(word) if pairs.is_frequent(word.id) => Some(*word),
            _ => None,
        };
        let mut words: Vec<Word> = parts.iter().filter_map(frequent).collect();
        if words.len() < 2 {
            return unpaired();
        }
        // The rarest word goes into every pair, which makes each list as short as it can be.
        words.sort_by_key(|word| word.places);
        let rarest = words[0];
        let every = u64::from(self.view.counts.live_places.max(1));
        let mut rewritten = Vec::new();
        for other in &words[1..] {
            // A word that is given twice makes no pair with itself.
            let Some(term) = pairs.term(rarest.id, other.id) else { continue };
            let if_independent = u64::from(rarest.places) * u64::from(other.places) / every;
            rewritten.push(Filter::Word(self.number(ListKind::Pair(pairs, term), if_independent as u32)));
        }
        if rewritten.is_empty() {
            return unpaired();
        }
        (rewritten, parts.iter().filter(|part| frequent(part).is_none()).collect())
    }
}
