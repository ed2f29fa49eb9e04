//! The roads that the ways of restrictions were cut into.

use wayside::{Coordinate, Road};
use wayside_storage::SpillVec;

use crate::osm::nodes::Node;
use crate::spilled::{IdSet, Lists, Span};

/// One step of a forbidden turn: a road, by its index in the network, between two vertices.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Step {
    pub road: usize,
    pub tail: i64,
    pub head: i64,
}

/// One end of a road.
#[derive(Clone, Copy)]
pub(super) struct End {
    pub node: Node,
    /// The next node along the road.
    pub neighbour: Node,
    /// Whether the way ends here too.
    pub ends_way: bool,
}

impl End {
    /// The angle at which the road leaves this end, in degrees anticlockwise from east.
    pub fn heading(&self) -> f64 {
        let Coordinate { lat, lon, .. } = self.node.coordinate;
        let next = self.neighbour.coordinate;
        let east = (next.lon - lon + 180.0).rem_euclid(360.0) - 180.0;
        (next.lat - lat).atan2(east * lat.to_radians().cos()).to_degrees()
    }
}

/// One direction of a road, whether or not it may be travelled.
#[derive(Clone, Copy)]
pub(super) struct WayArc {
    pub way: i64,
    pub step: Step,
    pub tail: End,
    pub head: End,
    pub is_open: bool,
    pub is_two_way: bool,
}

/// The arcs of some ways, by the way's id.
pub(in crate::osm) struct WayArcs {
    ways: IdSet,
    /// Beside each of `ways`.
    spans: SpillVec<Span>,
    arcs: Lists<WayArc>,
}

impl WayArcs {
    pub fn wanting(ways: IdSet) -> Self {
        Self { spans: SpillVec::filled(Span::default(), ways.len()), ways, arcs: Lists::default() }
    }

    /// Notes road number `index`, which runs along `nodes`, if its way is wanted. A way's roads must come in a row.
    pub fn record(&mut self, way: i64, way_nodes: &[i64], index: usize, road: &Road, nodes: &[Node]) {
        let Some(position) = self.ways.position(way) else { return };
        let ([first, second, ..], [.., second_last, last]) = (nodes, nodes) else { return };
        let end = |node: Node, neighbour: Node| {
            let ends_way = way_nodes.first() == Some(&node.id) || way_nodes.last() == Some(&node.id);
            End { node, neighbour, ends_way }
        };
        let is_two_way = road.reverse_cost.is_some();
        let step = Step { road: index, tail: road.from, head: road.to };
        let tail = end(*first, *second);
        let head = end(*last, *second_last);
        let forward = WayArc { way, step, tail, head, is_open: true, is_two_way };
        let step = Step { road: index, tail: road.to, head: road.from };
        let backward = WayArc { step, tail: head, head: tail, is_open: is_two_way, ..forward };
        let added = self.arcs.push(&[forward, backward]);
        let span = &mut self.spans[position];
        *span = if span.len() == 0 { added } else { Span { start: span.start, end: added.end } };
    }

    pub(super) fn of(&self, way: i64) -> &[WayArc] {
        self.ways.position(way).map_or(&[], |position| &self.arcs[self.spans[position]])
    }
}
