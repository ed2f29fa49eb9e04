//! An edge's two costs as stored: a two-bit tag that says which are finite and whether they are equal, and then each
//! distinct finite cost as a varint.

use wayside_storage::{Cursor, Encode, Result};

use crate::base::{Cost, INFINITE};

const BOTH_ALIKE: u64 = 0;
const FIRST_ONLY: u64 = 1;
const SECOND_ONLY: u64 = 2;
const BOTH_DIFFERENT: u64 = 3;

pub(crate) fn tag(costs: [Cost; 2]) -> u64 {
    match costs {
        [_, INFINITE] => FIRST_ONLY,
        [INFINITE, _] => SECOND_ONLY,
        [first, second] if first == second => BOTH_ALIKE,
        _ => BOTH_DIFFERENT,
    }
}

pub(crate) fn encode(costs: [Cost; 2], out: &mut Vec<u8>) {
    let stored = match tag(costs) {
        BOTH_DIFFERENT => &costs[..],
        SECOND_ONLY => &costs[1..],
        _ => &costs[..1],
    };
    for &cost in stored {
        out.put_varint(cost);
    }
}

/// Only the low two bits of `tag` count.
#[inline(always)]
pub(crate) fn decode(tag: u64, cursor: &mut Cursor<'_>) -> Result<[Cost; 2]> {
    let cost = cursor.uneven_varint32()?;
    Ok(match tag & 3 {
        BOTH_ALIKE => [cost, cost],
        FIRST_ONLY => [cost, INFINITE],
        SECOND_ONLY => [INFINITE, cost],
        _ => [cost, cursor.varint32()?],
    })
}

/// Whether a second cost follows the first.
#[inline(always)]
pub(crate) fn has_two(tag: u64) -> bool {
    tag & 3 == BOTH_DIFFERENT
}

/// Makes infinite the cost that the tag says is, without a branch.
#[inline(always)]
pub(crate) fn with_infinite(tag: u64, [first, second]: [Cost; 2]) -> [Cost; 2] {
    let infinite_if = |kind| Cost::from(tag & 3 == kind).wrapping_neg();
    [first | infinite_if(SECOND_ONLY), second | infinite_if(FIRST_ONLY)]
}
