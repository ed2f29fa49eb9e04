//! The landmarks' rows on pages.
//!
//! Version 1 is an array of rows. Neighbours' costs differ by little, so version 2 is a table with a record for each 16
//! vertices, which holds the least of each lane, and each row as differences in as few bits as the greatest needs:
//!
//! ```text
//! record = bits (u8), (16 differences, Morton code (u32))*, the least costs (16 × u32)
//! ```
//!
//! A difference with every bit set stands for `INFINITE`.

use bytemuck::{Pod, Zeroable};
use wayside_storage::{Array, Encode, Parts, Reader, Result, StructureWriter, Table};

use super::{LANES, LandmarkCosts};
use crate::base::{Cost, INFINITE, Vertex};

const BLOCK: u32 = 16;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct LandmarkRow {
    pub landmark_costs: LandmarkCosts,
    pub morton_code: u32,
}

pub(super) enum StoredRows {
    Plain(Array<LandmarkRow>),
    Packed(Table),
}

impl StoredRows {
    pub fn open(parts: &mut Parts<'_>) -> Result<Self> {
        if parts.version == 1 { parts.array().map(Self::Plain) } else { parts.table().map(Self::Packed) }
    }

    pub fn write(out: &mut StructureWriter<'_, '_>, mut rows: impl Iterator<Item = LandmarkRow>) -> Result<()> {
        out.listed_table(|table| {
            loop {
                let block: Vec<LandmarkRow> = rows.by_ref().take(BLOCK as usize).collect();
                if block.is_empty() {
                    return Ok(());
                }
                table.push(&pack(&block))?;
            }
        })
    }

    #[inline]
    pub fn get(&self, reader: &Reader<'_>, vertex: Vertex) -> Result<LandmarkRow> {
        match self {
            Self::Plain(rows) => rows.get(reader, vertex),
            Self::Packed(blocks) => {
                let record = blocks.get(reader, vertex / BLOCK)?;
                unpack(&record, (vertex % BLOCK) as usize)
                    .ok_or_else(|| record.damaged("a landmark's row is malformed"))
            }
        }
    }
}

fn pack(block: &[LandmarkRow]) -> Vec<u8> {
    let least: LandmarkCosts =
        std::array::from_fn(|lane| block.iter().map(|row| row.landmark_costs[lane]).fold(INFINITE, Cost::min));
    let difference = |row: &LandmarkRow, lane: usize| match row.landmark_costs[lane] {
        INFINITE => None,
        cost => Some(u64::from(cost - least[lane])),
    };
    let greatest = block.iter().flat_map(|row| (0..LANES).filter_map(|lane| difference(row, lane))).max().unwrap_or(0);
    let bits = (greatest + 1).ilog2() + 1;
    let mut out = vec![bits as u8];
    for row in block {
        let mut unwritten = 0_u64;
        let mut unwritten_bits = 0;
        for lane in 0..LANES {
            unwritten |= difference(row, lane).unwrap_or((1 << bits) - 1) << unwritten_bits;
            unwritten_bits += bits;
            while unwritten_bits >= 8 {
                out.push(unwritten as u8);
                unwritten >>= 8;
                unwritten_bits -= 8;
            }
        }
        out.put(row.morton_code);
    }
    out.put(least);
    out
}

#[inline]
fn unpack(record: &[u8], index: usize) -> Option<LandmarkRow> {
    let (&bits, rows) = record.split_first().filter(|&(&bits, _)| u32::from(bits) <= Cost::BITS)?;
    let bits = usize::from(bits);
    let least: LandmarkCosts = bytemuck::pod_read_unaligned(rows.last_chunk::<{ size_of::<LandmarkCosts>() }>()?);
    let cost_bytes = bits * LANES / 8;
    // Each lane is cut from eight bytes, which may reach past the row.
    let row = rows.get(index * (cost_bytes + size_of::<u32>())..)?.get(..cost_bytes + size_of::<u64>())?;
    let all_set = (1_u64 << bits) - 1;
    let landmark_costs = std::array::from_fn(|lane| {
        let word: u64 = bytemuck::pod_read_unaligned(&row[lane * bits / 8..][..size_of::<u64>()]);
        let difference = word >> (lane * bits % 8) & all_set;
        if difference == all_set { INFINITE } else { least[lane].saturating_add(difference as Cost) }
    });
    Some(LandmarkRow {
        landmark_costs,
        morton_code: bytemuck::pod_read_unaligned(&row[cost_bytes..][..size_of::<u32>()]),
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rows_of_every_width_come_back_as_they_were() {
        let mut rng = fastrand::Rng::with_seed(1);
        for bits in 0..=32 {
            let greatest = ((1_u64 << bits) - 1).min((INFINITE - 1).into()) as Cost;
            let mut cost = |_| [0, greatest, rng.u32(..=greatest), INFINITE][rng.usize(..4)];
            let mut row = |morton_code| LandmarkRow { landmark_costs: std::array::from_fn(&mut cost), morton_code };
            let block: Vec<_> = (0..=bits % BLOCK).map(&mut row).collect();
            let record = pack(&block);
            for (index, row) in block.iter().enumerate() {
                assert_eq!(bytemuck::bytes_of(&unpack(&record, index).unwrap()), bytemuck::bytes_of(row));
            }
        }
    }
}
