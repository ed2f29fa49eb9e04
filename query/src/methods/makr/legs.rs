//! The costs of legs as the paper's methods get them: lower bounds from landmarks, and exact costs by ALT.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wayside_index::landmarks::{LandmarkCosts, Landmarks};
use wayside_index::{Cost, Direction, INFINITE, Position};

use crate::api::{Index, Method, Result};
use crate::exec::CostOracle;
use crate::exec::via::{Candidate, ViaQuery};
use crate::methods::distances;

/// The steps that a page request is counted as.
const REQUEST_STEPS: usize = 10;
/// Searches are kept to go on with until they have asked for this many pages, which bounds their memory.
const KEPT_REQUESTS: usize = 1 << 23;
const KEPT_SEARCHES: usize = 1 << 12;

pub(super) struct Legs<'e, 'a> {
    query: &'e ViaQuery<'a>,
    pub landmarks: &'a Landmarks,
    /// By where they start and whether they run forward.
    searches: FxHashMap<(Position, bool), Box<dyn CostOracle + 'a>>,
    requests: usize,
}

impl<'e, 'a> Legs<'e, 'a> {
    pub fn new(query: &'e ViaQuery<'a>, method: Method) -> Result<Self> {
        let landmarks = query.cx.need(query.cx.indexes.landmarks.as_ref(), method, Index::Alt)?;
        Ok(Self { query, landmarks, searches: FxHashMap::default(), requests: 0 })
    }

    pub fn landmark_costs(&self, position: &Position) -> Result<LandmarkCosts> {
        Ok(self.landmarks.of(&self.query.cx.view, position)?)
    }

    #[inline]
    pub fn bound(&self, from: &LandmarkCosts, to: &LandmarkCosts) -> u64 {
        self.landmarks.lower_bounds.bound(from, to).into()
    }

    /// The cost from `fixed` to `other` if forward, or back from `other` if backward; `None` if there is no path.
    pub fn exact(&mut self, fixed: &Position, direction: Direction, other: &Position) -> Result<Option<u64>> {
        let cx = self.query.cx;
        if self.requests > KEPT_REQUESTS || self.searches.len() > KEPT_SEARCHES {
            self.searches.clear();
            self.requests = 0;
        }
        let requests = || cx.view.reader.counts().map(|(_, count)| count.requests as usize).sum::<usize>();
        let before = requests();
        let search = match self.searches.entry((*fixed, direction == Direction::Forward)) {
            Entry::Occupied(search) => search.into_mut(),
            Entry::Vacant(none) => none.insert(distances::oracle(cx, Method::Alt, fixed, direction)?),
        };
        let cost: Cost = search.cost(other)?;
        let made = requests() - before;
        self.requests += made;
        cx.count("legs_refined", 1);
        self.query.spend((made + 1) * REQUEST_STEPS)?;
        Ok((cost != INFINITE).then_some(cost.into()))
    }

    /// The cost from `from` through `stop` to `to`.
    pub fn through(&mut self, from: &Position, stop: &Position, to: &Position) -> Result<Option<u64>> {
        let Some(there) = self.exact(from, Direction::Forward, stop)? else { return Ok(None) };
        Ok(self.exact(to, Direction::Backward, stop)?.map(|onward| there + onward))
    }

    /// The cost of a whole route.
    pub fn along(&mut self, stops: &[Candidate]) -> Result<Option<u64>> {
        let points = self.query.points(stops);
        points.windows(2).map(|leg| self.exact(&leg[0], Direction::Forward, &leg[1])).sum()
    }
}
