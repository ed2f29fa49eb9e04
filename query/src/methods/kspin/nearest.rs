//! K-SPIN's Boolean kNN (section 4.1): take candidates from the words' inverted heaps by lower bound, and compute an
//! exact cost only for those that meet the filter. For "all words" only the rarest word needs a heap.

use rustc_hash::FxHashSet;
use wayside_index::{Cost, Costed, Direction, INFINITE, MinHeap, PlaceNo, Position, WordId};

use super::{CandidateHeap, InvertedHeap};
use crate::api::{Method, Result};
use crate::exec::words::{Filter, Membership};
use crate::exec::{Context, CostOracle, PlaceStream};
use crate::methods::distances;

pub(crate) struct BooleanKnn<'a> {
    cx: &'a Context<'a>,
    heaps: Vec<(WordId, InvertedHeap<'a>)>,
    /// The number of each heap, by its bound: the paper's PQ.
    heaps_by_bound: MinHeap<Costed>,
    oracle: Box<dyn CostOracle + 'a>,
    /// `None` when every candidate meets it.
    filter: Option<Filter>,
    membership: Membership,
    evaluated: FxHashSet<PlaceNo>,
    /// How many more places can meet the filter.
    unfound: u64,
    exact: MinHeap<Costed>,
}

impl<'a> BooleanKnn<'a> {
    pub fn new(cx: &'a Context<'a>, method: Method, origin: &Position, filter: Filter) -> Result<Self> {
        let words: Vec<WordId> = filter.covering_words(&cx.view).iter().map(|word| word.id).collect();
        let heaps = InvertedHeap::for_words(cx, method, origin, words.iter().copied())?;
        let mut heaps_by_bound = MinHeap::default();
        for (number, heap) in (0..).zip(&heaps) {
            heaps_by_bound.push(Costed::new(heap.bound(), number));
        }
        Ok(Self {
            cx,
            heaps: words.into_iter().zip(heaps).collect(),
            heaps_by_bound,
            oracle: distances::oracle(cx, method, origin, Direction::Forward)?,
            unfound: filter.at_most(&cx.view),
            filter: (!filter.is_plain_union()).then_some(filter),
            membership: Membership::default(),
            evaluated: FxHashSet::default(),
            exact: MinHeap::default(),
        })
    }

    fn evaluate_next(&mut self, number: u32) -> Result<()> {
        let is_only_heap = self.heaps.len() == 1;
        let (heap_word, heap) = &mut self.heaps[number as usize];
        let candidate = heap.pop()?;
        self.heaps_by_bound.push(Costed::new(heap.bound(), number));
        let Some(mut candidate) = candidate else { return Ok(()) };
        for place in candidate.places.iter().map(|posting| posting.place) {
            if !is_only_heap && !self.evaluated.insert(place) {
                continue;
            }
            self.cx.count("candidates", 1);
            // Interrupts are noticed when pages are asked for, and a run of rejected candidates may ask for none.
            self.cx.step()?;
            let mut has =
                |word| if word == *heap_word { Ok(true) } else { self.membership.has(&self.cx.view, word, place) };
            if let Some(filter) = &self.filter
                && !filter.holds(place, &mut has)?
            {
                continue;
            }
            self.unfound = self.unfound.saturating_sub(1);
            let cost = candidate.cost.exact(self.cx, &mut *self.oracle)?;
            self.exact.push(Costed::new(cost, place));
        }
        Ok(())
    }
}

impl PlaceStream for BooleanKnn<'_> {
    fn next(&mut self, limit: Cost) -> Result<Option<(Cost, PlaceNo)>> {
        loop {
            let bound = self.heaps_by_bound.peek().filter(|_| self.unfound > 0).map_or(INFINITE, |top| top.cost());
            if let Some(next) = self.exact.pop_if(|next| next.cost() <= bound.min(limit)) {
                return Ok(Some((next.cost(), next.item())));
            }
            let Some(top) = self.heaps_by_bound.pop_if(|_| bound <= limit) else { return Ok(None) };
            self.evaluate_next(top.item())?;
        }
    }
}
