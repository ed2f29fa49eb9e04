//! K-SPIN's top-k search, with each word's places taken from its hubs' lists. They then come with exact costs.

use wayside_index::hubs::{HubMerge, Merged};
use wayside_index::{Cost, INFINITE, PlaceNo, Position, WordId};

use super::merge_from;
use crate::api::{Method, Result};
use crate::exec::{Best, Context, NO_LIMIT, Scorer};
use crate::methods::kspin::{self, CandidateHeap, CandidateSpot, InvertedHeap};

/// The places that are found at once. Few searches take more from one word.
const FIRST_PLACES: usize = 12;

pub(crate) fn top_k<'a>(cx: &'a Context<'a>, origin: &Position, scorer: &Scorer, best: &mut Best) -> Result<()> {
    let heaps = kspin::ranked_words(scorer).map(|word| ListedWord::new(cx, origin, word)).collect::<Result<_>>()?;
    kspin::top_k_of(cx, Method::KsLabels, origin, heaps, scorer, best)
}

enum Next<'a> {
    Place(Cost, PlaceNo),
    /// The heap that takes over, and the cost at which the lists were cut.
    AfterCut(Box<InvertedHeap<'a>>, Cost),
    Nothing,
}

struct ListedWord<'a> {
    cx: &'a Context<'a>,
    origin: Position,
    word: WordId,
    merge: HubMerge<'a>,
    next: Next<'a>,
}

impl<'a> ListedWord<'a> {
    fn new(cx: &'a Context<'a>, origin: &Position, word: WordId) -> Result<Self> {
        let mut merge = merge_from(cx, origin)?;
        merge.add_word(word)?;
        merge.prepare(FIRST_PLACES, NO_LIMIT)?;
        let mut listed = Self { cx, origin: *origin, word, merge, next: Next::Nothing };
        listed.advance()?;
        Ok(listed)
    }

    fn advance(&mut self) -> Result<()> {
        self.next = match self.merge.next(NO_LIMIT)? {
            Some(Merged::Place(cost, place)) => Next::Place(cost, place),
            Some(Merged::Cut(cost)) => {
                self.cx.count("cut_lists", 1);
                let heap = InvertedHeap::for_words(self.cx, Method::KsLabels, &self.origin, [self.word])?.pop();
                heap.map_or(Next::Nothing, |heap| Next::AfterCut(Box::new(heap), cost))
            }
            None => Next::Nothing,
        };
        Ok(())
    }
}

impl CandidateHeap for ListedWord<'_> {
    fn bound(&self) -> Cost {
        match &self.next {
            Next::Place(cost, _) => *cost,
            Next::AfterCut(heap, cut) => heap.bound().max(*cut),
            Next::Nothing => INFINITE,
        }
    }

    fn pop(&mut self) -> Result<Option<CandidateSpot>> {
        match &mut self.next {
            &mut Next::Place(cost, place) => {
                self.advance()?;
                Ok(Some(CandidateSpot::measured(cost, place)))
            }
            Next::AfterCut(heap, _) => heap.pop(),
            Next::Nothing => Ok(None),
        }
    }
}
