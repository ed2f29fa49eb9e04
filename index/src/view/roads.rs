//! The roads, by vertex and by edge.

use std::ops::Range;

use smallvec::SmallVec;
use wayside_storage::Result;

use super::View;
use crate::base::grid::{Grid, GridPoint, Xy, Xyz};
use crate::base::{Edge, Position, Site, Vertex};
use crate::network::{EdgeInfo, EdgeKind, Line, RoadMap, Split};
use crate::places::PlaceNo;
use crate::roads::{Boxes, Junction, RtreeNode, SnapRule, Snapped, SnapsToRoads, snap};

impl<'a> View<'a> {
    #[inline(always)]
    pub fn find_vertex(&self, id: i64) -> Result<Option<Vertex>> {
        Ok(self.layout.vertices.find(&self.reader, id)?.map(|(vertex, _)| vertex))
    }

    /// The arrival vertex and the departure vertex of an id.
    #[inline(always)]
    pub fn find_both_vertices(&self, id: i64) -> Result<Option<(Vertex, Vertex)>> {
        match self.layout.vertices.find(&self.reader, id)? {
            Some((vertex, true)) => Ok(Some((vertex, self.split_of(vertex)?.departure))),
            Some((vertex, false)) => Ok(Some((vertex, vertex))),
            None => Ok(None),
        }
    }

    /// The position, for a trip that starts afresh there.
    #[inline]
    pub fn departure(&self, position: Position) -> Result<Position> {
        if !self.summary().has_splits() {
            return Ok(position);
        }
        let junction = self.junction(position.anchor())?;
        let exits = match position.inside() {
            Some((edge, _)) => junction.edges()?.into_iter().find(|info| info.edge == edge).map(|info| info.exits),
            None => Some([junction.split()?.departure; 2]),
        };
        Ok(position.with_exits(exits.ok_or_else(|| self.inconsistent("a place lies on a road that is not there"))?))
    }

    /// `ids` are those of the first vertices of `path`. This adds the rest.
    pub fn complete_ids(&self, path: &[Vertex], ids: &mut Vec<i64>) -> Result<()> {
        self.layout.vertices.append_ids(&self.reader, path.get(ids.len()..).unwrap_or_default(), ids)
    }

    /// The ids of the vertices that a path passes, given those of its first few. Crossing a split vertex counts once.
    pub fn path_ids(&self, path: &[Vertex], mut ids: Vec<i64>) -> Result<Vec<i64>> {
        self.complete_ids(path, &mut ids)?;
        if !self.summary().has_splits() {
            return Ok(ids);
        }
        let mut passed = Vec::with_capacity(ids.len());
        for (at, &id) in ids.iter().enumerate() {
            // An id also repeats where the path takes a loop.
            if at == 0 || id != ids[at - 1] || !self.has_connector(path[at - 1], path[at])? {
                passed.push(id);
            }
        }
        Ok(passed)
    }

    fn has_connector(&self, from: Vertex, to: Vertex) -> Result<bool> {
        let leads_there = |edge: Edge| edge.head == from.max(to) && (edge.forward == 0) == (from < to);
        let edges = self.edges_from(from.min(to))?;
        Ok(edges.iter().any(|info| info.kind == EdgeKind::Connector && leads_there(info.edge)))
    }

    #[inline]
    pub fn vertex_id(&self, vertex: Vertex) -> Result<i64> {
        self.layout.vertices.id(&self.reader, vertex)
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

    fn edges_from(&self, tail: Vertex) -> Result<SmallVec<[EdgeInfo; 4]>> {
        self.junction(tail)?.edges()
    }

    #[inline]
    fn split_of(&self, vertex: Vertex) -> Result<Split> {
        if self.summary().has_splits() { self.junction(vertex)?.split() } else { Ok(Split::none(vertex)) }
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
    fn snap(&self, point: Xy, rule: SnapRule) -> Result<Option<Snapped>> {
        snap(self, self, point, rule)
    }
}
