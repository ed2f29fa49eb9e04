//! One cut by inertial flow (Schild and Sommer): sort the vertices along a few directions, and for each find the
//! fewest edges that part the first vertices from the last.

use crate::base::Grouped;

/// The share of vertices, in tenths, fixed at each end. It bounds the imbalance and so the depth.
const END_TENTHS: usize = 3;
const DIRECTIONS: [[i32; 2]; 4] = [[1, 0], [0, 1], [1, 1], [1, -1]];
/// Smaller pieces try only the first two directions.
const SMALL: usize = 32;

const UNREACHED: u32 = u32::MAX;
const SINK: u32 = u32::MAX - 1;
const DEAD_END: u32 = u32::MAX - 2;

/// A cell as a graph of its own.
pub(super) struct Piece {
    /// The given number of each vertex.
    pub vertices: Vec<u32>,
    pub points: Vec<[i32; 2]>,
    pub neighbours: Grouped<u32>,
}

/// Scratch space for maximum flows of unit capacity.
#[derive(Default)]
pub(super) struct Cutter {
    sorted: Vec<u64>,
    /// Before a search: 0 for a source, `SINK` or `UNREACHED`.
    role: Vec<u32>,
    /// After it: hops from the sources, where reached.
    level: Vec<u32>,
    /// For each arc, the arc that runs against it.
    twin: Vec<u32>,
    flow: Vec<i8>,
    /// The sources and sinks that have a neighbour of another role.
    rims: [Vec<u32>; 2],
    queue: Vec<u32>,
    path: Vec<u32>,
    is_first: Vec<bool>,
}

impl Cutter {
    pub fn halve(&mut self, piece: Piece) -> [Piece; 2] {
        let count = piece.vertices.len();
        self.find_twins(&piece.neighbours);
        let mut best = f64::INFINITY;
        for &direction in &DIRECTIONS[..if count < SMALL { 2 } else { 4 }] {
            self.fix_ends(&piece, direction);
            // The cut size, plus a little so that balance still counts among empty cuts, for each vertex parted.
            let score = |cut: usize, side: usize| (cut as f64 + 0.5) / side.min(count - side) as f64;
            let Some(cut) = self.max_flow(&piece.neighbours, |cut| score(cut, count / 2) < best) else { continue };
            for from_sinks in [false, true] {
                if from_sinks {
                    self.reverse();
                    self.search(&piece.neighbours);
                }
                let side = self.level.iter().filter(|&&level| level < DEAD_END).count();
                if score(cut, side) < best {
                    best = score(cut, side);
                    self.is_first.clear();
                    self.is_first.extend(self.level.iter().map(|&level| (level < DEAD_END) != from_sinks));
                }
            }
        }
        self.separate(&piece)
    }

    /// Neighbour lists are ascending, so a vertex's arcs are met in order from their other ends.
    fn find_twins(&mut self, neighbours: &Grouped<u32>) {
        self.queue.clone_from(&neighbours.first);
        self.twin.clear();
        self.twin.extend(neighbours.items.iter().map(|&other| {
            self.queue[other as usize] += 1;
            self.queue[other as usize] - 1
        }));
    }

    fn fix_ends(&mut self, piece: &Piece, [dx, dy]: [i32; 2]) {
        let (count, neighbours) = (piece.vertices.len(), &piece.neighbours);
        let end = (count * END_TENTHS).div_ceil(10);
        let along = |[x, y]: [i32; 2]| u64::from((x * dx + y * dy) as u32 ^ 1 << 31);
        self.sorted.clear();
        self.sorted.extend((0..).zip(&piece.points).map(|(vertex, &point)| along(point) << 32 | vertex));
        self.sorted.select_nth_unstable(end);
        self.sorted[end..].select_nth_unstable(count - 2 * end);
        self.role.clear();
        self.role.resize(count, UNREACHED);
        self.sorted[..end].iter().for_each(|&key| self.role[key as u32 as usize] = 0);
        self.sorted[count - end..].iter().for_each(|&key| self.role[key as u32 as usize] = SINK);
        self.rims.iter_mut().for_each(Vec::clear);
        for (vertex, &role) in (0..).zip(&self.role).filter(|&(_, &role)| role != UNREACHED) {
            if neighbours.of(vertex).iter().any(|&other| self.role[other as usize] != role) {
                self.rims[usize::from(role == SINK)].push(vertex);
            }
        }
        self.flow.clear();
        self.flow.resize(neighbours.items.len(), 0);
    }

    /// Exchanges sources and sinks.
    fn reverse(&mut self) {
        self.rims.swap(0, 1);
        self.role.iter_mut().filter(|role| **role != UNREACHED).for_each(|role| *role = SINK - *role);
        self.flow.iter_mut().for_each(|flow| *flow = -*flow);
    }

    /// Gives up once the flow is no longer `promising`. Leaves the sources' side of the cut in `level`.
    fn max_flow(&mut self, neighbours: &Grouped<u32>, promising: impl Fn(usize) -> bool) -> Option<usize> {
        let mut total = 0;
        while promising(total) {
            self.search(neighbours);
            let before = total;
            for at in 0..self.rims[1].len() {
                while self.augment(neighbours, self.rims[1][at]) {
                    total += 1;
                }
            }
            if total == before {
                return Some(total);
            }
        }
        None
    }

    /// Breadth first from the sources, along arcs with room.
    fn search(&mut self, neighbours: &Grouped<u32>) {
        self.level.clone_from(&self.role);
        self.queue.clone_from(&self.rims[0]);
        let mut next = 0;
        while let Some(&vertex) = self.queue.get(next) {
            let (arcs, level) = (neighbours.range(vertex), self.level[vertex as usize] + 1);
            for (&other, &flow) in neighbours.items[arcs.clone()].iter().zip(&self.flow[arcs]) {
                if self.level[other as usize] == UNREACHED && flow < 1 {
                    self.level[other as usize] = level;
                    self.queue.push(other);
                }
            }
            next += 1;
        }
    }

    /// Sends one unit to `sink` along falling levels, walked backwards, where nearly every step leads to a source.
    fn augment(&mut self, neighbours: &Grouped<u32>, sink: u32) -> bool {
        self.path.clear();
        let mut vertex = sink;
        while self.level[vertex as usize] != 0 {
            let ceiling = self.level[vertex as usize].min(DEAD_END);
            let is_open = |&arc: &usize| self.flow[arc] > -1 && self.level[neighbours.items[arc] as usize] < ceiling;
            if let Some(arc) = neighbours.range(vertex).find(is_open) {
                self.path.push(arc as u32);
                vertex = neighbours.items[arc];
            } else if let Some(arc) = self.path.pop() {
                self.level[vertex as usize] = DEAD_END;
                vertex = neighbours.items[self.twin[arc as usize] as usize];
            } else {
                return false;
            }
        }
        for &arc in &self.path {
            self.flow[arc as usize] -= 1;
            self.flow[self.twin[arc as usize] as usize] += 1;
        }
        true
    }

    fn separate(&mut self, piece: &Piece) -> [Piece; 2] {
        let mut counts = [0, 0];
        self.level.clear();
        self.level.extend(self.is_first.iter().map(|&is_first| {
            counts[usize::from(is_first)] += 1;
            counts[usize::from(is_first)] - 1
        }));
        [true, false].map(|side| {
            let count = counts[usize::from(side)] as usize;
            let mut half = Piece {
                vertices: Vec::with_capacity(count),
                points: Vec::with_capacity(count),
                neighbours: Grouped { first: Vec::with_capacity(count + 1), items: Vec::with_capacity(3 * count) },
            };
            half.neighbours.first.push(0);
            for vertex in (0..self.is_first.len()).filter(|&vertex| self.is_first[vertex] == side) {
                half.vertices.push(piece.vertices[vertex]);
                half.points.push(piece.points[vertex]);
                let kept =
                    piece.neighbours.of(vertex as u32).iter().filter(|&&other| self.is_first[other as usize] == side);
                half.neighbours.items.extend(kept.map(|&other| self.level[other as usize]));
                half.neighbours.first.push(half.neighbours.items.len() as u32);
            }
            half
        })
    }
}
