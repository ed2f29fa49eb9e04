//! Strongly connected components, by Tarjan's algorithm without recursion.

use wayside_storage::SpillVec;

use crate::base::{Costed, Graph, INFINITE, Vertex};

const NONE: u32 = u32::MAX;

pub struct Components {
    /// Each vertex's component. An arc never leads to a higher number.
    pub of: SpillVec<u32>,
    /// A vertex of each component.
    pub roots: SpillVec<Vertex>,
    pub sizes: SpillVec<u32>,
}

impl Components {
    pub fn new(graph: &Graph) -> Self {
        let count = graph.groups();
        let mut found = Self { of: SpillVec::filled(NONE, count), roots: SpillVec::new(), sizes: SpillVec::new() };
        // The least stack height that each open vertex is known to reach.
        let mut low = SpillVec::filled(NONE, count);
        let mut open: SpillVec<Vertex> = SpillVec::new();
        // The depth-first path, as (vertex, its next arc, its height in `open`).
        let mut path: SpillVec<(Vertex, u32, u32)> = SpillVec::new();
        for start in 0..count as u32 {
            let mut entering = (low[start as usize] == NONE).then_some(start);
            loop {
                if let Some(vertex) = entering.take() {
                    low[vertex as usize] = open.len() as u32;
                    path.push((vertex, 0, open.len() as u32));
                    open.push(vertex);
                }
                let Some(&mut (vertex, ref mut next, height)) = path.last_mut() else { break };
                match graph.of(vertex).get(*next as usize) {
                    Some(&(other, _)) if low[other as usize] == NONE => entering = Some(other),
                    Some(&(other, _)) => {
                        if found.of[other as usize] == NONE {
                            low[vertex as usize] = low[vertex as usize].min(low[other as usize]);
                        }
                        *next += 1;
                    }
                    None => {
                        path.pop();
                        if low[vertex as usize] == height {
                            found.sizes.push(open.len() as u32 - height);
                            let number = found.roots.len() as u32;
                            for &member in &open[height as usize..] {
                                found.of[member as usize] = number;
                            }
                            open.truncate(height as usize);
                            found.roots.push(vertex);
                        }
                    }
                }
            }
        }
        found
    }

    pub fn together(&self, a: Vertex, b: Vertex) -> bool {
        self.of[a as usize] == self.of[b as usize]
    }

    /// An upper bound on the cost of any shortest path. Inside a component, no path costs more than going to its root
    /// and out again. The bound is the greatest sum of those along a chain of components.
    pub(crate) fn longest_trip_bound(&self, forward: &Graph, backward: &Graph) -> u64 {
        let radii_in = |graph: &Graph| {
            let seeds = self.roots.iter().map(|&root| (root, Costed::new(0, 0)));
            let mut radii = SpillVec::filled(0, self.roots.len());
            for (found, &component) in graph.search(seeds, |a, b| self.together(a, b)).iter().zip(&self.of) {
                radii[component as usize] = found.cost().max(radii[component as usize]);
            }
            radii
        };
        let (outward, inward) = rayon::join(|| radii_in(forward), || radii_in(backward));
        let across = |component: u32| u64::from(outward[component as usize]) + u64::from(inward[component as usize]);
        let mut links: SpillVec<_> = (0..self.of.len() as u32)
            .flat_map(|vertex| forward.of(vertex).iter().map(move |&(other, cost)| (vertex, other, cost)))
            .filter(|&(vertex, other, _)| !self.together(vertex, other))
            .map(|(vertex, other, cost)| (self.of[vertex as usize], self.of[other as usize], cost))
            .collect();
        links.sort_unstable();
        let mut chain: SpillVec<u64> = (0..self.roots.len() as u32).map(across).collect();
        for &(from, to, cost) in &links {
            let through = (across(from) + u64::from(cost) + chain[to as usize]).min(INFINITE.into());
            chain[from as usize] = chain[from as usize].max(through);
        }
        chain.iter().copied().max().unwrap_or(0)
    }
}
