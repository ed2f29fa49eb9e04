//! The search that the paper's approximate methods share (Yao, Tang and Li, section 5.3): the places that add least to
//! a leg.
//!
//! One queue holds parts and places by lower bounds. A popped part is searched through its own FilterTree, a popped
//! place is costed exactly and queued again, and a place that is popped with its exact cost is the next best.

use roaring::RoaringBitmap;
use wayside_index::landmarks::LandmarkCosts;
use wayside_index::makr_parts::{LandmarkRange, MakrParts};
use wayside_index::{Direction, MinHeap, Position};

use super::legs::Legs;
use crate::api::{Index, Method, Result};
use crate::exec::via::{Candidate, Matches, ViaQuery, Words};
use crate::exec::words::ResolvedWord;

const QUEUE_STEPS: usize = 30;

/// At equal scores bounds come first, so that ties are broken by id.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum PartOrPlace {
    Part(u32),
    /// A part, and an index among its candidates.
    Bounded(u32, u32),
    Exact(Box<(String, Candidate)>),
}

/// A place, the leg that it would go into, and the cost that it would add.
#[derive(Clone, Copy)]
pub(super) struct Insertion {
    pub added: u64,
    pub leg: usize,
    pub stop: Candidate,
}

pub(super) struct PartSearch<'e, 'a> {
    query: &'e ViaQuery<'a>,
    pub legs: Legs<'e, 'a>,
    index: &'a MakrParts,
    ranges: Vec<LandmarkRange>,
    /// The candidates of each part that has been opened. One more part holds the places added since the import.
    opened: Vec<Option<Vec<(Candidate, LandmarkCosts)>>>,
    opened_bytes: usize,
}

impl<'e, 'a> PartSearch<'e, 'a> {
    pub fn new(query: &'e ViaQuery<'a>, method: Method) -> Result<Self> {
        let view = &query.cx.view;
        let index = query.cx.need(query.cx.indexes.makr_parts.as_ref(), method, Index::Makr)?;
        let ranges = index.ranges(view)?;
        let opened = vec![None; ranges.len() + usize::from(view.counts.added > 0)];
        Ok(Self { query, legs: Legs::new(query, method)?, index, ranges, opened, opened_bytes: 0 })
    }

    /// The k cheapest insertions of a place with one of `words` between two consecutive `points`.
    pub fn cheapest(&mut self, points: &[Position], words: Words) -> Result<Vec<Insertion>> {
        let landmark_costs = points.iter().map(|point| self.legs.landmark_costs(point)).collect::<Result<Vec<_>>>()?;
        let mut queue = MinHeap::default();
        // The cost of each leg as it is. Scores are what an insertion adds to it.
        let mut direct = Vec::new();
        let mut found = Vec::new();
        for leg in 0..points.len() - 1 {
            let Some(cost) = self.legs.exact(&points[leg], Direction::Forward, &points[leg + 1])? else {
                return Ok(found);
            };
            direct.push(cost);
            for part in 0..self.opened.len() {
                let bound = self.bound_through(part, &landmark_costs[leg], &landmark_costs[leg + 1]);
                queue.push((bound.saturating_sub(cost), PartOrPlace::Part(part as u32), leg));
            }
        }
        while let Some((score, queued, leg)) = queue.pop_if(|_| found.len() < self.query.k) {
            match queued {
                PartOrPlace::Part(part) => {
                    self.open(part as usize)?;
                    let candidates = self.opened[part as usize].as_deref().unwrap_or_default();
                    for (number, (stop, at_stop)) in (0..).zip(candidates) {
                        if stop.words & words == 0 {
                            continue;
                        }
                        let to_stop = self.legs.bound(&landmark_costs[leg], at_stop);
                        let bound = to_stop + self.legs.bound(at_stop, &landmark_costs[leg + 1]);
                        queue.push((bound.saturating_sub(direct[leg]), PartOrPlace::Bounded(part, number), leg));
                    }
                    self.query.spend((candidates.len() + 1) * QUEUE_STEPS)?;
                    self.query.work.hold(queue.len() * size_of::<(u64, PartOrPlace, usize)>())?;
                }
                PartOrPlace::Bounded(part, number) => {
                    let stop = self.opened[part as usize].as_deref().unwrap_or_default()[number as usize].0;
                    if let Some(cost) = self.legs.through(&points[leg], &stop.position, &points[leg + 1])? {
                        let exact = PartOrPlace::Exact(Box::new((self.query.id(&stop)?, stop)));
                        queue.push((cost.saturating_sub(direct[leg]), exact, leg));
                    }
                }
                PartOrPlace::Exact(exact) => found.push(Insertion { added: score, leg, stop: exact.1 }),
            }
        }
        Ok(found)
    }

    fn bound_through(&self, part: usize, from: &LandmarkCosts, to: &LandmarkCosts) -> u64 {
        let Some([low, high]) = self.ranges.get(part) else { return 0 };
        let lower_bounds = &self.legs.landmarks.lower_bounds;
        u64::from(lower_bounds.bound_between([from, from], [low, high]))
            + u64::from(lower_bounds.bound_between([low, high], [to, to]))
    }

    fn open(&mut self, part: usize) -> Result<()> {
        if self.opened[part].is_some() {
            return Ok(());
        }
        let cx = self.query.cx;
        let matches = Matches(self.query.terms.iter().map(|term| self.matching(part, term)).collect::<Result<_>>()?);
        let places = matches.of_any();
        cx.count("parts_opened", 1);
        cx.count("candidates", places.len());
        self.opened_bytes += places.len() as usize * size_of::<(Candidate, LandmarkCosts)>();
        self.query.work.hold(self.opened_bytes)?;
        let with_landmark_costs = |place| {
            let candidate = matches.candidate(cx, place)?;
            Ok((candidate, self.legs.landmark_costs(&candidate.position)?))
        };
        self.opened[part] = Some(places.iter().map(with_landmark_costs).collect::<Result<_>>()?);
        Ok(())
    }

    fn matching(&self, part: usize, term: &ResolvedWord) -> Result<RoaringBitmap> {
        let view = &self.query.cx.view;
        if part == self.ranges.len() {
            let mut places = term.filter.places(view)?;
            places.remove_range(..view.imported_places());
            return Ok(places);
        }
        let mut places = RoaringBitmap::new();
        for reading in &term.readings {
            let each = reading.iter().map(|(word, edits)| self.index.matching(view, part, word, *edits));
            places |= roaring::MultiOps::intersection(each)?;
        }
        if let Some(only) = &term.only {
            places &= only;
        }
        Ok(view.keep_live(places)?)
    }
}
