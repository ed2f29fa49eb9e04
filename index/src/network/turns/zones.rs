//! Destination-only roads. A trip may take them as it starts and as it ends, and never in between.
//!
//! Some ordinary roads lie behind them, and must stay reachable. So each connected piece of the network has a *main
//! part*: the most vertices that can all reach each other by ordinary roads. A trip is still starting while it needs a
//! destination-only road to get to the main part, and may go on ending wherever it needed one to get there.

use std::cmp::Reverse;

use wayside_storage::SpillVec;

use super::arcs::{RoadArc, RoadArcs};
use crate::base::{Direction, Graph, Vertex};
use crate::network::Components;

/// How far a trip has come. A greater phase has more freedom.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Phase {
    Ending,
    Through,
    Starting,
}

/// All three lists are empty for a network with no destination-only road.
#[derive(Default)]
pub(super) struct Zones {
    /// By road.
    is_destination_only: SpillVec<bool>,
    /// By vertex: it reaches the main part, but not by ordinary roads alone.
    is_shut_in: SpillVec<bool>,
    /// By vertex: the main part reaches it, but not by ordinary roads alone.
    is_shut_out: SpillVec<bool>,
}

impl Zones {
    pub fn new(arcs: &RoadArcs<'_>, ids: &[i64], forbidden: &[Vec<RoadArc>]) -> Self {
        if !arcs.roads.iter().any(|road| road.destination_only) {
            return Self::default();
        }
        let is_ordinary = |arc: RoadArc| !arcs.road(arc).destination_only;
        let roots = main_parts(arcs, ids, is_ordinary);
        let needs_zone = |direction| {
            let by_any = reached(&graph(arcs, direction, |_| true), &roots);
            let by_ordinary = reached(&graph(arcs, direction, is_ordinary), &roots);
            by_any.iter().zip(&by_ordinary).map(|(&by_any, &by_ordinary)| by_any && !by_ordinary).collect()
        };
        let mut zones = Self {
            is_destination_only: arcs.roads.iter().map(|road| road.destination_only).collect(),
            is_shut_in: needs_zone(Direction::Backward),
            is_shut_out: needs_zone(Direction::Forward),
        };
        zones.forget_dead_ends(arcs, forbidden);
        zones
    }

    /// The phase of a trip that starts at `vertex`. Where it can make no use of starting, it is under way at once.
    pub fn first_phase(&self, arcs: &RoadArcs<'_>, vertex: Vertex) -> Phase {
        let has_zones = !self.is_destination_only.is_empty();
        if has_zones && arcs.leaving(vertex).any(|arc| self.may_start_by(arcs, arc)) {
            Phase::Starting
        } else {
            Phase::Through
        }
    }

    /// The phase after taking `arc`, unless a trip in `phase` may not take it.
    pub fn after(&self, arcs: &RoadArcs<'_>, phase: Phase, arc: RoadArc) -> Option<Phase> {
        match phase {
            Phase::Starting if self.may_start_by(arcs, arc) => Some(self.first_phase(arcs, arcs.end(arc))),
            Phase::Starting => Some(Phase::Through),
            Phase::Through if self.is_destination_only.get(arc.road() as usize) == Some(&true) => Some(Phase::Ending),
            Phase::Through => Some(Phase::Through),
            Phase::Ending => self.may_end_by(arcs, arc).then_some(Phase::Ending),
        }
    }

    fn may_start_by(&self, arcs: &RoadArcs<'_>, arc: RoadArc) -> bool {
        self.is_destination_only[arc.road() as usize] || self.is_shut_in[arcs.start(arc) as usize]
    }

    fn may_end_by(&self, arcs: &RoadArcs<'_>, arc: RoadArc) -> bool {
        self.is_destination_only[arc.road() as usize] || self.is_shut_out[arcs.end(arc) as usize]
    }

    /// Most zones, such as car parks, hang on the network by one vertex. Nobody gains by driving in and out again, so
    /// their roads can count as ordinary and their vertices need no splitting. The exception is a zone whose gate has a
    /// forbidden turn, since turning round inside would get round that.
    fn forget_dead_ends(&mut self, arcs: &RoadArcs<'_>, forbidden: &[Vec<RoadArc>]) {
        let is_in_zone = |arc: RoadArc| {
            let mut open = [arc, arc.reversed()].into_iter().filter(|&arc| arcs.is_open(arc));
            open.all(|arc| self.may_start_by(arcs, arc) && self.may_end_by(arcs, arc))
        };
        let zones = pieces(arcs, is_in_zone);
        let mut has_turn = SpillVec::filled(false, arcs.vertex_count());
        for &arc in forbidden.iter().flat_map(|path| &path[1..]) {
            has_turn[arcs.start(arc) as usize] = true;
        }
        let mut gates = SpillVec::filled(0_u32, zones.roots.len());
        let mut has_awkward_gate = SpillVec::filled(false, zones.roots.len());
        for (vertex, &zone) in zones.of.iter().enumerate() {
            if !arcs.touching(vertex as Vertex).iter().all(|&arc| is_in_zone(arc)) {
                gates[zone as usize] += 1;
                has_awkward_gate[zone as usize] |=
                    has_turn[vertex] || self.is_shut_in[vertex] || self.is_shut_out[vertex];
            }
        }
        for (vertex, &zone) in zones.of.iter().enumerate() {
            if gates[zone as usize] <= 1 && !has_awkward_gate[zone as usize] {
                self.is_shut_in[vertex] = false;
                self.is_shut_out[vertex] = false;
                for arc in arcs.touching(vertex as Vertex) {
                    self.is_destination_only[arc.road() as usize] = false;
                }
            }
        }
    }
}

/// A vertex of each connected piece's main part. Of two parts of one size, that with the least id is the main one.
fn main_parts(arcs: &RoadArcs<'_>, ids: &[i64], is_ordinary: impl Fn(RoadArc) -> bool) -> SpillVec<Vertex> {
    let parts = Components::new(&graph(arcs, Direction::Forward, is_ordinary));
    let pieces = pieces(arcs, |_| true);
    let rank = |vertex: Vertex| (parts.sizes[parts.of[vertex as usize] as usize], Reverse(ids[vertex as usize]));
    let mut roots = pieces.roots;
    for (vertex, &piece) in (0..).zip(&pieces.of) {
        let root = &mut roots[piece as usize];
        if rank(vertex) > rank(*root) {
            *root = vertex;
        }
    }
    roots
}

/// The arcs that `keep` passes, as a search in `direction` follows them. Their costs do not matter here.
fn graph(arcs: &RoadArcs<'_>, direction: Direction, keep: impl Fn(RoadArc) -> bool) -> Graph {
    let followed = arcs.all().filter(|&arc| keep(arc)).map(|arc| direction.pick(arc, arc.reversed()));
    Graph::new(arcs.vertex_count(), followed.map(|arc| (arcs.start(arc), (arcs.end(arc), 0))))
}

/// The pieces that the arcs that `keep` passes hold together, whichever direction they run in.
fn pieces(arcs: &RoadArcs<'_>, keep: impl Fn(RoadArc) -> bool) -> Components {
    let both = arcs.all().filter(|&arc| keep(arc)).flat_map(|arc| [arc, arc.reversed()]);
    Components::new(&Graph::new(arcs.vertex_count(), both.map(|arc| (arcs.start(arc), (arcs.end(arc), 0)))))
}

/// For each vertex, whether one of `roots` leads to it.
fn reached(graph: &Graph, roots: &[Vertex]) -> SpillVec<bool> {
    let mut is_reached = SpillVec::filled(false, graph.groups());
    let mut waiting = SpillVec::from(roots);
    while let Some(vertex) = waiting.pop() {
        if !std::mem::replace(&mut is_reached[vertex as usize], true) {
            waiting.extend(graph.of(vertex).iter().map(|&(other, _)| other));
        }
    }
    is_reached
}
