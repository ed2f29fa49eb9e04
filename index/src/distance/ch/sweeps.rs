//! Costs for every vertex at once, by sweeping up the hierarchy and down again (PHAST). That needs no queue, reads
//! memory in order, and takes a fraction of the time of Dijkstra's search.

use wayside_storage::SpillVec;

use super::Hierarchy;
use crate::base::{Cost, Costed, Direction, INFINITE, Vertex};

#[derive(Clone, Copy)]
struct SweptArc {
    low: Vertex,
    ancestor: Vertex,
    cost: Cost,
}

/// The hierarchy's arcs in flat lists, from the top down.
pub(crate) struct Sweeps {
    vertices: usize,
    upward: SpillVec<SweptArc>,
    /// A symmetric network needs only the first list.
    downward: Option<SpillVec<SweptArc>>,
}

impl Sweeps {
    pub fn new(hierarchy: &Hierarchy, is_symmetric: bool) -> Self {
        let top_down = &hierarchy.dissection.separators.items;
        let list = |direction: Direction| {
            let mut list = SpillVec::with_capacity(hierarchy.arc_count());
            for &low in top_down {
                for arc in hierarchy.arcs(low).iter().filter(|arc| arc.costs[direction] != INFINITE) {
                    list.push(SweptArc { low, ancestor: arc.ancestor, cost: arc.costs[direction] });
                }
            }
            list
        };
        let downward = (!is_symmetric).then(|| list(Direction::Backward));
        Self { vertices: top_down.len(), upward: list(Direction::Forward), downward }
    }

    fn arcs(&self, direction: Direction) -> &[SweptArc] {
        direction.pick(None, self.downward.as_ref()).unwrap_or(&self.upward)
    }

    /// For every vertex, its least cost in a search from `seeds` in `direction`, with the least label that gives it.
    pub fn search(&self, direction: Direction, seeds: impl Iterator<Item = (Vertex, Costed)>) -> SpillVec<Costed> {
        self.sweep(direction, seeds, Costed::UNREACHED, Costed::raised_by)
    }

    /// The same for one start, with no labels.
    pub fn costs_from(&self, direction: Direction, start: Vertex) -> SpillVec<Cost> {
        self.sweep(direction, [(start, 0)].into_iter(), INFINITE, Cost::saturating_add)
    }

    fn sweep<T: Copy + Ord>(
        &self,
        direction: Direction,
        seeds: impl Iterator<Item = (Vertex, T)>,
        unreached: T,
        plus: impl Fn(T, Cost) -> T,
    ) -> SpillVec<T> {
        let mut all = SpillVec::filled(unreached, self.vertices);
        let best = &mut all[..];
        for (vertex, seed) in seeds {
            best[vertex as usize] = best[vertex as usize].min(seed);
        }
        for arc in self.arcs(direction).iter().rev() {
            let reached = best[arc.low as usize];
            if reached != unreached {
                best[arc.ancestor as usize] = best[arc.ancestor as usize].min(plus(reached, arc.cost));
            }
        }
        for arc in self.arcs(direction.reversed()) {
            best[arc.low as usize] = best[arc.low as usize].min(plus(best[arc.ancestor as usize], arc.cost));
        }
        all
    }
}
