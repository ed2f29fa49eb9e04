//! The invariants of the road structures.

use wayside_storage::Result;

use super::edge_tree::Shape;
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

    /// Every box holds the boxes or the points below it.
    pub(crate) fn check_edge_tree(&self, network: &RoadNetwork) -> Result<()> {
        if network.grid == Grid::Abstract {
            return Ok(());
        }
        let (shape, page) = (Shape::new(self.summary().vertices), self.first_page(Structure::EdgeTree));
        let mut unvisited = Vec::new();
        self.for_each_child_box(shape.root(), |node, extents| unvisited.push((node, extents)))?;
        while let Some((node, extents)) = unvisited.pop() {
            let mut holds = true;
            if let Some(tails) = shape.tails(node) {
                for edge in tails.flat_map(|tail| network.edges.of(tail)) {
                    holds &= network
                        .line(edge)?
                        .iter()
                        .all(|&point| extents.distance(network.grid.lift_stored(point)) == 0.0);
                }
            } else {
                self.for_each_child_box(node, |child, inner| {
                    holds &= extents.holds(&inner);
                    unvisited.push((child, inner));
                })?;
            }
            ensure(holds, page, "a box of the R-tree does not hold its contents")?;
        }
        Ok(())
    }
}
