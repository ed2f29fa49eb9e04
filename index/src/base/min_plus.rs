//! The min-plus kernel that labels and G-tree matrices share, compiled for each vector width and chosen at run time.
//!
//! Rows are little-endian costs straight from a page, at any alignment.

use std::sync::LazyLock;

use fearless_simd::{Level, dispatch};

use crate::base::{Cost, INFINITE};

const LANES: usize = 16;

type Stored = [u8; 4];

/// The widest vectors that this processor has.
pub(crate) static LEVEL: LazyLock<Level> = LazyLock::new(Level::new);

/// The least `left[i] + right[i]`, over the shorter row's length.
#[inline]
pub fn min_sum(left: &[Cost], right: &[u8]) -> Cost {
    min_sum_stored(bytemuck::cast_slice(left), right)
}

/// [`min_sum`] of two rows that both lie in pages.
pub(crate) fn min_sum_stored(left: &[u8], right: &[u8]) -> Cost {
    let (left, right) = (left.as_chunks().0, right.as_chunks().0);
    let len = left.len().min(right.len());
    dispatch!(*LEVEL, _ => min_sum_lanes(&left[..len], &right[..len]))
}

/// Lowers each `costs[i]` to `base + row[i]`, over the shorter one's length.
pub fn relax(costs: &mut [Cost], base: Cost, row: &[u8]) {
    let row = row.as_chunks().0;
    let len = costs.len().min(row.len());
    dispatch!(*LEVEL, _ => relax_lanes(&mut costs[..len], base, &row[..len]));
}

/// Sets each `marks[i]` for which `base + row[i]` is `least[i]`.
pub(crate) fn mark_tight(marks: &mut [u32], least: &[Cost], base: Cost, row: &[Cost]) {
    dispatch!(*LEVEL, _ => mark_tight_lanes(marks, least, base, row));
}

#[inline(always)]
fn mark_tight_lanes(marks: &mut [u32], least: &[Cost], base: Cost, row: &[Cost]) {
    for ((mark, &least), &step) in marks.iter_mut().zip(least).zip(row) {
        *mark |= u32::from(base.saturating_add(step) == least);
    }
}

#[inline(always)]
fn min_sum_lanes(left: &[Stored], right: &[Stored]) -> Cost {
    let sum = |left: Stored, right: Stored| Cost::from_le_bytes(left).saturating_add(Cost::from_le_bytes(right));
    let (Some(left_end), Some(right_end)) = (left.last_chunk::<LANES>(), right.last_chunk::<LANES>()) else {
        return left.iter().zip(right).map(|(&left, &right)| sum(left, right)).min().unwrap_or(INFINITE);
    };
    // A minimum may see an entry twice, so an overlapping last block stands in for a scalar tail.
    let mut least: [Cost; LANES] = std::array::from_fn(|lane| sum(left_end[lane], right_end[lane]));
    for (left, right) in left.as_chunks::<LANES>().0.iter().zip(right.as_chunks::<LANES>().0) {
        for lane in 0..LANES {
            least[lane] = least[lane].min(sum(left[lane], right[lane]));
        }
    }
    least.into_iter().fold(INFINITE, Cost::min)
}

#[inline(always)]
fn relax_lanes(costs: &mut [Cost], base: Cost, row: &[Stored]) {
    for (cost, &step) in costs.iter_mut().zip(row) {
        *cost = (*cost).min(base.saturating_add(Cost::from_le_bytes(step)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_kernels_equal_wide_scalar_arithmetic_at_every_length() {
        let mut rng = fastrand::Rng::with_seed(1);
        let sum = |a: Cost, b: Cost| (u64::from(a) + u64::from(b)).min(INFINITE.into()) as Cost;
        for len in 0..150 {
            let mut row = || (0..len).map(|_| if rng.bool() { INFINITE } else { rng.u32(..) }).collect::<Vec<_>>();
            let (left, right) = (row(), row());
            let unaligned = [&[0], bytemuck::cast_slice::<_, u8>(&right)].concat();
            let pairs = || left.iter().zip(&right);
            assert_eq!(min_sum(&left, &unaligned[1..]), pairs().map(|(&a, &b)| sum(a, b)).min().unwrap_or(INFINITE));
            let mut relaxed = left.clone();
            relax(&mut relaxed, 1 << 30, &unaligned[1..]);
            assert_eq!(relaxed, pairs().map(|(&a, &b)| a.min(sum(1 << 30, b))).collect::<Vec<_>>());
        }
    }
}
