//! Contracts the vertices from the deepest up, and keeps the arcs that are shortest paths.

use wayside_storage::{Result, SpillVec};

use crate::base::{Cost, Direction, Grouped, INFINITE, Monitor, Vertex};
use crate::network::{Dissection, RoadNetwork};

pub(crate) const NO_MIDDLE: Vertex = Vertex::MAX;
/// So few are quicker to scan than to search.
const FEW_ARCS: usize = 24;

/// The arcs between a vertex and one of its ancestors. Forward is up to the ancestor, and backward is down from it.
#[derive(Clone, Copy, Default)]
pub(crate) struct UpArc {
    pub ancestor: Vertex,
    pub costs: [Cost; 2],
    /// The vertex that a shortcut passes over, or `NO_MIDDLE` for a road.
    pub middles: [Vertex; 2],
}

pub(crate) struct Hierarchy {
    pub dissection: Dissection,
    rank: SpillVec<u32>,
    /// By rank, deepest ancestor first.
    pub(super) arcs: Grouped<UpArc>,
}

impl Hierarchy {
    pub(super) fn without_arcs(network: &RoadNetwork) -> Self {
        let dissection = Dissection::new(network);
        let mut rank = SpillVec::filled(0, network.vertex_count());
        // Reversed preorder puts every vertex before its ancestors, and keeps each cell together.
        for (number, &vertex) in (0..).zip(dissection.separators.items.iter().rev()) {
            rank[vertex as usize] = number;
        }
        Self { dissection, rank, arcs: Grouped::default() }
    }

    /// `None` if contraction would visit more than `most_triangles`.
    pub fn new(network: &RoadNetwork, most_triangles: u64, monitor: &Monitor) -> Result<Option<Self>> {
        let Self { dissection, rank, .. } = Self::without_arcs(network);
        let order: SpillVec<Vertex> = dissection.separators.items.iter().rev().copied().collect();
        let Some(up) = fill_in(network, &rank, most_triangles) else { return Ok(None) };

        let stage = monitor.stage("contraction hierarchy", 2 * order.len());
        let mut costs = SpillVec::filled([INFINITE; 2], up.items.len());
        let mut middles = SpillVec::filled([NO_MIDDLE; 2], up.items.len());
        for edge in network.edges.items.iter().filter(|edge| edge.tail != edge.head) {
            let (tail, head) = (rank[edge.tail as usize], rank[edge.head as usize]);
            let (low, high) = (tail.min(head), tail.max(head));
            let road_costs = if tail < head { [edge.forward, edge.backward] } else { [edge.backward, edge.forward] };
            let arc = up.range(low).start + up.of(low).partition_point(|&other| other < high);
            for direction in Direction::BOTH {
                costs[arc][direction] = costs[arc][direction].min(road_costs[direction]);
            }
        }
        // Basic customisation, from the bottom up: each arc takes the cost of its best path through a lower vertex.
        for (low, &vertex) in (0..).zip(&order) {
            for_each_triangle(&up, low, |low_mid, low_top, mid_top| {
                for direction in Direction::BOTH {
                    let through_low = costs[low_mid][direction.reversed()].saturating_add(costs[low_top][direction]);
                    if through_low < costs[mid_top][direction] {
                        costs[mid_top][direction] = through_low;
                        middles[mid_top][direction] = vertex;
                    }
                }
            });
            stage.advance(1)?;
        }
        // Perfect customisation, from the top down: if a path through a higher vertex costs less than an arc, that
        // path is a witness that no shortest path takes the arc.
        let mut has_witness = SpillVec::filled([false; 2], costs.len());
        for low in (0..order.len() as u32).rev() {
            for_each_triangle(&up, low, |low_mid, low_top, mid_top| {
                for direction in Direction::BOTH {
                    let through_mid = costs[low_mid][direction].saturating_add(costs[mid_top][direction]);
                    if through_mid < costs[low_top][direction] {
                        costs[low_top][direction] = through_mid;
                        has_witness[low_top][direction] = true;
                    }
                    let through_top = costs[low_top][direction].saturating_add(costs[mid_top][direction.reversed()]);
                    if through_top < costs[low_mid][direction] {
                        costs[low_mid][direction] = through_top;
                        has_witness[low_mid][direction] = true;
                    }
                }
            });
            stage.advance(1)?;
        }

        let kept = has_witness.iter().filter(|&&has_witness| has_witness != [true; 2]).count();
        let mut arcs = Grouped::with_capacity(order.len(), kept);
        for low in 0..order.len() as u32 {
            let kept = up.range(low).map(|arc| UpArc {
                ancestor: order[up.items[arc] as usize],
                costs: Direction::BOTH
                    .map(|direction| if has_witness[arc][direction] { INFINITE } else { costs[arc][direction] }),
                middles: middles[arc],
            });
            arcs.items.extend(kept.filter(|arc| arc.costs != [INFINITE; 2]));
            arcs.end_group();
        }
        Ok(Some(Self { dissection, rank, arcs }))
    }

    pub fn arcs(&self, vertex: Vertex) -> &[UpArc] {
        self.arcs.of(self.rank[vertex as usize])
    }

    pub fn arc_count(&self) -> usize {
        self.arcs.items.len()
    }

    /// The arc between `low` and its ancestor `high`, with its number among all arcs.
    pub fn arc(&self, low: Vertex, high: Vertex) -> Option<(usize, &UpArc)> {
        let range = self.arcs.range(self.rank[low as usize]);
        let arcs = &self.arcs.items[range.clone()];
        let at = match arcs.len() {
            ..=FEW_ARCS => arcs.iter().position(|arc| arc.ancestor == high)?,
            _ => arcs.binary_search_by_key(&self.rank[high as usize], |arc| self.rank[arc.ancestor as usize]).ok()?,
        };
        Some((range.start + at, &arcs[at]))
    }

    pub fn depth(&self, vertex: Vertex) -> u32 {
        self.dissection.depth[vertex as usize]
    }
}

/// Each rank's higher neighbours, ascending, with the shortcuts that contraction adds: contracting a vertex joins
/// every two of its higher neighbours. Each such pair is a triangle, and past `most_triangles` it gives up.
fn fill_in(network: &RoadNetwork, rank: &[u32], most_triangles: u64) -> Option<Grouped<u32>> {
    const NONE: u32 = u32::MAX;
    let ends = network.edges.items.iter().map(|edge| (rank[edge.tail as usize], rank[edge.head as usize]));
    let roads = Grouped::new(rank.len(), ends.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))));
    let mut up = Grouped::with_capacity(rank.len(), 2 * rank.len());
    // It is enough to pass a vertex's neighbours on to the lowest of them, its parent in the elimination tree.
    let mut first_child = SpillVec::filled(NONE, rank.len());
    let mut next_sibling = SpillVec::filled(NONE, rank.len());
    let mut neighbours: Vec<u32> = Vec::new();
    let mut triangles_left = most_triangles;
    for low in 0..rank.len() as u32 {
        neighbours.clear();
        neighbours.extend(roads.of(low));
        let mut child = first_child[low as usize];
        while child != NONE {
            neighbours.extend(&up.of(child)[1..]);
            child = next_sibling[child as usize];
        }
        neighbours.sort();
        neighbours.dedup();
        triangles_left = triangles_left.checked_sub((neighbours.len() as u64).pow(2) / 2)?;
        if let Some(&parent) = neighbours.first() {
            next_sibling[low as usize] = std::mem::replace(&mut first_child[parent as usize], low);
        }
        up.items.extend_from_slice(&neighbours);
        up.end_group();
    }
    Some(up)
}

/// Visits each triangle of ranks `low < mid < top`, as the indexes of its arcs low–mid, low–top and mid–top.
#[inline]
fn for_each_triangle(up: &Grouped<u32>, low: u32, mut visit: impl FnMut(usize, usize, usize)) {
    let arcs = up.range(low);
    for low_mid in arcs.clone() {
        let mut mid_top = up.range(up.items[low_mid]).start;
        for low_top in low_mid + 1..arcs.end {
            while up.items[mid_top] < up.items[low_top] {
                mid_top += 1;
            }
            visit(low_mid, low_top, mid_top);
        }
    }
}
