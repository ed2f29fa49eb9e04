//! Distance labels over the nested dissection, in the manner of hierarchical cut labelling (Farhan, Koehler, Ohms and
//! Wang): each vertex stores its upward cost to every ancestor, by depth. Two vertices share a first run of ancestors,
//! and their distance is the least sum over that run.
//!
//! A label is its cell's address in the bisection (u64, a bit for each level from the top bit), that cell's level
//! (u16), the number of ancestors down to each level (u16 each), and the costs (u32 each). The labels lie on shelves,
//! padded with `INFINITE`. A directed network has two sets.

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

struct LabelFields<'a> {
    address: u64,
    /// The ancestors down to each level, so one more than its own level.
    counts: &'a [[u8; 2]],
    costs: &'a [u8],
}

fn encode(address: u64, counts: &[u16], costs: &[Cost]) -> Vec<u8> {
    let mut label = Vec::with_capacity(HEADER + size_of_val(counts) + size_of_val(costs));
    label.put(address);
    label.put(counts.len() as u16 - 1);
    label.extend_from_slice(bytemuck::cast_slice(counts));
    label.extend_from_slice(bytemuck::cast_slice(costs));
    label
}

impl Label<'_> {
    #[inline(always)]
    fn fields(&self) -> Result<LabelFields<'_>> {
        let mut cursor = self.0.cursor();
        let address = cursor.get()?;
        let level = usize::from(cursor.get::<u16>()?);
        Ok(LabelFields { address, counts: cursor.take(2 * (level + 1))?.as_chunks().0, costs: cursor.rest() })
    }

    /// Prefetches its first cache lines, so that they load together and not one after another.
    #[inline(always)]
    fn prefetch(&self) {
        if let Some(first) = self.0.first_chunk::<{ USUAL_LINES * CACHE_LINE }>() {
            for line in 0..USUAL_LINES {
                std::hint::black_box(first[line * CACHE_LINE]);
            }
        }
    }

    /// The distance between its vertex and that of `other`, a label of the opposite direction.
    #[inline(always)]
    pub fn meet(&self, other: &Label<'_>) -> Result<Cost> {
        let (first, second) = (self.fields()?, other.fields()?);
        let common_bits = (first.address ^ second.address).leading_zeros() as usize;
        let shared_level = common_bits.min(first.counts.len().min(second.counts.len()) - 1);
        let shared_bytes = 4 * usize::from(u16::from_le_bytes(first.counts[shared_level]));
        Ok(min_plus::min_sum_stored(&first.costs[..shared_bytes.min(first.costs.len())], second.costs))
    }
}

impl Labels {
    #[inline(always)]
    pub fn get<'a>(&self, view: &View<'a>, direction: Direction, vertex: Vertex) -> Result<Label<'a>> {
        self.shelves[direction].get(&view.reader, vertex).map(Label)
    }

    /// The distance between two vertices.
    pub fn between(&self, view: &View<'_>, from: Vertex, to: Vertex) -> Result<Cost> {
        let from = self.get(view, Direction::Forward, from)?;
        let to = self.get(view, Direction::Backward, to)?;
        from.prefetch();
        to.prefetch();
        from.meet(&to)
    }

    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let forward = parts.shelves()?;
        Ok(Self { shelves: [forward, if parts.cursor.is_empty() { forward } else { parts.shelves()? }] })
    }

    /// Every label, in both directions, gives what Dijkstra's search gives from and to a few vertices.
    pub(crate) fn check(&self, view: &View<'_>, network: &RoadNetwork) -> Result<()> {
        for direction in Direction::BOTH {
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
