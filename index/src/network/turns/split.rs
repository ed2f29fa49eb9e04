//! Makes the graph that the [module's introduction](super) describes.

use std::collections::BTreeMap;

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashMap;
use wayside_storage::{Result, SpillVec};

use super::arcs::{RoadArc, RoadArcs};
use super::states::{TripState, TripStates};
use super::zones::Zones;
use super::{Split, TurnRules, Turns};
use crate::base::{Direction, Vertex};
use crate::network::{EdgeKind, GivenRoad, GivenTurn};

pub(in crate::network) struct SplitNetwork {
    /// For each vertex of the input the first of its run, and then the number of vertices.
    pub first: SpillVec<Vertex>,
    /// Each from its lower end, in order of their ends.
    pub roads: SpillVec<GivenRoad>,
    pub kinds: SpillVec<EdgeKind>,
    pub turns: Turns,
}

/// The vertices of one split vertex, by their offsets in its run.
struct Run<'a> {
    /// `None` for a vertex that stands for no state: an arrival vertex of its own, or the entrance to one road.
    states: Vec<Option<TripState<'a>>>,
    /// Where the edge of each road lies, by the arc that leaves along it.
    edge_ends: FxHashMap<RoadArc, u32>,
    connectors: Vec<[u32; 2]>,
}

/// An edge of the new graph.
#[derive(Clone, Copy)]
struct NewEdge {
    road: GivenRoad,
    kind: EdgeKind,
    exits: [Vertex; 2],
    /// For a road's own edge, the arc that runs from its tail to its head.
    forward: Option<RoadArc>,
    /// Where it stood when it was made, which decides between parallel edges.
    made: u32,
}

struct Splitter<'a> {
    arcs: &'a RoadArcs<'a>,
    states: &'a TripStates<'a>,
    runs: BTreeMap<Vertex, Run<'a>>,
    first: SpillVec<Vertex>,
}

/// `roads` must each start at their lower end, and be in order of their ends.
pub(in crate::network) fn split(
    ids: &[i64],
    roads: SpillVec<GivenRoad>,
    turns: Vec<GivenTurn>,
) -> Result<SplitNetwork> {
    let arcs = RoadArcs::new(ids.len(), &roads);
    let forbidden = arcs.forbidden_paths(&turns)?;
    drop(turns);
    let states = TripStates::find(&arcs, Zones::new(&arcs, ids, &forbidden), &forbidden)?;
    let runs: BTreeMap<_, _> =
        states.several.keys().map(|&vertex| (vertex, Run::new(&arcs, &states, vertex))).collect();
    let mut first = SpillVec::with_capacity(ids.len() + 1);
    first.push(0);
    for vertex in 0..ids.len() {
        first.push(first[vertex] + runs.get(&(vertex as Vertex)).map_or(1, |run| run.states.len() as Vertex));
    }
    let splitter = Splitter { arcs: &arcs, states: &states, runs, first };

    let mut edges = splitter.edges();
    for (made, edge) in (0..).zip(&mut edges) {
        edge.made = made;
        edge.start_at_lower_end();
    }
    // A stable sort would need a second copy on the heap.
    edges.par_sort_unstable_by_key(|edge| (edge.road.from, edge.road.to, edge.made));
    let turns =
        Turns { rules: renumber_rules(&edges, &forbidden), splits: splitter.splits(), exits: unusual_exits(&edges) };
    let kinds = edges.iter().map(|edge| edge.kind).collect();
    Ok(SplitNetwork { first: splitter.first, roads: edges.iter().map(|edge| edge.road).collect(), kinds, turns })
}

/// The one of `candidates` that is no freer than any of `others`, if there is one.
fn least_free<'s, 'a>(candidates: &'s [TripState<'a>], others: &[TripState<'a>]) -> Option<&'s TripState<'a>> {
    candidates.iter().find(|candidate| others.iter().all(|other| candidate.is_no_freer_than(other)))
}

impl<'a> Run<'a> {
    fn new(arcs: &RoadArcs<'_>, all: &TripStates<'a>, vertex: Vertex) -> Self {
        let states = all.at(vertex);
        // Giving up freedom is always allowed, so the least free state can serve as the arrival vertex.
        let arrival = least_free(&states, &states).cloned();
        let others = states.iter().filter(|state| Some(*state) != arrival.as_ref()).cloned().map(Some);
        let mut run = Self {
            states: [arrival.clone()].into_iter().chain(others).collect(),
            edge_ends: FxHashMap::default(),
            connectors: Vec::new(),
        };
        run.connect(&states, 0);
        for &arc in arcs.touching(vertex) {
            let leaving: Vec<_> = states.iter().filter(|state| all.after(state, arc).is_some()).cloned().collect();
            let arriving: Vec<_> =
                all.at(arcs.end(arc)).iter().filter_map(|state| all.after(state, arc.reversed())).collect();
            let end = if leaving.is_empty() {
                least_free(&arriving, &arriving).map_or(0, |state| run.offset_of(state))
            } else if leaving.len() == states.len() {
                0
            } else {
                run.entrance(&leaving, &arriving)
            };
            run.edge_ends.insert(arc, end);
        }
        run.connectors.sort_unstable();
        run.connectors.dedup();
        run
    }

    /// The end of a road that only trips in the `leaving` states may take, and that brings trips in the `arriving` ones.
    fn entrance(&mut self, leaving: &[TripState<'a>], arriving: &[TripState<'a>]) -> u32 {
        let entrance = match least_free(leaving, &[leaving, arriving].concat()) {
            Some(state) => self.offset_of(state),
            // A trip that arrives at a vertex of its own can only go back where it came from, which gains it nothing.
            None => {
                self.states.push(None);
                self.states.len() as u32 - 1
            }
        };
        self.connect(leaving, entrance);
        entrance
    }

    fn connect(&mut self, states: &[TripState<'a>], to: u32) {
        for state in states {
            let from = self.offset_of(state);
            if from != to {
                self.connectors.push([from, to]);
            }
        }
    }

    fn offset_of(&self, state: &TripState<'a>) -> u32 {
        let offset = self.states.iter().position(|known| known.as_ref() == Some(state));
        offset.expect("every state that a trip can reach has been found") as u32
    }
}

impl<'a> Splitter<'a> {
    fn vertex_for(&self, vertex: Vertex, state: &TripState<'a>) -> Vertex {
        self.first[vertex as usize] + self.runs.get(&vertex).map_or(0, |run| run.offset_of(state))
    }

    /// The end of a road's edge at which `arc` starts.
    fn edge_end(&self, arc: RoadArc) -> Vertex {
        let vertex = self.arcs.start(arc);
        self.first[vertex as usize] + self.runs.get(&vertex).map_or(0, |run| run.edge_ends[&arc])
    }

    /// Where `arc` takes a trip that starts on it.
    fn exit(&self, arc: RoadArc) -> Vertex {
        match self.states.after(&self.states.fresh(self.arcs.start(arc)), arc) {
            Some(state) => self.vertex_for(self.arcs.end(arc), &state),
            None => self.edge_end(arc.reversed()),
        }
    }

    fn edges(&self) -> SpillVec<NewEdge> {
        let mut edges = SpillVec::with_capacity(self.arcs.roads.len());
        for (number, road) in (0..).zip(self.arcs.roads) {
            let forward = RoadArc::new(number, Direction::Forward);
            let backward = forward.reversed();
            edges.push(NewEdge {
                road: GivenRoad { from: self.edge_end(forward), to: self.edge_end(backward), ..*road },
                kind: road.kind(),
                exits: [self.exit(backward), self.exit(forward)],
                forward: Some(forward),
                made: 0,
            });
            if self.runs.contains_key(&road.from) || self.runs.contains_key(&road.to) {
                self.add_copies(forward, &mut edges);
                self.add_copies(backward, &mut edges);
            }
        }
        for (&vertex, run) in &self.runs {
            for offsets in &run.connectors {
                let [from, to] = offsets.map(|offset| self.first[vertex as usize] + offset);
                edges.push(NewEdge::inner(GivenRoad::connector(from, to), EdgeKind::Connector));
            }
        }
        edges
    }

    /// One for each state whose trips the road's own edge would leave with too little freedom.
    fn add_copies(&self, arc: RoadArc, edges: &mut SpillVec<NewEdge>) {
        let mut road = *self.arcs.road(arc);
        if arc.direction() == Direction::Backward {
            road = road.reversed();
        }
        for state in self.states.at(self.arcs.start(arc)) {
            let Some(next) = self.states.after(&state, arc) else { continue };
            let to = self.vertex_for(self.arcs.end(arc), &next);
            if to != self.edge_end(arc.reversed()) {
                let from = self.vertex_for(self.arcs.start(arc), &state);
                let copy = GivenRoad { from, to, reverse_cost: f64::INFINITY, destination_only: false, ..road };
                edges.push(NewEdge::inner(copy, EdgeKind::Copy));
            }
        }
    }

    fn splits(&self) -> Vec<Split> {
        let split = |&vertex: &Vertex| Split {
            vertices: self.first[vertex as usize]..self.first[vertex as usize + 1],
            departure: self.vertex_for(vertex, &self.states.fresh(vertex)),
        };
        self.runs.keys().map(split).collect()
    }
}

impl NewEdge {
    fn inner(road: GivenRoad, kind: EdgeKind) -> Self {
        Self { road, kind, exits: [road.from, road.to], forward: None, made: 0 }
    }

    fn start_at_lower_end(&mut self) {
        if self.road.from > self.road.to {
            self.road = self.road.reversed();
            self.exits.reverse();
            self.forward = self.forward.map(RoadArc::reversed);
        }
    }
}

fn unusual_exits(edges: &[NewEdge]) -> FxHashMap<u32, [Vertex; 2]> {
    let unusual = (0..).zip(edges).filter(|(_, edge)| edge.exits != [edge.road.from, edge.road.to]);
    unusual.map(|(number, edge)| (number, edge.exits)).collect()
}

/// The rules in terms of the new edges.
fn renumber_rules(edges: &[NewEdge], forbidden: &[Vec<RoadArc>]) -> TurnRules {
    let mut renumbered = SpillVec::filled(RoadArc::default(), 2 * edges.len());
    let mut destination_only = Vec::new();
    for (number, edge) in (0..).zip(edges) {
        if let Some(old) = edge.forward {
            renumbered[old.0 as usize] = RoadArc::new(number, Direction::Forward);
            renumbered[old.reversed().0 as usize] = RoadArc::new(number, Direction::Backward);
        }
        if edge.road.destination_only {
            destination_only.push(number);
        }
    }
    let path = |path: &Vec<RoadArc>| path.iter().map(|arc| renumbered[arc.0 as usize]).collect();
    TurnRules { forbidden: forbidden.iter().map(path).collect(), destination_only }
}
