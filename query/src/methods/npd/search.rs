//! Runs each term's bounded search, in an order that lets an `and` skip what it has already ruled out.
//!
//! Each part of an expression has a *footprint*: the vertices that it may cover and both ends of the edges that it may
//! cover some of. The parts of an `and` run smallest first, and each needs to be right only within the footprints of
//! those before it, its *focus*. Where the focus is small, a search outward from it tells the term's own search which
//! starts and vertices are too far off to matter. Where it is empty, the term does not run.

use serde::{Deserialize, Serialize};
use wayside_index::{Cost, Direction, INFINITE, Neighbour, Vertex};

use super::term_coverage::TermCoverage;
use super::{SearchGraph, Terms};
use crate::api::Result;
use crate::exec::syntax::Expression;
use crate::methods::expansion::{BucketSearch, DecodedRoads, VertexSet};

/// Starts lie scattered, so reading one costs about as much as settling this many vertices.
const START_WORK: f64 = 8.0;

/// The counters of an explanation.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct CoverWork {
    settled: u64,
    searched: u64,
    narrowed: u64,
}

impl CoverWork {
    pub fn counters(self) -> [(&'static str, u64); 3] {
        [("vertices_settled", self.settled), ("terms_searched", self.searched), ("terms_narrowed", self.narrowed)]
    }

    pub(super) fn add(&mut self, other: Self) {
        self.settled = self.settled.saturating_add(other.settled);
        self.searched = self.searched.saturating_add(other.searched);
        self.narrowed = self.narrowed.saturating_add(other.narrowed);
    }
}

pub(super) struct Searched<'a> {
    pub roads: DecodedRoads<'a>,
    /// For each term.
    pub coverages: Vec<TermCoverage>,
    /// The whole expression's; `None` if it may cover anything.
    pub footprint: Option<VertexSet>,
    pub work: CoverWork,
}

pub(super) fn search<'a>(graph: &'a impl SearchGraph, terms: &'a Terms) -> Result<Searched<'a>> {
    let coverages = terms.each.iter().map(|term| TermCoverage::new(term.direction(), term.radius)).collect();
    let mut searcher =
        Searcher { graph, roads: DecodedRoads::new(graph.view()), terms, coverages, work: CoverWork::default() };
    let footprint = searcher.run(&terms.formula, None)?;
    Ok(Searched { roads: searcher.roads, coverages: searcher.coverages, footprint, work: searcher.work })
}

/// A guess at the vertices that the first searches for `part` settle, taking roads to fill a plane.
pub(super) fn expected_work(graph: &impl SearchGraph, terms: &Terms, part: &Expression<usize>) -> u64 {
    let all = graph.owned().len() as u64;
    let of = |part| expected_work(graph, terms, part);
    match part {
        &Expression::Term(term) => {
            let edges = f64::from(terms.each[term].radius) / graph.view().summary().mean_edge_cost.max(1.0);
            ((((1.0 + edges).powi(2) + START_WORK) * graph.count_starts(terms, term).max(1) as f64) as u64).min(all)
        }
        Expression::Not(inner) => all + of(inner),
        Expression::And(parts) => parts.iter().map(of).min().unwrap_or(0),
        Expression::Or(parts) => parts.iter().map(of).sum(),
    }
}

struct Searcher<'a, G> {
    graph: &'a G,
    roads: DecodedRoads<'a>,
    terms: &'a Terms,
    coverages: Vec<TermCoverage>,
    work: CoverWork,
}

/// The vertices within a term's radius of a focus, and the costs between them and it.
struct Surroundings {
    vertices: VertexSet,
    search: BucketSearch,
}

impl<G: SearchGraph> Searcher<'_, G> {
    /// Runs the terms of `part`, and returns its footprint within `focus`.
    fn run(&mut self, part: &Expression<usize>, focus: Option<&VertexSet>) -> Result<Option<VertexSet>> {
        if focus.is_some_and(VertexSet::is_empty) {
            return Ok(focus.cloned());
        }
        match part {
            &Expression::Term(term) => {
                self.run_term(term, focus)?;
                let footprint = &self.coverages[term].footprint;
                Ok(Some(focus.map_or_else(|| footprint.clone(), |focus| footprint.intersection(focus))))
            }
            Expression::Not(inner) => {
                self.run(inner, focus)?;
                Ok(focus.cloned())
            }
            Expression::Or(parts) => {
                let mut union = Some(VertexSet::default());
                for part in parts {
                    let footprint = self.run(part, focus)?;
                    match (&mut union, footprint) {
                        (Some(union), Some(footprint)) => union.unite(&footprint),
                        _ => union = None,
                    }
                }
                Ok(union)
            }
            Expression::And(parts) => {
                let mut ordered: Vec<_> = parts.iter().collect();
                ordered.sort_by_cached_key(|part| expected_work(self.graph, self.terms, part));
                let mut focus = focus.cloned();
                for part in ordered {
                    focus = self.run(part, focus.as_ref())?;
                }
                Ok(focus)
            }
        }
    }

    fn run_term(&mut self, term: usize, focus: Option<&VertexSet>) -> Result<()> {
        let TermCoverage { direction, radius, .. } = self.coverages[term];
        let around = match focus {
            Some(focus) => self.surroundings(term, focus)?,
            None => None,
        };
        let coverage = &mut self.coverages[term];
        let mut search = BucketSearch::new(self.graph.view().summary());
        // The vertices of the footprint that may lie beyond the radius.
        let mut fringe = VertexSet::default();
        for start in self.graph.seed(self.terms, term, around.as_ref().map(|around| &around.vertices), &mut search)? {
            if let Some((edge, at)) = start.inside() {
                coverage.starts.entry(edge.site).or_default().push(at);
                fringe.insert(edge.tail);
                fringe.insert(edge.head);
            }
        }
        // A vertex matters only if a path from a start through it can reach the focus within the radius.
        let matters = |vertex, left: Cost| around.as_ref().is_none_or(|around| around.search.cost(vertex) <= left);
        let mut run_outs = Vec::new();
        // Each vertex with the far end of an edge that it cannot be left by.
        let mut no_exits = Vec::new();
        let mut not_plain = Vec::new();
        while let Some((vertex, cost)) = search.take(radius) {
            if cost > radius || !matters(vertex, radius - cost) {
                continue;
            }
            coverage.inside.insert(vertex);
            let (skimmed, neighbours) = self.roads.vertex(vertex)?;
            if !skimmed.is_plain() {
                not_plain.push(vertex);
                // Terms reach a split by different ones of its vertices, so their footprints meet only if each has all.
                coverage.footprint.insert_range(skimmed.split());
            }
            relax(
                self.graph,
                &mut search,
                neighbours,
                direction,
                (vertex, cost),
                radius,
                #[inline(always)]
                |other, along| {
                    if along == INFINITE {
                        no_exits.push((vertex, other));
                    } else {
                        run_outs.push(vertex);
                        fringe.insert(other);
                    }
                },
            )?;
        }
        coverage.well_inside = coverage.inside.clone();
        for vertex in run_outs {
            coverage.well_inside.remove(vertex);
            coverage.left.insert(vertex, radius - search.cost(vertex));
        }
        coverage.deep = coverage.well_inside.clone();
        let partly_covered = no_exits.into_iter().filter(|&(_, other)| !coverage.well_inside.contains(other));
        for vertex in partly_covered.map(|(vertex, _)| vertex).chain(not_plain) {
            coverage.deep.remove(vertex);
        }
        coverage.footprint.unite(&coverage.inside);
        for vertex in fringe.iter() {
            coverage.footprint.insert_range(self.roads.split_of(vertex)?);
        }
        self.work.add(CoverWork { settled: coverage.inside.len(), searched: 1, narrowed: around.is_some().into() });
        Ok(())
    }

    /// `None` if finding them would save too little.
    fn surroundings(&mut self, term: usize, focus: &VertexSet) -> Result<Option<Surroundings>> {
        let TermCoverage { direction, radius, .. } = self.coverages[term];
        let summary = self.graph.view().summary();
        let budget = expected_work(self.graph, self.terms, &Expression::Term(term)) / 3;
        let edges = f64::from(radius) / summary.mean_edge_cost.max(1.0);
        if ((focus.len() as f64).sqrt() + edges).powi(2) > budget as f64 {
            return Ok(None);
        }
        let mut search = BucketSearch::new(summary);
        focus.iter().for_each(|vertex| search.offer(vertex, 0));
        let mut vertices = VertexSet::default();
        let mut settled = 0;
        while let Some((vertex, cost)) = search.take(radius) {
            if cost > radius {
                continue;
            }
            if !vertices.contains(vertex) {
                if settled == budget {
                    self.work.settled += settled;
                    return Ok(None);
                }
                settled += 1;
                vertices.insert(vertex);
            }
            let (_, neighbours) = self.roads.vertex(vertex)?;
            relax(self.graph, &mut search, neighbours, direction.reversed(), (vertex, cost), radius, |_, _| ())?;
        }
        self.work.settled += settled;
        Ok(Some(Surroundings { vertices, search }))
    }
}

/// Offers the neighbours of a vertex that are within the radius. It hands the others to `stop`, each with the cost of its
/// arc, which is `INFINITE` if the graph has none.
#[inline(always)]
fn relax(
    graph: &impl SearchGraph,
    search: &mut BucketSearch,
    neighbours: &[Neighbour],
    direction: Direction,
    (vertex, cost): (Vertex, Cost),
    radius: Cost,
    mut stop: impl FnMut(Vertex, Cost),
) -> Result<()> {
    let mut leads_outside = false;
    for neighbour in neighbours {
        let is_in_graph = graph.has(neighbour.vertex);
        leads_outside |= !is_in_graph;
        let along = if is_in_graph { neighbour.costs[direction] } else { INFINITE };
        if along <= radius - cost {
            search.offer(neighbour.vertex, cost + along);
        } else {
            stop(neighbour.vertex, along);
        }
    }
    if leads_outside { graph.cross_shortcuts(search, direction, (vertex, cost), radius) } else { Ok(()) }
}
