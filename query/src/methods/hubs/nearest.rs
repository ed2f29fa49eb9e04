//! The nearest places that meet a filter.

use wayside_index::hubs::{HubMerge, Merged};
use wayside_index::{Cost, PlaceNo, Position};

use super::merge_from;
use crate::api::{Method, Result};
use crate::exec::words::{Filter, Membership};
use crate::exec::{Context, PlaceStream};
use crate::methods::kspin::BooleanKnn;

pub(crate) struct HubSearch<'a> {
    cx: &'a Context<'a>,
    origin: Position,
    merge: HubMerge<'a>,
    filter: Filter,
    /// Taken at the first call, which tells the limit.
    wanted: Option<usize>,
    /// Whether a place of the merge may still fail the filter.
    needs_test: bool,
    membership: Membership,
    /// How many more places can meet the filter.
    unfound: u64,
    after_cut: Option<Box<BooleanKnn<'a>>>,
}

impl<'a> HubSearch<'a> {
    /// About `wanted` places will be asked for.
    pub fn new(cx: &'a Context<'a>, origin: &Position, filter: Filter, wanted: usize) -> Result<Self> {
        let mut merge = merge_from(cx, origin)?;
        let words = filter.covering_words(&cx.view);
        for word in &words {
            merge.add_word(word.id)?;
        }
        Ok(Self {
            cx,
            origin: *origin,
            merge,
            wanted: Some(wanted),
            needs_test: !filter.is_plain_union(),
            unfound: filter.at_most(&cx.view),
            filter,
            membership: Membership::among(&words),
            after_cut: None,
        })
    }

    fn meets_filter(&mut self, place: PlaceNo) -> Result<bool> {
        self.filter.holds(place, &mut |word| self.membership.has(&self.cx.view, word, place))
    }
}

impl PlaceStream for HubSearch<'_> {
    fn next(&mut self, limit: Cost) -> Result<Option<(Cost, PlaceNo)>> {
        if let Some(wanted) = self.wanted.take().filter(|_| !self.needs_test) {
            // One more shows whether any ties with the last.
            self.merge.prepare(wanted.saturating_add(1), limit)?;
        }
        while self.unfound > 0 {
            self.cx.step()?;
            if let Some(after_cut) = &mut self.after_cut {
                // It starts from the origin again.
                match after_cut.next(limit)? {
                    Some((_, place)) if self.merge.has_given(place) => continue,
                    next => return Ok(next),
                }
            }
            match self.merge.next(limit)? {
                Some(Merged::Place(cost, place)) => {
                    self.cx.count("candidates", 1);
                    if !self.needs_test || self.meets_filter(place)? {
                        self.unfound -= 1;
                        return Ok(Some((cost, place)));
                    }
                }
                Some(Merged::Cut(_)) => {
                    self.cx.count("cut_lists", 1);
                    let filter = std::mem::replace(&mut self.filter, Filter::NOTHING);
                    self.after_cut = Some(Box::new(BooleanKnn::new(self.cx, Method::KsLabels, &self.origin, filter)?));
                }
                None => break,
            }
        }
        Ok(None)
    }
}
