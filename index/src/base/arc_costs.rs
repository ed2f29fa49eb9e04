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
