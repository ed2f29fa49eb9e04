//! Edges that wait to go into the network, because what becomes of one depends on the others.

use wayside::{Coordinate, Road};
use wayside_storage::SpillVec;

use crate::spilled::{Lists, Span};

#[derive(Default)]
pub(super) struct Edges {
    pub list: SpillVec<Edge>,
    pub shapes: Lists<Coordinate>,
}

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub from: i64,
    pub to: i64,
    pub cost: f64,
    pub reverse_cost: Option<f64>,
    pub shape: Span,
    pub line: u64,
    pub kind: EdgeKind,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EdgeKind {
    /// The row gives the costs of both directions.
    Whole,
    /// Another row may give the other direction.
    OneWay,
    /// The other direction is open even if no row gives it.
    TwoWay,
}

impl Edges {
    pub fn road(&self, edge: &Edge) -> Road {
        let mut road = Road::one_way(edge.from, edge.to, edge.cost).shape(self.shapes[edge.shape].iter().copied());
        road.reverse_cost = edge.reverse_cost;
        road
    }
}
