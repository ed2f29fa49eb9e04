//! One place's costs from the vertices of a separator.
//!
//! ```text
//! row = least cost, width (u8), each cost less the least in `width` bytes
//! ```
//!
//! A difference with every bit set stands for `INFINITE`.

use fearless_simd::dispatch;
use wayside_storage::{Cursor, Encode, Result};

use crate::base::min_plus::LEVEL;
use crate::base::{Cost, INFINITE};

/// Three bytes are slower to read than two or four, so only an index that is short of room has them.
pub(super) fn encode(costs: &[Cost], has_room: bool, out: &mut Vec<u8>) {
    let finite = || costs.iter().copied().filter(|&cost| cost != INFINITE);
    let least = finite().min().unwrap_or(0);
    let width = match finite().max().unwrap_or(0) - least {
        ..0xffff => 2,
        0xffff..0xff_ffff if !has_room => 3,
        _ => 4,
    };
    let mut row = Vec::with_capacity(size_of_val(costs));
    row.put_varint(least);
    row.push(width as u8);
    for &cost in costs {
        let difference = if cost == INFINITE { INFINITE } else { cost - least };
        row.extend_from_slice(&difference.to_le_bytes()[..width]);
    }
    out.put_bytes(&row);
}

/// The least sum of a cost to the separator and the row's cost from there.
#[inline]
pub(super) fn least_sum(to_separator: &[Cost], mut row: Cursor<'_>) -> Result<Cost> {
    let least = row.uneven_varint32()?;
    let width: u8 = row.get()?;
    let differences = row.rest();
    let sum = match width {
        2 => dispatch!(*LEVEL, _ => least_sum_of::<2>(to_separator, differences)),
        3 => least_sum_of::<3>(to_separator, differences),
        4 => dispatch!(*LEVEL, _ => least_sum_of::<4>(to_separator, differences)),
        _ => return Err(row.damaged("a row has no known width")),
    };
    Ok(sum.saturating_add(least))
}

#[inline(always)]
fn least_sum_of<const WIDTH: usize>(to_separator: &[Cost], differences: &[u8]) -> Cost {
    let none = INFINITE >> (8 * (size_of::<Cost>() - WIDTH));
    let widen = |stored: &[u8; WIDTH]| {
        let mut bytes = [0; size_of::<Cost>()];
        bytes[..WIDTH].copy_from_slice(stored);
        let difference = Cost::from_le_bytes(bytes);
        if difference == none { INFINITE } else { difference }
    };
    let pairs = to_separator.iter().zip(differences.as_chunks().0);
    pairs.map(|(to_hub, stored)| to_hub.saturating_add(widen(stored))).fold(INFINITE, Cost::min)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_width_gives_back_every_cost() {
        for spread in [0, 0xfffe, 0xffff, 0x1_0000, 0xff_fffe, 0xff_ffff, INFINITE - 6] {
            for has_room in [true, false] {
                let costs = [5 + spread, INFINITE, 5, 5 + spread / 2];
                let mut bytes = Vec::new();
                encode(&costs, has_room, &mut bytes);
                for (hub, &cost) in costs.iter().enumerate() {
                    let mut to_separator = [INFINITE; 4];
                    to_separator[hub] = 0;
                    let row = Cursor::new(&bytes, 0).nested().unwrap();
                    assert_eq!(least_sum(&to_separator, row).unwrap(), cost, "{costs:?}");
                }
            }
        }
    }
}
