//! Distance labels over the nested dissection, in the manner of hierarchical cut labelling (Farhan, Koehler, Ohms and
//! Wang): each vertex stores its upward cost to every ancestor, by depth. Two vertices share a first run of ancestors,
//! and their distance is the least sum over that run.
//!
//! A label is its cell's path in the bisection (u64, from the top bit), that cell's level (u16), the number of
//! ancestors down to each level (u16 each), and the costs (u32 each). The labels lie on shelves, padded with "no way".
//! A directed network has two sets.

mod build;

pub(crate) use build::arrival_label;
use wayside_storage::{Bytes, Encode, Parts, Result, Shelves};

use crate::base::{Cost, Direction, Vertex, ensure, min_plus};
use crate::network::{RoadNetwork, sample_vertices};
use crate::view::View;

const HEADER: usize = 10;
const CACHE_LINE: usize = 64;
/// Most pairs of vertices need no more of their labels than this.
const USUAL_LINES: usize = 6;

pub struct Labels {
    /// Forward and backward.
    shelves: [Shelves; 2],
}

/// A vertex's costs to its ancestors (forward) or from them (backward).
pub struct Label<'a>(pub(crate) Bytes<'a>);

struct Fields<'a> {
    path: u64,
    /// The ancestors down to each level, so one more than its own level.
    counts: &'a [[u8; 2]],
    costs: &'a [u8],
}

fn encode(path: u64, counts: &[u16], costs: &[Cost]) -> Vec<u8> {
    let mut label = Vec::with_capacity(HEADER + size_of_val(counts) + size_of_val(costs));
    label.put(path);
    label.put(counts.len() as u16 - 1);
    label.extend_from_slice(bytemuck::cast_slice(counts));
    label.extend_from_slice(bytemuck::cast_slice(costs));
    label
}

impl Label<'_> {
    #[inline(always)]
    fn fields(&self) -> Result<Fields<'_>> {
        let mut cursor = self.0.cursor();
        let (path, level) = (cursor.get()?, usize::from(cursor.get::<u16>()?));
        Ok(Fields { path, counts: cursor.take(2 * (level + 1))?.as_chunks().0, costs: cursor.rest() })
    }

    /// Starts its first lines on their way from memory together, where reading it would wait for each in turn.
    #[inline(always)]
    fn fetch_ahead(&self) {
        if let Some(first) = self.0.first_chunk::<{ USUAL_LINES * CACHE_LINE }>() {
            (0..USUAL_LINES).for_each(|line| _ = std::hint::black_box(first[line * CACHE_LINE]));
        }
    }

    /// The distance between its vertex and that of `other`, a label of the opposite direction.
    #[inline(always)]
    pub fn meet(&self, other: &Label<'_>) -> Result<Cost> {
        let (own, other) = (self.fields()?, other.fields()?);
        let shared_level =
            ((own.path ^ other.path).leading_zeros() as usize).min(own.counts.len().min(other.counts.len()) - 1);
        let shared = 4 * usize::from(u16::from_le_bytes(own.counts[shared_level]));
        Ok(min_plus::min_sum_stored(&own.costs[..shared.min(own.costs.len())], other.costs))
    }
}

impl Labels {
    #[inline(always)]
    pub fn get<'a>(&self, view: &View<'a>, direction: Direction, vertex: Vertex) -> Result<Label<'a>> {
        self.shelves[direction.pick(0, 1)].get(&view.reader, vertex).map(Label)
    }

    /// The distance between two vertices.
    pub fn between(&self, view: &View<'_>, from: Vertex, to: Vertex) -> Result<Cost> {
        let (from, to) = (self.get(view, Direction::Forward, from)?, self.get(view, Direction::Backward, to)?);
        from.fetch_ahead();
        to.fetch_ahead();
        from.meet(&to)
    }

    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let forward = parts.shelves()?;
        Ok(Self { shelves: [forward, if parts.cursor.is_empty() { forward } else { parts.shelves()? }] })
    }

    /// Every label, in both directions, gives what Dijkstra's search gives from and to a few vertices.
    pub(crate) fn check(&self, view: &View<'_>, network: &RoadNetwork) -> Result<()> {
        for direction in [Direction::Forward, Direction::Backward] {
            let mut samples = Vec::new();
            for start in sample_vertices(network) {
                samples.push((self.get(view, direction, start)?, network.arcs.graph(direction).costs_from(start)));
            }
            for vertex in network.vertices() {
                let label = self.get(view, direction.reversed(), vertex)?;
                for (start, costs) in &samples {
                    let is_right = start.meet(&label)? == costs[vertex as usize];
                    ensure(is_right, label.0.page(), "a label gives a wrong cost")?;
                }
            }
        }
        Ok(())
    }
}
