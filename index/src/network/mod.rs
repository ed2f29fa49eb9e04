//! The road network in memory, as builders see it. Queries never do.

mod arrange;
mod components;
mod given;
mod made_up_points;
mod map;
mod partition;
mod scale;
mod summary;

use std::ops::Range;

pub(crate) use components::Components;
pub use given::{GivenNetwork, GivenRoad};
pub use map::{Line, RoadMap};
pub(crate) use partition::{Bisection, Dissection, bisect};
pub(crate) use scale::steps_per_unit;
pub use summary::{Notes, Summary};

use crate::base::grid::{Grid, GridPoint};
use crate::base::{Direction, Edge, Graph, Grouped, INFINITE, Position, Site, Vertex};

/// Vertices in bisection order, and edges in the order of their sites.
pub struct RoadNetwork {
    pub grid: Grid,
    /// A cost counts steps of 10 to the minus this, in the input's unit.
    pub decimals: u8,
    /// The input's id of each vertex.
    pub ids: Vec<i64>,
    pub points: Vec<GridPoint>,
    /// Grouped by tail.
    pub edges: Grouped<Edge>,
    /// The points between each edge's ends, from its tail.
    pub shapes: Grouped<GridPoint>,
    /// For each edge, whether snapping avoids it.
    pub last_resort: Vec<bool>,
    pub(crate) bisection: Bisection,
    pub(crate) arcs: Arcs,
    pub(crate) components: Components,
}

/// The network's arcs by direction. A symmetric network holds them once.
pub(crate) struct Arcs {
    forward: Graph,
    backward: Option<Graph>,
}

impl Arcs {
    pub fn new(vertices: usize, edges: &[Edge]) -> Self {
        let graph = |direction: Direction| {
            let arcs = edges.iter().filter(|edge| edge.tail != edge.head).flat_map(move |edge| {
                let costs = [edge.forward, edge.backward];
                [(edge.tail, (edge.head, costs[direction])), (edge.head, (edge.tail, costs[direction.reversed()]))]
            });
            Graph::new(vertices, arcs.filter(|(_, (_, cost))| *cost != INFINITE))
        };
        let symmetric = edges.iter().all(|edge| edge.forward == edge.backward);
        Self { forward: graph(Direction::Forward), backward: (!symmetric).then(|| graph(Direction::Backward)) }
    }

    pub fn is_symmetric(&self) -> bool {
        self.backward.is_none()
    }

    /// The arcs that a search in `direction` follows. Loops are left out.
    pub fn graph(&self, direction: Direction) -> &Graph {
        direction.pick(None, self.backward.as_ref()).unwrap_or(&self.forward)
    }
}

impl RoadNetwork {
    pub fn vertex_count(&self) -> usize {
        self.ids.len()
    }

    pub fn vertices(&self) -> Range<Vertex> {
        0..self.ids.len() as Vertex
    }

    /// The site of a vertex. One past the last vertex gives the number of sites.
    pub(crate) fn vertex_site(&self, vertex: Vertex) -> Site {
        vertex + self.edges.first[vertex as usize]
    }

    pub fn site_of(&self, position: &Position) -> Site {
        position.inside().map_or_else(|| self.vertex_site(position.anchor()), |(edge, _)| edge.site)
    }

    /// The edge's index in `edges.items`, `shapes` and `last_resort`.
    pub(crate) fn edge_number(edge: &Edge) -> u32 {
        edge.site - edge.tail - 1
    }

    /// For each vertex, the numbers of the edges that end there and start at another.
    pub(crate) fn edges_by_head(&self) -> Grouped<u32> {
        let heads = (0..).zip(&self.edges.items).filter(|(_, edge)| edge.tail != edge.head);
        Grouped::new(self.vertex_count(), heads.map(|(number, edge)| (edge.head, number)))
    }
}

/// A few vertices spread over the network, to search from.
pub(crate) fn sample_vertices(network: &RoadNetwork) -> impl Iterator<Item = Vertex> + use<> {
    network.vertices().step_by(network.vertex_count().div_ceil(3))
}
