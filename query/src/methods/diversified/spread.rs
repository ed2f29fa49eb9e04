//! The distance between two results, which ignores one-way rules.

use wayside_index::{Cost, Direction, Expansion, Position};

use crate::api::{Method, Result};
use crate::exec::{Context, CostOracle};
use crate::methods::distances;

/// Distances from `fixed`. It and every other position must be [`Position::two_way`].
pub(super) fn oracle<'a>(cx: &'a Context<'a>, fixed: &Position) -> Result<Box<dyn CostOracle + 'a>> {
    match distances::quickest(cx) {
        // The indexes obey one-way rules, so they serve only where there are none.
        method @ (Method::Labels | Method::Ch | Method::Gtree) if cx.view.summary().is_symmetric => {
            // Results lie close together, as K-SPIN's candidates do.
            let method = if method == Method::Ch { Method::KsCh } else { method };
            distances::oracle(cx, method, fixed, Direction::Forward)
        }
        _ => Ok(Box::new(TwoWay { cx, fixed: *fixed, expansion: Expansion::from(fixed, Direction::Forward) })),
    }
}

/// One expansion, which goes on only as far as each distance needs.
struct TwoWay<'a> {
    cx: &'a Context<'a>,
    fixed: Position,
    expansion: Expansion,
}

impl CostOracle for TwoWay<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        let Self { cx, fixed, expansion } = self;
        let known = |expansion: &Expansion| -> Result<Cost> {
            fixed.cost_by(Direction::Forward, other, |vertex| Ok(expansion.cost(vertex)))
        };
        let mut best = known(expansion)?;
        while let Some((vertex, cost)) = best.checked_sub(1).and_then(|limit| expansion.settle(limit)) {
            cx.view.junction(vertex)?.for_each_link(|link| -> Result<()> {
                expansion.offer(link.other, cost.saturating_add(link.edge.two_way().forward), vertex);
                Ok(())
            })?;
            if other.ends(Direction::Backward).any(|(end, _)| end == vertex) {
                best = known(expansion)?;
            }
        }
        Ok(best)
    }
}
