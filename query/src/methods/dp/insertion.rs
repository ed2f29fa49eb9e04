//! Finds the places that a route within some upper bound could stop at, by inserting one word at a time.
//!
//! Leaving stops out never makes a route dearer, so every route within the bound has an *outline* within it too: its
//! stops for just the rarest few words. The outlines for one word are few, and use up most of the bound. The next word's
//! spots must then lie close to one of their legs, and landmarks rule most of them out unread.
//!
//! With turn rules, leaving a stop out can make a route dearer. Outlines then have only the landmarks' lower bounds.

use std::collections::BTreeMap;
use std::ops::Range;

use wayside_index::{Cost, Direction, MinHeap};

use super::finder::EndCosts;
use super::spots::{self, DESTINATION, ORIGIN, SpotNo, Spots};
use crate::api::Result;
use crate::exec::via::{Candidate, Goal, Matches, ViaQuery};

/// Past this many outlines, testing a spot against all their legs is more work than it saves.
const MOST_OUTLINES: usize = 48;
/// Expanding past one vertex reads about as much as listing this many spots.
const SPOTS_PER_VERTEX: f64 = 32.0;
const BOUND_STEPS: usize = 4;

#[derive(Clone)]
struct Outline {
    /// From the origin to the destination. A spot that serves two words is there twice.
    spots: Vec<SpotNo>,
    /// The word of each stop.
    words: Vec<usize>,
    /// The cost from each spot to the next.
    legs: Vec<Cost>,
}

/// A spot between the ends of a leg, with the costs of the two legs that this makes.
#[derive(Clone, Copy)]
struct Inserted {
    spot: SpotNo,
    legs: [Cost; 2],
}

/// A leg, which outlines often share.
#[derive(Default)]
struct SharedLeg<'o> {
    /// What each outline leaves of the upper bound for it, that outline, and the leg's number there.
    uses: Vec<(u64, &'o Outline, usize)>,
    greatest_budget: u64,
}

/// `u64::MAX` if either is infinite.
#[inline]
fn sum([from_origin, to_destination]: [Cost; 2]) -> u64 {
    EndCosts { from_origin, to_destination }.through()
}

impl Outline {
    fn direct(cost: Cost) -> Self {
        Self { spots: vec![ORIGIN, DESTINATION], words: Vec::new(), legs: vec![cost] }
    }

    /// The legs in which a stop for `word` may be made.
    fn legs_for(&self, goal: &Goal, word: usize) -> Range<usize> {
        let Goal::Ordered(order) = goal else { return 0..self.legs.len() };
        let earlier = order.iter().take_while(|&&other| other != word);
        let leg = earlier.filter(|other| self.words.contains(other)).count();
        leg..leg + 1
    }

    fn ends(&self, leg: usize) -> [SpotNo; 2] {
        [self.spots[leg], self.spots[leg + 1]]
    }

    fn cost_without(&self, leg: usize) -> u64 {
        self.legs.iter().copied().map(u64::from).sum::<u64>() - u64::from(self.legs[leg])
    }

    fn with(&self, leg: usize, word: usize, inserted: Inserted) -> Self {
        let mut outline = self.clone();
        outline.spots.insert(leg + 1, inserted.spot);
        outline.words.insert(leg, word);
        outline.legs.splice(leg..=leg, inserted.legs);
        outline
    }
}

pub(super) struct Insertion<'e, 'a> {
    query: &'e ViaQuery<'a>,
    goal: &'e Goal,
    spots: Spots<'e, 'a>,
    rarest_first: Vec<usize>,
    has_turn_rules: bool,
}

impl<'e, 'a> Insertion<'e, 'a> {
    /// `None` if the file lacks an index that it needs, or the words are so common that expanding along a path that
    /// costs `direct` is quicker than listing them.
    pub fn new(query: &'e ViaQuery<'a>, goal: &'e Goal, matches: &'e Matches, direct: u64) -> Result<Option<Self>> {
        let indexes = query.cx.indexes;
        let has_distances = indexes.labels.is_some() && indexes.ch.is_some();
        let Some(listed_by) = indexes.kspin.as_ref().zip(indexes.landmarks.as_ref()).filter(|_| has_distances) else {
            return Ok(None);
        };
        let words = goal.all().count_ones() as usize;
        let mut rarest_first: Vec<usize> = (0..words).collect();
        rarest_first.sort_by_key(|&word| matches.0[word].len());

        let summary = query.cx.view.summary();
        let on_path = direct as f64 / summary.mean_edge_cost.max(1.0);
        let to_rarest = f64::from(summary.vertices) / matches.0[rarest_first[0]].len().max(1) as f64;
        let listed: u64 = (0..words).map(|word| spots::listing_work(query, matches, word)).sum();
        if listed as f64 > SPOTS_PER_VERTEX * (on_path + to_rarest) || listed > spots::MOST_SPOTS {
            return Ok(None);
        }
        let spots = Spots::list(query, matches, listed_by, words)?;
        Ok(Some(Self { query, goal, spots, rarest_first, has_turn_rules: summary.has_splits() }))
    }

    /// A place for each word, in the words' order, such that a route by way of them is cheap. Each is inserted where it
    /// adds least. `None` if one-way roads or turn rules leave some word no leg to go in.
    pub fn cheap_stops(&mut self) -> Result<Option<Vec<(Candidate, EndCosts)>>> {
        let mut outline = Outline::direct(self.spots.cost(ORIGIN, Direction::Forward, DESTINATION)?);
        for word in self.rarest_first.clone() {
            let Some((leg, inserted)) = self.cheapest_insertion(&outline, word)? else { return Ok(None) };
            outline = outline.with(leg, word, inserted);
        }
        let mut by_word: Vec<_> = outline.words.iter().zip(&outline.spots[1..]).collect();
        by_word.sort_unstable();
        let mut stops = Vec::new();
        for (&word, &spot) in by_word {
            let end_costs = self.exact_end_costs(spot)?;
            stops.extend(self.spots.candidates(spot, word)?.first().map(|&candidate| (candidate, end_costs)));
        }
        Ok(Some(stops))
    }

    fn cheapest_insertion(&mut self, outline: &Outline, word: usize) -> Result<Option<(usize, Inserted)>> {
        let mut by_bound = Vec::new();
        for leg in outline.legs_for(self.goal, word) {
            let others = outline.cost_without(leg);
            self.query.spend(self.spots.of_word(word).len() * BOUND_STEPS)?;
            for spot in self.spots.of_word(word) {
                let bound = sum(self.lower_bounds(outline.ends(leg), spot)).saturating_add(others);
                by_bound.push((bound, leg as u32, spot));
            }
        }
        let mut queue = MinHeap::from_iter(by_bound);
        let mut least = u64::MAX;
        let mut best = None;
        while let Some((_, leg, spot)) = queue.pop_if(|&(bound, ..)| bound < least) {
            let leg = leg as usize;
            let others = outline.cost_without(leg);
            if self.spots.serves(spot, word)?
                && let Some(legs) = self.measure(outline.ends(leg), spot, least - others - 1)?
            {
                least = others + sum(legs);
                best = Some((leg, Inserted { spot, legs }));
                if sum(legs) <= u64::from(outline.legs[leg]) {
                    break;
                }
            }
        }
        Ok(best)
    }

    #[inline]
    fn lower_bounds(&self, [from, to]: [SpotNo; 2], spot: SpotNo) -> [Cost; 2] {
        [self.spots.lower_bound(from, spot), self.spots.lower_bound(spot, to)]
    }

    /// The exact costs from one end of a leg to a spot and on to the other, if they come to at most `budget`.
    fn measure(&mut self, [from, to]: [SpotNo; 2], spot: SpotNo, budget: u64) -> Result<Option<[Cost; 2]>> {
        let mut legs = self.lower_bounds([from, to], spot);
        // The bound for the longer leg tends to be the looser, so measuring that one more often settles the matter.
        let longer_first = if legs[0] >= legs[1] { [0, 1] } else { [1, 0] };
        for leg in longer_first {
            let (end, direction) = [(from, Direction::Forward), (to, Direction::Backward)][leg];
            legs[leg] = self.spots.cost(end, direction, spot)?;
            if sum(legs) > budget {
                return Ok(None);
            }
        }
        Ok(Some(legs))
    }

    fn exact_end_costs(&mut self, spot: SpotNo) -> Result<EndCosts> {
        Ok(EndCosts {
            from_origin: self.spots.cost(ORIGIN, Direction::Forward, spot)?,
            to_destination: self.spots.cost(DESTINATION, Direction::Backward, spot)?,
        })
    }

    fn end_costs(&mut self, spot: SpotNo) -> Result<EndCosts> {
        if !self.has_turn_rules {
            return self.exact_end_costs(spot);
        }
        let [from_origin, to_destination] = self.lower_bounds([ORIGIN, DESTINATION], spot);
        Ok(EndCosts { from_origin, to_destination })
    }

    /// Every place that a route within `upper_bound` stops at, and some others.
    pub fn all_within(&mut self, upper_bound: u64) -> Result<Vec<(Candidate, EndCosts)>> {
        let mut outlines = vec![Outline::direct(0)];
        let mut found = Vec::new();
        for word in self.rarest_first.clone() {
            let (spots, longer_outlines) = self.insert_word(&outlines, word, upper_bound)?;
            outlines = longer_outlines.unwrap_or(outlines);
            for spot in spots {
                let end_costs = self.end_costs(spot)?;
                found.extend(self.spots.candidates(spot, word)?.into_iter().map(|candidate| (candidate, end_costs)));
            }
            self.query.work.hold(size_of_val(&found[..]))?;
        }
        found.sort_unstable_by_key(|(candidate, _)| candidate.place);
        found.dedup_by_key(|(candidate, _)| candidate.place);
        self.query.cx.count("candidates", found.len() as u64);
        Ok(found)
    }

    /// The word's spots that fit into some outline, and the outlines that result unless they are too many.
    fn insert_word(
        &mut self,
        outlines: &[Outline],
        word: usize,
        upper_bound: u64,
    ) -> Result<(Vec<SpotNo>, Option<Vec<Outline>>)> {
        let mut shared_legs: BTreeMap<[SpotNo; 2], SharedLeg<'_>> = BTreeMap::new();
        for outline in outlines {
            for leg in outline.legs_for(self.goal, word) {
                let budget = upper_bound.saturating_sub(outline.cost_without(leg));
                let shared = shared_legs.entry(outline.ends(leg)).or_default();
                shared.uses.push((budget, outline, leg));
                shared.greatest_budget = shared.greatest_budget.max(budget);
            }
        }
        let mut fitting = Vec::new();
        let mut longer = Vec::new();
        for spot in self.spots.of_word(word) {
            if sum(self.lower_bounds([ORIGIN, DESTINATION], spot)) > upper_bound {
                continue;
            }
            self.query.spend(shared_legs.len() * BOUND_STEPS)?;
            for (&ends, shared) in &shared_legs {
                let Some(legs) = self.fit(ends, spot, word, shared.greatest_budget)? else { continue };
                fitting.push(spot);
                if longer.len() > MOST_OUTLINES {
                    break;
                }
                let with_room = shared.uses.iter().filter(|&&(budget, ..)| sum(legs) <= budget);
                longer.extend(with_room.map(|&(_, outline, leg)| outline.with(leg, word, Inserted { spot, legs })));
            }
        }
        fitting.dedup();
        Ok((fitting, (longer.len() <= MOST_OUTLINES).then_some(longer)))
    }

    /// The costs of the two legs that a stop for `word` would make of one, if they may come to at most `budget`.
    #[inline]
    fn fit(&mut self, ends: [SpotNo; 2], spot: SpotNo, word: usize, budget: u64) -> Result<Option<[Cost; 2]>> {
        let bounds = self.lower_bounds(ends, spot);
        if sum(bounds) > budget || !self.spots.serves(spot, word)? {
            return Ok(None);
        }
        if self.has_turn_rules { Ok(Some(bounds)) } else { self.measure(ends, spot, budget) }
    }
}
