//! The part of their labels that the vertices of a district share: the costs between its gates and the hubs above it.
//!
//! ```text
//! frame = cell's path (u64), cell's level (u16), gates (u16), level*, entry*
//! level = the ancestors (u16) and the entries (u32) down to that level, for each level from the top to the cell's own
//! entry = the hub's depth (u16), gate (u16), cost (u32)
//! ```
//!
//! Entries ascend by depth, so the hubs that two frames share are a first run of each. There is an entry only where
//! some vertex of the district reaches that hub through that gate.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use wayside_storage::{Cursor, Encode, Result};

use crate::base::{Cost, INFINITE, Position, Vertex};

const FIXED_BYTES: usize = 12;
const LEVEL_BYTES: usize = 6;
const ENTRY_BYTES: usize = size_of::<Entry>();

/// A cell of the bisection, named by the way down to it. Addresses sort in preorder.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct CellAddress {
    /// A bit for each level from the top bit, set where the way takes the second half.
    path: u64,
    level: u8,
}

impl CellAddress {
    /// The whole network is level 0.
    #[inline]
    pub fn level(self) -> usize {
        self.level.into()
    }

    /// Whether it lies in the second half of the cell around it at `level`.
    #[inline]
    pub fn is_in_second_half(self, level: usize) -> bool {
        self.path << level >> 63 == 1
    }

    pub(super) fn half(self, is_second: bool) -> Self {
        Self { path: self.path | u64::from(is_second) << (63 - self.level), level: self.level + 1 }
    }

    /// The level of the least cell that holds both.
    #[inline]
    pub(super) fn shared_level(self, other: Self) -> usize {
        let shared_steps = (self.path ^ other.path).leading_zeros() as usize;
        shared_steps.min(self.level()).min(other.level())
    }

    /// One end of an edge is an ancestor of the other, so the deeper end's cell lies inside the other's.
    pub(super) fn deepest_of_ends(position: &Position, cell_of: impl Fn(Vertex) -> Result<Self>) -> Result<Self> {
        match position.inside() {
            Some((edge, _)) => Ok(cell_of(edge.tail)?.max(cell_of(edge.head)?)),
            None => cell_of(position.anchor()),
        }
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Entry {
    pub depth: u16,
    pub gate: u16,
    pub cost: Cost,
}

/// A frame's header.
pub(super) struct Frame<'a> {
    pub cell: CellAddress,
    pub gates: usize,
    levels: &'a [[u8; LEVEL_BYTES]],
    /// As much of the frame as was at hand, from its start.
    pub front: &'a [u8],
}

/// `hubs_by_level` counts the ancestors down to each level, the cell's own included.
pub(super) fn encode(cell: CellAddress, hubs_by_level: &[u16], gates: usize, entries: &[Entry]) -> Vec<u8> {
    let mut out = Vec::with_capacity(header_bytes(cell) + size_of_val(entries));
    out.put(cell.path);
    out.put([cell.level.into(), gates as u16]);
    for &hubs in hubs_by_level {
        out.put(hubs);
        out.put(entries.partition_point(|entry| entry.depth < hubs) as u32);
    }
    out.extend_from_slice(bytemuck::cast_slice(entries));
    out
}

#[inline]
pub(super) fn header_bytes(cell: CellAddress) -> usize {
    FIXED_BYTES + LEVEL_BYTES * (cell.level() + 1)
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn decode(mut cursor: Cursor<'a>) -> Result<Self> {
        let front = cursor.rest();
        let path = cursor.get()?;
        let [level, gates]: [u16; 2] = cursor.get()?;
        if u32::from(level) >= u64::BITS {
            return Err(cursor.damaged("a label's cell is too deep"));
        }
        let levels = cursor.take(LEVEL_BYTES * (usize::from(level) + 1))?.as_chunks().0;
        Ok(Self { cell: CellAddress { path, level: level as u8 }, gates: gates.into(), levels, front })
    }

    /// The number of ancestors down to `level`, which is at most the cell's.
    #[inline(always)]
    pub fn hubs_down_to(&self, level: usize) -> usize {
        let [low, high, ..] = self.levels[level];
        u16::from_le_bytes([low, high]).into()
    }

    /// Where in the frame the entries down to `level` lie.
    #[inline(always)]
    pub fn entry_bytes(&self, level: usize) -> Range<usize> {
        let [_, _, count @ ..] = self.levels[level];
        let start = header_bytes(self.cell);
        start..start + ENTRY_BYTES * u32::from_le_bytes(count) as usize
    }
}

#[inline(always)]
fn decode_entries(entries: &[u8]) -> impl Iterator<Item = (usize, usize, Cost)> {
    entries.as_chunks::<ENTRY_BYTES>().0.iter().map(|bytes| {
        let Entry { depth, gate, cost } = bytemuck::cast(*bytes);
        (depth.into(), gate.into(), cost)
    })
}

/// Lowers each hub's cost to the least through a gate.
#[inline]
pub(super) fn spread_to_hubs(entries: &[u8], gate_costs: &[Cost], hub_costs: &mut [Cost]) {
    for (depth, gate, cost) in decode_entries(entries) {
        if let (Some(gate_cost), Some(hub_cost)) = (gate_costs.get(gate), hub_costs.get_mut(depth)) {
            *hub_cost = gate_cost.saturating_add(cost).min(*hub_cost);
        }
    }
}

/// Lowers each gate's cost to the least through a hub.
#[inline]
pub(super) fn gather_at_gates(entries: &[u8], hub_costs: &[Cost], gate_costs: &mut [Cost]) {
    for (depth, gate, cost) in decode_entries(entries) {
        if let (Some(gate_cost), Some(hub_cost)) = (gate_costs.get_mut(gate), hub_costs.get(depth)) {
            *gate_cost = hub_cost.saturating_add(cost).min(*gate_cost);
        }
    }
}

/// The least sum of a hub's cost, an entry's and its gate's.
#[inline]
pub(super) fn meet(entries: &[u8], gate_costs: &[Cost], hub_costs: &[Cost]) -> Cost {
    let mut least = u64::from(INFINITE);
    for (depth, gate, cost) in decode_entries(entries) {
        if let (Some(&gate_cost), Some(&hub_cost)) = (gate_costs.get(gate), hub_costs.get(depth)) {
            least = least.min(u64::from(gate_cost) + u64::from(cost) + u64::from(hub_cost));
        }
    }
    least as Cost
}
