//! The part of the adjacency file that a query's searches have reached, decoded once for all of them.
//!
//! Records are decoded a run at a time, which costs far less for each than looking them up one by one. A run never
//! leaves the page of the vertex that was asked for, so it reads no other.

use std::ops::Range;

use wayside_index::{Neighbour, Reusable, RoadMap, Scratch, Skimmed, Vertex, View};

use super::VertexMap;
use crate::api::Result;

const RUN: u32 = 32;
/// Past this many neighbours, each further vertex is decoded whenever it is asked for.
const MOST_NEIGHBOURS: usize = 1 << 19;
const MOST_KEPT_BYTES: usize = 8 << 20;

#[derive(Clone, Copy, Default)]
struct Entry {
    skimmed: Skimmed,
    /// Where its neighbours start and end.
    neighbours: [u32; 2],
}

impl Entry {
    #[inline(always)]
    fn is_set(&self) -> bool {
        self.skimmed.split().end > 0
    }
}

struct State {
    entries: VertexMap<Entry>,
    neighbours: Vec<Neighbour>,
}

impl Default for State {
    fn default() -> Self {
        Self { entries: VertexMap::new(Entry::default()), neighbours: Vec::new() }
    }
}

impl Reusable for State {
    fn reset(&mut self) -> bool {
        self.entries.clear();
        self.neighbours.clear();
        self.entries.bytes() + self.neighbours.capacity() * size_of::<Neighbour>() <= MOST_KEPT_BYTES
    }
}

pub(crate) struct DecodedRoads<'a> {
    view: &'a View<'a>,
    state: Scratch<State>,
    /// How many of the neighbours the entries refer to.
    kept: usize,
}

impl<'a> DecodedRoads<'a> {
    pub fn new(view: &'a View<'a>) -> Self {
        Self { view, state: Scratch::default(), kept: 0 }
    }

    #[inline(always)]
    pub fn vertex(&mut self, vertex: Vertex) -> Result<(Skimmed, &[Neighbour])> {
        let mut entry = self.state.entries.get(vertex);
        if !entry.is_set() {
            entry = self.decode(vertex)?;
        }
        let [start, end] = entry.neighbours;
        Ok((entry.skimmed, &self.state.neighbours[start as usize..end as usize]))
    }

    /// The vertex, if it is at hand.
    #[inline(always)]
    pub fn known(&self, vertex: Vertex) -> Option<Skimmed> {
        let entry = self.state.entries.get(vertex);
        entry.is_set().then_some(entry.skimmed)
    }

    /// The vertices of a vertex's junction.
    pub fn split_of(&self, vertex: Vertex) -> Result<Range<Vertex>> {
        match self.known(vertex) {
            Some(skimmed) => Ok(skimmed.split()),
            None => Ok(self.view.split_of(vertex)?.vertices),
        }
    }

    #[inline(never)]
    fn decode(&mut self, wanted: Vertex) -> Result<Entry> {
        let State { entries, neighbours } = &mut *self.state;
        neighbours.truncate(self.kept);
        let has_room = self.kept < MOST_NEIGHBOURS;
        let run = if has_room { RUN } else { 1 };
        let first = wanted - wanted % run;
        let mut last = Entry::default();
        self.view.skim_junctions_beside(
            wanted,
            first..first.saturating_add(run),
            neighbours,
            #[inline(always)]
            |vertex, skimmed, indexes| {
                let entry = if has_room { entries.get_mut(vertex) } else { &mut last };
                *entry = Entry { skimmed, neighbours: [indexes.start as u32, indexes.end as u32] };
            },
        )?;
        if !has_room {
            return Ok(last);
        }
        self.kept = neighbours.len();
        Ok(entries.get(wanted))
    }
}
