//! Brute force for a world with turn rules. It follows trips piece by piece and remembers their last few roads, so it
//! shares nothing with the engine's split vertices.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::sync::OnceLock;

use crate::{Piece, World};

/// A piece, and whether it is taken in its road's own direction.
pub type Move = (usize, bool);

/// Whether a trip is starting, under way or ending, as destination-only roads see it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Phase {
    Starting,
    Through,
    Ending,
}

/// Where a trip is, and all that matters of how it came there.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Trip {
    node: usize,
    /// Its last few roads, each with whether it took it forward.
    roads: Vec<(usize, bool)>,
    phase: Phase,
}

pub struct Trips {
    world: World,
    pieces: Vec<Piece>,
    /// By node.
    moves: Vec<Vec<Move>>,
    /// The vertices that need a destination-only road to get to their main part, and to be reached from it.
    shut_in: BTreeSet<i64>,
    shut_out: BTreeSet<i64>,
    /// What [`Self::after`] has worked out, by piece and direction.
    onward: Vec<[OnceLock<Vec<f64>>; 2]>,
}

/// The least costs from one start.
pub struct Reached {
    pub nodes: Vec<f64>,
    /// As a trip begins each move.
    pub moves: BTreeMap<Move, f64>,
}

impl Trips {
    pub fn new(world: &World, nodes: usize, pieces: &[Piece]) -> Self {
        let mut moves = vec![Vec::new(); nodes];
        for (number, piece) in pieces.iter().enumerate() {
            moves[piece.from].push((number, true));
            if piece.reverse_cost.is_some() {
                moves[piece.to].push((number, false));
            }
        }
        let (shut_in, shut_out) = behind_zones(world);
        Self {
            world: world.clone(),
            pieces: pieces.to_vec(),
            moves,
            shut_in,
            shut_out,
            onward: vec![Default::default(); pieces.len()],
        }
    }

    /// For a trip that starts at a node.
    pub fn from_node(&self, node: usize) -> Reached {
        self.search(Trip { node, roads: Vec::new(), phase: Phase::Starting })
    }

    /// The cost of each node for a trip that started inside a piece, from where it ends that move.
    pub fn after(&self, first: Move) -> &Vec<f64> {
        self.onward[first.0][usize::from(first.1)].get_or_init(|| {
            let start = Trip { node: 0, roads: Vec::new(), phase: Phase::Starting };
            self.search(self.make(&start, first).expect("a trip may start by any move")).nodes
        })
    }

    /// Whether one trip may take these whole roads in turn.
    pub fn allows(&self, roads: &[(usize, bool)]) -> bool {
        let start = Trip { node: 0, roads: Vec::new(), phase: Phase::Starting };
        roads.iter().try_fold(start, |trip, &road| self.enter(&trip, road)).is_some()
    }

    fn search(&self, start: Trip) -> Reached {
        let mut reached = Reached { nodes: vec![f64::INFINITY; self.moves.len()], moves: BTreeMap::new() };
        let mut costs = BTreeMap::from([(start.clone(), 0.0)]);
        let mut waiting = VecDeque::from([start]);
        while let Some(trip) = waiting.pop_front() {
            let cost = costs[&trip];
            reached.nodes[trip.node] = reached.nodes[trip.node].min(cost);
            for &(piece, is_forward) in &self.moves[trip.node] {
                let Some(next) = self.make(&trip, (piece, is_forward)) else { continue };
                let least = reached.moves.entry((piece, is_forward)).or_insert(cost);
                *least = least.min(cost);
                let piece = &self.pieces[piece];
                let cost = cost + if is_forward { piece.cost } else { piece.reverse_cost.expect("it is two-way") };
                if costs.get(&next).is_none_or(|&known| cost < known) {
                    costs.insert(next.clone(), cost);
                    waiting.push_back(next);
                }
            }
        }
        reached
    }

    /// The trip after a move, if it may make it.
    fn make(&self, trip: &Trip, (piece, is_forward): Move) -> Option<Trip> {
        let piece = &self.pieces[piece];
        let node = if is_forward { piece.to } else { piece.from };
        let is_inside_road = trip.node >= self.world.vertices.len();
        match trip.roads.last() {
            Some(&road) if is_inside_road => (road == (piece.road, is_forward)).then(|| Trip { node, ..trip.clone() }),
            _ => Some(Trip { node, ..self.enter(trip, (piece.road, is_forward))? }),
        }
    }

    fn enter(&self, trip: &Trip, road: (usize, bool)) -> Option<Trip> {
        let mut roads = [&trip.roads[..], &[road]].concat();
        if self.world.turns.iter().any(|turn| self.ends_with(&roads, turn, turn.path.len() - 1)) {
            return None;
        }
        // Only what could still become a forbidden turn is worth remembering.
        let could_matter = |roads: &[_]| self.world.turns.iter().any(|turn| self.ends_with(roads, turn, roads.len()));
        while roads.len() > 1 && !could_matter(&roads) {
            roads.remove(0);
        }
        let [from, to] = self.ends(road);
        let is_zone = self.world.roads[road.0].destination_only;
        let phase = match trip.phase {
            Phase::Starting if is_zone || self.shut_in.contains(&from) => Phase::Starting,
            Phase::Ending if is_zone || self.shut_out.contains(&to) => Phase::Ending,
            Phase::Ending => return None,
            _ if is_zone => Phase::Ending,
            _ => Phase::Through,
        };
        Some(Trip { node: trip.node, roads, phase })
    }

    /// Whether the last of `roads` are the first `steps` of `turn`.
    fn ends_with(&self, roads: &[(usize, bool)], turn: &wayside::ForbiddenTurn, steps: usize) -> bool {
        let Some(first) = roads.len().checked_sub(steps).filter(|_| steps < turn.path.len()) else { return false };
        roads[first..].iter().enumerate().all(|(step, &road)| {
            self.ends(road) == turn.path[step..step + 2] && turn.roads.get(step).is_none_or(|&named| named == road.0)
        })
    }

    fn ends(&self, (road, is_forward): (usize, bool)) -> [i64; 2] {
        let road = &self.world.roads[road];
        if is_forward { [road.from, road.to] } else { [road.to, road.from] }
    }
}

/// The vertices that are shut in by destination-only roads, and those that are shut out.
fn behind_zones(world: &World) -> (BTreeSet<i64>, BTreeSet<i64>) {
    let closure = |start: i64, arcs: &[[i64; 2]]| {
        let mut found = BTreeSet::from([start]);
        while let Some(&[_, to]) = arcs.iter().find(|[from, to]| found.contains(from) && !found.contains(to)) {
            found.insert(to);
        }
        found
    };
    let arcs = |with_zones: bool| -> Vec<[i64; 2]> {
        let roads = world.roads.iter().filter(|road| with_zones || !road.destination_only);
        roads
            .flat_map(|road| [Some([road.from, road.to]), road.reverse_cost.map(|_| [road.to, road.from])])
            .flatten()
            .collect()
    };
    let reversed = |arcs: &[[i64; 2]]| -> Vec<[i64; 2]> { arcs.iter().map(|&[from, to]| [to, from]).collect() };
    let (any, ordinary) = (arcs(true), arcs(false));
    let (any_back, ordinary_back) = (reversed(&any), reversed(&ordinary));
    let undirected = [&any[..], &any_back[..]].concat();

    let (mut shut_in, mut shut_out, mut seen) = (BTreeSet::new(), BTreeSet::new(), BTreeSet::new());
    for &(vertex, _) in &world.vertices {
        if seen.contains(&vertex) {
            continue;
        }
        let piece = closure(vertex, &undirected);
        let part_size = |&id: &i64| closure(id, &ordinary).intersection(&closure(id, &ordinary_back)).count();
        // The last of the largest, counting down, has the least id.
        let main = piece.iter().rev().copied().max_by_key(part_size).expect("it has a vertex");
        shut_in.extend(&closure(main, &any_back) - &closure(main, &ordinary_back));
        shut_out.extend(&closure(main, &any) - &closure(main, &ordinary));
        seen.extend(piece);
    }
    (shut_in, shut_out)
}
