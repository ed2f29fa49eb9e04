//! Costs on the network without its turn rules, which are lower bounds for a route with any stops. No index holds them,
//! so they take an expansion.

use wayside_index::{Cost, Direction, Expansion, Position};

use crate::api::Result;
use crate::exec::{Context, CostOracle};

/// One expansion, which goes on only as far as each cost needs.
pub(crate) struct RelaxedSearch<'a> {
    cx: &'a Context<'a>,
    fixed: Position,
    direction: Direction,
    expansion: Expansion,
}

impl<'a> RelaxedSearch<'a> {
    pub fn new(cx: &'a Context<'a>, fixed: &Position, direction: Direction) -> Self {
        Self { cx, fixed: *fixed, direction, expansion: Expansion::from(fixed, direction) }
    }

    fn known_cost(&self, other: &Position) -> Result<Cost> {
        self.fixed.cost_by(self.direction, other, |vertex| Ok(self.expansion.cost(vertex)))
    }
}

impl CostOracle for RelaxedSearch<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        let mut best = self.known_cost(other)?;
        while let Some((vertex, cost)) = best.checked_sub(1).and_then(|limit| self.expansion.settle(limit)) {
            let junction = self.cx.view.junction(vertex)?;
            for sibling in junction.split()?.vertices.filter(|&sibling| sibling != vertex) {
                self.expansion.offer(sibling, cost, vertex);
            }
            junction.for_each_link(|link| -> Result<()> {
                self.expansion.cross(&link, self.direction, vertex, cost);
                Ok(())
            })?;
            if other.ends(self.direction.reversed()).any(|(end, _)| end == vertex) {
                best = self.known_cost(other)?;
            }
        }
        Ok(best)
    }
}
