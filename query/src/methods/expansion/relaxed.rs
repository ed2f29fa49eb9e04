//! Costs on the network with some of its rules lifted. No index holds those, so they take an expansion.

use wayside_index::{Cost, Direction, Expansion, Position};

use crate::api::Result;
use crate::exec::{Context, CostOracle};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lifted {
    /// Such costs are lower bounds for a route with any stops.
    TurnRules,
    /// Every position must then be [`Position::two_way`].
    OneWayAndTurnRules,
}

/// One expansion, which goes on only as far as each cost needs.
pub(crate) struct RelaxedSearch<'a> {
    cx: &'a Context<'a>,
    lifted: Lifted,
    fixed: Position,
    direction: Direction,
    expansion: Expansion,
}

impl<'a> RelaxedSearch<'a> {
    pub fn new(cx: &'a Context<'a>, lifted: Lifted, fixed: &Position, direction: Direction) -> Self {
        Self { cx, lifted, fixed: *fixed, direction, expansion: Expansion::from(fixed, direction) }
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
                let along = match self.lifted {
                    Lifted::TurnRules => link.cost(self.direction),
                    Lifted::OneWayAndTurnRules => link.edge.two_way().forward,
                };
                self.expansion.offer(link.other, cost.saturating_add(along), vertex);
                Ok(())
            })?;
            if other.ends(self.direction.reversed()).any(|(end, _)| end == vertex) {
                best = self.known_cost(other)?;
            }
        }
        Ok(best)
    }
}
