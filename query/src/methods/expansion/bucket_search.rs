//! Dijkstra's search with buckets for a queue (Dial), for searches that cover an area and need no paths.
//!
//! A bucket spans a fraction of an edge's mean cost, and its vertices are taken in any order. So a vertex may be taken
//! before its cost is final, and is then taken again. Vertices that join the current bucket go through a heap, after the
//! others, which means that none is taken more than twice.

use wayside_index::{Cost, Costed, Direction, INFINITE, MinHeap, Position, Reusable, Scratch, Summary, Vertex};

use super::VertexMap;

/// Costs beyond this many buckets wait in the heap.
const RING: usize = 256;
const BUCKETS_PER_EDGE: f64 = 2.0;
const MOST_KEPT_BYTES: usize = 4 << 20;

struct State {
    costs: VertexMap<Cost>,
    ring: [Vec<Costed>; RING],
    heap: MinHeap<Costed>,
}

impl Default for State {
    fn default() -> Self {
        Self { costs: VertexMap::new(INFINITE), ring: [const { Vec::new() }; RING], heap: MinHeap::default() }
    }
}

impl Reusable for State {
    fn reset(&mut self) -> bool {
        self.costs.clear();
        self.heap.clear();
        self.ring.iter_mut().for_each(Vec::clear);
        let entries: usize = self.ring.iter().map(Vec::capacity).sum();
        self.costs.bytes() + entries * size_of::<Costed>() <= MOST_KEPT_BYTES
    }
}

pub(crate) struct BucketSearch {
    state: Scratch<State>,
    /// A cost shifted right by this is its bucket.
    shift: u32,
    current: u32,
    in_ring: usize,
    /// Whether a vertex has been taken. Until then the current bucket takes seeds as any other does.
    has_begun: bool,
}

impl BucketSearch {
    pub fn new(summary: &Summary) -> Self {
        Self::with_width((summary.mean_edge_cost / BUCKETS_PER_EDGE) as Cost)
    }

    fn with_width(width: Cost) -> Self {
        Self { state: Scratch::default(), shift: width.max(1).ilog2(), current: 0, in_ring: 0, has_begun: false }
    }

    pub fn seed(&mut self, position: &Position, direction: Direction) {
        for (vertex, cost) in position.ends(direction) {
            self.offer(vertex, cost);
        }
    }

    /// `cost` must be no less than that of the last vertex taken.
    #[inline(always)]
    pub fn offer(&mut self, vertex: Vertex, cost: Cost) {
        let state = &mut *self.state;
        let known = state.costs.get_mut(vertex);
        if cost >= *known {
            return;
        }
        *known = cost;
        let bucket = cost >> self.shift;
        if (usize::from(self.has_begun)..RING).contains(&(bucket.wrapping_sub(self.current) as usize)) {
            state.ring[bucket as usize % RING].push(Costed::new(cost, vertex));
            self.in_ring += 1;
        } else {
            state.heap.push(Costed::new(cost, vertex));
        }
    }

    /// The next vertex to relax, with its cost so far. That may pass `limit` by less than a bucket. After `None`, every
    /// cost up to `limit` is final.
    #[inline(always)]
    pub fn take(&mut self, limit: Cost) -> Option<(Vertex, Cost)> {
        self.has_begun = true;
        let state = &mut *self.state;
        while self.current <= limit >> self.shift {
            let next = if let Some(next) = state.ring[self.current as usize % RING].pop() {
                self.in_ring -= 1;
                next
            } else if let Some(next) = state.heap.pop_if(|next| next.cost() >> self.shift <= self.current) {
                next
            } else {
                self.current =
                    if self.in_ring > 0 { self.current + 1 } else { state.heap.peek()?.cost() >> self.shift };
                continue;
            };
            if state.costs.get(next.item()) == next.cost() {
                return Some((next.item(), next.cost()));
            }
        }
        None
    }

    /// The best cost found so far.
    #[inline(always)]
    pub fn cost(&self, vertex: Vertex) -> Cost {
        self.state.costs.get(vertex)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn costs_equal_bellman_fords_at_any_width_and_no_vertex_is_taken_thrice() {
        const VERTICES: usize = 60;
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut random_arc = |_| {
                let dearest = [0, 3, 100, 100_000, 1 << 31][rng.usize(..5)];
                (rng.usize(..VERTICES), rng.usize(..VERTICES), rng.u32(..=dearest))
            };
            let arcs: Vec<_> = (0..200).map(&mut random_arc).collect();
            let mut expected = [INFINITE; VERTICES];
            expected[0] = 0;
            for &(from, to, cost) in arcs.iter().cycle().take(VERTICES * arcs.len()) {
                expected[to] = expected[to].min(expected[from].saturating_add(cost));
            }
            let mut search = BucketSearch::with_width(1 << (seed % 20));
            let mut times_taken = [0; VERTICES];
            search.offer(0, 0);
            for limit in [0, 50, 5000, INFINITE] {
                while let Some((vertex, cost)) = search.take(limit) {
                    times_taken[vertex as usize] += 1;
                    for &(_, to, along) in arcs.iter().filter(|arc| arc.0 == vertex as usize) {
                        search.offer(to as Vertex, cost.saturating_add(along));
                    }
                }
                assert!((0..).zip(expected).all(|(vertex, cost)| cost > limit || search.cost(vertex) == cost));
            }
            assert!(times_taken.iter().all(|&times| times <= 2));
        }
    }
}
