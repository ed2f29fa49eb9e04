//! Nested dissection: each cut of the bisection becomes a set of vertices that covers its edges.
//!
//! A vertex's ancestors are the separators of the cells around it, and those before it in its own. Its depth is their
//! number. Every edge then joins a vertex to one of its ancestors, which is what hierarchies and labels rest on.

use std::cmp::Reverse;

use crate::base::{Direction, Grouped, Vertex};
use crate::network::RoadNetwork;

const UNSET: u32 = u32::MAX;

pub(crate) struct Dissection {
    /// The vertices that each cell adds, shallowest first. A leaf adds all that it has left.
    pub separators: Grouped<Vertex>,
    pub depth: Vec<u32>,
}

impl Dissection {
    pub fn new(network: &RoadNetwork) -> Self {
        let (bisection, edges) = (&network.bisection, &network.edges);
        let degree = |vertex: Vertex| network.arcs.graph(Direction::Forward).of(vertex).len();
        let mut depth = vec![UNSET; network.vertex_count()];
        let mut separators = Grouped { first: vec![0], items: Vec::with_capacity(depth.len()) };
        let mut cut_degree = vec![0_u32; depth.len()];
        let mut waiting = vec![(0, 0)];
        while let Some((cell, mut next_depth)) = waiting.pop() {
            let own = bisection.cells[cell].vertices.clone();
            let mut add = |vertex: Vertex, depth: &mut [u32]| {
                depth[vertex as usize] = next_depth;
                next_depth += 1;
                separators.items.push(vertex);
            };
            if let Some([first, second]) = bisection.halves(cell) {
                let middle = bisection.cells[second].vertices.start;
                let is_open = |ends: &[Vertex; 2], depth: &[u32]| ends.iter().all(|&end| depth[end as usize] == UNSET);
                let cut: Vec<[Vertex; 2]> = edges.items
                    [edges.first[own.start as usize] as usize..edges.first[middle as usize] as usize]
                    .iter()
                    .map(|edge| [edge.tail, edge.head])
                    .filter(|ends| (middle..own.end).contains(&ends[1]) && is_open(ends, &depth))
                    .collect();
                cut.iter().flatten().for_each(|&end| cut_degree[end as usize] += 1);
                for ends in &cut {
                    if is_open(ends, &depth) {
                        let [a, b] = ends.map(|end| (cut_degree[end as usize], degree(end), end));
                        add(a.max(b).2, &mut depth);
                    }
                }
                cut.iter().flatten().for_each(|&end| cut_degree[end as usize] = 0);
                waiting.extend([(second, next_depth), (first, next_depth)]);
            } else {
                let mut left: Vec<Vertex> = own.filter(|&vertex| depth[vertex as usize] == UNSET).collect();
                left.sort_by_key(|&vertex| Reverse(degree(vertex)));
                left.into_iter().for_each(|vertex| add(vertex, &mut depth));
            }
            separators.first.push(separators.items.len() as u32);
        }
        Self { separators, depth }
    }
}
