//! The shapes of edges, kept apart from the adjacency file so that searches never read them.
//!
//! A vertex's record holds, for each shaped edge that it is the tail of, the edge's site and then its points as a
//! length-prefixed run of differences. A network of straight edges has no records at all.

use wayside_storage::{Encode, FileWriter, Parts, Reader, Result, Table};

use crate::base::grid::GridPoint;
use crate::base::{Edge, Structure};
use crate::network::{Line, RoadNetwork};

pub(crate) struct Geometry(Table);

impl Geometry {
    pub fn write(file: &mut FileWriter<'_>, network: &RoadNetwork) -> Result<()> {
        let vertices = if network.shapes.items.is_empty() { 0..0 } else { network.vertices() };
        let mut record = Vec::new();
        let mut steps = Vec::new();
        Structure::Geometry.write(file, |out| {
            out.table(|table| {
                for vertex in vertices {
                    record.clear();
                    for edge in network.edges.of(vertex) {
                        let mut last = network.points[vertex as usize];
                        steps.clear();
                        for &point in network.shapes.of(RoadNetwork::edge_number(edge)) {
                            for axis in 0..2 {
                                steps.put_near(point.0[axis] as u32, last.0[axis] as u32);
                            }
                            last = point;
                        }
                        if !steps.is_empty() {
                            record.put_varint(edge.site);
                            record.put_bytes(&steps);
                        }
                    }
                    table.push(&record)?;
                }
                Ok(())
            })
        })
    }

    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        parts.table().map(Self)
    }

    /// The edge's points from its tail, which lies at `start`, up to the last before its head.
    pub fn line_before_head(&self, reader: &Reader<'_>, edge: &Edge, start: GridPoint) -> Result<Line> {
        let mut line = Line::from_slice(&[start]);
        if self.0.is_empty() {
            return Ok(line);
        }
        let record = self.0.get(reader, edge.tail)?;
        let mut cursor = record.cursor();
        let mut last = start;
        while !cursor.is_empty() {
            let site = cursor.varint32()?;
            let mut steps = cursor.nested()?;
            while site == edge.site && !steps.is_empty() {
                last = GridPoint([steps.near(last.0[0] as u32)? as i32, steps.near(last.0[1] as u32)? as i32]);
                line.push(last);
            }
        }
        Ok(line)
    }
}
