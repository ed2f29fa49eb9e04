//! Reads version 1 of `labels`, in which every vertex has a cost for every ancestor.
//!
//! A label is its cell's address in the bisection (u64, a bit for each level from the top bit), that cell's level
//! (u16), the number of ancestors down to each level (u16 each), and the costs (u32 each). The labels lie on shelves,
//! padded with `INFINITE`. A directed network has two sets.

use wayside_storage::{Bytes, Parts, Result, Shelves};

use crate::base::{Cost, Direction, Vertex, min_plus};
use crate::view::View;

pub struct FullLabels {
    /// Forward and backward.
    shelves: [Shelves; 2],
}

/// A vertex's costs to its ancestors (forward) or from them (backward).
pub struct FullLabel<'a>(pub(crate) Bytes<'a>);

struct LabelFields<'a> {
    address: u64,
    /// The ancestors down to each level, so one more than its own level.
    counts: &'a [[u8; 2]],
    costs: &'a [u8],
}

impl FullLabel<'_> {
    #[inline(always)]
    fn fields(&self) -> Result<LabelFields<'_>> {
        let mut cursor = self.0.cursor();
        let address = cursor.get()?;
        let level = usize::from(cursor.get::<u16>()?);
        Ok(LabelFields { address, counts: cursor.take(2 * (level + 1))?.as_chunks().0, costs: cursor.rest() })
    }

    /// The distance between its vertex and that of `other`, a label of the opposite direction.
    #[inline(always)]
    pub fn meet(&self, other: &FullLabel<'_>) -> Result<Cost> {
        let (first, second) = (self.fields()?, other.fields()?);
        let common_bits = (first.address ^ second.address).leading_zeros() as usize;
        let shared_level = common_bits.min(first.counts.len().min(second.counts.len()) - 1);
        let shared_bytes = 4 * usize::from(u16::from_le_bytes(first.counts[shared_level]));
        Ok(min_plus::min_sum_stored(&first.costs[..shared_bytes.min(first.costs.len())], second.costs))
    }
}

impl FullLabels {
    #[inline(always)]
    pub fn get<'a>(&self, view: &View<'a>, direction: Direction, vertex: Vertex) -> Result<FullLabel<'a>> {
        self.shelves[direction].get(&view.reader, vertex).map(FullLabel)
    }

    /// The distance between two vertices.
    pub fn between(&self, view: &View<'_>, from: Vertex, to: Vertex) -> Result<Cost> {
        self.get(view, Direction::Forward, from)?.meet(&self.get(view, Direction::Backward, to)?)
    }

    pub(super) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let forward = parts.shelves()?;
        Ok(Self { shelves: [forward, if parts.cursor.is_empty() { forward } else { parts.shelves()? }] })
    }
}
