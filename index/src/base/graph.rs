use wayside_storage::SpillVec;

use crate::base::{Cost, Costed, MinHeap, Vertex};

/// Items grouped by a number, in flat arrays.
#[derive(Clone, Debug)]
pub struct Grouped<T: Copy> {
    pub first: SpillVec<u32>,
    pub items: SpillVec<T>,
}

impl<T: Copy> Default for Grouped<T> {
    fn default() -> Self {
        Self::with_capacity(0, 0)
    }
}

impl<T: Copy + Default> Grouped<T> {
    /// Keeps the order of each group's items.
    pub fn new(groups: usize, items: impl Iterator<Item = (u32, T)> + Clone) -> Self {
        // A counting sort. `first` is shifted by one entry, so that placing the items moves each start into place.
        let mut first = SpillVec::filled(0_u32, groups + 2);
        for (group, _) in items.clone() {
            first[group as usize + 2] += 1;
        }
        for at in 2..first.len() {
            first[at] += first[at - 1];
        }
        let mut sorted = SpillVec::filled(T::default(), first[groups + 1] as usize);
        for (group, item) in items {
            let next = &mut first[group as usize + 1];
            sorted[*next as usize] = item;
            *next += 1;
        }
        first.pop();
        Self { first, items: sorted }
    }
}

impl<T: Copy> Grouped<T> {
    /// With no groups yet.
    pub fn with_capacity(groups: usize, items: usize) -> Self {
        let mut first = SpillVec::with_capacity(groups + 1);
        first.push(0);
        Self { first, items: SpillVec::with_capacity(items) }
    }

    /// Makes a group of the items that were pushed since the last.
    #[inline]
    pub fn end_group(&mut self) {
        self.first.push(self.items.len() as u32);
    }

    pub fn groups(&self) -> usize {
        self.first.len() - 1
    }

    #[inline]
    pub fn range(&self, group: u32) -> std::ops::Range<usize> {
        self.first[group as usize] as usize..self.first[group as usize + 1] as usize
    }

    #[inline]
    pub fn of(&self, group: u32) -> &[T] {
        &self.items[self.range(group)]
    }
}

/// The arcs of each vertex, as (other end, cost), in memory. Only builders use it.
pub type Graph = Grouped<(Vertex, Cost)>;

impl Graph {
    /// Dijkstra's search from `seeds` along the arcs that `allowed` passes. Each vertex gets its least cost and the
    /// label of a seed that gives it; an unreached one gets `INFINITE` and `u32::MAX`.
    pub fn search(
        &self,
        seeds: impl IntoIterator<Item = (Vertex, Costed)>,
        allowed: impl Fn(Vertex, Vertex) -> bool,
    ) -> SpillVec<Costed> {
        let mut best = SpillVec::filled(Costed::UNREACHED, self.groups());
        let mut heap = MinHeap::default();
        let offer = |best: &mut [Costed], heap: &mut MinHeap<Costed>, vertex: Vertex, offered: Costed| {
            if offered.cost() < best[vertex as usize].cost() {
                best[vertex as usize] = offered;
                heap.push(Costed::new(offered.cost(), vertex));
            }
        };
        for (vertex, seed) in seeds {
            offer(&mut best, &mut heap, vertex, seed);
        }
        while let Some(next) = heap.pop() {
            let vertex = next.item();
            let settled = best[vertex as usize];
            if settled.cost() == next.cost() {
                for &(other, cost) in self.of(vertex).iter().filter(|(other, _)| allowed(vertex, *other)) {
                    offer(
                        &mut best,
                        &mut heap,
                        other,
                        Costed::new(settled.cost().saturating_add(cost), settled.item()),
                    );
                }
            }
        }
        best
    }

    /// The cost of every vertex from `start`.
    pub(crate) fn costs_from(&self, start: Vertex) -> SpillVec<Cost> {
        self.search([(start, Costed::new(0, 0))], |_, _| true).iter().map(|found| found.cost()).collect()
    }
}
