//! The points that PER strings into paths, with the bounds and exact costs between them.

use rustc_hash::FxHashMap;
use wayside_index::landmarks::LandmarkCosts;
use wayside_index::{Cost, Direction, INFINITE};

use super::legs::Legs;
use crate::api::limits::ROUTE_BYTES;
use crate::api::{Method, Result};
use crate::exec::via::{Candidate, ViaQuery, Words, members};
use crate::methods::distances;

/// The origin, the destination and then the candidates.
pub(super) type Point = u32;
pub(super) const ORIGIN: Point = 0;
pub(super) const DESTINATION: Point = 1;

/// How much of a list is sorted at first. It grows fourfold each time that it runs out.
const FIRST_SORTED: usize = 16;
const BOUND_STEPS: usize = 8;
/// What a vertex takes in a search of the whole network.
const VERTEX_STEPS: usize = 100;
const VERTEX_BYTES: usize = 32;

struct Placed {
    candidate: Candidate,
    landmark_costs: LandmarkCosts,
    /// The costs from the origin and to the destination; 0 until those are landmarks.
    ends: [Cost; 2],
}

pub(super) struct Points<'e, 'a> {
    query: &'e ViaQuery<'a>,
    legs: Legs<'e, 'a>,
    points: Vec<Placed>,
    by_word: Vec<Vec<Point>>,
    most_words: u32,
    /// For a last stop and a word, the start of its places in the order of their bounds on to the destination.
    lists: FxHashMap<(Point, u8), Vec<(u64, Point)>>,
    listed: usize,
    known_legs: FxHashMap<[Point; 2], Option<u64>>,
}

impl<'e, 'a> Points<'e, 'a> {
    pub fn new(query: &'e ViaQuery<'a>, method: Method) -> Result<Self> {
        let (legs, matches) = (Legs::new(query, method)?, query.matches()?);
        let (places, mut points, mut by_word) = (matches.of_any(), Vec::new(), vec![Vec::new(); query.terms.len()]);
        query.work.hold(places.len() as usize * size_of::<Placed>())?;
        query.cx.count("candidates", places.len());
        let ends = [query.from, query.to].map(|position| Ok(Candidate { position, place: 0, words: 0 }));
        for candidate in ends.into_iter().chain(places.iter().map(|place| matches.candidate(query.cx, place))) {
            let candidate = candidate?;
            members(candidate.words).for_each(|word| by_word[word].push(points.len() as Point));
            points.push(Placed { candidate, landmark_costs: legs.landmark_costs(&candidate.position)?, ends: [0; 2] });
        }
        let most_words = points.iter().map(|point| point.candidate.words.count_ones()).fold(1, u32::max);
        let (lists, known_legs) = Default::default();
        Ok(Self { query, legs, points, by_word, most_words, lists, listed: 0, known_legs })
    }

    #[inline]
    pub fn candidate(&self, point: Point) -> &Candidate {
        &self.points[point as usize].candidate
    }

    pub fn fewest_stops_for(&self, words: Words) -> usize {
        words.count_ones().div_ceil(self.most_words) as usize
    }

    pub fn bytes(&self) -> usize {
        self.lists.len() * 48 + self.listed * 16 + self.known_legs.len() * 32
    }

    /// The paper's network is connected. Ours may not be, and then every path would be tried in vain.
    pub fn can_serve_each_word(&mut self) -> Result<bool> {
        'words: for word in 0..self.by_word.len() as u8 {
            for rank in 0.. {
                let Some((_, stop)) = self.ranked(ORIGIN, word, rank)? else { return Ok(false) };
                if self.exact([ORIGIN, stop])?.is_some() && self.exact([stop, DESTINATION])?.is_some() {
                    continue 'words;
                }
            }
        }
        Ok(true)
    }

    /// What [`Self::add_ends_as_landmarks`] would take, unless the network is too large for it.
    pub fn steps_to_add_ends(&self) -> Option<u64> {
        let vertices = self.query.cx.view.summary().vertices as usize;
        (vertices <= ROUTE_BYTES / VERTEX_BYTES).then(|| (2 * vertices * VERTEX_STEPS) as u64)
    }

    pub fn add_ends_as_landmarks(&mut self) -> Result<()> {
        let ViaQuery { cx, from, to, .. } = self.query;
        self.query.spend(self.steps_to_add_ends().unwrap_or(0) as usize)?;
        for (side, (end, direction)) in [(from, Direction::Forward), (to, Direction::Backward)].into_iter().enumerate()
        {
            let mut search = distances::oracle(cx, Method::Dijkstra, end, direction)?;
            for point in &mut self.points {
                point.ends[side] = search.cost(&point.candidate.position)?;
            }
        }
        for places in &mut self.by_word {
            places.retain(|&point| !self.points[point as usize].ends.contains(&INFINITE));
        }
        self.lists.clear();
        self.listed = 0;
        Ok(())
    }

    #[inline]
    pub fn bound(&self, leg: [Point; 2]) -> u64 {
        let [from, to] = leg.map(|point| &self.points[point as usize]);
        let by_ends = to.ends[0].saturating_sub(from.ends[0]).max(from.ends[1].saturating_sub(to.ends[1]));
        self.legs.bound(&from.landmark_costs, &to.landmark_costs).max(by_ends.into())
    }

    pub fn exact(&mut self, leg: [Point; 2]) -> Result<Option<u64>> {
        if let Some(&cost) = self.known_legs.get(&leg) {
            return Ok(cost);
        }
        let [from, to] = leg.map(|point| self.candidate(point).position);
        let cost = match leg {
            [_, DESTINATION] => self.legs.exact(&to, Direction::Backward, &from)?,
            _ => self.legs.exact(&from, Direction::Forward, &to)?,
        };
        self.known_legs.insert(leg, cost);
        Ok(cost)
    }

    /// The place at `rank` for `word`, by its bound from `last` through it to the destination.
    pub fn ranked(&mut self, last: Point, word: u8, rank: u32) -> Result<Option<(u64, Point)>> {
        let (places, rank) = (&self.by_word[usize::from(word)], rank as usize);
        let sorted = self.lists.get(&(last, word)).map_or(&[][..], Vec::as_slice);
        if rank < sorted.len() || rank >= places.len() {
            return Ok(sorted.get(rank).copied());
        }
        self.query.spend(places.len() * BOUND_STEPS)?;
        let scored = |&stop: &Point| (self.bound([last, stop]) + self.bound([stop, DESTINATION]), stop);
        let mut list: Vec<_> = places.iter().map(scored).collect();
        let len = (4 * rank).max(FIRST_SORTED).min(list.len());
        list.select_nth_unstable(len - 1);
        let mut list = list[..len].to_vec();
        list.sort_unstable();
        self.listed += len - sorted.len();
        let found = list[rank];
        self.lists.insert((last, word), list);
        Ok(Some(found))
    }
}
