//! The roads, by vertex and by edge.

use std::ops::Range;

use smallvec::SmallVec;
use wayside_storage::{Error, Result};

use super::View;
use crate::base::grid::{Grid, GridPoint, Xy, Xyz};
use crate::base::{Edge, Position, Site, Vertex};
use crate::network::{EdgeInfo, EdgeKind, Line, RoadMap, Split};
use crate::places::PlaceNo;
use crate::roads::{
    Boxes, Children, Junction, Lines, MapEdge, Neighbour, RtreeNode, Skimmed, SnapRule, Snapped, SnapsToRoads,
    StoredGeometry, for_each_line_of, snap,
};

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
        // Drawing the path reads the map's page anyway.
        if let StoredGeometry::Current(geometry) = &self.layout.geometry
            && let Some(kind) = geometry.kind_of_only_edge(&self.reader, from.min(to), from.max(to))?
        {
            return Ok(kind == EdgeKind::Connector);
        }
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
        self.layout.geometry.point(&self.reader, vertex)
    }

    #[inline]
    pub fn junction(&self, vertex: Vertex) -> Result<Junction<'a>> {
        self.layout.adjacency.junction(&self.reader, vertex)
    }

    /// Visits the junctions of `vertex` and of the others on its page that lie `within`, in order. It returns the
    /// vertex after the last.
    #[inline(always)]
    pub fn for_each_junction_beside<E: From<wayside_storage::Error>>(
        &self,
        vertex: Vertex,
        within: Range<Vertex>,
        visit: impl FnMut(Junction<'_>) -> Result<(), E>,
    ) -> Result<Vertex, E> {
        self.layout.adjacency.for_each_beside(&self.reader, vertex, within, visit)
    }

    /// Skims the same records. It appends each one's neighbours, and visits it with their indexes.
    #[inline(always)]
    pub fn skim_junctions_beside(
        &self,
        vertex: Vertex,
        within: Range<Vertex>,
        neighbours: &mut Vec<Neighbour>,
        visit: impl FnMut(Vertex, Skimmed, Range<usize>),
    ) -> Result<Vertex> {
        self.layout.adjacency.skim_beside(&self.reader, vertex, within, neighbours, visit)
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
        self.tails_near(centre, radius, limit)
    }

    /// Appends the line of each step of a shortest path, with both its ends.
    pub fn trace(&self, path: &[Vertex], points: &mut Vec<GridPoint>) -> Result<()> {
        if let StoredGeometry::Current(geometry) = &self.layout.geometry {
            return geometry.trace(&self.reader, path, points);
        }
        for pair in path.windows(2) {
            let mut line = self.line(&self.cheapest_edge(pair[0], pair[1])?)?;
            if pair[0] > pair[1] {
                line.reverse();
            }
            points.extend(line);
        }
        Ok(())
    }

    pub(super) fn cheapest_edge(&self, from: Vertex, to: Vertex) -> Result<Edge> {
        let mut cheapest = None;
        self.junction(from)?.for_each_link(|link| -> Result<()> {
            if link.other == to && cheapest.is_none_or(|(cost, _)| link.outgoing < cost) {
                cheapest = Some((link.outgoing, link.edge));
            }
            Ok(())
        })?;
        let (_, edge) = cheapest.ok_or_else(|| self.inconsistent("a path takes a road that is not there"))?;
        Ok(edge)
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
        self.layout.geometry.line(&self.reader, edge)
    }

    fn edges_from(&self, tail: Vertex) -> Result<SmallVec<[EdgeInfo; 4]>> {
        self.junction(tail)?.edges()
    }

    #[inline]
    fn split_of(&self, vertex: Vertex) -> Result<Split> {
        if self.summary().has_splits() { self.junction(vertex)?.split() } else { Ok(Split::none(vertex)) }
    }
}

impl Lines for View<'_> {
    fn for_each_line(&self, tails: Range<Vertex>, visit: impl FnMut(MapEdge, &[GridPoint])) -> Result<()> {
        match &self.layout.geometry {
            StoredGeometry::Current(geometry) => geometry.for_each_line(&self.reader, tails, visit),
            StoredGeometry::First(_) => for_each_line_of(self, tails, visit),
        }
    }

    fn stray_line(&self) -> Error {
        self.inconsistent("the map has a road that is not there")
    }
}

impl Boxes for View<'_> {
    fn root(&self) -> RtreeNode {
        self.layout.edge_tree.root()
    }

    #[inline]
    fn read_children(&self, children: &mut Children) -> Result<()> {
        self.layout.edge_tree.read_children(&self.reader, children)
    }
}

impl SnapsToRoads for View<'_> {
    fn snap(&self, point: Xy, rule: SnapRule) -> Result<Option<Snapped>> {
        snap(self, self, point, rule)
    }
}
