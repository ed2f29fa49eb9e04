//! Writes the map a page at a time, in vertex order. Like the adjacency file's, its pages break at the bisection's cuts.

use std::ops::Range;

use wayside_storage::{Encode, FileWriter, Result, TableWriter};

use super::{Geometry, HAS_DETAILS, HAS_SHAPE, IS_DEARER_BACKWARD, IS_DEARER_FORWARD, IS_PARALLEL};
use crate::base::grid::GridPoint;
use crate::base::{Edge, Structure, Vertex};
use crate::network::RoadNetwork;

/// A page may break early at a good cut once it is this many tenths full.
const FILL_TENTHS: usize = 7;

impl Geometry {
    pub fn write(file: &mut FileWriter<'_>, network: &RoadNetwork) -> Result<()> {
        let cut_sizes = network.bisection.cut_sizes();
        let mut encoder = Encoder::new(network);
        Structure::Geometry.write(file, |out| {
            out.description.put_varint(encoder.step as u32);
            out.listed_table(|table| {
                let mut first = 0;
                while network.vertices().contains(&first) {
                    let end = encoder.end_of_page(first, table.room(), &cut_sizes);
                    for vertex in first..end {
                        encoder.encode(vertex, first..end, |_, _| {});
                        table.push(&encoder.record)?;
                    }
                    table.end_page()?;
                    first = end;
                }
                Ok(())
            })
        })
    }
}

struct Encoder<'n> {
    network: &'n RoadNetwork,
    /// The greatest power of ten that divides every coordinate. Many inputs are coarser than the grid.
    step: i32,
    record: Vec<u8>,
    shape: Vec<u8>,
    /// For each edge of the vertex.
    flags: Vec<u8>,
}

impl<'n> Encoder<'n> {
    fn new(network: &'n RoadNetwork) -> Self {
        let mut step = 1_000_000_000;
        for coordinate in network.points.iter().chain(&network.shapes.items).flat_map(|point| point.0) {
            while step > 1 && coordinate % step != 0 {
                step /= 10;
            }
        }
        Self { network, step, record: Vec::new(), shape: Vec::new(), flags: Vec::new() }
    }

    /// Where the page that starts at `first` ends: at the largest cut near the end of its `room`.
    fn end_of_page(&mut self, first: Vertex, room: usize, cut_sizes: &[u32]) -> Vertex {
        // For each vertex, the bytes that earlier records spend on its point unless it joins their page.
        let mut spared = vec![0; room / TableWriter::RECORD_OVERHEAD];
        let mut used = 0;
        let mut best_cut_size = 0;
        let mut best_end = first + 1;
        for vertex in first..self.network.vertices().end {
            self.encode(vertex, first..vertex + 1, |head, bytes| {
                if let Some(spared) = spared.get_mut((head - first) as usize) {
                    *spared += bytes;
                }
            });
            used += self.record.len() + TableWriter::RECORD_OVERHEAD;
            used -= spared[(vertex - first) as usize];
            if used > room {
                break;
            }
            let Some(&cut_size) = cut_sizes.get(vertex as usize + 1) else { return vertex + 1 };
            let is_full_enough = used * 10 >= room * FILL_TENTHS;
            let cut_size = if is_full_enough { cut_size } else { 0 };
            if cut_size >= best_cut_size {
                best_cut_size = cut_size;
                best_end = vertex + 1;
            }
        }
        best_end
    }

    /// Makes a vertex's record for a page that holds the vertices `page`. It tells `far_head` of each head on another
    /// page, and the bytes that its point takes.
    fn encode(&mut self, vertex: Vertex, page: Range<Vertex>, mut far_head: impl FnMut(Vertex, usize)) {
        let Self { network, step, ref mut record, ref mut shape, ref mut flags } = *self;
        let put_point = |out: &mut Vec<u8>, point: GridPoint, from: GridPoint| {
            for axis in 0..2 {
                out.put_near((point.0[axis] / step) as u32, (from.0[axis] / step) as u32);
            }
        };
        let start = network.points[vertex as usize];
        let base = if vertex == page.start { GridPoint::default() } else { network.points[page.start as usize] };
        record.clear();
        put_point(record, start, base);

        let edges = network.edges.of(vertex);
        flag_parallel_edges(edges, flags);
        for (edge, &flags) in edges.iter().zip(flags.iter()) {
            let number = RoadNetwork::edge_number(edge);
            shape.clear();
            let mut last = start;
            for &point in network.shapes.of(number) {
                put_point(shape, point, last);
                last = point;
            }
            let details = (network.kinds[number as usize] as u8) << 3 | flags;
            let shape_flag = if shape.is_empty() { 0 } else { HAS_SHAPE };
            let details_flag = if details != 0 { HAS_DETAILS } else { 0 };
            record.put_varint(u64::from(edge.head - vertex) << 2 | shape_flag | details_flag);
            if details != 0 {
                record.push(details);
            }
            if flags & IS_PARALLEL != 0 {
                record.put_varint(edge.site);
            }
            if !shape.is_empty() {
                record.put_bytes(shape);
            }
            if !page.contains(&edge.head) {
                let before = record.len();
                put_point(record, network.points[edge.head as usize], start);
                far_head(edge.head, record.len() - before);
            }
        }
    }
}

/// Says of each of one tail's `edges` whether another has the same head, and in which directions it is the dearer.
fn flag_parallel_edges(edges: &[Edge], flags: &mut Vec<u8>) {
    flags.clear();
    flags.resize(edges.len(), 0);
    if edges.is_sorted_by(|a, b| a.head < b.head) {
        return;
    }
    let mut by_head: Vec<usize> = (0..edges.len()).collect();
    by_head.sort_by_key(|&at| edges[at].head);
    for parallel in by_head.chunk_by(|&a, &b| edges[a].head == edges[b].head).filter(|run| run.len() > 1) {
        let best_forward = parallel.iter().min_by_key(|&&at| edges[at].forward);
        let best_backward = parallel.iter().min_by_key(|&&at| edges[at].backward);
        for at in parallel {
            let forward = if Some(at) == best_forward { 0 } else { IS_DEARER_FORWARD };
            let backward = if Some(at) == best_backward { 0 } else { IS_DEARER_BACKWARD };
            flags[*at] = IS_PARALLEL | forward | backward;
        }
    }
}
