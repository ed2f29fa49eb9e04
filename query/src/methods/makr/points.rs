//! The points that PER strings into paths, with the bounds and exact costs between them.

use rustc_hash::FxHashMap;
use wayside_index::landmarks::LandmarkCosts;
use wayside_index::{Cost, Direction, INFINITE};

use super::legs::Legs;
use crate::api::limits::ROUTE_BYTES;
use crate::api::{Method, Result};
use crate::exec::CostOracle;
use crate::exec::via::{Candidate, ViaQuery, Words, members};
use crate::methods::distances;
use crate::methods::expansion::RelaxedSearch;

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

struct PointCosts {
    candidate: Candidate,
    landmark_costs: LandmarkCosts,
    /// This and the next are 0 until the origin and the destination are landmarks.
    from_origin: Cost,
    to_destination: Cost,
}

pub(super) struct Points<'e, 'a> {
    query: &'e ViaQuery<'a>,
    legs: Legs<'e, 'a>,
    points: Vec<PointCosts>,
    by_word: Vec<Vec<Point>>,
    most_words: u32,
    /// For a last stop and a word, the start of its places in the order of their bounds on to the destination.
    lists: FxHashMap<(Point, u8), Vec<(u64, Point)>>,
    listed: usize,
    known_legs: FxHashMap<[Point; 2], Option<u64>>,
}

impl<'e, 'a> Points<'e, 'a> {
    pub fn new(query: &'e ViaQuery<'a>, method: Method) -> Result<Self> {
        let legs = Legs::new(query, method)?;
        let matches = query.matches()?;
        let places = matches.of_any();
        let mut points = Vec::new();
        let mut by_word = vec![Vec::new(); query.terms.len()];
        query.work.hold(places.len() as usize * size_of::<PointCosts>())?;
        query.cx.count("candidates", places.len());
        let ends = [query.from, query.to].map(|position| Ok(Candidate { position, place: 0, words: 0 }));
        for candidate in ends.into_iter().chain(places.iter().map(|place| matches.candidate(query.cx, place))) {
            let candidate = candidate?;
            for word in members(candidate.words) {
                by_word[word].push(points.len() as Point);
            }
            let landmark_costs = legs.landmark_costs(&candidate.position)?;
            points.push(PointCosts { candidate, landmark_costs, from_origin: 0, to_destination: 0 });
        }
        let most_words = points.iter().map(|point| point.candidate.words.count_ones()).fold(1, u32::max);
        Ok(Self {
            query,
            legs,
            points,
            by_word,
            most_words,
            lists: FxHashMap::default(),
            listed: 0,
            known_legs: FxHashMap::default(),
        })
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
        if self.query.cx.view.summary().has_splits() {
            return self.can_serve_each_word_with_any_stops();
        }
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

    /// Other stops may get a route round a turn rule, so only a place that is cut off without the rules is hopeless.
    fn can_serve_each_word_with_any_stops(&mut self) -> Result<bool> {
        let mut from_origin = self.search_from_end(Direction::Forward)?;
        let mut to_destination = self.search_from_end(Direction::Backward)?;
        'words: for word in 0..self.by_word.len() as u8 {
            for rank in 0.. {
                let Some((_, stop)) = self.ranked(ORIGIN, word, rank)? else { return Ok(false) };
                let position = &self.candidate(stop).position;
                if from_origin.cost(position)? != INFINITE && to_destination.cost(position)? != INFINITE {
                    continue 'words;
                }
            }
        }
        Ok(true)
    }

    /// Costs from the origin, or to the destination, that no stops on the way can undercut.
    fn search_from_end(&self, direction: Direction) -> Result<Box<dyn CostOracle + 'a>> {
        let cx = self.query.cx;
        let end = direction.pick(&self.query.from, &self.query.to);
        if cx.view.summary().has_splits() {
            return Ok(Box::new(RelaxedSearch::new(cx, end, direction)));
        }
        distances::oracle(cx, Method::Dijkstra, end, direction)
    }

    /// What [`Self::add_ends_as_landmarks`] would take, unless the network is too large for it.
    pub fn steps_to_add_ends(&self) -> Option<u64> {
        let vertices = self.query.cx.view.summary().vertices as usize;
        (vertices <= ROUTE_BYTES / VERTEX_BYTES).then(|| (2 * vertices * VERTEX_STEPS) as u64)
    }

    pub fn add_ends_as_landmarks(&mut self) -> Result<()> {
        self.query.spend(self.steps_to_add_ends().unwrap_or(0) as usize)?;
        for direction in Direction::BOTH {
            let mut search = self.search_from_end(direction)?;
            for point in &mut self.points {
                let cost = direction.pick(&mut point.from_origin, &mut point.to_destination);
                *cost = search.cost(&point.candidate.position)?;
            }
        }
        let is_on_a_route = |point: &PointCosts| point.from_origin != INFINITE && point.to_destination != INFINITE;
        for places in &mut self.by_word {
            places.retain(|&point| is_on_a_route(&self.points[point as usize]));
        }
        self.lists.clear();
        self.listed = 0;
        Ok(())
    }

    #[inline]
    pub fn bound(&self, leg: [Point; 2]) -> u64 {
        let [from, to] = leg.map(|point| &self.points[point as usize]);
        let by_origin = to.from_origin.saturating_sub(from.from_origin);
        let by_destination = from.to_destination.saturating_sub(to.to_destination);
        let by_ends = by_origin.max(by_destination);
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
        let places = &self.by_word[usize::from(word)];
        let rank = rank as usize;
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
