//! Reads the whole network back into memory, for work that rebuilds: compaction, shards and Voronoi diagrams.

use wayside_storage::Result;

use crate::network::{Arcs, Components, Grouped, RoadNetwork};
use crate::{Direction, Edge, INFINITE, RoadMap, View};

impl View<'_> {
    /// Every edge, grouped by tail, and for each whether snapping avoids it.
    pub(crate) fn load_edges(&self) -> Result<(Grouped<Edge>, Vec<bool>)> {
        let count = self.summary().vertices;
        let (mut edges, mut avoided) = (Grouped { first: vec![0], items: Vec::new() }, Vec::new());
        for tail in 0..count {
            for (edge, last_resort) in self.edges_from(tail)? {
                let is_next = u64::from(edge.site) == u64::from(tail) + 1 + edges.items.len() as u64;
                if !is_next || edge.head >= count || edge.span() == INFINITE {
                    return Err(wayside_storage::Error::damaged(
                        self.junction(tail)?.page(),
                        "it holds an impossible edge",
                    ));
                }
                edges.items.push(edge);
                avoided.push(last_resort);
            }
            edges.first.push(edges.items.len() as u32);
        }
        Ok((edges, avoided))
    }

    pub fn load_network(&self) -> Result<RoadNetwork> {
        let (summary, (edges, last_resort)) = (self.summary(), self.load_edges()?);
        let mut shapes = Grouped { first: vec![0], items: Vec::new() };
        for edge in &edges.items {
            let line = self.line(edge)?;
            shapes.items.extend(&line[1..line.len() - 1]);
            shapes.first.push(shapes.items.len() as u32);
        }
        let arcs = Arcs::new(summary.vertices as usize, &edges.items);
        Ok(RoadNetwork {
            grid: summary.grid,
            decimals: summary.decimals,
            ids: (0..summary.vertices).map(|vertex| self.vertex_id(vertex)).collect::<Result<_>>()?,
            points: (0..summary.vertices).map(|vertex| self.vertex_point(vertex)).collect::<Result<_>>()?,
            edges,
            shapes,
            last_resort,
            bisection: self.load_bisection()?,
            components: Components::new(arcs.graph(Direction::Forward)),
            arcs,
        })
    }
}
