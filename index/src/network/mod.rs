//! The road network in memory, as builders see it. Queries never do.

mod arrange;
mod components;
mod given;
mod made_up_points;
mod map;
mod partition;
mod scale;
mod summary;
mod turns;

use std::ops::Range;

pub(crate) use components::Components;
pub use given::{GivenNetwork, GivenRoad, GivenTurn};
pub use map::{EdgeInfo, EdgeKind, Line, RoadMap};
pub(crate) use partition::{Bisection, Dissection, bisect};
use rayon::slice::ParallelSliceMut;
pub(crate) use scale::steps_per_unit;
pub use summary::{NetworkSize, Notes, Summary};
pub use turns::{RoadArc, Split, TurnRules, Turns};
use wayside_storage::SpillVec;

use crate::base::grid::{Grid, GridPoint};
use crate::base::{Direction, Edge, Graph, Grouped, INFINITE, Position, Site, Vertex};

/// Vertices in bisection order, and edges in the order of their sites.
pub struct RoadNetwork {
    pub grid: Grid,
    /// A cost counts steps of 10 to the minus this, in the input's unit.
    pub decimals: u8,
    /// The input's id of each vertex.
    pub ids: SpillVec<i64>,
    pub points: SpillVec<GridPoint>,
    /// Grouped by tail.
    pub edges: Grouped<Edge>,
    /// The points between each edge's ends, from its tail.
    pub shapes: Grouped<GridPoint>,
    /// For each edge.
    pub kinds: SpillVec<EdgeKind>,
    pub turns: Turns,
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

    /// The edge's index in `edges.items`, `shapes` and `kinds`.
    pub fn edge_number(edge: &Edge) -> u32 {
        edge.site - edge.tail - 1
    }

    /// Each id of the input with its arrival vertex, by ascending id.
    pub fn vertices_by_id(&self) -> SpillVec<(i64, Vertex)> {
        let mut by_id: SpillVec<_> = self.ids.iter().copied().zip(0..).collect();
        by_id.par_sort_unstable();
        by_id.dedup_by_key(|&(id, _)| id);
        by_id
    }

    /// The edges that are roads of the input.
    pub(crate) fn roads(&self) -> impl Iterator<Item = &Edge> + Clone {
        self.edges.items.iter().zip(&self.kinds).filter(|(_, kind)| kind.is_road()).map(|(edge, _)| edge)
    }

    /// The arcs and components with no turn rules, unless those are its own. All vertices of a split are then as one.
    pub(crate) fn without_turn_rules(&self) -> Option<(Arcs, Components)> {
        if self.turns.splits.is_empty() {
            return None;
        }
        let mut edges = SpillVec::with_capacity(self.kinds.len());
        edges.extend(self.roads().copied());
        let connectors = self.edges.items.iter().zip(&self.kinds).filter(|(_, kind)| **kind == EdgeKind::Connector);
        edges.extend(connectors.map(|(edge, _)| edge.two_way()));
        let arcs = Arcs::new(self.vertex_count(), &edges);
        let components = Components::new(arcs.graph(Direction::Forward));
        Some((arcs, components))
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
