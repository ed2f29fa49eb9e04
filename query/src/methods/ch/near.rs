//! Costs to goals that are likely to be near, as K-SPIN's candidates are.
//!
//! Both searches stop at a radius, which grows only until it proves a cost. So the pages read depend on how far the
//! goals are, and not on how large the network is. Once the radius spans much of the network, a whole search reads
//! little more and shares its work better, so [`ManyOracle`] takes over.

use std::collections::hash_map::Entry;
use std::ops::Range;

use rustc_hash::FxHashMap;
use wayside_index::ch::{Ch, ChArc, NodeId};
use wayside_index::{Cost, Direction, INFINITE, Position, Reusable, Scratch, Summary};

use super::{ManyOracle, Upward};
use crate::api::Result;
use crate::exec::{Context, CostOracle};

/// The first radius, in mean edge costs.
const FIRST_EDGES: f64 = 8.0;
/// The last radius is the network's extent divided by this.
const LAST_PART: Cost = 8;

#[derive(Default)]
struct SideCache {
    /// By depth, each ancestor's cost when it was last relaxed.
    relaxed: Vec<Cost>,
    /// Where each node's arcs lie in `arcs`. Goals share most of their ancestors, so each is decoded once.
    read: FxHashMap<NodeId, Range<usize>>,
    arcs: Vec<ChArc>,
}

impl Reusable for SideCache {
    fn reset(&mut self) -> bool {
        self.relaxed.clear();
        self.read.clear();
        self.arcs.clear();
        self.read.capacity() <= 1 << 12
    }
}

struct Side<'a> {
    search: Upward<'a>,
    cache: Scratch<SideCache>,
}

impl<'a> Side<'a> {
    fn new(search: Upward<'a>) -> Self {
        let mut side = Self { search, cache: Scratch::default() };
        side.forget_costs();
        side
    }

    fn forget_costs(&mut self) {
        self.cache.relaxed.clear();
        self.cache.relaxed.resize(self.search.ancestors().len(), INFINITE);
    }

    /// Relaxes the ancestor at `depth` if its cost has fallen and is under `bound`. Returns a cost left unrelaxed.
    #[inline]
    fn advance(&mut self, depth: usize, bound: Cost) -> Result<Cost> {
        let SideCache { relaxed, read, arcs } = &mut *self.cache;
        let Some(&ancestor) = self.search.ancestors().get(depth).filter(|ancestor| ancestor.cost() < relaxed[depth])
        else {
            return Ok(INFINITE);
        };
        if ancestor.cost() >= bound {
            return Ok(ancestor.cost());
        }
        relaxed[depth] = ancestor.cost();
        match read.entry(ancestor.node) {
            Entry::Occupied(known) => self.search.relax_known(depth, &arcs[known.get().clone()]),
            Entry::Vacant(unread) => {
                let first = arcs.len();
                self.search.relax(depth, bound, |arc| arcs.push(arc))?;
                unread.insert(first..arcs.len());
            }
        }
        Ok(INFINITE)
    }
}

pub(crate) struct NearOracle<'a> {
    cx: &'a Context<'a>,
    ch: &'a Ch,
    fixed: Position,
    start: Side<'a>,
    goal: Side<'a>,
    radius: Cost,
    far: Option<ManyOracle<'a>>,
}

impl<'a> NearOracle<'a> {
    pub fn new(cx: &'a Context<'a>, ch: &'a Ch, fixed: &Position, direction: Direction) -> Result<Self> {
        let side = |direction| Upward::new(cx, ch, fixed, direction).map(Side::new);
        let Summary { mean_edge_cost, extent, .. } = *cx.view.summary();
        let radius = ((mean_edge_cost * FIRST_EDGES) as Cost).min(extent / LAST_PART / 2);
        Ok(Self {
            cx,
            ch,
            fixed: *fixed,
            start: side(direction)?,
            goal: side(direction.reversed())?,
            radius,
            far: None,
        })
    }

    /// `None` if the cost cannot be proved within the last radius.
    fn near_cost(&mut self, other: &Position) -> Result<Option<Cost>> {
        let Self { cx, fixed, start, goal, radius, .. } = self;
        goal.search.restart(other)?;
        goal.forget_costs();
        let mut best = fixed.direct(start.search.direction, other);
        while *radius <= cx.view.summary().extent / LAST_PART {
            let mut unrelaxed = INFINITE;
            for depth in (0..start.search.ancestors().len().max(goal.search.ancestors().len())).rev() {
                best = best.min(start.search.meet(&goal.search, depth));
                let bound = best.min(*radius);
                unrelaxed = unrelaxed.min(start.advance(depth, bound)?).min(goal.advance(depth, bound)?);
            }
            // A cheaper path would pass an ancestor that costs less than it and has not been relaxed.
            if unrelaxed >= best {
                return Ok(Some(best));
            }
            *radius = radius.saturating_add(*radius / 2).clamp(unrelaxed + 1, best);
        }
        Ok(None)
    }
}

impl CostOracle for NearOracle<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        if let Some(far) = &mut self.far {
            return far.cost(other);
        }
        match self.near_cost(other)? {
            Some(cost) => Ok(cost),
            None => {
                let far = ManyOracle::new(self.cx, self.ch, &self.fixed, self.start.search.direction)?;
                self.far.insert(far).cost(other)
            }
        }
    }

    fn expect_at_least(&mut self, bound: Cost) {
        self.radius = self.radius.max(bound.saturating_add(bound / 4));
    }
}
