//! Finds the places that a route within some upper bound could stop at.
//!
//! It expands the network in order of detour: how much more a route through a vertex costs than the shortest path.
//! That suits common words, and reads little beyond that path. Once the expansion has cost more than reading all of a
//! word's places would, they are read, which suits rare words.

use std::collections::hash_map::Entry;
use std::ops::Range;

use roaring::RoaringBitmap;
use rustc_hash::{FxHashMap, FxHashSet};
use wayside_index::{Cost, Direction, Expansion, INFINITE, NO_PARENT, PlaceNo, Position, Site, Vertex};

use super::bounds;
use crate::api::{Method, Result};
use crate::exec::via::{Candidate, Matches, ViaQuery, Words, members};
use crate::exec::{Context, CostOracle};
use crate::methods::distances;

/// Settling a vertex costs about as much as reading this many places.
const PLACES_PER_VERTEX: u64 = 4;
const VERTEX_STEPS: usize = 200;
const PLACE_STEPS: usize = 100;
/// What a vertex takes in the expansion, the two oracles and their memory.
const VERTEX_BYTES: usize = 64;

/// The costs from the origin to a point, and from it to the destination. With turn rules they may be lower [`bounds`].
#[derive(Clone, Copy)]
pub(super) struct EndCosts {
    pub from_origin: Cost,
    pub to_destination: Cost,
}

impl EndCosts {
    /// The cost of a route through the point, or `u64::MAX` if there is none.
    #[inline]
    pub fn through(self) -> u64 {
        if self.from_origin == INFINITE || self.to_destination == INFINITE {
            return u64::MAX;
        }
        u64::from(self.from_origin) + u64::from(self.to_destination)
    }

    /// The part of that route which a search in `direction` has covered when it reaches the point.
    #[inline]
    pub fn behind(self, direction: Direction) -> Cost {
        direction.pick(self.from_origin, self.to_destination)
    }

    /// The part that it has still to cover.
    #[inline]
    pub fn ahead(self, direction: Direction) -> Cost {
        self.behind(direction.reversed())
    }
}

/// The quickest method for many costs from one position. ALT would aim afresh at each.
pub(super) fn one_to_many(cx: &Context<'_>) -> Method {
    match distances::quickest(cx) {
        method @ (Method::Labels | Method::Ch) => method,
        _ => Method::Dijkstra,
    }
}

/// What gives [`EndCosts`].
struct EndOracles<'a> {
    from_origin: Box<dyn CostOracle + 'a>,
    to_destination: Box<dyn CostOracle + 'a>,
}

impl<'a> EndOracles<'a> {
    fn exact(query: &ViaQuery<'a>) -> Result<Self> {
        let oracle = |end, direction| distances::oracle(query.cx, one_to_many(query.cx), end, direction);
        Ok(Self {
            from_origin: oracle(&query.from, Direction::Forward)?,
            to_destination: oracle(&query.to, Direction::Backward)?,
        })
    }

    fn bounds(query: &ViaQuery<'a>) -> Result<Self> {
        Ok(Self {
            from_origin: bounds::oracle(query.cx, &query.from, Direction::Forward)?,
            to_destination: bounds::oracle(query.cx, &query.to, Direction::Backward)?,
        })
    }

    fn costs(&mut self, position: &Position) -> Result<EndCosts> {
        Ok(EndCosts {
            from_origin: self.from_origin.cost(position)?,
            to_destination: self.to_destination.cost(position)?,
        })
    }
}

pub(super) struct Finder<'e, 'a> {
    query: &'e ViaQuery<'a>,
    oracles: EndOracles<'a>,
    /// Where `oracles` give only bounds, these give the exact costs of promising places.
    exact_oracles: Option<EndOracles<'a>>,
    end_costs: FxHashMap<Vertex, EndCosts>,
    direct: u64,
    matches: &'e Matches,
    wanted: RoaringBitmap,
    /// The words of which some places may not have been read.
    unlisted: Words,
    expansion: Expansion,
    /// In the order of their detours.
    pub settled: Vec<Vertex>,
    read: FxHashSet<PlaceNo>,
    /// Those of the places read that lie on some path from the origin to the destination.
    found: Vec<(Candidate, EndCosts)>,
    /// Those of them that had the least detour for some word when they were read, with exact costs.
    promising: Vec<(Candidate, EndCosts)>,
    /// For each word, the least cost of a route that stops only at one of its places.
    least: Vec<u64>,
}

impl<'e, 'a> Finder<'e, 'a> {
    pub fn new(query: &'e ViaQuery<'a>, matches: &'e Matches) -> Result<Self> {
        let cx = query.cx;
        let exact = EndOracles::exact(query)?;
        let (oracles, exact_oracles) =
            if cx.view.summary().has_splits() { (EndOracles::bounds(query)?, Some(exact)) } else { (exact, None) };
        let mut finder = Self {
            query,
            oracles,
            exact_oracles,
            end_costs: FxHashMap::default(),
            direct: 0,
            wanted: matches.of_any(),
            unlisted: members(query.goal.all()).filter(|&word| !matches.0[word].is_empty()).map(|word| 1 << word).sum(),
            matches,
            expansion: Expansion::default(),
            settled: Vec::new(),
            read: FxHashSet::default(),
            found: Vec::new(),
            promising: Vec::new(),
            least: vec![u64::MAX; query.terms.len()],
        };
        finder.direct = finder.end_costs(&query.from)?.through();
        for (vertex, _) in query.from.ends(Direction::Forward) {
            finder.enqueue(vertex)?;
        }
        if let Some((edge, _)) = query.from.inside() {
            finder.read_site(edge.site, cx.view.places_inside(&edge)?)?;
        }
        Ok(finder)
    }

    /// No route costs less. Without turn rules it is the cost of the shortest path.
    pub fn direct(&self) -> Option<u64> {
        (self.direct != u64::MAX).then_some(self.direct)
    }

    #[inline]
    pub fn end_costs_of_vertex(&mut self, vertex: Vertex) -> Result<EndCosts> {
        let held = self.end_costs.len() * VERTEX_BYTES;
        Ok(match self.end_costs.entry(vertex) {
            Entry::Occupied(known) => *known.get(),
            Entry::Vacant(unknown) => {
                self.query.spend(VERTEX_STEPS)?;
                self.query.work.hold(held)?;
                *unknown.insert(self.oracles.costs(&Position::vertex(vertex))?)
            }
        })
    }

    pub fn end_costs(&mut self, position: &Position) -> Result<EndCosts> {
        let ViaQuery { from, to, .. } = self.query;
        let from_origin = from.cost_by(Direction::Forward, position, |end| {
            self.end_costs_of_vertex(end).map(|costs| costs.from_origin)
        })?;
        let to_destination = to.cost_by(Direction::Backward, position, |end| {
            self.end_costs_of_vertex(end).map(|costs| costs.to_destination)
        })?;
        Ok(EndCosts { from_origin, to_destination })
    }

    /// The expansion's key. Detours too large for a `Cost` all get the greatest key, and so are settled together.
    fn detour(&self, through: u64) -> Cost {
        through.saturating_sub(self.direct).min((INFINITE - 1).into()) as Cost
    }

    fn enqueue(&mut self, vertex: Vertex) -> Result<()> {
        if self.expansion.improve(vertex, 0, NO_PARENT) {
            let through = self.end_costs_of_vertex(vertex)?.through();
            if through != u64::MAX {
                self.expansion.enqueue(vertex, self.detour(through));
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
        self.query.work.hold(self.read.len() * size_of::<(Candidate, EndCosts)>())?;
        let candidate = self.matches.candidate(self.query.cx, place)?;
        let costs = self.end_costs(&candidate.position)?;
        if costs.through() == u64::MAX {
            return Ok(());
        }
        self.found.push((candidate, costs));
        if members(candidate.words).any(|word| costs.through() <= self.least[word]) {
            let exact = match &mut self.exact_oracles {
                Some(oracles) => oracles.costs(&candidate.position)?,
                None => costs,
            };
            for word in members(candidate.words) {
                self.least[word] = self.least[word].min(exact.through());
            }
            self.promising.push((candidate, exact));
        }
        Ok(())
    }

    fn read_site(&mut self, site: Site, imported: Range<PlaceNo>) -> Result<()> {
        let mut places = self.query.cx.view.added_places_at(site)?;
        places.retain(|place| self.wanted.contains(*place));
        if !imported.is_empty() {
            places.extend(self.wanted.range(imported));
        }
        for place in places {
            self.read_place(place)?;
        }
        Ok(())
    }

    /// Settles one more vertex, unless every place that has one of `words` and lies on a route within `upper_bound`
    /// has been read.
    fn step(&mut self, words: Words, upper_bound: u64) -> Result<bool> {
        let view = &self.query.cx.view;
        // With no hierarchy the corridor is made of the settled vertices, so the expansion cannot be cut short.
        if self.query.cx.indexes.ch.is_some() {
            for word in members(self.unlisted & words) {
                if self.matches.0[word].len() <= self.settled.len() as u64 * PLACES_PER_VERTEX {
                    for place in self.matches.0[word].clone() {
                        self.read_place(place)?;
                    }
                    self.unlisted &= !(1 << word);
                }
            }
            if self.unlisted & words == 0 {
                return Ok(false);
            }
        }
        let Some((vertex, _)) = self.expansion.settle(self.detour(upper_bound)) else { return Ok(false) };
        self.query.cx.count("vertices_flooded", 1);
        self.settled.push(vertex);
        let junction = view.junction(vertex)?;
        self.read_site(junction.site, junction.places.clone())?;
        // After a stop, a route may go on from any vertex of a split.
        for sibling in junction.split()?.vertices.filter(|&sibling| sibling != vertex) {
            self.enqueue(sibling)?;
        }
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

    /// Whether each of `words` has a place that some route might stop at, among those read.
    pub fn may_serve(&self, words: Words) -> bool {
        self.found.iter().fold(words, |unserved, (candidate, _)| unserved & !candidate.words) == 0
    }

    /// The place with the least detour for each word, the first by id in a tie. If turn rules let no route stop just
    /// there, that detour is infinite.
    pub fn least_detours(&self, words: Words) -> Result<Vec<(Candidate, EndCosts)>> {
        let mut chosen = Vec::new();
        for word in members(words) {
            let mut first = None;
            for (at, (candidate, costs)) in self.promising.iter().enumerate() {
                if costs.through() == self.least[word] && candidate.words >> word & 1 == 1 {
                    let key = (self.query.id(candidate)?, at);
                    if first.as_ref().is_none_or(|first| key < *first) {
                        first = Some(key);
                    }
                }
            }
            if let Some((_, at)) = first {
                chosen.push(self.promising[at]);
            }
        }
        Ok(chosen)
    }

    /// Every place that lies on a route within `upper_bound`.
    pub fn all_within(&mut self, upper_bound: u64) -> Result<Vec<(Candidate, EndCosts)>> {
        while self.step(Words::MAX, upper_bound)? {}
        Ok(self.found.iter().copied().filter(|(_, costs)| costs.through() <= upper_bound).collect())
    }
}
