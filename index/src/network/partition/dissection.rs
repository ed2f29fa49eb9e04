//! Nested dissection: each cut of the bisection becomes a set of vertices that covers its edges.
//!
//! That set is the cell's separator. A vertex's ancestors are the separators of the cells around it, and the vertices
//! before it in its own separator. Its depth is their number. Every edge then joins a vertex to one of its ancestors,
//! which is what hierarchies and labels rest on.
//!
//! The vertices of a split stay together. So whichever of them a trip leaves a road by, one is the other's ancestor.

use std::cmp::Reverse;

use wayside_storage::SpillVec;

use crate::base::{Direction, Grouped, Vertex};
use crate::network::RoadNetwork;

const UNSET: u32 = u32::MAX;

pub(crate) struct Dissection {
    /// The vertices that each cell adds, shallowest first. A leaf adds all that it has left.
    pub separators: Grouped<Vertex>,
    pub depth: SpillVec<u32>,
}

impl Dissection {
    pub fn new(network: &RoadNetwork) -> Self {
        let RoadNetwork { bisection, edges, .. } = network;
        let degree = |vertex: Vertex| network.arcs.graph(Direction::Forward).of(vertex).len();
        let mut depth = SpillVec::filled(UNSET, network.vertex_count());
        let mut separators = Grouped::with_capacity(bisection.cells.len(), depth.len());
        let mut cut_degree = SpillVec::filled(0_u32, depth.len());
        let mut waiting = vec![(0, 0)];
        while let Some((cell, mut next_depth)) = waiting.pop() {
            let vertices = bisection.cells[cell].vertices.clone();
            let mut add = |vertex: Vertex, depth: &mut [u32]| {
                // The arrival vertex joins the others, so it is the highest.
                for member in network.turns.split_of(vertex).vertices {
                    depth[member as usize] = next_depth;
                    next_depth += 1;
                    separators.items.push(member);
                }
            };
            if let Some([first, second]) = bisection.halves(cell) {
                let middle = bisection.cells[second].vertices.start;
                let is_uncovered =
                    |ends: &[Vertex; 2], depth: &[u32]| ends.iter().all(|&end| depth[end as usize] == UNSET);
                let cut: Vec<[Vertex; 2]> = edges.items
                    [edges.first[vertices.start as usize] as usize..edges.first[middle as usize] as usize]
                    .iter()
                    .map(|edge| [edge.tail, edge.head].map(|end| network.turns.split_of(end).arrival()))
                    .filter(|ends| (middle..vertices.end).contains(&ends[1]) && is_uncovered(ends, &depth))
                    .collect();
                for &end in cut.as_flattened() {
                    cut_degree[end as usize] += 1;
                }
                // A greedy vertex cover: of each uncovered edge, take the end that has more edges in the cut.
                for ends in &cut {
                    if is_uncovered(ends, &depth) {
                        let [tail, head] = ends.map(|end| (cut_degree[end as usize], degree(end), end));
                        let (_, _, chosen) = tail.max(head);
                        add(chosen, &mut depth);
                    }
                }
                for &end in cut.as_flattened() {
                    cut_degree[end as usize] = 0;
                }
                waiting.extend([(second, next_depth), (first, next_depth)]);
            } else {
                let is_left = |&vertex: &Vertex| depth[vertex as usize] == UNSET && network.turns.is_arrival(vertex);
                let mut left: Vec<Vertex> = vertices.filter(is_left).collect();
                left.sort_by_key(|&vertex| Reverse(degree(vertex)));
                for vertex in left {
                    add(vertex, &mut depth);
                }
            }
            separators.end_group();
        }
        Self { separators, depth }
    }
}
