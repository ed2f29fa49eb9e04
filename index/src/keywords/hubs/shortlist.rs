//! The few nearest places so far.
//!
//! Most requests want no more places than a first chunk holds. Running through each such chunk until it passes the last
//! of a short list is several times quicker than merging, which takes every repeat of a place through a queue.

use wayside_storage::{Cursor, Result};

use super::FIRST_CHUNK;
use crate::base::{Cost, Costed};
use crate::places::PlaceNo;

pub(super) struct Shortlist {
    /// The first `len` count, by ascending cost. The others are `PlaceNo::MAX`.
    places: [PlaceNo; FIRST_CHUNK],
    costs: [Cost; FIRST_CHUNK],
    len: usize,
    wanted: usize,
    /// A place must cost less than this to get in.
    pub bound: Cost,
}

impl Shortlist {
    /// For the `wanted` nearest places, from 1 to [`FIRST_CHUNK`], that cost at most `limit`.
    pub fn new(wanted: usize, limit: Cost) -> Self {
        let bound = limit.saturating_add(1);
        Self { places: [PlaceNo::MAX; FIRST_CHUNK], costs: [0; FIRST_CHUNK], len: 0, wanted, bound }
    }

    #[inline]
    pub fn offer(&mut self, cost: Cost, place: PlaceNo) {
        if cost >= self.bound {
            return;
        }
        // Comparing with all at once takes no branch.
        let matches = (0..FIRST_CHUNK).fold(0_u32, |matches, at| matches | u32::from(self.places[at] == place) << at);
        let mut at = matches.trailing_zeros() as usize;
        if at >= self.len {
            self.len = self.wanted.min(self.len + 1);
            at = self.len - 1;
        } else if self.costs[at] <= cost {
            return;
        }
        while at > 0 && self.costs[at - 1] > cost {
            self.costs[at] = self.costs[at - 1];
            self.places[at] = self.places[at - 1];
            at -= 1;
        }
        self.costs[at] = cost;
        self.places[at] = place;
        if self.len == self.wanted {
            self.bound = self.costs[self.len - 1];
        }
    }

    /// Offers the places of a first chunk whose hub lies at `cost`.
    #[inline]
    pub fn offer_chunk(&mut self, mut cost: Cost, mut chunk: Cursor<'_>, least_place: PlaceNo) -> Result<()> {
        while cost < self.bound && !chunk.is_empty() {
            cost = cost.saturating_add(chunk.uneven_varint32()?);
            let Some(above_least) = chunk.uneven_varint32()?.checked_sub(1) else { break };
            self.offer(cost, least_place.wrapping_add(above_least));
        }
        Ok(())
    }

    pub fn farthest_first(&self) -> impl Iterator<Item = Costed> {
        (0..self.len).rev().map(|at| Costed::new(self.costs[at], self.places[at]))
    }
}
