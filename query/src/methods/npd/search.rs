//! Runs each term's bounded search, in an order that lets an `and` skip what it has already ruled out.
//!
//! Each part of an expression has a *footprint*: the vertices that it may cover and both ends of the edges that it may
//! cover some of. The parts of an `and` run smallest first, and each needs to be right only within the footprints of
//! those before it, its *focus*. Where the focus is small, a search outward from it tells the term's own search which
//! starts and vertices are too far off to matter. Where it is empty, the term does not run.

use roaring::RoaringBitmap;
use serde::{Deserialize, Serialize};
use wayside_index::{Cost, Expansion, Position, RoadMap, Vertex};

use super::term_coverage::TermCoverage;
use super::{SearchGraph, Terms};
use crate::api::Result;
use crate::exec::syntax::Expression;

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

pub(super) struct Searched {
    /// For each term.
    pub coverages: Vec<TermCoverage>,
    /// The whole expression's; `None` if it may cover anything.
    pub footprint: Option<RoaringBitmap>,
    pub work: CoverWork,
}

pub(super) fn search(graph: &impl SearchGraph, terms: &Terms) -> Result<Searched> {
    let coverages = terms.each.iter().map(|term| TermCoverage::new(term.direction(), term.radius)).collect();
    let mut searcher = Searcher { graph, terms, coverages, work: CoverWork::default() };
    let footprint = searcher.run(&terms.formula, None)?;
    Ok(Searched { coverages: searcher.coverages, footprint, work: searcher.work })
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
    terms: &'a Terms,
    coverages: Vec<TermCoverage>,
    work: CoverWork,
}

impl<G: SearchGraph> Searcher<'_, G> {
    /// Runs the terms of `part`, and returns its footprint within `focus`.
    fn run(&mut self, part: &Expression<usize>, focus: Option<&RoaringBitmap>) -> Result<Option<RoaringBitmap>> {
        if focus.is_some_and(RoaringBitmap::is_empty) {
            return Ok(focus.cloned());
        }
        match part {
            &Expression::Term(term) => {
                let mut footprint = self.run_term(term, focus)?;
                if let Some(focus) = focus {
                    footprint &= focus;
                }
                Ok(Some(footprint))
            }
            Expression::Not(inner) => {
                self.run(inner, focus)?;
                Ok(focus.cloned())
            }
            Expression::Or(parts) => {
                let mut union = Some(RoaringBitmap::new());
                for part in parts {
                    let footprint = self.run(part, focus)?;
                    union = footprint.zip(union).map(|(footprint, union)| footprint | union);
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

    fn run_term(&mut self, term: usize, focus: Option<&RoaringBitmap>) -> Result<RoaringBitmap> {
        let TermCoverage { direction, radius, .. } = self.coverages[term];
        let around = match focus {
            Some(focus) => self.surroundings(term, focus)?,
            None => None,
        };
        let coverage = &mut self.coverages[term];
        let mut search = Expansion::default();
        let mut inside = Vec::new();
        let mut footprint = Vec::new();
        for start in self.graph.seed(self.terms, term, around.as_ref(), &mut search)? {
            if let Some((edge, at)) = start.inside() {
                coverage.starts.entry(edge.site).or_default().push(at);
                footprint.extend([edge.tail, edge.head]);
            }
        }
        // A vertex matters only if a path from a start through it can reach the focus within the radius.
        let matters = |vertex, cost: Cost| around.as_ref().is_none_or(|around| around.cost(vertex) <= radius - cost);
        while let Some(settled @ (vertex, cost)) = search.settle(radius) {
            if matters(vertex, cost) {
                inside.push(vertex);
                if self.graph.relax(&mut search, direction, settled, radius)? > radius - cost {
                    coverage.left.insert(vertex, radius - cost);
                }
            }
        }
        footprint.extend(search.reached().filter(|&(_, cost)| cost > radius).map(|(vertex, _)| vertex));
        self.work.add(CoverWork { settled: inside.len() as u64, searched: 1, narrowed: around.is_some().into() });
        coverage.inside = bitmap(inside);
        let footprint = bitmap(footprint) | &coverage.inside;
        self.with_whole_splits(footprint)
    }

    /// Terms reach a split vertex by different ones of its vertices, so their footprints meet only if each has them all.
    fn with_whole_splits(&self, mut footprint: RoaringBitmap) -> Result<RoaringBitmap> {
        let view = self.graph.view();
        if view.summary().has_splits() {
            for vertex in footprint.clone() {
                footprint.insert_range(view.split_of(vertex)?.vertices);
            }
        }
        Ok(footprint)
    }

    /// The costs between the focus and all within the term's radius of it, unless finding them would save too little.
    fn surroundings(&mut self, term: usize, focus: &RoaringBitmap) -> Result<Option<Expansion>> {
        let TermCoverage { direction, radius, .. } = self.coverages[term];
        let outward = direction.reversed();
        let mut search = Expansion::default();
        let budget = expected_work(self.graph, self.terms, &Expression::Term(term)) / 3;
        let edges = f64::from(radius) / self.graph.view().summary().mean_edge_cost.max(1.0);
        if ((focus.len() as f64).sqrt() + edges).powi(2) > budget as f64 {
            return Ok(None);
        }
        for vertex in focus {
            search.seed(&Position::vertex(vertex), outward);
        }
        while search.settled_count() < budget
            && let Some(settled) = search.settle(radius)
        {
            self.graph.relax(&mut search, outward, settled, radius)?;
        }
        self.work.settled += search.settled_count();
        Ok((search.frontier() > radius).then_some(search))
    }
}

fn bitmap(mut vertices: Vec<Vertex>) -> RoaringBitmap {
    vertices.sort_unstable();
    vertices.dedup();
    RoaringBitmap::from_sorted_iter(vertices).unwrap_or_default()
}
