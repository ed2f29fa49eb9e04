//! The part of a label that belongs to one vertex alone.
//!
//! ```text
//! record = its frame's offset, length-prefixed (gate - the last gate, cost)*, (hubs | arcs)
//! hubs   = (vertex near the last, cost)*                      its hubs inside the district, ascending, itself among them
//! arcs   = its depth << 1 | has all gates, (depth, vertex near its own, cost)*      its upward arcs there
//! ```
//!
//! Depths count within the district. A vertex of a higher separator has neither hubs nor arcs.
//!
//! A record with arcs gives only its own arcs to gates, unless it *has all gates*. The higher vertices of a district do,
//! so a climb that is not after hubs inside the district goes no farther than they.

use smallvec::SmallVec;
use wayside_storage::{Bytes, Cursor, Encode, Result};

use super::Hub;
use crate::base::{Cost, INFINITE, Vertex};

pub(super) struct Record<'a> {
    vertex: Vertex,
    pub frame: u64,
    gates: Cursor<'a>,
    inside: Cursor<'a>,
}

/// Writes the finite ones of `gate_costs`.
pub(super) fn encode_gates(gate_costs: &[Cost], out: &mut Vec<u8>) {
    let mut list = Vec::with_capacity(64);
    let mut last = 0;
    for (gate, &cost) in gate_costs.iter().enumerate().filter(|&(_, &cost)| cost != INFINITE) {
        list.put_len(gate - last);
        list.put_varint(cost);
        last = gate;
    }
    out.put_bytes(&list);
}

pub(super) fn encode_hubs(vertex: Vertex, hubs: &mut [Hub], out: &mut Vec<u8>) {
    hubs.sort_unstable();
    let mut last = vertex;
    for hub in hubs {
        out.put_near(hub.number, last);
        out.put_varint(hub.cost);
        last = hub.number;
    }
}

/// Each of `arcs` comes with its depth.
pub(super) fn encode_arcs(vertex: Vertex, depth: usize, has_all_gates: bool, arcs: &[(usize, Hub)], out: &mut Vec<u8>) {
    out.put_len(depth << 1 | usize::from(has_all_gates));
    for (depth, arc) in arcs {
        out.put_len(*depth);
        out.put_near(arc.number, vertex);
        out.put_varint(arc.cost);
    }
}

impl<'a> Record<'a> {
    #[inline(always)]
    pub fn decode(vertex: Vertex, mut cursor: Cursor<'a>) -> Result<Self> {
        let frame = cursor.varint()?;
        let gates = cursor.nested()?;
        Ok(Self { vertex, frame, gates, inside: cursor })
    }

    #[inline(always)]
    fn lower_gate_costs(&self, base: Cost, gate_costs: &mut [Cost]) -> Result<()> {
        let mut list = self.gates;
        let mut gate = 0_usize;
        while !list.is_empty() {
            gate = gate.wrapping_add(list.varint()? as usize);
            let cost = base.saturating_add(list.uneven_varint32()?);
            if let Some(known) = gate_costs.get_mut(gate) {
                *known = cost.min(*known);
            }
        }
        Ok(())
    }
}

/// The costs between a position and the gates and hubs of its district.
pub(super) struct Access {
    pub gate_costs: SmallVec<[Cost; 32]>,
    /// Ascending. Only a position in the same district can share them.
    pub local_hubs: SmallVec<[Hub; 32]>,
    wants_local_hubs: bool,
}

/// Filling the whole inline array takes no loop, and so is quicker than filling a part.
#[inline(always)]
fn no_costs(gates: usize) -> SmallVec<[Cost; 32]> {
    if gates <= 32 { SmallVec::from_buf_and_len([INFINITE; 32], gates) } else { SmallVec::from_elem(INFINITE, gates) }
}

impl Access {
    #[inline(always)]
    pub fn new(gates: usize, wants_local_hubs: bool) -> Self {
        Self { gate_costs: no_costs(gates), local_hubs: SmallVec::new(), wants_local_hubs }
    }

    /// Merges in a record with hubs, whose vertex lies at `base` from the position.
    #[inline(always)]
    pub fn add(&mut self, record: &Record<'_>, base: Cost) -> Result<()> {
        record.lower_gate_costs(base, &mut self.gate_costs)?;
        if self.wants_local_hubs { self.add_hubs(record, base) } else { Ok(()) }
    }

    fn add_hubs(&mut self, record: &Record<'_>, base: Cost) -> Result<()> {
        let was_empty = self.local_hubs.is_empty();
        let mut list = record.inside;
        let mut number = record.vertex;
        while !list.is_empty() {
            number = list.near(number)?;
            self.local_hubs.push(Hub { number, cost: base.saturating_add(list.uneven_varint32()?) });
        }
        if !was_empty {
            self.sort_hubs();
        }
        Ok(())
    }

    fn sort_hubs(&mut self) {
        self.local_hubs.sort_unstable();
        self.local_hubs.dedup_by_key(|hub| hub.number);
    }

    /// The same for a record with arcs. It sweeps up through the vertex's ancestors, whose records `read` gives.
    pub fn climb<'a>(
        &mut self,
        record: &Record<'_>,
        base: Cost,
        mut read: impl FnMut(Vertex) -> Result<Bytes<'a>>,
    ) -> Result<()> {
        if record.inside.is_empty() {
            return record.lower_gate_costs(base, &mut self.gate_costs);
        }
        let depth = u16::try_from({ record.inside }.varint()? >> 1)
            .map_err(|_| record.inside.damaged("a label is too deep"))?;
        let mut by_depth = SmallVec::<[Hub; 128]>::from_elem(Hub { number: 0, cost: INFINITE }, depth.into());
        self.relax(record, base, &mut by_depth)?;
        let mut unclimbed = &mut by_depth[..];
        while let Some(depth) = unclimbed.iter().rposition(|ancestor| ancestor.cost != INFINITE) {
            let ancestor = unclimbed[depth];
            unclimbed = &mut unclimbed[..depth];
            let bytes = read(ancestor.number)?;
            self.relax(&Record::decode(ancestor.number, bytes.cursor())?, ancestor.cost, unclimbed)?;
        }
        self.sort_hubs();
        Ok(())
    }

    /// Follows the arcs of a vertex that was reached for `base`, to the gates and to its `ancestors`.
    #[inline(always)]
    fn relax(&mut self, record: &Record<'_>, base: Cost, ancestors: &mut [Hub]) -> Result<()> {
        if self.wants_local_hubs {
            self.local_hubs.push(Hub { number: record.vertex, cost: base });
        }
        record.lower_gate_costs(base, &mut self.gate_costs)?;
        let mut arcs = record.inside;
        let has_all_gates = arcs.varint()? & 1 == 1;
        if has_all_gates && !self.wants_local_hubs {
            return Ok(());
        }
        while !arcs.is_empty() {
            let depth = arcs.varint()? as usize;
            let number = arcs.near(record.vertex)?;
            let cost = base.saturating_add(arcs.uneven_varint32()?);
            if let Some(ancestor) = ancestors.get_mut(depth) {
                *ancestor = Hub { number, cost: cost.min(ancestor.cost) };
            }
        }
        Ok(())
    }
}
