//! The part of their labels that the vertices of a district share: the costs between its gates and the hubs above it.
//!
//! ```text
//! frame = cell's path (u64), cell's level (u16), gates (u16), level*, each gate's depth (u16), entry*
//! level = the ancestors (u16) and the entries (u32) down to that level, and its least cost (u32); from the top down
//! entry = step (u8), cost (u32)
//! ```
//!
//! Each level is a sparse matrix with a row for each vertex of its separator and a column for each gate. An entry's
//! step counts the cells since the last entry, row by row. It is never more than a row, so long gaps take entries of
//! infinite cost. A cell has a cost only if some vertex of the district reaches that hub through that gate.

use std::ops::Range;

use wayside_storage::{Cursor, Encode, Result};

use super::CellAddress;
use crate::base::{Cost, INFINITE};

const FIXED_BYTES: usize = 12;
const LEVEL_BYTES: usize = 10;
const ENTRY_BYTES: usize = 5;

#[derive(Clone, Copy)]
pub(super) struct Entry {
    /// Its number within its separator.
    pub hub: usize,
    pub gate: usize,
    pub cost: Cost,
}

impl Entry {
    /// Lowers its hub's cost to that through its gate.
    #[inline(always)]
    pub fn lower_hub(self, gate_costs: &[Cost], hub_costs: &mut [Cost]) {
        if let (Some(gate_cost), Some(hub_cost)) = (gate_costs.get(self.gate), hub_costs.get_mut(self.hub)) {
            *hub_cost = gate_cost.saturating_add(self.cost).min(*hub_cost);
        }
    }

    /// Lowers its gate's cost to that through its hub.
    #[inline(always)]
    pub fn lower_gate(self, hub_costs: &[Cost], gate_costs: &mut [Cost]) {
        if let (Some(gate_cost), Some(hub_cost)) = (gate_costs.get_mut(self.gate), hub_costs.get(self.hub)) {
            *gate_cost = hub_cost.saturating_add(self.cost).min(*gate_cost);
        }
    }

    /// The sum of its gate's cost, its own and its hub's.
    #[inline(always)]
    pub fn meet(self, gate_costs: &[Cost], hub_costs: &[Cost]) -> u64 {
        match (gate_costs.get(self.gate), hub_costs.get(self.hub)) {
            (Some(&gate_cost), Some(&hub_cost)) => u64::from(gate_cost) + u64::from(self.cost) + u64::from(hub_cost),
            _ => u64::MAX,
        }
    }
}

/// `hubs_by_level` counts the ancestors down to each level, and `cost` takes an ancestor's depth and a gate's number.
pub(super) fn encode(
    cell: CellAddress,
    hubs_by_level: &[u16],
    gate_depths: &[usize],
    cost: impl Fn(usize, usize) -> Cost,
) -> Vec<u8> {
    let mut out = Vec::new();
    out.put(cell.path);
    out.put([cell.level.into(), gate_depths.len() as u16]);
    let longest_step = gate_depths.len().min(u8::MAX.into());
    let mut entries = Vec::new();
    let mut first_depth = 0;
    for &hubs in hubs_by_level {
        let mut least = INFINITE;
        let mut step = 0;
        for depth in first_depth..hubs.into() {
            for cost in (0..gate_depths.len()).map(|gate| cost(depth, gate)) {
                if cost != INFINITE {
                    while step > longest_step {
                        entries.push(longest_step as u8);
                        entries.put(INFINITE);
                        step -= longest_step;
                    }
                    entries.push(step as u8);
                    entries.put(cost);
                    least = least.min(cost);
                    step = 0;
                }
                step += 1;
            }
        }
        out.put(hubs);
        out.put([(entries.len() / ENTRY_BYTES) as u32, least]);
        first_depth = hubs.into();
    }
    gate_depths.iter().for_each(|&depth| out.put(depth as u16));
    out.extend(entries);
    out
}

/// The bytes before the gates' depths.
#[inline]
pub(super) fn header_bytes(cell: CellAddress) -> usize {
    FIXED_BYTES + LEVEL_BYTES * (cell.level() + 1)
}

/// A frame's header. The levels that its methods take must be at most its cell's.
pub(super) struct Frame<'a> {
    pub offset: u64,
    pub cell: CellAddress,
    pub gates: usize,
    levels: &'a [[u8; LEVEL_BYTES]],
    /// As much of the frame as was at hand, from its start.
    pub front: &'a [u8],
}

impl<'a> Frame<'a> {
    #[inline(always)]
    pub fn decode(offset: u64, mut cursor: Cursor<'a>) -> Result<Self> {
        let front = cursor.rest();
        let path = cursor.get()?;
        let [level, gates]: [u16; 2] = cursor.get()?;
        if u32::from(level) >= u64::BITS {
            return Err(cursor.damaged("a label's cell is too deep"));
        }
        let levels = cursor.take(LEVEL_BYTES * (usize::from(level) + 1))?.as_chunks().0;
        Ok(Self { offset, cell: CellAddress { path, level: level as u8 }, gates: gates.into(), levels, front })
    }

    /// The depths of the separator at `level`.
    #[inline(always)]
    pub fn depths(&self, level: usize) -> Range<usize> {
        let down_to = |level: usize| usize::from(u16::from_le_bytes([self.levels[level][0], self.levels[level][1]]));
        level.checked_sub(1).map_or(0, down_to)..down_to(level)
    }

    /// No gate is nearer than this to the separator at `level`.
    #[inline(always)]
    pub fn least(&self, level: usize) -> Cost {
        bytemuck::pod_read_unaligned(&self.levels[level][6..])
    }

    /// Where in the frame a gate's depth lies.
    pub fn gate_depth_offset(&self, gate: usize) -> usize {
        header_bytes(self.cell) + size_of::<u16>() * gate
    }

    /// Where in the frame the entries of `level` lie.
    #[inline(always)]
    pub fn entry_bytes(&self, level: usize) -> Range<usize> {
        let down_to = |level: usize| bytemuck::pod_read_unaligned::<u32>(&self.levels[level][2..6]) as usize;
        let first = self.gate_depth_offset(self.gates);
        first + ENTRY_BYTES * level.checked_sub(1).map_or(0, down_to)..first + ENTRY_BYTES * down_to(level)
    }

    #[inline(always)]
    pub fn for_each_entry(&self, entries: &[u8], mut visit: impl FnMut(Entry)) {
        let mut hub = 0;
        let mut gate = 0;
        for &[step, cost @ ..] in entries.as_chunks::<ENTRY_BYTES>().0 {
            gate += usize::from(step);
            let is_next_row = gate >= self.gates;
            hub += usize::from(is_next_row);
            gate = std::hint::select_unpredictable(is_next_row, gate.wrapping_sub(self.gates), gate);
            visit(Entry { hub, gate, cost: Cost::from_le_bytes(cost) });
        }
    }
}
