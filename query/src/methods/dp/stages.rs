//! The cost to finish from each stop with each set of words served, and the best routes that those costs spell out.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use wayside_index::Direction;

use super::corridor::Corridor;
use super::sweep::{STOP_BITS, UNREACHED, Value, value_of};
use crate::api::Result;
use crate::exec::via::{Goal, Tour, ViaQuery, Words};

const LOOKUP_STEPS: usize = 5;
const PREFIX_STEPS: usize = 200;

struct Stages<'s, 'a> {
    query: &'s ViaQuery<'a>,
    corridor: &'s Corridor,
    goal: &'s Goal,
    upper_bound: u64,
    /// The candidates, grouped by their words.
    groups: Vec<(Words, Vec<u32>)>,
    /// A candidate and the value of stopping there and finishing, wherever that could be within the upper bound.
    finishes: Vec<(u32, Value)>,
    /// Where in `finishes` to look, by the words served after the stop and its group.
    ranges: FxHashMap<(Words, u32), Range<u32>>,
}

/// The start of a route. Prefixes sort as the best routes that complete them do, by the order of these fields.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct PartialRoute {
    total: Value,
    ids: Vec<String>,
    candidates: Vec<u32>,
    served: Words,
    so_far: Value,
}

/// The best k routes that cost at most `upper_bound`.
pub(super) fn best_routes(
    query: &ViaQuery<'_>,
    corridor: &Corridor,
    goal: &Goal,
    upper_bound: u64,
    k: usize,
) -> Result<Vec<Tour>> {
    let mut by_words: Vec<(Words, u32)> =
        corridor.candidates.iter().map(|candidate| candidate.words).zip(0..).collect();
    by_words.sort_unstable();
    let group = |members: &[(Words, u32)]| (members[0].0, members.iter().map(|&(_, candidate)| candidate).collect());
    let groups = by_words.chunk_by(|a, b| a.0 == b.0).map(group).collect();
    let mut stages =
        Stages { query, corridor, goal, upper_bound, groups, finishes: Vec::new(), ranges: FxHashMap::default() };
    let mut values = vec![UNREACHED; corridor.end_costs.len()];
    for served in goal.stages() {
        stages.solve(served, &mut values)?;
    }
    query.cx.count("states", stages.finishes.len() as u64);

    // A prefix's total is exact, since some route completes it for that. So k routes need no more than k prefixes.
    let first = PartialRoute { total: 0, ids: Vec::new(), candidates: Vec::new(), served: 0, so_far: 0 };
    let mut prefixes = BTreeSet::from([first]);
    let mut tours = Vec::new();
    while let Some(prefix) = prefixes.pop_first() {
        if goal.wanted(prefix.served) == 0 {
            let stops = prefix.candidates.iter().map(|&candidate| corridor.candidates[candidate as usize]).collect();
            tours.push(query.tour(prefix.total >> STOP_BITS, stops)?);
        } else {
            stages.extend(&prefix, k - tours.len(), &mut values, &mut prefixes)?;
        }
    }
    Ok(tours)
}

impl Stages<'_, '_> {
    fn is_within_bound(&self, value: Value) -> bool {
        value >> STOP_BITS <= self.upper_bound
    }

    /// Each possible next stop: what is then served, its candidate, and the value from it on.
    fn next_stops(&self, served: Words) -> impl Iterator<Item = (Words, u32, Value)> {
        let wanted = self.goal.wanted(served);
        (0..).zip(&self.groups).filter(move |(_, (words, _))| words & wanted != 0).flat_map(
            move |(group, (words, _))| {
                let after = self.goal.advance(served, *words);
                let range =
                    self.ranges.get(&(after, group)).map_or(0..0, |range| range.start as usize..range.end as usize);
                self.finishes[range].iter().map(move |&(candidate, value)| (after, candidate, value))
            },
        )
    }

    /// Works out `finishes` for the stops that leave just `served` served. `values` is scratch space, and holds only
    /// `UNREACHED` before and after.
    fn solve(&mut self, served: Words, values: &mut [Value]) -> Result<()> {
        self.query.spend(self.groups.len() * LOOKUP_STEPS)?;
        if !self.groups.iter().any(|(words, _)| self.goal.can_leave(served, *words)) {
            return Ok(());
        }
        let mut has_seeds = self.goal.wanted(served) == 0;
        if has_seeds {
            values[self.corridor.arrival(self.corridor.destination as u32)] = 0;
        }
        // `for_each` lets the `flat_map` run as plain nested loops.
        self.next_stops(served).for_each(|(_, candidate, value)| {
            values[self.corridor.arrival(candidate)] = value;
            has_seeds = true;
        });
        if !has_seeds {
            return Ok(());
        }
        self.corridor.sweep(self.query, Direction::Backward, self.upper_bound, values)?;
        for (group, (_, candidates)) in
            (0..).zip(&self.groups).filter(|(_, (words, _))| self.goal.can_leave(served, *words))
        {
            let start = self.finishes.len() as u32;
            for &candidate in candidates {
                let value = values[candidate as usize];
                if self.is_within_bound(value)
                    && self.is_within_bound(value + self.corridor.least_arrival(candidate as usize, served))
                {
                    self.finishes.push((candidate, value + 1));
                }
            }
            self.query.spend(candidates.len() * LOOKUP_STEPS)?;
            if self.finishes.len() as u32 > start {
                self.ranges.insert((served, group), start..self.finishes.len() as u32);
            }
        }
        values.fill(UNREACHED);
        self.query.work.hold(self.finishes.len() * size_of::<(u32, Value)>() + self.ranges.len() * 32)
    }

    /// Adds the prefix with each next stop, and keeps the best `wanted` prefixes.
    fn extend(
        &self,
        prefix: &PartialRoute,
        wanted: usize,
        values: &mut [Value],
        best: &mut BTreeSet<PartialRoute>,
    ) -> Result<()> {
        let corridor = self.corridor;
        if prefix.candidates.is_empty() && !self.query.cx.view.summary().has_splits() {
            // The costs from the origin are known already.
            for (value, costs) in values.iter_mut().zip(&corridor.end_costs) {
                *value = value_of(costs.from_origin);
            }
        } else {
            values.fill(UNREACHED);
            values[prefix.candidates.last().map_or(corridor.origin, |&last| last as usize)] = prefix.so_far;
            corridor.sweep(self.query, Direction::Forward, self.upper_bound, values)?;
        }
        let totals = self
            .next_stops(prefix.served)
            .map(|(after, candidate, rest)| (values[corridor.arrival(candidate)] + rest, candidate, after));
        let mut options: Vec<_> = totals.filter(|&(total, ..)| self.is_within_bound(total)).collect();
        options.sort_unstable();
        for (total, candidate, served) in options {
            let rival = best.last().filter(|_| best.len() >= wanted);
            if rival.is_some_and(|rival| rival.total < total) {
                break;
            }
            self.query.spend(PREFIX_STEPS)?;
            let id = self.query.id(&corridor.candidates[candidate as usize])?;
            let ids = prefix.ids.iter().chain([&id]);
            if rival.is_some_and(|rival| rival.total == total && ids.clone().gt(&rival.ids)) {
                continue;
            }
            let ids = ids.cloned().collect();
            let candidates = [&prefix.candidates[..], &[candidate]].concat();
            best.insert(PartialRoute {
                total,
                ids,
                candidates,
                served,
                so_far: values[corridor.arrival(candidate)] + 1,
            });
            if best.len() > wanted {
                best.pop_last();
            }
        }
        Ok(())
    }
}
