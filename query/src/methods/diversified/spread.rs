//! The distance between two results, which ignores one-way and turn rules.

use wayside_index::{Direction, Position};

use crate::api::{Method, Result};
use crate::exec::{Context, CostOracle};
use crate::methods::distances;
use crate::methods::expansion::{Lifted, RelaxedSearch};

/// Distances from `fixed`. It and every other position must be [`Position::two_way`].
pub(super) fn oracle<'a>(cx: &'a Context<'a>, fixed: &Position) -> Result<Box<dyn CostOracle + 'a>> {
    match distances::quickest(cx) {
        // The indexes obey those rules, so they serve only where there are none.
        method @ (Method::Labels | Method::Ch | Method::Gtree) if cx.view.summary().is_symmetric => {
            // Results lie close together, as K-SPIN's candidates do.
            let method = if method == Method::Ch { Method::KsCh } else { method };
            distances::oracle(cx, method, fixed, Direction::Forward)
        }
        _ => Ok(Box::new(RelaxedSearch::new(cx, Lifted::OneWayAndTurnRules, fixed, Direction::Forward))),
    }
}
