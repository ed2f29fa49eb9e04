//! The graph that an expression is evaluated on.

use std::ops::Range;

use wayside_index::{Cost, Direction, Expansion, INFINITE, Position, Vertex, View};

use super::Terms;
use crate::api::Result;

pub(super) trait SearchGraph {
    fn view(&self) -> &View<'_>;

    /// The vertices that it answers for, along with the edges that they are the tails of.
    fn owned(&self) -> Range<Vertex>;

    /// About how many places a term's search starts from.
    fn count_starts(&self, terms: &Terms, term: usize) -> u64;

    /// Seeds a term's search, and returns its starts, among them all that lie on owned edges. Those that
    /// touch no vertex that `around` has settled may be left out.
    fn seed(
        &self,
        terms: &Terms,
        term: usize,
        around: Option<&Expansion>,
        search: &mut Expansion,
    ) -> Result<Vec<Position>>;

    /// Offers the neighbours of a settled vertex, and returns the greatest cost of an arc that leads on from it.
    fn relax(
        &self,
        search: &mut Expansion,
        direction: Direction,
        settled: (Vertex, Cost),
        radius: Cost,
    ) -> Result<Cost>;
}

/// The graph of method `expand`.
pub(super) struct WholeNetwork<'a>(pub &'a View<'a>);

impl SearchGraph for WholeNetwork<'_> {
    fn view(&self) -> &View<'_> {
        self.0
    }

    fn owned(&self) -> Range<Vertex> {
        0..self.0.summary().vertices
    }

    fn count_starts(&self, terms: &Terms, term: usize) -> u64 {
        terms.each[term].count_starts(..)
    }

    fn seed(
        &self,
        terms: &Terms,
        term: usize,
        around: Option<&Expansion>,
        search: &mut Expansion,
    ) -> Result<Vec<Position>> {
        let term = &terms.each[term];
        let starts = term.starts(self.0, .., around)?;
        for start in &starts {
            search.seed(start, term.direction());
        }
        Ok(starts)
    }

    #[inline]
    fn relax(&self, search: &mut Expansion, direction: Direction, settled: (Vertex, Cost), _: Cost) -> Result<Cost> {
        cross_links(self.0, search, direction, settled, |_| true)
    }
}

/// [`SearchGraph::relax`] over the roads that lead to vertices which `admits` passes.
#[inline]
pub(super) fn cross_links(
    view: &View<'_>,
    search: &mut Expansion,
    direction: Direction,
    (vertex, cost): (Vertex, Cost),
    mut admits: impl FnMut(Vertex) -> bool,
) -> Result<Cost> {
    let mut greatest = 0;
    view.junction(vertex)?.for_each_link(|link| -> Result<()> {
        if admits(link.other) {
            search.cross(&link, direction, vertex, cost);
            // A loop is listed once, but can be entered by either end.
            let back = if link.other == vertex { link.cost(direction.reversed()) } else { 0 };
            for arc_cost in [link.cost(direction), back] {
                if arc_cost != INFINITE {
                    greatest = greatest.max(arc_cost);
                }
            }
        }
        Ok(())
    })?;
    Ok(greatest)
}
