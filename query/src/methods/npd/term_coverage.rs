//! What one term covers, once its search has run.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wayside_index::{Cost, Direction, Edge, INFINITE, Site, Split, Vertex};

use super::spans::Spans;
use crate::methods::expansion::VertexSet;

pub(super) struct TermCoverage {
    pub direction: Direction,
    pub radius: Cost,
    /// The vertices that it may cover, and both ends of the edges that it may cover some of.
    pub footprint: VertexSet,
    pub inside: VertexSet,
    /// The vertices inside from which it goes the whole of every arc.
    pub well_inside: VertexSet,
    /// Those of them that are plain, and all of whose edges it covers whole.
    pub deep: VertexSet,
    /// What is left of the radius at each vertex that is inside but not well inside.
    pub left: FxHashMap<Vertex, Cost>,
    /// The starts that lie inside each edge, in steps from its tail.
    pub starts: FxHashMap<Site, SmallVec<[Cost; 2]>>,
}

impl TermCoverage {
    /// One that covers nothing.
    pub fn new(direction: Direction, radius: Cost) -> Self {
        Self {
            direction,
            radius,
            footprint: VertexSet::default(),
            inside: VertexSet::default(),
            well_inside: VertexSet::default(),
            deep: VertexSet::default(),
            left: FxHashMap::default(),
            starts: FxHashMap::default(),
        }
    }

    fn left_at(&self, vertex: Vertex) -> Option<Cost> {
        if self.well_inside.contains(vertex) { Some(INFINITE) } else { self.left.get(&vertex).copied() }
    }

    /// A backward search gives the costs of trips that start at a vertex, and a forward one of trips that end there.
    #[inline(always)]
    pub fn holds_at(&self, split: &Split) -> bool {
        self.inside.contains(self.direction.pick(split.arrival(), split.departure))
    }

    /// Whether it covers all of an edge or none of it, where that is plain without [`Self::spans`].
    #[inline(always)]
    pub fn holds_along(&self, edge: &Edge, exits: [Vertex; 2]) -> Option<bool> {
        if !self.footprint.contains(edge.tail) {
            return Some(false);
        }
        let [tail, head] = self.direction.pick([edge.tail, edge.head], exits);
        let towards_head = self.direction.pick(edge.forward, edge.backward);
        let towards_tail = self.direction.pick(edge.backward, edge.forward);
        // Which way an edge runs is hard to predict, so this picks an end without a branch.
        let [first, second] =
            [if towards_head == INFINITE { head } else { tail }, if towards_tail == INFINITE { tail } else { head }];
        (self.well_inside.contains(first) || self.well_inside.contains(second)).then_some(true)
    }

    /// The points of an edge that it covers. The edge's span must not be 0.
    pub fn spans(&self, edge: &Edge, exits: [Vertex; 2], measure: Measure) -> Spans {
        let [tail, head] = self.direction.pick([edge.tail, edge.head], exits);
        let span = edge.span();
        let costs = [edge.forward, edge.backward];
        let towards_head = costs[self.direction];
        let towards_tail = costs[self.direction.reversed()];
        let mut spans = Spans::default();
        if let Some(left) = self.left_at(tail).filter(|_| towards_head != INFINITE) {
            if left >= towards_head {
                return Spans::whole();
            }
            spans = Spans::between(0, measure.last_within(edge, towards_head, 0, left), span);
        }
        if let Some(left) = self.left_at(head).filter(|_| towards_tail != INFINITE) {
            if left >= towards_tail {
                return Spans::whole();
            }
            spans = spans.union(Spans::between(measure.first_within(edge, towards_tail, span, left), span, span));
        }
        for &at in self.starts.get(&edge.site).into_iter().flatten() {
            let first = measure.first_within(edge, towards_tail, at, self.radius);
            spans = spans.union(Spans::between(first, measure.last_within(edge, towards_head, at, self.radius), span));
        }
        spans
    }
}

/// How far a cost goes along an edge. The two differ, by under a step of cost, only in the cheaper direction of an
/// edge that has two costs.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    /// In proportion, so that a cost of 0 covers no length of road.
    Road,
    /// As [`Edge::share`] rounds, so that a place is covered just when its cost in any other query is in the radius.
    Places,
}

impl Measure {
    /// The farthest point towards the head that `left` reaches from `at`. The arc in that direction costs `cost`.
    fn last_within(self, edge: &Edge, cost: Cost, at: Cost, left: Cost) -> Cost {
        match self {
            _ if cost == INFINITE => at,
            _ if left >= cost => edge.span(),
            Self::Road => at.saturating_add(steps_for(edge, cost, left)),
            Self::Places => match edge.share(cost, at).saturating_add(left) {
                share if share >= cost => edge.span(),
                share => first_with_share(edge, cost, share + 1) - 1,
            },
        }
    }

    /// The same towards the tail.
    fn first_within(self, edge: &Edge, cost: Cost, at: Cost, left: Cost) -> Cost {
        match self {
            _ if cost == INFINITE => at,
            _ if left >= cost => 0,
            Self::Road => at.saturating_sub(steps_for(edge, cost, left)),
            Self::Places => first_with_share(edge, cost, edge.share(cost, at).saturating_sub(left)),
        }
    }
}

fn steps_for(edge: &Edge, cost: Cost, share: Cost) -> Cost {
    (u64::from(share) * u64::from(edge.span()) / u64::from(cost)) as Cost
}

fn first_with_share(edge: &Edge, cost: Cost, share: Cost) -> Cost {
    (u64::from(share) * u64::from(edge.span())).div_ceil(cost.into()) as Cost
}
