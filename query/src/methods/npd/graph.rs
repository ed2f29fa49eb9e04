//! The graph that an expression is evaluated on.

use std::ops::Range;

use wayside_index::{Cost, Direction, Position, Vertex, View};

use super::Terms;
use crate::api::Result;
use crate::methods::expansion::{BucketSearch, VertexSet};

pub(super) trait SearchGraph {
    fn view(&self) -> &View<'_>;

    /// The vertices that it answers for, along with the edges that they are the tails of.
    fn owned(&self) -> Range<Vertex>;

    /// About how many places a term's search starts from.
    fn count_starts(&self, terms: &Terms, term: usize) -> u64;

    /// Seeds a term's search, and returns its starts, among them all that lie on owned edges. Those that
    /// touch no vertex of `around` may be left out.
    fn seed(
        &self,
        terms: &Terms,
        term: usize,
        around: Option<&VertexSet>,
        search: &mut BucketSearch,
    ) -> Result<Vec<Position>>;

    /// Whether a search may go to a vertex.
    fn has(&self, vertex: Vertex) -> bool;

    /// Offers what the graph has in place of the roads that lead out of it from a vertex.
    fn cross_shortcuts(
        &self,
        search: &mut BucketSearch,
        direction: Direction,
        from: (Vertex, Cost),
        radius: Cost,
    ) -> Result<()>;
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
        around: Option<&VertexSet>,
        search: &mut BucketSearch,
    ) -> Result<Vec<Position>> {
        let term = &terms.each[term];
        let starts = term.starts(self.0, .., around)?;
        for start in &starts {
            search.seed(start, term.direction());
        }
        Ok(starts)
    }

    #[inline]
    fn has(&self, _: Vertex) -> bool {
        true
    }

    fn cross_shortcuts(&self, _: &mut BucketSearch, _: Direction, _: (Vertex, Cost), _: Cost) -> Result<()> {
        Ok(())
    }
}
