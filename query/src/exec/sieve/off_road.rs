//! The cost of the straight way between a point and its road.

use wayside_index::{Cost, INFINITE};

use crate::api::{Error, Result, Unit};
use crate::exec::{Context, NO_LIMIT};

const WALKING_METRES_A_SECOND: f64 = 5.0 / 3.6;

#[derive(Clone, Copy)]
pub(crate) struct OffRoad {
    steps_a_metre: f64,
}

impl OffRoad {
    pub fn new(cx: &Context<'_>) -> Result<Self> {
        let units_a_metre = match cx.unit {
            Unit::Metres => 1.0,
            Unit::Seconds => 1.0 / WALKING_METRES_A_SECOND,
            Unit::Weight => {
                let cause =
                    "off_road needs costs in metres or seconds, but this database holds its input's own weights";
                return Err(Error::invalid_request(cause));
            }
        };
        Ok(Self { steps_a_metre: units_a_metre * cx.view.summary().steps_per_unit })
    }

    pub fn cost(self, metres: f64) -> Cost {
        (metres * self.steps_a_metre).round() as Cost
    }

    /// A trip's cost by road with those of its two ends. What is reachable stays so.
    pub fn sum(by_road: Cost, start: Cost, end: Cost) -> Cost {
        if by_road == INFINITE { INFINITE } else { by_road.saturating_add(start).saturating_add(end).min(NO_LIMIT) }
    }
}
