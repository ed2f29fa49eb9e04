//! Just what a search over an area needs of a vertex's adjacency record, decoded with few branches.
//!
//! The numbers of an edge vary in length unpredictably, so one load of eight bytes finds where each ends. The few
//! records that this does not suit are left to the ordinary decoder.

use std::ops::Range;

use wayside_storage::{Cursor, Result};

use super::adjacency::{HAS_PLACES, Junction, LEADS_BACK};
use super::extras;
use crate::base::{Cost, INFINITE, Vertex, arc_costs};
use crate::places::PlaceNo;

/// The bit of each byte that is clear where a varint ends.
const TOP_BITS: u64 = 0x8080_8080_8080_8080;

/// An edge as seen from one of its ends. A loop is seen from both.
#[derive(Clone, Copy)]
pub struct Neighbour {
    pub vertex: Vertex,
    /// For a search in each direction to go there.
    pub costs: [Cost; 2],
}

/// What a record holds besides its neighbours. Ranges are pairs, so that it can be copied.
#[derive(Clone, Copy, Default)]
pub struct Skimmed {
    split: [Vertex; 2],
    places: [PlaceNo; 2],
    /// `INFINITE` unless the vertex is plain.
    length: Cost,
}

impl Skimmed {
    /// The vertices of its junction, itself among them. The default has none.
    #[inline(always)]
    pub fn split(&self) -> Range<Vertex> {
        self.split[0]..self.split[1]
    }

    /// If so, it is not split, and all its edges are roads whose exits are their ends.
    #[inline(always)]
    pub fn is_plain(&self) -> bool {
        self.length != INFINITE
    }

    /// The spans of the edges that a plain vertex is the tail of.
    #[inline(always)]
    pub fn length(&self) -> Cost {
        self.length
    }

    /// The imported places at a plain vertex and on those edges.
    #[inline(always)]
    pub fn places(&self) -> Range<PlaceNo> {
        self.places[0]..self.places[1]
    }

    /// The same from an ordinary decoding. It appends the neighbours.
    pub(super) fn of(junction: &Junction<'_>, neighbours: &mut Vec<Neighbour>) -> Result<Self> {
        junction.for_each_link(|link| -> Result<()> {
            neighbours.push(Neighbour { vertex: link.other, costs: [link.outgoing, link.incoming] });
            if link.other == junction.vertex {
                neighbours.push(Neighbour { vertex: link.other, costs: [link.incoming, link.outgoing] });
            }
            Ok(())
        })?;
        let split = junction.split()?.vertices;
        Ok(Self { split: [split.start, split.end], places: [0; 2], length: INFINITE })
    }

    /// The record is the first `len` of `bytes`. After `None`, some of the neighbours may have been appended.
    #[inline(always)]
    pub(super) fn read(
        bytes: &[u8],
        len: usize,
        vertex: Vertex,
        may_have_extras: bool,
        neighbours: &mut Vec<Neighbour>,
    ) -> Option<Self> {
        let mut skimmer = Skimmer { bytes, at: 0 };
        let mut split = vertex..vertex.checked_add(1)?;
        let mut length = 0;
        let tag = skimmer.number()?;
        let mut places = if tag & 1 == 1 { skimmer.places()? } else { [0; 2] };
        if may_have_extras && tag & 2 != 0 {
            let extras_len = skimmer.number()? as usize;
            let extras = bytes.get(skimmer.at..)?.get(..extras_len)?;
            split = extras::decode_split(&mut Cursor::new(extras, 0), vertex).ok()?.vertices;
            skimmer.at += extras_len;
            length = u64::from(INFINITE);
        }
        while skimmer.at < len {
            let (tag, cost) = skimmer.tag_and_cost()?;
            let is_tail = tag & LEADS_BACK == 0;
            let other = vertex.wrapping_add((tag >> 5) as u32 ^ u32::from(!is_tail).wrapping_neg());
            if other == vertex {
                return None;
            }
            let second = if arc_costs::has_two(tag) { skimmer.number()? } else { cost };
            neighbours.push(Neighbour { vertex: other, costs: arc_costs::with_infinite(tag, [cost, second]) });
            length += u64::from(cost.max(second)) * u64::from(is_tail);
            if tag & HAS_PLACES != 0 {
                // The places of a vertex and then of its edges are numbered in a row.
                let [start, end] = skimmer.places()?;
                if is_tail {
                    places = [if places[1] == 0 { start } else { places[0] }, end];
                }
            }
        }
        let length = Cost::try_from(length).unwrap_or(INFINITE);
        (skimmer.at == len).then_some(Self { split: [split.start, split.end], places, length })
    }
}

struct Skimmer<'b> {
    bytes: &'b [u8],
    at: usize,
}

impl Skimmer<'_> {
    #[inline(always)]
    fn window(&self) -> Option<u64> {
        self.bytes.get(self.at..self.at + 8)?.try_into().ok().map(u64::from_le_bytes)
    }

    #[inline(always)]
    fn number(&mut self) -> Option<u32> {
        let window = self.window()?;
        let ends = !window & TOP_BITS;
        self.at += ends.trailing_zeros() as usize / 8 + 1;
        value_of(window & through_lowest(ends))
    }

    #[inline(always)]
    fn places(&mut self) -> Option<[PlaceNo; 2]> {
        let first = self.number()?;
        Some([first, first + self.number()?])
    }

    /// An edge's tag and first cost. Where the edge leads back, a site lies between them.
    #[inline(always)]
    fn tag_and_cost(&mut self) -> Option<(u64, Cost)> {
        let window = self.window()?;
        let ends = !window & TOP_BITS;
        let has_site = window & LEADS_BACK != 0;
        // Subtracting one and masking drops the lowest end.
        let from_before_cost = ends & ends.wrapping_sub(has_site.into());
        let from_cost = from_before_cost & from_before_cost.wrapping_sub(1);
        if from_cost == 0 {
            return None;
        }
        self.at += from_cost.trailing_zeros() as usize / 8 + 1;
        let tag = value_of(window & through_lowest(ends))?;
        let cost = value_of((window & through_lowest(from_cost)) >> (from_before_cost.trailing_zeros() + 1))?;
        Some((tag.into(), cost))
    }
}

/// The bits up to and including the lowest that is set.
#[inline(always)]
fn through_lowest(bits: u64) -> u64 {
    bits ^ bits.wrapping_sub(1)
}

/// The value of a varint of up to four bytes.
#[inline(always)]
fn value_of(varint: u64) -> Option<u32> {
    let bytes = u32::try_from(varint).ok()?;
    let pairs = bytes & 0x007f_007f | bytes >> 1 & 0x3f80_3f80;
    Some(pairs & 0x3fff | pairs >> 2 & 0x0fff_c000)
}
