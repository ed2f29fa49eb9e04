//! The shapes of edges, kept apart from the adjacency file so that searches never read them.
//!
//! A vertex's record holds, for each shaped edge that it is the tail of, the edge's site and then its points as a
//! length-prefixed run of differences. A network of straight edges has no records at all.

use wayside_storage::{Encode, FileWriter, Parts, Result, Table};

use super::Line;
use crate::grid::GridPoint;
use crate::network::RoadNetwork;
use crate::{Edge, Structure, View};

pub(crate) struct Geometry(Table);

impl Geometry {
    pub fn write(file: &mut FileWriter<'_>, network: &RoadNetwork) -> Result<()> {
        let vertices = if network.shapes.items.is_empty() { 0..0 } else { network.vertices() };
        let (mut record, mut steps) = (Vec::new(), Vec::new());
        Structure::Geometry.write(file, |out| {
            out.table(|table| {
                for vertex in vertices {
                    record.clear();
                    for edge in network.edges.of(vertex) {
                        let mut last = network.points[vertex as usize];
                        steps.clear();
                        for &point in network.shapes.of(RoadNetwork::edge_number(edge)) {
                            (0..2).for_each(|axis| steps.put_near(point.0[axis] as u32, last.0[axis] as u32));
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
}

impl View<'_> {
    pub(super) fn stored_line(&self, edge: &Edge) -> Result<Line> {
        let mut last = self.vertex_point(edge.tail)?;
        let mut line = Line::from_slice(&[last]);
        let Geometry(table) = &self.layout.geometry;
        if !table.is_empty() {
            let record = table.get(&self.reader, edge.tail)?;
            let mut cursor = record.cursor();
            while !cursor.is_empty() {
                let (site, mut steps) = (cursor.varint32()?, cursor.nested()?);
                while site == edge.site && !steps.is_empty() {
                    last = GridPoint([steps.near(last.0[0] as u32)? as i32, steps.near(last.0[1] as u32)? as i32]);
                    line.push(last);
                }
            }
        }
        line.push(self.vertex_point(edge.head)?);
        Ok(line)
    }
}
