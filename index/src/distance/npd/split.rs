//! Cuts the bisection's order into fragments, and finds their portals.

use std::ops::Range;

use wayside_storage::SpillVec;

use crate::base::{Direction, Vertex};
use crate::network::{RoadNetwork, Split};

/// A boundary may move from its even place by a fragment's size divided by this, to where fewer edges cross.
const LEEWAY: u64 = 8;

/// `count` runs of vertices of about one size, or one for each vertex if there are fewer. No split is divided.
pub(crate) fn split(network: &RoadNetwork, count: u32) -> Vec<Range<Vertex>> {
    // Where a fragment may start or end.
    let boundaries: SpillVec<Vertex> =
        (0..=network.vertices().end).filter(|&vertex| network.turns.is_arrival(vertex)).collect();
    let vertices = boundaries.len() as u64 - 1;
    let count = u64::from(count).clamp(1, vertices);
    let mut crossing = SpillVec::filled(0_i32, network.vertex_count() + 1);
    for edge in &network.edges.items {
        crossing[edge.tail as usize + 1] += 1;
        crossing[edge.head as usize + 1] -= 1;
    }
    // After summing, `crossing[at]` counts the edges that a boundary just before vertex `at` would cut.
    for at in 1..crossing.len() {
        crossing[at] += crossing[at - 1];
    }
    let boundary = |number: u64| {
        let even = number * vertices / count;
        let leeway = if number.is_multiple_of(count) { 0 } else { vertices / count / LEEWAY };
        let best = (even - leeway..=even + leeway)
            .min_by_key(|&at| (crossing[boundaries[at as usize] as usize], at.abs_diff(even)));
        boundaries[best.unwrap_or(even) as usize]
    };
    (0..count).map(|number| boundary(number)..boundary(number + 1)).collect()
}

/// Which vertices are a fragment's.
pub struct Outline {
    /// The vertices that it owns.
    pub owned: Range<Vertex>,
    /// Ascending. Those past `own` are the far ends of its edges.
    pub portals: Vec<Vertex>,
}

impl Outline {
    pub(crate) fn new(network: &RoadNetwork, owned: Range<Vertex>) -> Self {
        let mut portals = Vec::new();
        for vertex in owned.clone() {
            for direction in Direction::BOTH {
                for &(other, _) in network.arcs.graph(direction).of(vertex) {
                    portals.extend(Self::portals_of(&owned, vertex, network.turns.split_of(other)));
                }
            }
        }
        portals.sort_unstable();
        portals.dedup();
        Self { owned, portals }
    }

    /// The portals that an edge between an owned `vertex` and `other` makes. The lower end owns the edge. All of a split
    /// far end is needed, since a trip from inside the edge may leave by any of its vertices.
    pub(super) fn portals_of(owned: &Range<Vertex>, vertex: Vertex, other: Split) -> Range<Vertex> {
        if other.arrival() < owned.start {
            vertex..vertex + 1
        } else if other.arrival() >= owned.end {
            other.vertices
        } else {
            0..0
        }
    }

    /// Whether a vertex is one of its nodes.
    #[inline]
    pub fn has(&self, vertex: Vertex) -> bool {
        vertex >= self.owned.start && (vertex < self.owned.end || self.portal_number(vertex).is_some())
    }

    #[inline]
    pub(crate) fn portal_number(&self, vertex: Vertex) -> Option<u32> {
        self.portals.binary_search(&vertex).ok().map(|number| number as u32)
    }
}
