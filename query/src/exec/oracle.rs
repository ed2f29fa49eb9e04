//! What every method for costs and paths gives.

use wayside_index::kspin::SpotLabel;
use wayside_index::{Cost, Position, Vertex};

use crate::api::Result;

/// Exact costs between one fixed position and any number of others, with the work shared between them. This is
/// K-SPIN's network distance module.
pub(crate) trait CostOracle {
    /// From the fixed position to `other` if the oracle runs forward, and from `other` to it if backward.
    fn cost(&mut self, other: &Position) -> Result<Cost>;

    /// Says that the next cost is at least this, which may save it from looking nearer.
    fn expect_at_least(&mut self, _bound: Cost) {}

    /// The forward cost to a K-SPIN spot that has a copy of its label.
    fn cost_to_spot(&mut self, spot: &Position, _label: SpotLabel) -> Result<Cost> {
        self.cost(spot)
    }
}

/// A shortest path. It passes no vertex if it stays inside one edge.
pub(crate) struct Path {
    pub cost: Cost,
    pub vertices: Vec<Vertex>,
    /// The ids of as many of its first vertices as the method came by.
    pub known_ids: Vec<i64>,
}

impl Path {
    pub fn new(cost: Cost, vertices: Vec<Vertex>) -> Self {
        Self { cost, vertices, known_ids: Vec::new() }
    }
}
