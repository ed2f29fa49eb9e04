//! The states that a trip can be in at each vertex.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use wayside_storage::{Error, Result};

use super::arcs::{RoadArc, RoadArcs};
use super::zones::{Phase, Zones};
use crate::base::Vertex;

/// Splitting a vertex takes work for each pair of a state and an arc, and then compares states with each other. A real
/// junction has a few dozen such pairs.
const MAX_PAIRS_AT_VERTEX: usize = 4096;

/// All that a trip's past means for its future.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct TripState<'a> {
    phase: Phase,
    /// What is left of each forbidden path that the trip has followed so far. Ascending, without repeats.
    forbidden: Vec<&'a [RoadArc]>,
}

impl TripState<'_> {
    /// Whether a trip in the `other` state may do all that this one may.
    pub fn is_no_freer_than(&self, other: &Self) -> bool {
        self.phase <= other.phase && other.forbidden.iter().all(|rest| self.forbidden.binary_search(rest).is_ok())
    }
}

pub(super) struct TripStates<'a> {
    arcs: &'a RoadArcs<'a>,
    zones: Zones,
    /// By its first arc, the rest of each forbidden path.
    by_first_arc: FxHashMap<RoadArc, Vec<&'a [RoadArc]>>,
    /// The states of each vertex that has more than one. The first is that of a trip that starts there.
    pub several: BTreeMap<Vertex, Vec<TripState<'a>>>,
}

impl<'a> TripStates<'a> {
    /// Follows every trip from every vertex until it meets no new state.
    pub fn find(arcs: &'a RoadArcs<'a>, zones: Zones, forbidden: &'a [Vec<RoadArc>]) -> Result<Self> {
        let mut states = Self { arcs, zones, by_first_arc: FxHashMap::default(), several: BTreeMap::new() };
        for path in forbidden {
            states.by_first_arc.entry(path[0]).or_default().push(&path[1..]);
        }
        let mut waiting = Vec::new();
        for start in 0..arcs.vertex_count() as Vertex {
            waiting.push((start, states.fresh(start)));
            while let Some((vertex, state)) = waiting.pop() {
                for arc in arcs.leaving(vertex) {
                    if let Some(next) = states.after(&state, arc)
                        && states.insert(arcs.end(arc), &next)?
                    {
                        waiting.push((arcs.end(arc), next));
                    }
                }
            }
        }
        Ok(states)
    }

    /// Returns whether the state is new to the vertex.
    fn insert(&mut self, vertex: Vertex, state: &TripState<'a>) -> Result<bool> {
        let fresh = self.fresh(vertex);
        if *state == fresh {
            return Ok(false);
        }
        let known = self.several.entry(vertex).or_insert_with(|| vec![fresh]);
        if known.contains(state) {
            return Ok(false);
        }
        known.push(state.clone());
        // A hub with a few rules is still cheap, so the limit counts only past a few states.
        if known.len() > 4 && known.len() * self.arcs.touching(vertex).len() > MAX_PAIRS_AT_VERTEX {
            let what = "the roads at one vertex, times the different turn rules that trips reach it under,";
            return Err(Error::Limit { what, limit: MAX_PAIRS_AT_VERTEX as u64 });
        }
        Ok(true)
    }

    /// The state of a trip that starts at `vertex`.
    pub fn fresh(&self, vertex: Vertex) -> TripState<'a> {
        TripState { phase: self.zones.first_phase(self.arcs, vertex), forbidden: Vec::new() }
    }

    pub fn at(&self, vertex: Vertex) -> Vec<TripState<'a>> {
        self.several.get(&vertex).cloned().unwrap_or_else(|| vec![self.fresh(vertex)])
    }

    /// The state after taking `arc`, unless a trip in `state` may not take it.
    pub fn after(&self, state: &TripState<'a>, arc: RoadArc) -> Option<TripState<'a>> {
        if !self.arcs.is_open(arc) {
            return None;
        }
        let phase = self.zones.after(self.arcs, state.phase, arc)?;
        let mut forbidden = self.by_first_arc.get(&arc).cloned().unwrap_or_default();
        for rest in state.forbidden.iter().filter(|rest| rest[0] == arc) {
            if rest.len() == 1 {
                return None;
            }
            forbidden.push(&rest[1..]);
        }
        forbidden.sort_unstable();
        forbidden.dedup();
        Some(TripState { phase, forbidden })
    }
}
