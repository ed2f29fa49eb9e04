//! A node's children, laid out so that all are measured at once.

use wayside_storage::{Cursor, Encode, Result};

use super::RtreeNode;
use super::boxes::Coarse;
use crate::base::grid::Xyz;

pub(super) const MOST_CHILDREN: usize = 32;
const SLOT_BITS: i32 = MOST_CHILDREN as i32 - 1;

type Column = [u8; MOST_CHILDREN];

#[derive(Clone, Copy)]
pub(crate) struct Children {
    pub(super) parent: RtreeNode,
    /// The first child's index.
    pub(super) first: u32,
    count: usize,
    /// By axis.
    low: [Column; 3],
    high: [Column; 3],
    lens: Column,
}

impl Children {
    /// A node with none yet.
    #[inline(always)]
    pub fn of(parent: RtreeNode) -> Self {
        let zeros = [0; MOST_CHILDREN];
        Self { parent, first: 0, count: 0, low: [zeros; 3], high: [zeros; 3], lens: zeros }
    }

    pub(super) fn push(&mut self, coarse: Coarse, len: u8) {
        for axis in 0..3 {
            self.low[axis][self.count] = coarse.low[axis];
            self.high[axis][self.count] = coarse.high[axis];
        }
        self.lens[self.count] = len;
        self.count += 1;
    }

    pub(super) fn encode(&self) -> Vec<u8> {
        let mut record = vec![self.parent.level, self.count as u8];
        record.put(self.first);
        for column in self.low.iter().chain(&self.high).chain([&self.lens]) {
            record.extend_from_slice(&column[..self.count]);
        }
        record
    }

    #[inline(always)]
    pub(super) fn decode(&mut self, mut record: Cursor<'_>) -> Result<()> {
        let [level, count]: [u8; 2] = record.get()?;
        let count = usize::from(count);
        if level != self.parent.level || count > MOST_CHILDREN {
            return Err(record.damaged("it is not the R-tree node that should be here"));
        }
        self.count = count;
        self.first = record.get()?;
        for columns in [&mut self.low[..], &mut self.high[..], std::slice::from_mut(&mut self.lens)] {
            for column in columns {
                // A copy of a fixed length is quicker, and slots past the count are never used.
                match record.rest().first_chunk() {
                    Some(whole) => *column = *whole,
                    None => column[..count].copy_from_slice({ record }.take(count)?),
                }
                record.take(count)?;
            }
        }
        Ok(())
    }

    /// `None` for a child with no edges.
    #[inline(always)]
    pub fn get(&self, slot: usize) -> Option<RtreeNode> {
        let corner = |[x, y, z]: &[Column; 3]| [x[slot], y[slot], z[slot]];
        let extents = self.parent.extents.refine(Coarse { low: corner(&self.low), high: corner(&self.high) })?;
        Some(RtreeNode { level: self.parent.level - 1, len: self.lens[slot], index: self.index(slot), extents })
    }

    #[inline(always)]
    fn index(&self, slot: usize) -> u32 {
        let mut before = 0_u16;
        for (other, &len) in (0_u8..).zip(&self.lens) {
            before += u16::from(if other < slot as u8 { len } else { 0 });
        }
        self.first.saturating_add(before.into())
    }

    pub fn iter(&self) -> impl Iterator<Item = RtreeNode> {
        (0..self.count).filter_map(|slot| self.get(slot))
    }

    /// Ranks them by a lower bound on their distance from `target`.
    #[inline]
    pub fn rank(&self, target: Xyz) -> Ranking {
        // A plain comparison is one instruction, and `f32::max` is several.
        let greater = |a: f32, b: f32| if a > b { a } else { b };
        let mut squares = [0.0_f32; MOST_CHILDREN];
        for (axis, along) in target.into_iter().enumerate() {
            let (start, size) = self.parent.extents.along(axis);
            let offset = along - start;
            // More than rounding to `f32` can add.
            let rounding = (size + offset.abs()) * 1e-6;
            let step = (size / 255.0) as f32;
            let (greatest, least) = ((offset + rounding) as f32, (offset - rounding) as f32);
            for (slot, square) in squares.iter_mut().enumerate() {
                let before = f32::from(self.low[axis][slot]) * step - greatest;
                let after = least - f32::from(self.high[axis][slot]) * step;
                *square += greater(greater(before, after), 0.0).powi(2);
            }
        }
        let mut keys = [0; MOST_CHILDREN];
        for slot in 0..MOST_CHILDREN {
            let key = squares[slot].to_bits() as i32 & !SLOT_BITS | slot as i32;
            keys[slot] = if (slot as i32) < self.count as i32 { key } else { i32::MAX };
        }
        Ranking(keys)
    }
}

/// A key for each child that has not been taken: the bits of its squared distance, with its slot in the lowest.
#[derive(Clone, Copy)]
pub(crate) struct Ranking([i32; MOST_CHILDREN]);

impl Ranking {
    /// No child within `radius` has a greater key, and one that was taken has.
    #[inline]
    pub fn greatest_key(radius: f64) -> u32 {
        ((radius * radius) as f32).next_up().min(f32::INFINITY).to_bits() | SLOT_BITS as u32
    }

    #[inline]
    pub fn least_key(&self) -> u32 {
        self.0.iter().fold(i32::MAX, |least, &key| least.min(key)) as u32
    }

    /// Takes the child with this key, and returns its slot.
    #[inline]
    pub fn take(&mut self, key: u32) -> usize {
        let slot = key as usize % MOST_CHILDREN;
        self.0[slot] = i32::MAX;
        slot
    }
}
