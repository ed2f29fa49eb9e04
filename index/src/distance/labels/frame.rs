//! The part of their labels that the vertices of a district share: the costs between its gates and the hubs above it.
//!
//! ```text
//! frame = cell's path (u64), cell's level (u16), gates (u16), level*, each gate's depth (u16), strip*
//! level = the ancestors down to it (u16), its first strip and the end of its last (u32 each), its least cost (u32)
//! ```
//!
//! Levels go from the top down, and [`strips`](super::strips) ascend by band. A strip has a cost only where some vertex
//! of the district reaches that hub through that gate, and one with none is left out.

use std::ops::Range;

use wayside_storage::{Cursor, Encode, Result};

use super::CellAddress;
use super::strips::{BAND, Band, STRIP_BYTES, Strip, bands_of};
use crate::base::{Cost, INFINITE};

const FIXED_BYTES: usize = 12;
const LEVEL_BYTES: usize = 14;

/// `hubs_by_level` counts the ancestors down to each level, and `cost` takes an ancestor's depth and a gate's number.
/// It gives `INFINITE` past the last ancestor.
pub(super) fn encode(
    cell: CellAddress,
    hubs_by_level: &[u16],
    gate_depths: &[usize],
    cost: impl Fn(usize, usize) -> Cost,
) -> Vec<u8> {
    let hubs = hubs_by_level.last().map_or(0, |&hubs| usize::from(hubs));
    let mut least_by_depth = vec![INFINITE; hubs.next_multiple_of(BAND)];
    let mut strips = Vec::new();
    for (band, least) in least_by_depth.chunks_mut(BAND).enumerate() {
        for gate in 0..gate_depths.len() {
            let costs: Band = std::array::from_fn(|lane| cost(band * BAND + lane, gate));
            if costs != [INFINITE; BAND] {
                strips.push(Strip { band: band as u16, gate: gate as u16, costs });
                least.iter_mut().zip(costs).for_each(|(least, cost)| *least = cost.min(*least));
            }
        }
    }
    let mut out = Vec::new();
    out.put(cell.path);
    out.put([cell.level.into(), gate_depths.len() as u16]);
    let mut depths = 0..0;
    for &hubs in hubs_by_level {
        depths = depths.end..hubs.into();
        let bands = bands_of(&depths);
        let first_strip_of = |band: usize| strips.partition_point(|strip| usize::from(strip.band) < band) as u32;
        let least = least_by_depth[depths.clone()].iter().copied().fold(INFINITE, Cost::min);
        out.put(hubs);
        out.put([first_strip_of(bands.start), first_strip_of(bands.end), least]);
    }
    gate_depths.iter().for_each(|&depth| out.put(depth as u16));
    out.extend_from_slice(bytemuck::cast_slice(&strips));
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
        bytemuck::pod_read_unaligned(&self.levels[level][10..])
    }

    /// Where in the frame a gate's depth lies.
    pub fn gate_depth_offset(&self, gate: usize) -> usize {
        header_bytes(self.cell) + size_of::<u16>() * gate
    }

    /// Where in the frame the strips of `level` lie. The first and the last may reach into other levels.
    #[inline(always)]
    pub fn strip_bytes(&self, level: usize) -> Range<usize> {
        let [start, end]: [u32; 2] = bytemuck::pod_read_unaligned(&self.levels[level][2..10]);
        let first = self.gate_depth_offset(self.gates);
        first + STRIP_BYTES * start as usize..first + STRIP_BYTES * end as usize
    }
}
