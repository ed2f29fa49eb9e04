//! Incremental network expansion (INE): Dijkstra's search that picks up the places on each vertex and edge it meets.
//!
//! Every method that expands shares it, and differs only in how it loads a site's places.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use wayside_index::{
    Cost, Costed, Direction, Edge, Expansion, INFINITE, Link, MinHeap, PlaceNo, Position, Site, Vertex,
};

use crate::api::Result;
use crate::exec::words::Filter;
use crate::exec::{Context, PlaceStream};

/// A vertex or an edge that the expansion has met.
pub(crate) struct SiteRef {
    pub site: Site,
    /// The vertex itself, or the edge's tail.
    pub vertex: Vertex,
    pub edge: Option<Edge>,
    /// The imported places there, from the adjacency record.
    pub imported: Range<PlaceNo>,
}

pub(crate) trait SiteLoader {
    /// Appends the live, matching places at a site, added ones included. Each site is asked for at most once.
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, found: &mut Vec<(PlaceNo, Position)>) -> Result<()>;
}

/// Reads every place at a site from the points file, and tests its words.
pub(crate) struct PointsLoader(pub Filter);

impl SiteLoader for PointsLoader {
    #[inline]
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, found: &mut Vec<(PlaceNo, Position)>) -> Result<()> {
        if site.imported.is_empty() && !cx.view.has_changes() {
            return Ok(());
        }
        cx.view.for_each_place_at(site.site, site.imported.clone(), |place, record| {
            cx.count("places_loaded", 1);
            if self.0.is_everything() || self.0.matches(place, &record.words()?) {
                found.push((place, record.position));
            }
            Ok(())
        })
    }
}

pub(crate) struct Expanding<'a, L> {
    cx: &'a Context<'a>,
    loader: L,
    expansion: Expansion,
    /// The site of the edge that the origin lies inside.
    first_site: Option<Site>,
    found: Vec<(PlaceNo, Position)>,
    /// Where in `found` the places of each edge lie, for when its other end is settled.
    by_site: FxHashMap<Site, Range<usize>>,
    /// A place may wait here once for each end by which its edge is entered.
    waiting: MinHeap<Costed>,
    yielded: FxHashSet<PlaceNo>,
    at_most: u64,
}

impl<'a, L: SiteLoader> Expanding<'a, L> {
    /// It stops early once it has yielded `at_most` places, the most that can match.
    pub fn new(cx: &'a Context<'a>, origin: &Position, at_most: u64, loader: L) -> Result<Self> {
        let mut stream = Self {
            cx,
            loader,
            expansion: Expansion::from(origin, Direction::Forward),
            first_site: origin.inside().map(|(edge, _)| edge.site),
            found: Vec::new(),
            by_site: FxHashMap::default(),
            waiting: MinHeap::default(),
            yielded: FxHashSet::default(),
            at_most,
        };
        if let Some((edge, _)) = origin.inside().filter(|_| at_most > 0) {
            let places = stream.load_edge(edge, cx.view.places_inside(&edge)?)?;
            stream.offer(places, |position| origin.direct(Direction::Forward, position));
        }
        Ok(stream)
    }

    #[inline]
    fn load(&mut self, site: SiteRef) -> Result<Range<usize>> {
        let start = self.found.len();
        self.loader.load(self.cx, &site, &mut self.found)?;
        Ok(start..self.found.len())
    }

    #[inline]
    fn load_edge(&mut self, edge: Edge, imported: Range<PlaceNo>) -> Result<Range<usize>> {
        let places = self.load(SiteRef { site: edge.site, vertex: edge.tail, edge: Some(edge), imported })?;
        if !places.is_empty() {
            self.by_site.insert(edge.site, places.clone());
        }
        Ok(places)
    }

    #[inline]
    fn offer(&mut self, places: Range<usize>, cost_of: impl Fn(&Position) -> Cost) {
        for (place, position) in &self.found[places] {
            match cost_of(position) {
                INFINITE => {}
                cost => self.waiting.push(Costed::new(cost, *place)),
            }
        }
    }

    #[inline]
    fn visit(&mut self, vertex: Vertex, cost: Cost) -> Result<()> {
        self.cx.count("vertices_settled", 1);
        let junction = self.cx.view.junction(vertex)?;
        let places =
            self.load(SiteRef { site: junction.site, vertex, edge: None, imported: junction.places.clone() })?;
        self.offer(places, |_| cost);
        junction.for_each_link(|link| self.enter(link, vertex, cost))
    }

    #[inline]
    fn enter(&mut self, link: Link, vertex: Vertex, cost: Cost) -> Result<()> {
        let is_loop = link.other == vertex;
        if link.outgoing == INFINITE && !is_loop {
            return Ok(());
        }
        let improved = self.expansion.offer(link.other, cost.saturating_add(link.outgoing), vertex);
        let was_entered_from_other_end =
            !improved && !is_loop && link.incoming != INFINITE && self.expansion.is_settled(link.other);
        let places = if was_entered_from_other_end || self.first_site == Some(link.edge.site) {
            self.by_site.get(&link.edge.site).cloned().unwrap_or(0..0)
        } else {
            self.load_edge(link.edge, link.places)?
        };
        self.offer(places, |position| {
            let entries = position.ends(Direction::Backward).filter(|&(end, _)| end == vertex);
            entries.map(|(_, rest)| cost.saturating_add(rest)).min().unwrap_or(INFINITE)
        });
        Ok(())
    }
}

impl<L: SiteLoader> PlaceStream for Expanding<'_, L> {
    fn next(&mut self, limit: Cost) -> Result<Option<(Cost, PlaceNo)>> {
        while (self.yielded.len() as u64) < self.at_most {
            let nearest = self.waiting.peek().map_or(INFINITE, |next| next.cost());
            if nearest <= self.expansion.frontier().min(limit) {
                if let Some(next) = self.waiting.pop().filter(|next| self.yielded.insert(next.item())) {
                    self.cx.count("candidates", 1);
                    return Ok(Some((next.cost(), next.item())));
                }
            } else if let Some((vertex, cost)) = self.expansion.settle(nearest.min(limit)) {
                self.visit(vertex, cost)?;
            } else if nearest > limit {
                break;
            }
        }
        Ok(None)
    }
}
