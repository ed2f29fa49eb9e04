//! The distance between two results, which ignores one-way and turn rules.

use wayside_index::{Cost, Direction, Neighbour, Position};

use crate::api::{Method, Result};
use crate::exec::{Context, CostOracle};
use crate::methods::distances;
use crate::methods::expansion::{BucketSearch, DecodedRoads};

/// Where one query's spreads come from.
pub(super) enum Spreads<'a> {
    Index(&'a Context<'a>, Method),
    /// The indexes obey those rules, so where there are any it takes searches. They all cover much the same roads.
    Searches(&'a Context<'a>, DecodedRoads<'a>),
}

impl<'a> Spreads<'a> {
    pub fn new(cx: &'a Context<'a>) -> Self {
        match distances::quickest(cx) {
            // Results lie close together, as K-SPIN's candidates do.
            Method::Ch if cx.view.summary().is_symmetric => Self::Index(cx, Method::KsCh),
            method @ (Method::Labels | Method::Gtree) if cx.view.summary().is_symmetric => Self::Index(cx, method),
            _ => Self::Searches(cx, DecodedRoads::new(&cx.view)),
        }
    }

    /// Distances from `fixed`. It and every other position must be [`Position::two_way`].
    pub fn oracle(&mut self, fixed: &Position) -> Result<Box<dyn CostOracle + '_>> {
        match self {
            Self::Index(cx, method) => distances::oracle(cx, *method, fixed, Direction::Forward),
            Self::Searches(cx, roads) => {
                let mut search = BucketSearch::new(cx.view.summary());
                search.seed(fixed, Direction::Forward);
                Ok(Box::new(TwoWaySearch { roads, fixed: *fixed, search }))
            }
        }
    }
}

/// One search with no rules, which goes on only as far as each cost needs.
struct TwoWaySearch<'r, 'a> {
    roads: &'r mut DecodedRoads<'a>,
    fixed: Position,
    search: BucketSearch,
}

impl TwoWaySearch<'_, '_> {
    fn known_cost(&self, other: &Position) -> Result<Cost> {
        self.fixed.cost_by(Direction::Forward, other, |vertex| Ok(self.search.cost(vertex)))
    }
}

impl CostOracle for TwoWaySearch<'_, '_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        let ends = other.inside().map_or([other.anchor(); 2], |(edge, _)| [edge.tail, edge.head]);
        let mut best = self.known_cost(other)?;
        while let Some((vertex, cost)) = best.checked_sub(1).and_then(|limit| self.search.take(limit)) {
            let (skimmed, neighbours) = self.roads.vertex(vertex)?;
            if skimmed.split().len() > 1 {
                skimmed.split().for_each(|sibling| self.search.offer(sibling, cost));
            }
            for &Neighbour { vertex, costs } in neighbours {
                self.search.offer(vertex, cost.saturating_add(costs[0].min(costs[1])));
            }
            if vertex == ends[0] || vertex == ends[1] {
                best = self.known_cost(other)?;
            }
        }
        Ok(best)
    }
}
