//! One cut by inertial flow (Schild and Sommer): project the vertices onto a few axes, and for each find the fewest
//! edges that separate the first vertices, the sources, from the last, the sinks.

use std::hint::select_unpredictable;

use wayside_storage::SpillVec;

use crate::base::Grouped;

/// The share of vertices, in tenths, fixed at each end. It bounds the imbalance and so the depth.
const END_TENTHS: usize = 3;
const AXES: [[i32; 2]; 4] = [[1, 0], [0, 1], [1, 1], [1, -1]];
/// Smaller graphs try only the first two axes.
const SMALL: usize = 32;
/// Few vertices have more arcs than this.
const UNROLLED: usize = 4;

const SOURCE: u32 = 0;
const UNREACHED: u32 = u32::MAX;
const SINK: u32 = u32::MAX - 1;
const DEAD_END: u32 = u32::MAX - 2;

/// A cell as a graph of its own.
pub(super) struct Subgraph {
    /// The given number of each vertex.
    pub vertices: SpillVec<u32>,
    pub points: SpillVec<[i32; 2]>,
    pub neighbours: Grouped<u32>,
}

/// Scratch space for maximum flows of unit capacity.
#[derive(Default)]
pub(super) struct InertialFlow {
    sorted: SpillVec<u64>,
    /// Before a search: `SOURCE`, `SINK` or `UNREACHED`.
    role: SpillVec<u32>,
    /// After it: hops from the sources, where reached.
    level: SpillVec<u32>,
    /// For each arc, the arc that runs against it.
    reverse_arc: SpillVec<u32>,
    flow: SpillVec<i8>,
    /// The sources that have a neighbour of another role. No flow need start at the rest.
    border_sources: SpillVec<u32>,
    /// The same for sinks.
    border_sinks: SpillVec<u32>,
    queue: SpillVec<u32>,
    path: SpillVec<u32>,
    /// For each vertex, whether the best cut so far puts it in the first half.
    is_first: SpillVec<bool>,
}

impl InertialFlow {
    pub fn halve(&mut self, graph: Subgraph) -> [Subgraph; 2] {
        let count = graph.vertices.len();
        self.find_reverse_arcs(&graph.neighbours);
        let mut best = f64::INFINITY;
        for &axis in &AXES[..if count < SMALL { 2 } else { 4 }] {
            self.choose_terminals(&graph, axis);
            // Edges cut for each vertex of the smaller side. The half lets balance decide between empty cuts.
            let score = |cut: usize, side: usize| (cut as f64 + 0.5) / side.min(count - side) as f64;
            let Some(cut) = self.max_flow(&graph.neighbours, |cut| score(cut, count / 2) < best) else { continue };
            // A maximum flow gives two minimum cuts: the one nearest the sources, and the one nearest the sinks.
            for from_sinks in [false, true] {
                if from_sinks {
                    self.reverse();
                    self.search(&graph.neighbours);
                }
                let side = self.level.iter().filter(|&&level| level < DEAD_END).count();
                if score(cut, side) < best {
                    best = score(cut, side);
                    self.is_first.clear();
                    self.is_first.extend(self.level.iter().map(|&level| (level < DEAD_END) != from_sinks));
                }
                // The other cut could only make this side larger still.
                if 2 * side >= count {
                    break;
                }
            }
        }
        self.separate(&graph)
    }

    /// Neighbour lists are ascending, so a vertex's arcs are met in order from their other ends.
    fn find_reverse_arcs(&mut self, neighbours: &Grouped<u32>) {
        self.queue.clone_from(&neighbours.first);
        self.reverse_arc.clear();
        self.reverse_arc.reserve(neighbours.items.len());
        for &other in &neighbours.items {
            let next_arc = &mut self.queue[other as usize];
            self.reverse_arc.push(*next_arc);
            *next_arc += 1;
        }
    }

    fn choose_terminals(&mut self, graph: &Subgraph, [dx, dy]: [i32; 2]) {
        let count = graph.vertices.len();
        let neighbours = &graph.neighbours;
        let end = (count * END_TENTHS).div_ceil(10);
        // A key is the projection, with its sign bit flipped so that it sorts as unsigned, and then the vertex.
        let along = |[x, y]: [i32; 2]| u64::from((x * dx + y * dy) as u32 ^ 1 << 31);
        self.sorted.clear();
        self.sorted.extend((0..).zip(&graph.points).map(|(vertex, &point)| along(point) << 32 | vertex));
        self.sorted.select_nth_unstable(end);
        self.sorted[end..].select_nth_unstable(count - 2 * end);
        self.role.clear();
        self.role.resize(count, UNREACHED);
        for &key in &self.sorted[..end] {
            self.role[key as u32 as usize] = SOURCE;
        }
        for &key in &self.sorted[count - end..] {
            self.role[key as u32 as usize] = SINK;
        }
        self.border_sources.clear();
        self.border_sinks.clear();
        for (vertex, &role) in (0..).zip(&self.role).filter(|&(_, &role)| role != UNREACHED) {
            if neighbours.of(vertex).iter().any(|&other| self.role[other as usize] != role) {
                let border = if role == SINK { &mut self.border_sinks } else { &mut self.border_sources };
                border.push(vertex);
            }
        }
        self.flow.clear();
        self.flow.resize(neighbours.items.len(), 0);
    }

    /// Exchanges sources and sinks.
    fn reverse(&mut self) {
        std::mem::swap(&mut self.border_sources, &mut self.border_sinks);
        for role in &mut self.role {
            *role = match *role {
                SOURCE => SINK,
                SINK => SOURCE,
                other => other,
            };
        }
        for flow in &mut self.flow {
            *flow = -*flow;
        }
    }

    /// Gives up once the flow is no longer `promising`. Leaves the sources' side of the cut in `level`.
    fn max_flow(&mut self, neighbours: &Grouped<u32>, promising: impl Fn(usize) -> bool) -> Option<usize> {
        let mut total = 0;
        while promising(total) {
            self.search(neighbours);
            let before = total;
            for at in 0..self.border_sinks.len() {
                while self.augment(neighbours, self.border_sinks[at]) {
                    total += 1;
                }
            }
            if total == before {
                return Some(total);
            }
        }
        None
    }

    /// Breadth first from the sources, along arcs with residual capacity.
    ///
    /// Most of a partition's time goes here. Whether a vertex is new and how many arcs it has are both hard to predict,
    /// so the loop branches on neither.
    fn search(&mut self, neighbours: &Grouped<u32>) {
        self.level.clone_from(&self.role);
        // One slot more than it can fill, since every arc writes to the next.
        self.queue.resize(self.role.len() + 1, 0);
        let (levels, queue, flows) = (&mut self.level[..], &mut self.queue[..], &self.flow[..]);
        let mut end = self.border_sources.len();
        queue[..end].copy_from_slice(&self.border_sources);
        let mut next = 0;
        while next < end {
            let vertex = queue[next];
            next += 1;
            let arcs = neighbours.range(vertex);
            let level = levels[vertex as usize] + 1;
            let mut follow = |other: u32, is_open: bool| {
                let known = levels[other as usize];
                let is_new = is_open & (known == UNREACHED);
                levels[other as usize] = select_unpredictable(is_new, level, known);
                queue[end] = other;
                end += usize::from(is_new);
            };
            match (
                neighbours.items[arcs.start..].first_chunk::<UNROLLED>(),
                flows[arcs.start..].first_chunk::<UNROLLED>(),
            ) {
                (Some(others), Some(flows)) if arcs.len() <= UNROLLED => {
                    for at in 0..UNROLLED {
                        follow(others[at], (at < arcs.len()) & (flows[at] < 1));
                    }
                }
                _ => arcs.for_each(|arc| follow(neighbours.items[arc], flows[arc] < 1)),
            }
        }
    }

    /// Sends one unit of flow to `sink`, if it can. The path is sought backwards from the sink along falling levels,
    /// because in that direction nearly every step leads on to a source.
    fn augment(&mut self, neighbours: &Grouped<u32>, sink: u32) -> bool {
        self.path.clear();
        let mut vertex = sink;
        while self.level[vertex as usize] != SOURCE {
            let level = self.level[vertex as usize].min(DEAD_END);
            let is_open = |&arc: &usize| self.flow[arc] > -1 && self.level[neighbours.items[arc] as usize] < level;
            if let Some(arc) = neighbours.range(vertex).find(is_open) {
                self.path.push(arc as u32);
                vertex = neighbours.items[arc];
            } else if let Some(arc) = self.path.pop() {
                self.level[vertex as usize] = DEAD_END;
                vertex = neighbours.items[self.reverse_arc[arc as usize] as usize];
            } else {
                return false;
            }
        }
        for &arc in &self.path {
            self.flow[arc as usize] -= 1;
            self.flow[self.reverse_arc[arc as usize] as usize] += 1;
        }
        true
    }

    fn separate(&mut self, graph: &Subgraph) -> [Subgraph; 2] {
        let mut counts = [0, 0];
        // The levels are finished with, so their memory holds each vertex's number within its half.
        let new_number = &mut self.level;
        new_number.clear();
        for &is_first in &self.is_first {
            let count = &mut counts[usize::from(is_first)];
            new_number.push(*count);
            *count += 1;
        }
        [true, false].map(|side| {
            let count = counts[usize::from(side)] as usize;
            let mut half = Subgraph {
                vertices: SpillVec::with_capacity(count),
                points: SpillVec::with_capacity(count),
                neighbours: Grouped::with_capacity(count, 3 * count),
            };
            for vertex in (0..self.is_first.len()).filter(|&vertex| self.is_first[vertex] == side) {
                half.vertices.push(graph.vertices[vertex]);
                half.points.push(graph.points[vertex]);
                let kept =
                    graph.neighbours.of(vertex as u32).iter().filter(|&&other| self.is_first[other as usize] == side);
                half.neighbours.items.extend(kept.map(|&other| new_number[other as usize]));
                half.neighbours.end_group();
            }
            half
        })
    }
}
