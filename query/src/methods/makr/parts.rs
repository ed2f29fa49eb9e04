//! The search that the paper's approximate methods share (Yao, Tang and Li, section 5.3): the places that add least to
//! a leg.
//!
//! One queue holds parts and places by lower bounds. A popped part is searched through its own FilterTree, a popped
//! place is costed exactly and queued again, and a place that is popped with its exact cost is the next best.

use roaring::RoaringBitmap;
use wayside_index::landmarks::LandmarkCosts;
use wayside_index::makr_parts::{MakrParts, Span};
use wayside_index::{Direction, MinHeap, Position};

use super::legs::Legs;
use crate::api::{Index, Method, Result};
use crate::exec::via::{Candidate, Matches, ViaQuery, Words};
use crate::exec::words::ResolvedWord;

const QUEUE_STEPS: usize = 30;

/// At equal scores bounds come first, so that ties are broken by id.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Waiting {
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

pub(super) struct Parts<'e, 'a> {
    query: &'e ViaQuery<'a>,
    pub legs: Legs<'e, 'a>,
    index: &'a MakrParts,
    spans: Vec<Span>,
    /// The candidates of each part that has been opened. One more part holds the places added since the import.
    opened: Vec<Option<Vec<(Candidate, LandmarkCosts)>>>,
    held: usize,
}

impl<'e, 'a> Parts<'e, 'a> {
    pub fn new(query: &'e ViaQuery<'a>, method: Method) -> Result<Self> {
        let view = &query.cx.view;
        let index = query.cx.need(query.cx.indexes.makr_parts.as_ref(), method, Index::Makr)?;
        let spans = index.spans(view)?;
        let opened = vec![None; spans.len() + usize::from(view.counts.added > 0)];
        Ok(Self { query, legs: Legs::new(query, method)?, index, spans, opened, held: 0 })
    }

    /// The k cheapest ways to put a place with one of `words` between two consecutive `points`.
    pub fn cheapest(&mut self, points: &[Position], words: Words) -> Result<Vec<Insertion>> {
        let landmark_costs = points.iter().map(|point| self.legs.landmark_costs(point)).collect::<Result<Vec<_>>>()?;
        let (mut queue, mut direct, mut found) = (MinHeap::default(), Vec::new(), Vec::new());
        for leg in 0..points.len() - 1 {
            let Some(cost) = self.legs.exact(&points[leg], Direction::Forward, &points[leg + 1])? else {
                return Ok(found);
            };
            direct.push(cost);
            for part in 0..self.opened.len() {
                let bound = self.bound_through(part, &landmark_costs[leg], &landmark_costs[leg + 1]);
                queue.push((bound.saturating_sub(cost), Waiting::Part(part as u32), leg));
            }
        }
        while let Some((score, waiting, leg)) = queue.pop_if(|_| found.len() < self.query.k) {
            match waiting {
                Waiting::Part(part) => {
                    self.open(part as usize)?;
                    let candidates = self.opened[part as usize].as_deref().unwrap_or_default();
                    for (number, (_, own)) in (0..).zip(candidates).filter(|(_, (stop, _))| stop.words & words != 0) {
                        let bound =
                            self.legs.bound(&landmark_costs[leg], own) + self.legs.bound(own, &landmark_costs[leg + 1]);
                        queue.push((bound.saturating_sub(direct[leg]), Waiting::Bounded(part, number), leg));
                    }
                    self.query.spend((candidates.len() + 1) * QUEUE_STEPS)?;
                    self.query.work.hold(queue.len() * size_of::<(u64, Waiting, usize)>())?;
                }
                Waiting::Bounded(part, number) => {
                    let stop = self.opened[part as usize].as_deref().unwrap_or_default()[number as usize].0;
                    if let Some(cost) = self.legs.through(&points[leg], &stop.position, &points[leg + 1])? {
                        let exact = Waiting::Exact(Box::new((self.query.id(&stop)?, stop)));
                        queue.push((cost.saturating_sub(direct[leg]), exact, leg));
                    }
                }
                Waiting::Exact(exact) => found.push(Insertion { added: score, leg, stop: exact.1 }),
            }
        }
        Ok(found)
    }

    fn bound_through(&self, part: usize, from: &LandmarkCosts, to: &LandmarkCosts) -> u64 {
        let Some([low, high]) = self.spans.get(part) else { return 0 };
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
        self.held += places.len() as usize * size_of::<(Candidate, LandmarkCosts)>();
        self.query.work.hold(self.held)?;
        let with_landmark_costs = |place| {
            let candidate = matches.candidate(cx, place)?;
            Ok((candidate, self.legs.landmark_costs(&candidate.position)?))
        };
        self.opened[part] = Some(places.iter().map(with_landmark_costs).collect::<Result<_>>()?);
        Ok(())
    }

    fn matching(&self, part: usize, term: &ResolvedWord) -> Result<RoaringBitmap> {
        let (view, mut places) = (&self.query.cx.view, RoaringBitmap::new());
        if part == self.spans.len() {
            places = term.filter.places(view)?;
            places.remove_range(..view.imported_places());
            return Ok(places);
        }
        for reading in &term.readings {
            let each = reading.iter().map(|(word, edits)| self.index.matching(view, part, word, *edits));
            places |= roaring::MultiOps::intersection(each)?;
        }
        Ok(view.keep_live(places)?)
    }
}
