//! What one term covers, once its search has run.

use roaring::RoaringBitmap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wayside_index::{Cost, Direction, Edge, INFINITE, Site, Vertex};

use super::spans::Spans;

pub(super) struct Reach {
    pub direction: Direction,
    pub radius: Cost,
    pub inside: RoaringBitmap,
    /// What is left of the radius at each vertex inside where that does not last along all its edges.
    pub left: FxHashMap<Vertex, Cost>,
    /// The starts that lie inside each edge, in steps from its tail.
    pub starts: FxHashMap<Site, SmallVec<[Cost; 2]>>,
}

impl Reach {
    /// One that covers nothing.
    pub fn new(direction: Direction, radius: Cost) -> Self {
        Self {
            direction,
            radius,
            inside: RoaringBitmap::new(),
            left: FxHashMap::default(),
            starts: FxHashMap::default(),
        }
    }

    fn left_at(&self, vertex: Vertex) -> Option<Cost> {
        self.inside.contains(vertex).then(|| self.left.get(&vertex).copied().unwrap_or(INFINITE))
    }

    /// The points of an edge that it covers. The edge's span must not be 0.
    pub fn spans(&self, edge: &Edge, measure: Measure) -> Spans {
        let span = edge.span();
        let (up, down) = self.direction.pick((edge.forward, edge.backward), (edge.backward, edge.forward));
        let mut spans = Spans::default();
        if let Some(left) = self.left_at(edge.tail).filter(|_| up != INFINITE) {
            if left >= up {
                return Spans::whole();
            }
            spans = Spans::between(0, measure.last_within(edge, up, 0, left), span);
        }
        if let Some(left) = self.left_at(edge.head).filter(|_| down != INFINITE) {
            if left >= down {
                return Spans::whole();
            }
            spans = spans.union(Spans::between(measure.first_within(edge, down, span, left), span, span));
        }
        for &at in self.starts.get(&edge.site).into_iter().flatten() {
            let first = measure.first_within(edge, down, at, self.radius);
            spans = spans.union(Spans::between(first, measure.last_within(edge, up, at, self.radius), span));
        }
        spans
    }
}

/// How far a cost goes along an edge. The two differ, by under a step of cost, only along the cheaper way of an edge
/// that has two costs.
#[derive(Clone, Copy)]
pub(super) enum Measure {
    /// In proportion, so that no cost covers no road.
    Road,
    /// As [`Edge::share`] rounds, so that a place is covered just when its cost in any other query is in the radius.
    Places,
}

impl Measure {
    /// The farthest point towards the head that `left` reaches from `at`, where the whole edge costs `cost` that way.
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
