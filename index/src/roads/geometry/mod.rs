//! The map: where each vertex lies, and the line of each edge that it is the tail of.
//!
//! It is all that snapping compares and all that drawing a path needs, so either reads one page for a neighbourhood.
//! Costs are in the adjacency file, which searches read without any of this.
//!
//! ```text
//! record  = point, edge*
//! edge    = (head - vertex) << 2 | has shape << 1 | has details, [details], [length, shape], [the head's point]
//! details = kind << 3 | is dearer forward << 2 | is dearer backward << 1 | is parallel, [site, if it is parallel]
//! ```
//!
//! Points are differences, counted in a step that divides every coordinate. A vertex's is from the first vertex of its
//! page, and that one's from zero. A shape runs on from the tail. The head's point is from the tail too, and is there
//! only if the head lies on another page. Of parallel edges, all but the first of the cheapest are *dearer*.

mod build;
mod first_layout;

use std::ops::Range;

use first_layout::FirstGeometry;
use wayside_storage::{Cursor, Reader, Result, Snapshot, Table, TablePage};

use crate::base::grid::GridPoint;
use crate::base::{Edge, Reusable, Scratch, Site, Structure, Vertex};
use crate::network::{EdgeKind, Line, RoadMap};

const HAS_DETAILS: u64 = 1;
const HAS_SHAPE: u64 = 2;

const IS_PARALLEL: u8 = 1;
const IS_DEARER_BACKWARD: u8 = 2;
const IS_DEARER_FORWARD: u8 = 4;

/// A point in steps. Arithmetic on it wraps.
type Steps = [u32; 2];

/// An edge as the map knows it. These sort by kind and then as their edges do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct MapEdge {
    pub kind: EdgeKind,
    pub tail: Vertex,
    /// Among the edges of its tail.
    pub index: u32,
}

/// Visits each edge of `tails` with its line, for roads that are not stored in this layout.
pub(crate) fn for_each_line_of(
    roads: &impl RoadMap,
    tails: Range<Vertex>,
    mut visit: impl FnMut(MapEdge, &[GridPoint]),
) -> Result<()> {
    for tail in tails {
        for (index, info) in (0..).zip(roads.edges_from(tail)?) {
            visit(MapEdge { kind: info.kind, tail, index }, &roads.line(&info.edge)?);
        }
    }
    Ok(())
}

pub(crate) enum StoredGeometry {
    Current(Geometry),
    First(FirstGeometry),
}

impl StoredGeometry {
    pub fn open(file: &Snapshot) -> Result<Self> {
        Structure::Geometry.require(file, |mut parts| match parts.version {
            1 => FirstGeometry::open(file, parts).map(Self::First),
            _ => Ok(Self::Current(Geometry { step: parts.cursor.varint32()?, table: parts.table()? })),
        })
    }

    pub fn point(&self, reader: &Reader<'_>, vertex: Vertex) -> Result<GridPoint> {
        match self {
            Self::First(geometry) => geometry.point(reader, vertex),
            Self::Current(geometry) => {
                let page = geometry.page_with(reader, vertex)?;
                Ok(page.on_grid(page.record(vertex)?.0))
            }
        }
    }

    pub fn line(&self, reader: &Reader<'_>, edge: &Edge) -> Result<Line> {
        match self {
            Self::First(geometry) => geometry.line(reader, edge),
            Self::Current(geometry) => {
                let page = geometry.page_with(reader, edge.tail)?;
                let (start, stored) = page.find_edge(edge.tail, |stored| {
                    stored.head == edge.head && (stored.details & IS_PARALLEL == 0 || stored.site == edge.site)
                })?;
                let mut line = Line::new();
                page.for_each_point(start, stored, |point| line.push(point))?;
                Ok(line)
            }
        }
    }
}

pub(crate) struct Geometry {
    step: u32,
    table: Table,
}

impl Geometry {
    fn page_with<'a>(&self, reader: &Reader<'a>, vertex: Vertex) -> Result<MapPage<'a>> {
        let records = self.table.page_with(reader, vertex)?;
        let base = read_point(&mut records.record(records.first())?, [0; 2])?;
        Ok(MapPage { records, base, step: self.step })
    }

    /// The page with `vertex`, which is not asked for again if it is the one `held`.
    #[inline(always)]
    fn turn_to<'h, 'a>(
        &self,
        reader: &Reader<'a>,
        held: &'h mut Option<MapPage<'a>>,
        vertex: Vertex,
    ) -> Result<&'h MapPage<'a>> {
        if held.as_ref().is_some_and(|page| !page.records.holds(vertex)) {
            *held = None;
        }
        match held {
            Some(page) => Ok(page),
            None => Ok(held.insert(self.page_with(reader, vertex)?)),
        }
    }

    /// Visits each edge of `tails` with its line.
    pub fn for_each_line(
        &self,
        reader: &Reader<'_>,
        tails: Range<Vertex>,
        mut visit: impl FnMut(MapEdge, &[GridPoint]),
    ) -> Result<()> {
        let mut held = None;
        let mut line = Scratch::<Points>::default();
        let Points(line) = &mut *line;
        for tail in tails {
            let page = self.turn_to(reader, &mut held, tail)?;
            let (start, mut edges) = page.record(tail)?;
            let mut index = 0;
            while !edges.is_empty() {
                let edge = page.read_edge(&mut edges, tail)?;
                line.clear();
                page.for_each_point(start, edge, |point| line.push(point))?;
                let kind = edge.kind().ok_or_else(|| edges.damaged("an edge is of no known kind"))?;
                visit(MapEdge { kind, tail, index }, line);
                index += 1;
            }
        }
        Ok(())
    }

    /// `None` if there are several between these ends.
    pub fn kind_of_only_edge(&self, reader: &Reader<'_>, tail: Vertex, head: Vertex) -> Result<Option<EdgeKind>> {
        let page = self.page_with(reader, tail)?;
        let (_, edge) = page.find_edge(tail, |edge| edge.head == head)?;
        Ok(edge.kind().filter(|_| edge.details & IS_PARALLEL == 0))
    }

    /// Appends the line of the cheapest edge for each step of `path`, with both its ends.
    pub fn trace(&self, reader: &Reader<'_>, path: &[Vertex], points: &mut Vec<GridPoint>) -> Result<()> {
        let mut held = None;
        for pair in path.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let (tail, head, is_dearer) =
                if from <= to { (from, to, IS_DEARER_FORWARD) } else { (to, from, IS_DEARER_BACKWARD) };
            let page = self.turn_to(reader, &mut held, tail)?;
            let (start, edge) = page.find_edge(tail, |edge| edge.head == head && edge.details & is_dearer == 0)?;
            let first = points.len();
            page.for_each_point(start, edge, |point| points.push(point))?;
            if from > to {
                points[first..].reverse();
            }
        }
        Ok(())
    }
}

/// Room for one line.
#[derive(Default)]
struct Points(Vec<GridPoint>);

impl Reusable for Points {
    fn reset(&mut self) -> bool {
        self.0.capacity() <= 1 << 14
    }
}

#[derive(Clone, Copy)]
struct StoredEdge<'p> {
    head: Vertex,
    details: u8,
    /// Only for a parallel edge.
    site: Site,
    shape: Cursor<'p>,
    /// From the tail to a head on another page.
    to_far_head: Option<Steps>,
}

impl StoredEdge<'_> {
    #[inline(always)]
    fn kind(&self) -> Option<EdgeKind> {
        EdgeKind::ALL.get(usize::from(self.details >> 3)).copied()
    }
}

struct MapPage<'a> {
    records: TablePage<'a>,
    /// The point of its first vertex.
    base: Steps,
    step: u32,
}

impl MapPage<'_> {
    #[inline(always)]
    fn on_grid(&self, [x, y]: Steps) -> GridPoint {
        GridPoint([x.wrapping_mul(self.step) as i32, y.wrapping_mul(self.step) as i32])
    }

    /// A vertex's point, and its edges.
    #[inline(always)]
    fn record(&self, vertex: Vertex) -> Result<(Steps, Cursor<'_>)> {
        let mut record = self.records.record(vertex)?;
        let base = if vertex == self.records.first() { [0; 2] } else { self.base };
        Ok((read_point(&mut record, base)?, record))
    }

    #[inline(always)]
    fn read_edge<'p>(&self, edges: &mut Cursor<'p>, tail: Vertex) -> Result<StoredEdge<'p>> {
        let tag = edges.varint()?;
        let head = tail.wrapping_add((tag >> 2) as u32);
        let details: u8 = if tag & HAS_DETAILS == 0 { 0 } else { edges.get()? };
        let site = if details & IS_PARALLEL == 0 { 0 } else { edges.varint32()? };
        let shape = if tag & HAS_SHAPE == 0 { Cursor::new(&[], 0) } else { edges.nested()? };
        let to_far_head = if self.records.holds(head) { None } else { Some(read_point(edges, [0; 2])?) };
        Ok(StoredEdge { head, details, site, shape, to_far_head })
    }

    /// The tail's point, and the first of its edges that is `wanted`.
    #[inline(always)]
    fn find_edge(&self, tail: Vertex, wanted: impl Fn(&StoredEdge<'_>) -> bool) -> Result<(Steps, StoredEdge<'_>)> {
        let (start, mut edges) = self.record(tail)?;
        while !edges.is_empty() {
            let edge = self.read_edge(&mut edges, tail)?;
            if wanted(&edge) {
                return Ok((start, edge));
            }
        }
        Err(edges.damaged("the map lacks a road"))
    }

    /// Visits an edge's points from its tail, which lies at `start`, to its head.
    #[inline(always)]
    fn for_each_point(&self, start: Steps, mut edge: StoredEdge<'_>, mut visit: impl FnMut(GridPoint)) -> Result<()> {
        let mut point = start;
        visit(self.on_grid(point));
        while !edge.shape.is_empty() {
            point = read_point(&mut edge.shape, point)?;
            visit(self.on_grid(point));
        }
        let end = match edge.to_far_head {
            Some([x, y]) => [start[0].wrapping_add(x), start[1].wrapping_add(y)],
            None => self.record(edge.head)?.0,
        };
        visit(self.on_grid(end));
        Ok(())
    }
}

#[inline(always)]
fn read_point(cursor: &mut Cursor<'_>, [x, y]: Steps) -> Result<Steps> {
    Ok([x.wrapping_add(read_difference(cursor)?), y.wrapping_add(read_difference(cursor)?)])
}

/// What `Encode::put_near` wrote. Three bytes are common here, and `Cursor::varint` is quick only up to two.
#[inline(always)]
fn read_difference(cursor: &mut Cursor<'_>) -> Result<u32> {
    let bits = |byte: u8, shift: u32| u32::from(byte & 0x7f) << shift;
    let zigzag = match *cursor.rest() {
        [low, middle, high, ..] if low & middle >= 0x80 && high < 0x80 => {
            cursor.take(3)?;
            bits(low, 0) | bits(middle, 7) | bits(high, 14)
        }
        _ => cursor.varint()? as u32,
    };
    Ok((zigzag >> 1) ^ (zigzag & 1).wrapping_neg())
}
