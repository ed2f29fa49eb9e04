//! Contracts the vertices from the deepest up, and keeps the arcs that are shortest paths.

use wayside_storage::Result;

use crate::base::{Cost, Costed, Grouped, INFINITE, Monitor, Vertex};
use crate::network::{Dissection, RoadNetwork};

pub(super) const NO_MIDDLE: Vertex = Vertex::MAX;

/// An arc between a vertex and one of its ancestors. Each pair is [upwards, downwards].
#[derive(Clone, Copy, Default)]
pub(crate) struct UpArc {
    pub ancestor: Vertex,
    pub costs: [Cost; 2],
    /// The vertex that a shortcut passes over, or `NO_MIDDLE` for a road.
    pub middles: [Vertex; 2],
}

pub(crate) struct Hierarchy {
    pub dissection: Dissection,
    rank: Vec<u32>,
    /// By rank, deepest ancestor first.
    arcs: Grouped<UpArc>,
}

impl Hierarchy {
    /// `None` if contraction would visit more than `most_triangles`.
    pub fn new(network: &RoadNetwork, most_triangles: u64, monitor: &Monitor) -> Result<Option<Self>> {
        let dissection = Dissection::new(network);
        // Reversed preorder puts every vertex before its ancestors, and keeps each cell together.
        let order: Vec<Vertex> = dissection.separators.items.iter().rev().copied().collect();
        let mut rank = vec![0; order.len()];
        (0..).zip(&order).for_each(|(own, &vertex)| rank[vertex as usize] = own);
        let Some(up) = fill_in(network, &rank, most_triangles) else { return Ok(None) };

        let stage = monitor.stage("contraction hierarchy", 2 * order.len());
        let mut costs = vec![[INFINITE; 2]; up.items.len()];
        let mut middles = vec![[NO_MIDDLE; 2]; up.items.len()];
        for edge in network.edges.items.iter().filter(|edge| edge.tail != edge.head) {
            let (tail, head) = (rank[edge.tail as usize], rank[edge.head as usize]);
            let own = if tail < head { [edge.forward, edge.backward] } else { [edge.backward, edge.forward] };
            let arc =
                up.range(tail.min(head)).start + up.of(tail.min(head)).partition_point(|&other| other < tail.max(head));
            costs[arc] = [0, 1].map(|way| costs[arc][way].min(own[way]));
        }
        for (low, &vertex) in (0..).zip(&order) {
            for_each_triangle(&up, low, |to_mid, to_top, across| {
                for way in [0, 1] {
                    let over = costs[to_mid][1 - way].saturating_add(costs[to_top][way]);
                    if over < costs[across][way] {
                        (costs[across][way], middles[across][way]) = (over, vertex);
                    }
                }
            });
            stage.advance(1)?;
        }
        // From the top down, an arc that a way through a higher vertex beats is on no shortest path.
        let mut is_beaten = vec![[false; 2]; costs.len()];
        for low in (0..order.len() as u32).rev() {
            for_each_triangle(&up, low, |to_mid, to_top, across| {
                for way in [0, 1] {
                    for (arc, first, second) in [(to_top, to_mid, way), (to_mid, to_top, 1 - way)] {
                        let round = costs[first][way].saturating_add(costs[across][second]);
                        if round < costs[arc][way] {
                            (costs[arc][way], is_beaten[arc][way]) = (round, true);
                        }
                    }
                }
            });
            stage.advance(1)?;
        }

        let mut arcs = Grouped { first: vec![0], items: Vec::new() };
        for low in 0..order.len() as u32 {
            let kept = up.range(low).map(|arc| UpArc {
                ancestor: order[up.items[arc] as usize],
                costs: [0, 1].map(|way| if is_beaten[arc][way] { INFINITE } else { costs[arc][way] }),
                middles: middles[arc],
            });
            arcs.items.extend(kept.filter(|arc| arc.costs != [INFINITE; 2]));
            arcs.first.push(arcs.items.len() as u32);
        }
        Ok(Some(Self { dissection, rank, arcs }))
    }

    pub fn arcs(&self, vertex: Vertex) -> &[UpArc] {
        self.arcs.of(self.rank[vertex as usize])
    }

    /// For every vertex, the least cost to one of `goals`, with that goal's label. It sweeps up the hierarchy and down
    /// again (PHAST), which needs no queue and takes a fraction of the time of Dijkstra's search.
    pub fn nearest_of(&self, goals: impl Iterator<Item = (Vertex, Costed)>) -> Vec<Costed> {
        let unreached = Costed::new(INFINITE, u32::MAX);
        let plus = |way: Costed, cost: Cost| match way.cost().saturating_add(cost) {
            INFINITE => unreached,
            sum => Costed::new(sum, way.item()),
        };
        let mut best = vec![unreached; self.rank.len()];
        goals.for_each(|(vertex, way)| best[vertex as usize] = best[vertex as usize].min(way));
        let by_rank = || self.dissection.separators.items.iter().rev().zip(0..self.rank.len() as u32);
        for (&vertex, rank) in by_rank() {
            let own = best[vertex as usize];
            for arc in if own == unreached { &[] } else { self.arcs.of(rank) } {
                best[arc.ancestor as usize] = best[arc.ancestor as usize].min(plus(own, arc.costs[1]));
            }
        }
        for (&vertex, rank) in by_rank().rev() {
            let upward = self.arcs.of(rank).iter().map(|arc| plus(best[arc.ancestor as usize], arc.costs[0]));
            best[vertex as usize] = upward.fold(best[vertex as usize], Costed::min);
        }
        best
    }

    pub fn depth(&self, vertex: Vertex) -> u32 {
        self.dissection.depth[vertex as usize]
    }
}

/// Each rank's higher neighbours, ascending, once contracting a vertex has joined all of its own. Every two of
/// them make a triangle with it, and it gives up once those pass `most_triangles`.
fn fill_in(network: &RoadNetwork, rank: &[u32], most_triangles: u64) -> Option<Grouped<u32>> {
    let ends = network.edges.items.iter().map(|edge| (rank[edge.tail as usize], rank[edge.head as usize]));
    let roads = Grouped::new(rank.len(), ends.filter(|(a, b)| a != b).map(|(a, b)| (a.min(b), a.max(b))));
    let mut up = Grouped { first: vec![0], items: Vec::new() };
    // A vertex hands its neighbours to the lowest of them; these link the vertices that hand theirs to each.
    let (mut first_child, mut next_sibling) = (vec![None; rank.len()], vec![None; rank.len()]);
    let mut own: Vec<u32> = Vec::new();
    let mut triangles_left = most_triangles;
    for low in 0..rank.len() as u32 {
        own.clear();
        own.extend(roads.of(low));
        for child in std::iter::successors(first_child[low as usize], |&child: &u32| next_sibling[child as usize]) {
            own.extend(&up.of(child)[1..]);
        }
        own.sort();
        own.dedup();
        triangles_left = triangles_left.checked_sub((own.len() as u64).pow(2) / 2)?;
        if let Some(&parent) = own.first() {
            next_sibling[low as usize] = first_child[parent as usize].replace(low);
        }
        up.items.extend(&own);
        up.first.push(up.items.len() as u32);
    }
    Some(up)
}

/// Visits each pair of `low`'s arcs, lower end first, with the arc that joins their ends.
#[inline]
fn for_each_triangle(up: &Grouped<u32>, low: u32, mut visit: impl FnMut(usize, usize, usize)) {
    let own = up.range(low);
    for to_mid in own.clone() {
        let mut across = up.range(up.items[to_mid]).start;
        for to_top in to_mid + 1..own.end {
            while up.items[across] < up.items[to_top] {
                across += 1;
            }
            visit(to_mid, to_top, across);
        }
    }
}
