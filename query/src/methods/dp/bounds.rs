//! Lower bounds on the rest of a route, for a network with turn rules.
//!
//! A stop starts the trip afresh, so a route by way of it can cost less than the direct one. Exact costs are then no
//! bounds, but costs with the turn rules lifted are.

use wayside_index::landmarks::{CoarseCosts, Landmarks};
use wayside_index::{Cost, Direction, Position};

use crate::api::Result;
use crate::exec::{Context, CostOracle};
use crate::methods::expansion::RelaxedSearch;

/// An oracle whose costs are those bounds.
pub(super) fn oracle<'a>(
    cx: &'a Context<'a>,
    fixed: &Position,
    direction: Direction,
) -> Result<Box<dyn CostOracle + 'a>> {
    let Some(landmarks) = &cx.indexes.landmarks else {
        return Ok(Box::new(RelaxedSearch::new(cx, fixed, direction)));
    };
    Ok(Box::new(ByLandmarks { cx, landmarks, fixed: coarse_costs(cx, landmarks, fixed)?, direction }))
}

/// Landmarks ignore turn rules. Their coarse bounds can also show that there is no path at all.
struct ByLandmarks<'a> {
    cx: &'a Context<'a>,
    landmarks: &'a Landmarks,
    fixed: CoarseCosts,
    direction: Direction,
}

fn coarse_costs(cx: &Context<'_>, landmarks: &Landmarks, position: &Position) -> Result<CoarseCosts> {
    Ok(landmarks.lower_bounds.coarsen(&landmarks.of(&cx.view, position)?))
}

impl CostOracle for ByLandmarks<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        let other = coarse_costs(self.cx, self.landmarks, other)?;
        let (from, to) = self.direction.pick((&self.fixed, &other), (&other, &self.fixed));
        Ok(self.landmarks.lower_bounds.coarse_bound(from, [to, to]))
    }
}
