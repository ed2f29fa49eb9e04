//! The roads, by vertex and by edge.

use std::ops::Range;

use smallvec::SmallVec;
use wayside_storage::Result;

use super::View;
use crate::base::grid::{Grid, GridPoint, Xy, Xyz};
use crate::base::{Edge, Position, Site, Vertex};
use crate::network::{Line, RoadMap};
use crate::places::PlaceNo;
use crate::roads::{Boxes, Junction, RtreeNode, Snapped, SnapsToRoads, snap};

impl<'a> View<'a> {
    #[inline(always)]
    pub fn find_vertex(&self, id: i64) -> Result<Option<Vertex>> {
        self.layout.vertices.find(&self.reader, id)
    }

    #[inline]
    pub fn vertex_id(&self, vertex: Vertex) -> Result<i64> {
        self.layout.vertices.id(&self.reader, vertex)
    }

    pub fn append_vertex_ids(&self, vertices: &[Vertex], ids: &mut Vec<i64>) -> Result<()> {
        self.layout.vertices.append_ids(&self.reader, vertices, ids)
    }

    #[inline]
    pub fn vertex_point(&self, vertex: Vertex) -> Result<GridPoint> {
        self.layout.vertices.point(&self.reader, vertex)
    }

    #[inline]
    pub fn junction(&self, vertex: Vertex) -> Result<Junction<'a>> {
        self.layout.adjacency.junction(&self.reader, vertex)
    }

    pub fn site_of(&self, position: &Position) -> Result<Site> {
        match position.inside() {
            Some((edge, _)) => Ok(edge.site),
            None => Ok(self.junction(position.anchor())?.site),
        }
    }

    /// The imported places inside an edge.
    pub fn places_inside(&self, edge: &Edge) -> Result<Range<PlaceNo>> {
        let mut places = 0..0;
        self.junction(edge.tail)?.for_each_link(|link| -> Result<()> {
            if link.edge.site == edge.site {
                places = link.places;
            }
            Ok(())
        })?;
        Ok(places)
    }

    /// The tails of edges that may lie within `radius` of `centre`. Past `limit` vertices, an even sample of them.
    pub fn tails_around(&self, centre: Xyz, radius: f64, limit: usize) -> Result<Vec<Vertex>> {
        self.layout.edge_tree.tails_around(&self.reader, centre, radius, limit)
    }
}

impl RoadMap for View<'_> {
    fn grid(&self) -> Grid {
        self.summary().grid
    }

    fn vertex_count(&self) -> u32 {
        self.summary().vertices
    }

    fn point(&self, vertex: Vertex) -> Result<GridPoint> {
        self.vertex_point(vertex)
    }

    fn line(&self, edge: &Edge) -> Result<Line> {
        let mut line = self.layout.geometry.line_before_head(&self.reader, edge, self.vertex_point(edge.tail)?)?;
        line.push(self.vertex_point(edge.head)?);
        Ok(line)
    }

    fn edges_from(&self, tail: Vertex) -> Result<SmallVec<[(Edge, bool); 4]>> {
        let mut edges = SmallVec::new();
        self.junction(tail)?.for_each_link(|link| -> Result<()> {
            if link.edge.tail == tail {
                edges.push((link.edge, link.last_resort));
            }
            Ok(())
        })?;
        Ok(edges)
    }
}

impl Boxes for View<'_> {
    fn root(&self) -> RtreeNode {
        self.layout.edge_tree.root()
    }

    fn for_each_child(&self, node: &RtreeNode, visit: impl FnMut(RtreeNode)) -> Result<()> {
        self.layout.edge_tree.for_each_child(&self.reader, node, visit)
    }
}

impl SnapsToRoads for View<'_> {
    fn snap(&self, point: Xy, radius: f64) -> Result<Option<Snapped>> {
        snap(self, self, point, radius)
    }
}
