//! Finds the places that a route under some ceiling could stop at.
//!
//! The roads are flooded in order of their detour, which suits common words and reads little beyond the direct way.
//! Once the flood has cost more than reading all of a word's places would, they are read, which suits rare words.

use std::collections::hash_map::Entry;
use std::ops::Range;

use roaring::RoaringBitmap;
use rustc_hash::{FxHashMap, FxHashSet};
use wayside_index::{Cost, Direction, Expansion, INFINITE, NO_PARENT, PlaceNo, Position, Site, Vertex};

use crate::api::{Method, Result};
use crate::exec::via::{Candidate, Matches, ViaQuery, Words, members};
use crate::exec::{Context, CostOracle};
use crate::methods::distances;

/// Flooding a vertex costs about as much as reading this many places.
const PLACES_PER_VERTEX: u64 = 4;
const VERTEX_STEPS: usize = 200;
const PLACE_STEPS: usize = 100;
/// What a vertex takes in the flood, the two oracles and their memory.
const VERTEX_BYTES: usize = 64;

/// The costs from the origin to a point, and from it to the destination.
#[derive(Clone, Copy)]
pub(super) struct Reach(pub [Cost; 2]);

impl Reach {
    /// The cost of a route through the point, or more than any ceiling.
    #[inline]
    pub fn through(self) -> u64 {
        if self.0.contains(&INFINITE) { u64::MAX } else { u64::from(self.0[0]) + u64::from(self.0[1]) }
    }
}

/// The quickest method for many costs from one position. ALT would aim afresh at each.
pub(super) fn one_to_many(cx: &Context<'_>) -> Method {
    Some(distances::quickest(cx))
        .filter(|method| matches!(method, Method::Labels | Method::Ch))
        .unwrap_or(Method::Dijkstra)
}

pub(super) struct Finder<'e, 'a> {
    query: &'e ViaQuery<'a>,
    oracles: [Box<dyn CostOracle + 'a>; 2],
    reaches: FxHashMap<Vertex, Reach>,
    direct: u64,
    matches: Matches,
    wanted: RoaringBitmap,
    /// The words of which some places may not have been read.
    unlisted: Words,
    flood: Expansion,
    /// In the order of their detours.
    pub flooded: Vec<Vertex>,
    read: FxHashSet<PlaceNo>,
    /// Those of the places read that lie on some way from the origin to the destination.
    pub found: Vec<(Candidate, Reach)>,
    /// For each word, the least cost of a route through one of them.
    least: Vec<u64>,
}

impl<'e, 'a> Finder<'e, 'a> {
    pub fn new(query: &'e ViaQuery<'a>) -> Result<Self> {
        let (cx, matches) = (query.cx, query.matches()?);
        let oracle = |end, direction| distances::oracle(cx, one_to_many(cx), end, direction);
        let mut finder = Self {
            query,
            oracles: [oracle(&query.from, Direction::Forward)?, oracle(&query.to, Direction::Backward)?],
            reaches: FxHashMap::default(),
            direct: 0,
            wanted: matches.of_any(),
            unlisted: members(query.goal.all()).filter(|&word| !matches.0[word].is_empty()).map(|word| 1 << word).sum(),
            matches,
            flood: Expansion::default(),
            flooded: Vec::new(),
            read: FxHashSet::default(),
            found: Vec::new(),
            least: vec![u64::MAX; query.terms.len()],
        };
        finder.direct = finder.reach(&query.from)?.through();
        query.from.ends(Direction::Forward).try_for_each(|(vertex, _)| finder.enqueue(vertex))?;
        if let Some((edge, _)) = query.from.inside() {
            finder.read_site(edge.site, cx.view.places_inside(&edge)?)?;
        }
        Ok(finder)
    }

    /// The cost of the way with no stops.
    pub fn direct(&self) -> Option<u64> {
        (self.direct != u64::MAX).then_some(self.direct)
    }

    #[inline]
    pub fn reach_of_vertex(&mut self, vertex: Vertex) -> Result<Reach> {
        let held = self.reaches.len() * VERTEX_BYTES;
        Ok(match self.reaches.entry(vertex) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(unknown) => {
                self.query.spend(VERTEX_STEPS)?;
                self.query.work.hold(held)?;
                let position = Position::vertex(vertex);
                *unknown.insert(Reach([self.oracles[0].cost(&position)?, self.oracles[1].cost(&position)?]))
            }
        })
    }

    pub fn reach(&mut self, position: &Position) -> Result<Reach> {
        let ViaQuery { from, to, .. } = self.query;
        Ok(Reach([
            from.cost_by(Direction::Forward, position, |vertex| self.reach_of_vertex(vertex).map(|own| own.0[0]))?,
            to.cost_by(Direction::Backward, position, |vertex| self.reach_of_vertex(vertex).map(|own| own.0[1]))?,
        ]))
    }

    /// The flood's key. Keys that are too large to hold come out alike, and so are flooded together.
    fn detour(&self, through: u64) -> Cost {
        through.saturating_sub(self.direct).min((INFINITE - 1).into()) as Cost
    }

    fn enqueue(&mut self, vertex: Vertex) -> Result<()> {
        if self.flood.improve(vertex, 0, NO_PARENT) {
            let through = self.reach_of_vertex(vertex)?.through();
            if through != u64::MAX {
                self.flood.enqueue(vertex, self.detour(through));
            }
        }
        Ok(())
    }

    fn read_place(&mut self, place: PlaceNo) -> Result<()> {
        if !self.read.insert(place) {
            return Ok(());
        }
        self.query.cx.count("candidates", 1);
        self.query.spend(PLACE_STEPS)?;
        self.query.work.hold(self.read.len() * size_of::<(Candidate, Reach)>())?;
        let candidate = self.matches.candidate(self.query.cx, place)?;
        let reach = self.reach(&candidate.position)?;
        if reach.through() != u64::MAX {
            members(candidate.words).for_each(|word| self.least[word] = self.least[word].min(reach.through()));
            self.found.push((candidate, reach));
        }
        Ok(())
    }

    fn read_site(&mut self, site: Site, imported: Range<PlaceNo>) -> Result<()> {
        let mut places = self.query.cx.view.added_places_at(site)?;
        places.retain(|place| self.wanted.contains(*place));
        if !imported.is_empty() {
            places.extend(self.wanted.range(imported));
        }
        places.into_iter().try_for_each(|place| self.read_place(place))
    }

    /// Floods one more vertex, unless every place on a route within `ceiling` that has one of `words` has been read.
    fn step(&mut self, words: Words, ceiling: u64) -> Result<bool> {
        let view = &self.query.cx.view;
        // With no hierarchy the corridor is made of the flooded roads, so the flood cannot be cut short.
        if self.query.cx.indexes.ch.is_some() {
            for word in members(self.unlisted & words) {
                if self.matches.0[word].len() <= self.flooded.len() as u64 * PLACES_PER_VERTEX {
                    self.matches.0[word].clone().into_iter().try_for_each(|place| self.read_place(place))?;
                    self.unlisted &= !(1 << word);
                }
            }
            if self.unlisted & words == 0 {
                return Ok(false);
            }
        }
        let Some((vertex, _)) = self.flood.settle(self.detour(ceiling)) else { return Ok(false) };
        self.query.cx.count("vertices_flooded", 1);
        self.flooded.push(vertex);
        let junction = view.junction(vertex)?;
        self.read_site(junction.site, junction.places.clone())?;
        junction.for_each_link(|link| {
            if link.outgoing == INFINITE && link.other != vertex {
                return Ok(());
            }
            self.read_site(link.edge.site, link.places)?;
            self.enqueue(link.other)
        })?;
        Ok(true)
    }

    /// Finds the places with the least detour for each of `words`, and returns the words that have none.
    pub fn find_one_for_each(&mut self, words: Words) -> Result<Words> {
        for word in members(words & self.unlisted) {
            while self.step(1 << word, self.least[word])? {}
        }
        Ok(members(words).filter(|&word| self.least[word] == u64::MAX).map(|word| 1 << word).sum())
    }

    /// The first of those by id, for each word.
    pub fn least_detours(&self, words: Words) -> Result<Vec<(Candidate, Reach)>> {
        let mut chosen = Vec::new();
        for word in members(words) {
            let mut first = None;
            for (at, (candidate, reach)) in self.found.iter().enumerate() {
                if reach.through() == self.least[word] && candidate.words >> word & 1 == 1 {
                    first = first.into_iter().chain([(self.query.id(candidate)?, at)]).min();
                }
            }
            chosen.extend(first.map(|(_, at)| self.found[at]));
        }
        Ok(chosen)
    }

    pub fn find_all_within(&mut self, ceiling: u64) -> Result<()> {
        while self.step(Words::MAX, ceiling)? {}
        Ok(())
    }
}
