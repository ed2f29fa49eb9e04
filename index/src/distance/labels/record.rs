//! The part of a label that belongs to one vertex alone.
//!
//! ```text
//! record = its frame's offset, length-prefixed costs to gates, costs to hubs inside its district
//! costs  = (number - the last number, cost)*
//! ```

use wayside_storage::{Cursor, Encode, Result};

use super::Hub;
use crate::base::{Cost, INFINITE};

pub(super) struct Record<'a> {
    pub frame: u64,
    gates: Cursor<'a>,
    local_hubs: Cursor<'a>,
}

/// Writes all of a record but its frame's offset. Both lists must ascend.
pub(super) fn encode_costs(gates: impl Iterator<Item = Hub>, local_hubs: impl Iterator<Item = Hub>, out: &mut Vec<u8>) {
    let mut gate_bytes = Vec::with_capacity(32);
    encode_list(gates, &mut gate_bytes);
    out.put_bytes(&gate_bytes);
    encode_list(local_hubs, out);
}

fn encode_list(hubs: impl Iterator<Item = Hub>, out: &mut Vec<u8>) {
    let mut last = 0;
    for hub in hubs {
        out.put_varint(hub.number - last);
        out.put_varint(hub.cost);
        last = hub.number;
    }
}

#[inline(always)]
fn for_each(mut list: Cursor<'_>, mut visit: impl FnMut(Hub)) -> Result<()> {
    let mut number = 0_u32;
    while !list.is_empty() {
        number = number.wrapping_add(list.varint32()?);
        visit(Hub { number, cost: list.uneven_varint32()? });
    }
    Ok(())
}

impl<'a> Record<'a> {
    #[inline(always)]
    pub fn decode(mut cursor: Cursor<'a>) -> Result<Self> {
        let frame = cursor.varint()?;
        let gates = cursor.nested()?;
        Ok(Self { frame, gates, local_hubs: cursor })
    }

    /// Lowers each gate's cost to `base` plus the vertex's cost for it.
    #[inline(always)]
    pub fn lower_gate_costs(&self, base: Cost, gate_costs: &mut [Cost]) -> Result<()> {
        for_each(self.gates, |gate| {
            if let Some(cost) = gate_costs.get_mut(gate.number as usize) {
                *cost = base.saturating_add(gate.cost).min(*cost);
            }
        })
    }

    /// The least sum of a gate's cost and the vertex's cost for that gate.
    #[inline(always)]
    pub fn meet_at_gates(&self, gate_costs: &[Cost]) -> Result<Cost> {
        let mut least = INFINITE;
        for_each(self.gates, |gate| {
            let cost = gate_costs.get(gate.number as usize).unwrap_or(&INFINITE);
            least = least.min(cost.saturating_add(gate.cost));
        })?;
        Ok(least)
    }

    #[inline]
    pub fn for_each_local_hub(&self, visit: impl FnMut(Hub)) -> Result<()> {
        for_each(self.local_hubs, visit)
    }

    /// The least sum over the hubs that it shares with `others`, the ascending local hubs of a label in its district.
    pub fn meet_locally(&self, others: &[Hub]) -> Result<Cost> {
        let mut least = INFINITE;
        self.for_each_local_hub(|hub| least = least.min(hub.meet(others)))?;
        Ok(least)
    }
}
