//! A small graph that holds every leg of every route whose cost is within an upper bound.
//!
//! Its first points are the candidates: the places, the origin and the destination. If they are few, labels join each
//! pair of them and there are no others. Otherwise the rest are their ancestors in the contraction hierarchy, lowest
//! first, or without one the vertices that the finder settled.
//!
//! With turn rules each candidate is two points, one to leave from and a later one to arrive at. Otherwise a route could
//! start afresh at a place that it only passes.

use wayside_index::Direction;

use super::finder::{EndCosts, Finder};
use super::legs;
use super::sweep::{CorridorArcs, UNREACHED, Value, value_of};
use crate::api::Result;
use crate::api::limits::EXACT_VIA_WORDS;
use crate::exec::via::{Candidate, ViaQuery, Words, members};

/// Joining each pair of candidates is the quicker way while all the sweeps pass no more arcs than this.
const MOST_SWEPT_ARCS: f64 = (1 << 20) as f64;
const ARC_STEPS: usize = 30;

pub(super) struct Corridor {
    /// The origin and the destination are among them, with no words.
    pub candidates: Vec<Candidate>,
    pub origin: usize,
    pub destination: usize,
    /// The point of a candidate's number is the one to leave from. The one to arrive at comes this many later.
    arrival_offset: usize,
    /// For each point.
    pub end_costs: Vec<EndCosts>,
    arcs: CorridorArcs,
    /// Once narrowed: for each word and candidate, the least cost from the origin to the candidate via that word.
    via_word: Vec<Vec<Value>>,
}

impl Corridor {
    /// `free_words` counts those that may be served in any order.
    pub fn new(
        query: &ViaQuery<'_>,
        finder: &mut Finder<'_, '_>,
        mut found: Vec<(Candidate, EndCosts)>,
        upper_bound: u64,
        free_words: u32,
    ) -> Result<Self> {
        let origin = Candidate { position: query.from, place: 0, words: 0 };
        let destination = Candidate { position: query.to, place: 1, words: 0 };
        for end in [origin, destination] {
            found.push((end, finder.end_costs(&end.position)?));
        }
        found.sort_unstable_by_key(|&(candidate, _)| candidate);
        let (candidates, mut end_costs): (Vec<Candidate>, Vec<EndCosts>) = found.into_iter().unzip();

        let arrival_offset = if query.cx.view.summary().has_splits() { candidates.len() } else { 0 };
        end_costs.extend_from_within(..arrival_offset);

        let sweeps = f64::from(free_words.min(EXACT_VIA_WORDS as u32)).exp2().max(query.terms.len() as f64);
        let joins_pairs =
            query.cx.indexes.labels.is_some() && (candidates.len() as f64).powi(2) * sweeps <= MOST_SWEPT_ARCS;
        let arcs = if joins_pairs {
            legs::between_pairs(query, &candidates, &end_costs, arrival_offset, upper_bound)?
        } else {
            legs::by_roads(query, finder, &candidates, &mut end_costs, arrival_offset, upper_bound)?
        };
        query.spend(arcs.len() * ARC_STEPS)?;
        query.cx.count("corridor_points", end_costs.len() as u64);
        let origin = candidates.partition_point(|candidate| *candidate < origin);
        let destination = candidates.partition_point(|candidate| *candidate < destination);
        let arcs = CorridorArcs::new(end_costs.len(), arcs, joins_pairs || query.cx.indexes.ch.is_some());
        Ok(Self { candidates, origin, destination, arrival_offset, end_costs, arcs, via_word: Vec::new() })
    }

    /// The point at which a route arrives at a candidate.
    #[inline]
    pub fn arrival(&self, candidate: u32) -> usize {
        candidate as usize + self.arrival_offset
    }

    /// Turns seeds into each point's least value, where a route within the upper bound could have it.
    pub fn sweep(
        &self,
        query: &ViaQuery<'_>,
        direction: Direction,
        upper_bound: u64,
        values: &mut [Value],
    ) -> Result<()> {
        query.cx.count("sweeps", 1);
        query.spend(self.arcs.sweep(direction, &self.end_costs, upper_bound, values))
    }

    /// No route reaches the candidate for less, once it has served these words.
    #[inline]
    pub fn least_arrival(&self, candidate: usize, served: Words) -> Value {
        let by_word = members(served).filter_map(|word| Some(self.via_word.get(word)?[candidate]));
        by_word.fold(value_of(self.end_costs[candidate].from_origin), Value::max)
    }

    /// Drops each point that is too far from some word: a route through it must serve that word before or after.
    pub fn narrow(&mut self, query: &ViaQuery<'_>, words: Words, upper_bound: u64) -> Result<()> {
        query.work.hold(words.count_ones() as usize * self.candidates.len() * size_of::<Value>())?;
        let mut is_kept = vec![true; self.end_costs.len()];
        let mut via_word = Vec::new();
        for word in members(words) {
            let sweep_from_word = |direction: Direction| -> Result<Vec<Value>> {
                let mut values = vec![UNREACHED; self.end_costs.len()];
                for (point, candidate) in self.candidates.iter().enumerate() {
                    if candidate.words >> word & 1 == 1 {
                        values[point] = value_of(self.end_costs[point].behind(direction));
                    }
                }
                self.sweep(query, direction, upper_bound, &mut values)?;
                Ok(values)
            };
            let mut before = sweep_from_word(Direction::Forward)?;
            let after = sweep_from_word(Direction::Backward)?;
            for (point, costs) in self.end_costs.iter().enumerate() {
                let served_before = before[point] + value_of(costs.to_destination);
                let served_after = value_of(costs.from_origin) + after[point];
                let is_end = point == self.origin || point == self.destination;
                is_kept[point] &= served_before.min(served_after) <= value_of(upper_bound) || is_end;
            }
            before.truncate(self.candidates.len());
            via_word.push(before);
        }
        let mut renumbered = vec![None; is_kept.len()];
        let kept_points = (0..is_kept.len()).filter(|&point| is_kept[point]);
        for (number, point) in (0..).zip(kept_points) {
            renumbered[point] = Some(number);
        }
        self.origin = renumbered[self.origin].unwrap_or(0) as usize;
        self.destination = renumbered[self.destination].unwrap_or(0) as usize;
        self.candidates = kept(&self.candidates, &is_kept);
        self.end_costs = kept(&self.end_costs, &is_kept);
        self.via_word = via_word.iter().map(|values| kept(values, &is_kept)).collect();
        self.arcs = self.arcs.renumbered(self.end_costs.len(), &renumbered);
        query.cx.count("narrowed_points", self.end_costs.len() as u64);
        Ok(())
    }
}

fn kept<T: Copy>(items: &[T], is_kept: &[bool]) -> Vec<T> {
    items.iter().zip(is_kept).filter_map(|(&item, is_kept)| is_kept.then_some(item)).collect()
}
