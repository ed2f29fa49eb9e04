//! The invariants of the road structures.

use wayside_storage::Result;

use super::edge_tree::Boxes;
use crate::check::ensure;
use crate::grid::Grid;
use crate::network::RoadNetwork;
use crate::{INFINITE, RoadMap, Structure, View};

impl View<'_> {
    pub(crate) fn check_vertex_ids(&self, network: &RoadNetwork) -> Result<()> {
        let page = self.first_page(Structure::VertexIds);
        network.vertices().zip(&network.ids).try_for_each(|(vertex, &id)| {
            ensure(self.find_vertex(id)? == Some(vertex), page, "an id does not lead to its vertex")
        })
    }

    /// `network` holds each edge as its tail lists it, so this holds the heads' records against that.
    pub(crate) fn check_adjacency(&self, network: &RoadNetwork) -> Result<()> {
        let by_head = network.edges_by_head();
        for vertex in network.vertices() {
            let (junction, mut arriving) = (self.junction(vertex)?, Vec::new());
            junction.for_each_link(|link| -> Result<()> {
                arriving.extend((link.edge.tail != vertex).then_some(link.edge));
                Ok(())
            })?;
            let expected = by_head.of(vertex).iter().map(|&number| &network.edges.items[number as usize]);
            let agrees = arriving.iter().eq(expected) && junction.site == network.vertex_site(vertex);
            ensure(agrees, junction.page(), "an edge's two ends disagree about it")?;
        }
        let (summary, edges) = (self.summary(), &network.edges.items);
        let arcs = edges.iter().flat_map(|edge| [edge.forward, edge.backward]).filter(|&cost| cost != INFINITE).count();
        let agrees = (summary.edges as usize, summary.arcs, summary.is_symmetric)
            == (edges.len(), arcs as u64, network.arcs.is_symmetric());
        ensure(agrees, self.first_page(Structure::Adjacency), "the catalog's counts are not those of the roads")
    }

    /// Every edge is reached, and lies inside its leaf's box. A box cannot but lie inside its parent's.
    pub(crate) fn check_edge_tree(&self, network: &RoadNetwork) -> Result<()> {
        if network.grid == Grid::Abstract {
            return Ok(());
        }
        let (page, mut unvisited, mut edges) = (self.first_page(Structure::EdgeTree), vec![self.root()], 0);
        while let Some(node) = unvisited.pop() {
            let Some(tail) = node.tail() else {
                self.for_each_child(&node, |child| unvisited.push(child))?;
                continue;
            };
            ensure(network.vertices().contains(&tail), page, "the R-tree has a leaf for no vertex")?;
            for edge in network.edges.of(tail) {
                let is_inside = |&point| node.extents.distance(network.grid.lift_stored(point)) == 0.0;
                ensure(network.line(edge)?.iter().all(is_inside), page, "a box of the R-tree does not hold its edge")?;
                edges += 1;
            }
        }
        ensure(edges == network.edges.items.len(), page, "the R-tree lacks an edge")
    }
}
