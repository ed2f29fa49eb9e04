//! Runs each term's bounded search, in an order that lets an `and` skip what it has already ruled out.
//!
//! Each part of an expression has a *footprint*: the vertices that it may cover and both ends of the edges that it may
//! cover some of. The parts of an `and` run smallest first, and each needs to be right only within the footprints of
//! those before it, its *focus*. Where the focus is small, a search outward from it tells the term's own search which
//! starts and vertices are too far off to matter. Where it is empty, the term does not run.

use roaring::RoaringBitmap;
use serde::{Deserialize, Serialize};
use wayside_index::{Cost, Direction, Expansion, Position, Vertex};

use super::reach::Reach;
use super::{SearchGraph, Terms};
use crate::api::Result;
use crate::exec::syntax::Expression;

/// Starts lie scattered, so reading one costs about as much as settling this many vertices.
const START_WORK: f64 = 8.0;

/// The counters of an explanation.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Work {
    settled: u64,
    searched: u64,
    narrowed: u64,
}

impl Work {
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
    pub reaches: Vec<Reach>,
    /// The whole expression's; `None` if it may cover anything.
    pub footprint: Option<RoaringBitmap>,
    pub work: Work,
}

pub(super) fn search(graph: &impl SearchGraph, terms: &Terms) -> Result<Searched> {
    let reaches = terms.each.iter().map(|term| Reach::new(term.direction(), term.radius)).collect();
    let mut searcher = Searcher { graph, terms, reaches, work: Work::default() };
    let footprint = searcher.run(&terms.formula, None)?;
    Ok(Searched { reaches: searcher.reaches, footprint, work: searcher.work })
}

/// A guess at the vertices that the first searches for `part` settle, taking roads to fill a plane.
pub(super) fn expected_work(graph: &impl SearchGraph, terms: &Terms, part: &Expression<usize>) -> u64 {
    let all = graph.own().len() as u64;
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
    reaches: Vec<Reach>,
    work: Work,
}

impl<G: SearchGraph> Searcher<'_, G> {
    /// Runs the terms of `part`, and returns its footprint within `focus`.
    fn run(&mut self, part: &Expression<usize>, focus: Option<&RoaringBitmap>) -> Result<Option<RoaringBitmap>> {
        if focus.is_some_and(RoaringBitmap::is_empty) {
            return Ok(focus.cloned());
        }
        match part {
            &Expression::Term(term) => {
                let footprint = self.run_term(term, focus)?;
                Ok(Some(focus.into_iter().fold(footprint, |footprint, focus| footprint & focus)))
            }
            Expression::Not(inner) => self.run(inner, focus).map(|_| focus.cloned()),
            Expression::Or(parts) => parts.iter().try_fold(Some(RoaringBitmap::new()), |union, part| {
                Ok(self.run(part, focus)?.zip(union).map(|(footprint, union)| footprint | union))
            }),
            Expression::And(parts) => {
                let mut ordered: Vec<_> = parts.iter().collect();
                ordered.sort_by_cached_key(|part| expected_work(self.graph, self.terms, part));
                ordered.into_iter().try_fold(focus.cloned(), |focus, part| self.run(part, focus.as_ref()))
            }
        }
    }

    fn run_term(&mut self, term: usize, focus: Option<&RoaringBitmap>) -> Result<RoaringBitmap> {
        let Reach { direction, radius, .. } = self.reaches[term];
        let around = focus.map(|focus| self.surroundings(term, focus)).transpose()?.flatten();
        let (reach, mut search) = (&mut self.reaches[term], Expansion::default());
        let (mut inside, mut footprint) = (Vec::new(), Vec::new());
        for start in self.graph.seed(self.terms, term, around.as_ref(), &mut search)? {
            if let Some((edge, at)) = start.inside() {
                reach.starts.entry(edge.site).or_default().push(at);
                footprint.extend([edge.tail, edge.head]);
            }
        }
        // The way from a vertex of the focus to the term's start is the way on from that start, seen in reverse.
        let matters = |vertex, cost: Cost| around.as_ref().is_none_or(|around| around.cost(vertex) <= radius - cost);
        while let Some(settled @ (vertex, cost)) = search.settle(radius) {
            if matters(vertex, cost) {
                inside.push(vertex);
                if self.graph.relax(&mut search, direction, settled, radius)? > radius - cost {
                    reach.left.insert(vertex, radius - cost);
                }
            }
        }
        footprint.extend(search.reached().filter(|&(_, cost)| cost > radius).map(|(vertex, _)| vertex));
        self.work.add(Work { settled: inside.len() as u64, searched: 1, narrowed: around.is_some().into() });
        reach.inside = bitmap(inside);
        Ok(bitmap(footprint) | &reach.inside)
    }

    /// The costs between the focus and all within the term's radius of it, unless finding them would save too little.
    fn surroundings(&mut self, term: usize, focus: &RoaringBitmap) -> Result<Option<Expansion>> {
        let Reach { direction, radius, .. } = self.reaches[term];
        let (outward, mut search): (Direction, _) = (direction.reversed(), Expansion::default());
        let budget = expected_work(self.graph, self.terms, &Expression::Term(term)) / 3;
        let edges = f64::from(radius) / self.graph.view().summary().mean_edge_cost.max(1.0);
        if ((focus.len() as f64).sqrt() + edges).powi(2) > budget as f64 {
            return Ok(None);
        }
        focus.iter().for_each(|vertex| search.seed(&Position::vertex(vertex), outward));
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
