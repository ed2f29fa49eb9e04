//! The G-tree's keyword kNN search (section 4.3): a node is bounded by its nearest border and by the greatest weight
//! that each word has below it.

use wayside_index::gtree::Gtree;
use wayside_index::{Cost, EVERY_PLACE, PlaceNo, Position};

use super::lists::{OccurrenceList, Sublist};
use super::search::{BestFirst, Objective};
use crate::api::Result;
use crate::exec::{Best, Context, CostOracle, Scorer};

/// The query's lists are those of its terms, in order.
impl Objective for &Scorer {
    fn of_node(&self, sublists: &[Sublist]) -> Option<f64> {
        let gain = |sublist: &Sublist| {
            self.terms
                .get(sublist.list)
                .map_or(0.0, |term| self.gain_bound(term, sublist.branch.count, sublist.branch.impact))
        };
        (!sublists.is_empty()).then(|| sublists.iter().map(gain).sum())
    }

    fn of_place(&self, _place: PlaceNo, sublists: &[Sublist]) -> Option<f64> {
        self.of_node(sublists)
    }

    fn key(&self, cost: Cost, relevance: f64) -> f64 {
        Scorer::key(self, cost, relevance)
    }
}

pub(crate) fn ranked(
    cx: &Context<'_>,
    tree: &Gtree,
    origin: &Position,
    scorer: &Scorer,
    best: &mut Best,
) -> Result<()> {
    let words = scorer.terms.iter().map(|term| term.word.id).chain(scorer.ranks_every_place().then_some(EVERY_PLACE));
    let lists = words.map(|word| OccurrenceList::of_word(&cx.view, tree, word)).collect::<Result<_>>()?;
    let mut search = BestFirst::new(cx, tree, origin, lists, scorer)?;
    while let Some((_, place)) = search.next(best.threshold())? {
        let record = cx.view.place(place)?;
        // Where cost hardly counts, the first path found to a place need not be its cheapest.
        let cost = search.oracle.cost(&record.position)?;
        scorer.offer(cx, best, place, cost, scorer.relevance(&record.words()?))?;
    }
    Ok(())
}
