//! Version 1, which is read and never written. The vertices' points lie beside their ids, and a table holds the shapes.
//!
//! A vertex's record has, for each shaped edge that it is the tail of, the edge's site and then its points as a
//! length-prefixed run of differences. A network of straight edges has no records at all.

use wayside_storage::{Array, Parts, Reader, Result, Snapshot, Table};

use crate::base::grid::GridPoint;
use crate::base::{Edge, Structure, Vertex};
use crate::network::Line;
use crate::roads::vertices::FirstRow;

pub(crate) struct FirstGeometry {
    rows: Array<FirstRow>,
    shapes: Table,
}

impl FirstGeometry {
    pub(super) fn open(file: &Snapshot, mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { rows: Structure::Vertices.require(file, |mut parts| parts.array())?, shapes: parts.table()? })
    }

    pub(super) fn point(&self, reader: &Reader<'_>, vertex: Vertex) -> Result<GridPoint> {
        Ok(self.rows.get(reader, vertex)?.point)
    }

    pub(super) fn line(&self, reader: &Reader<'_>, edge: &Edge) -> Result<Line> {
        let mut last = self.point(reader, edge.tail)?;
        let mut line = Line::from_slice(&[last]);
        if !self.shapes.is_empty() {
            let record = self.shapes.get(reader, edge.tail)?;
            let mut cursor = record.cursor();
            while !cursor.is_empty() {
                let site = cursor.varint32()?;
                let mut steps = cursor.nested()?;
                while site == edge.site && !steps.is_empty() {
                    last = GridPoint([steps.near(last.0[0] as u32)? as i32, steps.near(last.0[1] as u32)? as i32]);
                    line.push(last);
                }
            }
        }
        line.push(self.point(reader, edge.head)?);
        Ok(line)
    }
}
