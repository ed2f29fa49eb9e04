//! One place's costs from the vertices of a separator.

use wayside_storage::{Cursor, Encode, Result};

use crate::base::{Cost, INFINITE, min_plus};

/// Whole lists have plain rows, which are quicker. Cut ones have packed rows, so that more words fit the budget.
pub(super) fn encode(costs: &[Cost], is_plain: bool, out: &mut Vec<u8>) {
    if is_plain {
        return out.put_bytes(bytemuck::cast_slice(costs));
    }
    let mut row = Vec::with_capacity(size_of_val(costs));
    let mut last: Cost = 0;
    for &cost in costs {
        if cost == INFINITE {
            row.push(0);
        } else {
            let step = cost.wrapping_sub(last) as i32;
            let zigzag = ((step << 1) ^ (step >> 31)) as u32;
            row.put_varint(u64::from(zigzag) + 1);
            last = cost;
        }
    }
    out.put_bytes(&row);
}

/// The least sum of a cost to the separator and the row's cost from there.
#[inline]
pub(super) fn least_sum(to_separator: &[Cost], mut row: Cursor<'_>, is_plain: bool) -> Result<Cost> {
    if is_plain {
        return Ok(min_plus::min_sum(to_separator, row.rest()));
    }
    let mut least = INFINITE;
    let mut cost: Cost = 0;
    for to_hub in to_separator {
        if let Some(zigzag) = row.varint()?.checked_sub(1).map(|zigzag| zigzag as u32) {
            cost = cost.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg());
            least = least.min(to_hub.saturating_add(cost));
        }
    }
    Ok(least)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_give_back_every_cost() {
        let costs = [5, INFINITE, 0, INFINITE - 1, 1 << 31, 0, 1 << 31, 7];
        for is_plain in [true, false] {
            let mut bytes = Vec::new();
            encode(&costs, is_plain, &mut bytes);
            for (hub, &cost) in costs.iter().enumerate() {
                let mut to_separator = [INFINITE; 8];
                to_separator[hub] = 0;
                let row = Cursor::new(&bytes, 0).nested().unwrap();
                assert_eq!(least_sum(&to_separator, row, is_plain).unwrap(), cost);
            }
        }
    }
}
