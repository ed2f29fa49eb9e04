//! The cost to finish from each stop with each set of words served, and the best routes that those costs spell out.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashMap;
use wayside_index::Direction;

use super::corridor::Corridor;
use super::sweep::{NONE, STOP_BITS, Value, value_of};
use crate::api::Result;
use crate::exec::via::{Goal, Tour, ViaQuery, Words};

const LOOKUP_STEPS: usize = 5;
const PREFIX_STEPS: usize = 200;

struct Stages<'s, 'a> {
    query: &'s ViaQuery<'a>,
    corridor: &'s Corridor,
    goal: &'s Goal,
    ceiling: u64,
    /// The spots, grouped by their words.
    kinds: Vec<(Words, Vec<u32>)>,
    /// A spot and the value of stopping there and finishing, wherever that could be under the ceiling.
    finishes: Vec<(u32, Value)>,
    /// Where in `finishes` to look, by the words served after the stop and its kind.
    ranges: FxHashMap<(Words, u32), Range<u32>>,
}

/// The start of a route. Its fields order it as the best route that starts so.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Prefix {
    total: Value,
    ids: Vec<String>,
    spots: Vec<u32>,
    served: Words,
    so_far: Value,
}

/// The best k routes that cost at most `ceiling`.
pub(super) fn best_routes(
    query: &ViaQuery<'_>,
    corridor: &Corridor,
    goal: &Goal,
    ceiling: u64,
    k: usize,
) -> Result<Vec<Tour>> {
    let mut by_words: Vec<(Words, u32)> = corridor.spots.iter().map(|spot| spot.words).zip(0..).collect();
    by_words.sort_unstable();
    let kind = |own: &[(Words, u32)]| (own[0].0, own.iter().map(|&(_, spot)| spot).collect());
    let kinds = by_words.chunk_by(|a, b| a.0 == b.0).map(kind).collect();
    let mut stages =
        Stages { query, corridor, goal, ceiling, kinds, finishes: Vec::new(), ranges: FxHashMap::default() };
    let mut values = vec![NONE; corridor.reaches.len()];
    goal.stages().into_iter().try_for_each(|served| stages.solve(served, &mut values))?;
    query.cx.count("states", stages.finishes.len() as u64);

    // Every prefix leads to a route of just its total, so no more of them are kept than routes are wanted.
    let first = Prefix { total: 0, ids: Vec::new(), spots: Vec::new(), served: 0, so_far: 0 };
    let (mut prefixes, mut tours) = (BTreeSet::from([first]), Vec::new());
    while let Some(prefix) = prefixes.pop_first() {
        if goal.wanted(prefix.served) == 0 {
            let stops = prefix.spots.iter().map(|&spot| corridor.spots[spot as usize]).collect();
            tours.push(query.tour(prefix.total >> STOP_BITS, stops)?);
        } else {
            stages.extend(&prefix, k - tours.len(), &mut values, &mut prefixes)?;
        }
    }
    Ok(tours)
}

impl Stages<'_, '_> {
    fn is_under_ceiling(&self, value: Value) -> bool {
        value >> STOP_BITS <= self.ceiling
    }

    /// Each possible next stop: what is then served, its spot, and the value from it on.
    fn next_stops(&self, served: Words) -> impl Iterator<Item = (Words, u32, Value)> {
        let wanted = self.goal.wanted(served);
        (0..).zip(&self.kinds).filter(move |(_, (words, _))| words & wanted != 0).flat_map(move |(kind, (words, _))| {
            let after = self.goal.advance(served, *words);
            let range = self.ranges.get(&(after, kind)).map_or(0..0, |own| own.start as usize..own.end as usize);
            self.finishes[range].iter().map(move |&(spot, value)| (after, spot, value))
        })
    }

    /// `values` holds only `NONE` before and after.
    fn solve(&mut self, served: Words, values: &mut [Value]) -> Result<()> {
        self.query.spend(self.kinds.len() * LOOKUP_STEPS)?;
        if !self.kinds.iter().any(|(words, _)| self.goal.can_leave(served, *words)) {
            return Ok(());
        }
        let mut has_seeds = self.goal.wanted(served) == 0;
        if has_seeds {
            values[self.corridor.ends[1]] = 0;
        }
        self.next_stops(served).for_each(|(_, spot, value)| (values[spot as usize], has_seeds) = (value, true));
        if !has_seeds {
            return Ok(());
        }
        self.corridor.spread(self.query, Direction::Backward, self.ceiling, values)?;
        for (kind, (_, spots)) in (0..).zip(&self.kinds).filter(|(_, (words, _))| self.goal.can_leave(served, *words)) {
            let start = self.finishes.len() as u32;
            for &spot in spots {
                let value = values[spot as usize];
                if self.is_under_ceiling(value)
                    && self.is_under_ceiling(value + self.corridor.least_arrival(spot as usize, served))
                {
                    self.finishes.push((spot, value + 1));
                }
            }
            self.query.spend(spots.len() * LOOKUP_STEPS)?;
            if self.finishes.len() as u32 > start {
                self.ranges.insert((served, kind), start..self.finishes.len() as u32);
            }
        }
        values.fill(NONE);
        self.query.work.hold(self.finishes.len() * size_of::<(u32, Value)>() + self.ranges.len() * 32)
    }

    /// Adds the prefix with each next stop, and keeps the best `wanted` prefixes.
    fn extend(&self, prefix: &Prefix, wanted: usize, values: &mut [Value], best: &mut BTreeSet<Prefix>) -> Result<()> {
        let corridor = self.corridor;
        match prefix.spots.last() {
            None => values.iter_mut().zip(&corridor.reaches).for_each(|(value, reach)| *value = value_of(reach.0[0])),
            Some(&last) => {
                values.fill(NONE);
                values[last as usize] = prefix.so_far;
                corridor.spread(self.query, Direction::Forward, self.ceiling, values)?;
            }
        }
        let totals =
            self.next_stops(prefix.served).map(|(after, spot, rest)| (values[spot as usize] + rest, spot, after));
        let mut options: Vec<_> = totals.filter(|&(total, ..)| self.is_under_ceiling(total)).collect();
        options.sort_unstable();
        for (total, spot, served) in options {
            let rival = best.last().filter(|_| best.len() >= wanted);
            if rival.is_some_and(|rival| rival.total < total) {
                break;
            }
            self.query.spend(PREFIX_STEPS)?;
            let id = self.query.id(&corridor.spots[spot as usize])?;
            let ids = prefix.ids.iter().chain([&id]);
            if rival.is_some_and(|rival| rival.total == total && ids.clone().gt(&rival.ids)) {
                continue;
            }
            let (ids, spots) = (ids.cloned().collect(), [&prefix.spots[..], &[spot]].concat());
            best.insert(Prefix { total, ids, spots, served, so_far: values[spot as usize] + 1 });
            if best.len() > wanted {
                best.pop_last();
            }
        }
        Ok(())
    }
}
