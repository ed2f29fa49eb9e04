//! Forbidden turns and destination-only roads, turned into a plain directed graph that every index can take.
//!
//! What a trip may do at a vertex can depend on how it got there. Such a vertex is *split*: it becomes a run of
//! consecutive vertices, one for each state that a trip can be in. Every other vertex stays as it is.
//!
//! 1. A trip that starts at a split vertex leaves from its *departure* vertex, which has the most freedom.
//! 2. Every trip that reaches it can go on for free, along a *connector*, to the first of the run: its *arrival* vertex.
//!    That is the one that its id and its places belong to.
//! 3. Each road stays one edge, with its places. The edge starts where just the trips that may take it can get to, and
//!    ends where a trip has no more freedom than it should.
//! 4. Where a trip should have more, a *copy* of the road leads to the right state. Copies have no places.
//! 5. A trip that starts inside a road leaves by that road's *exits*, and not by the ends of its edge.
//!
//! So a place is reached like any other point of the graph, and only the origin of a trip needs care.

mod arcs;
mod split;
mod states;
mod zones;

use std::ops::Range;

pub use arcs::RoadArc;
use rustc_hash::FxHashMap;
pub(super) use split::{SplitNetwork, split};

use crate::base::Vertex;

/// The vertices that stand for one vertex of the input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Split {
    pub vertices: Range<Vertex>,
    pub departure: Vertex,
}

impl Split {
    /// That of a vertex that stands alone.
    #[inline]
    pub fn none(vertex: Vertex) -> Self {
        Self { vertices: vertex..vertex.saturating_add(1), departure: vertex }
    }

    #[inline]
    pub fn arrival(&self) -> Vertex {
        self.vertices.start
    }
}

/// The rules as they were given, by edge number. No search needs them; they are kept for export.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TurnRules {
    pub forbidden: Vec<Vec<RoadArc>>,
    /// Ascending.
    pub destination_only: Vec<u32>,
}

impl TurnRules {
    pub fn is_empty(&self) -> bool {
        self.forbidden.is_empty() && self.destination_only.is_empty()
    }
}

/// What turn rules have made of a network. All of it is empty for a network that has none.
#[derive(Default)]
pub struct Turns {
    pub rules: TurnRules,
    /// Those with more than one vertex, ascending.
    pub splits: Vec<Split>,
    /// By edge number: the exits towards its tail and towards its head, where those are not its ends.
    pub exits: FxHashMap<u32, [Vertex; 2]>,
}

impl Turns {
    pub fn split_of(&self, vertex: Vertex) -> Split {
        let at = self.splits.partition_point(|split| split.vertices.end <= vertex);
        match self.splits.get(at) {
            Some(split) if split.vertices.contains(&vertex) => split.clone(),
            _ => Split::none(vertex),
        }
    }

    /// Whether users know of the vertex: it stands alone, or is the first of its run.
    pub fn is_arrival(&self, vertex: Vertex) -> bool {
        self.split_of(vertex).arrival() == vertex
    }
}
