//! Dijkstra's search, one vertex at a time. It is for searches that need paths, or vertices in order of cost.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wayside_storage::Result;

use crate::base::{Cost, Costed, Direction, INFINITE, MinHeap, Position, Reusable, Scratch, Vertex};
use crate::roads::Link;
use crate::view::View;

/// The parent of a seed.
pub const NO_PARENT: Vertex = Vertex::MAX;

#[derive(Clone, Copy)]
struct Reached {
    cost: Cost,
    parent: Vertex,
    is_settled: bool,
}

#[derive(Default)]
struct Frontier {
    reached: FxHashMap<Vertex, Reached>,
    queue: MinHeap<Costed>,
}

impl Reusable for Frontier {
    fn reset(&mut self) -> bool {
        // Clearing costs as much as the capacity, so a table far larger than its last use is let go.
        let is_worth_keeping = self.reached.capacity() <= (8 * self.reached.len()).clamp(1 << 14, 1 << 19);
        self.reached.clear();
        self.queue.clear();
        is_worth_keeping
    }
}

/// A search's frontier. [`Self::step`] drives it over the adjacency file; [`Self::settle`] and [`Self::offer`] drive it
/// over any other graph, or with pruning.
#[derive(Default)]
pub struct Expansion {
    state: Scratch<Frontier>,
    settled: u64,
}

impl Expansion {
    /// A search in `direction` that starts at `position`.
    pub fn from(position: &Position, direction: Direction) -> Self {
        let mut expansion = Self::default();
        expansion.seed(position, direction);
        expansion
    }

    pub fn seed(&mut self, position: &Position, direction: Direction) {
        for (vertex, cost) in position.ends(direction) {
            self.offer(vertex, cost, NO_PARENT);
        }
    }

    /// Returns whether it was an improvement.
    #[inline]
    pub fn offer(&mut self, vertex: Vertex, cost: Cost, parent: Vertex) -> bool {
        let improves = self.improve(vertex, cost, parent);
        if improves {
            self.enqueue(vertex, cost);
        }
        improves
    }

    /// The first half of [`Self::offer`], for A*, which works out a key only for a vertex that improved.
    #[inline]
    pub fn improve(&mut self, vertex: Vertex, cost: Cost, parent: Vertex) -> bool {
        let offered = Reached { cost, parent, is_settled: false };
        match self.state.reached.entry(vertex) {
            _ if cost == INFINITE => return false,
            Entry::Occupied(known) if known.get().cost <= cost || known.get().is_settled => return false,
            Entry::Occupied(mut known) => *known.get_mut() = offered,
            Entry::Vacant(unknown) => drop(unknown.insert(offered)),
        }
        true
    }

    #[inline]
    pub fn enqueue(&mut self, vertex: Vertex, key: Cost) {
        self.state.queue.push(Costed::new(key, vertex));
    }

    /// Gives every unsettled vertex a new key, from its number and its cost, so that A* can turn to a new goal.
    pub fn rekey<E>(&mut self, mut key: impl FnMut(Vertex, Cost) -> Result<Cost, E>) -> Result<(), E> {
        let state = &mut *self.state;
        let mut waiting: Vec<Vertex> = std::iter::from_fn(|| state.queue.pop()).map(Costed::item).collect();
        waiting.sort_unstable();
        waiting.dedup();
        for vertex in waiting {
            if let Some(reached) = state.reached.get(&vertex).filter(|reached| !reached.is_settled) {
                state.queue.push(Costed::new(key(vertex, reached.cost)?, vertex));
            }
        }
        Ok(())
    }

    /// No unsettled vertex has a lower key. `INFINITE` once the search has ended.
    #[inline]
    pub fn frontier(&self) -> Cost {
        self.state.queue.peek().map_or(INFINITE, |next| next.cost())
    }

    /// Settles the next vertex, if its key is at most `limit`, and returns it with its cost.
    #[inline]
    pub fn settle(&mut self, limit: Cost) -> Option<(Vertex, Cost)> {
        let state = &mut *self.state;
        loop {
            let vertex = state.queue.pop_if(|next| next.cost() <= limit)?.item();
            if let Some(reached) = state.reached.get_mut(&vertex).filter(|reached| !reached.is_settled) {
                reached.is_settled = true;
                self.settled += 1;
                return Some((vertex, reached.cost));
            }
        }
    }

    /// Offers the neighbours of a settled vertex.
    #[inline]
    pub fn relax(&mut self, view: &View<'_>, direction: Direction, vertex: Vertex, cost: Cost) -> Result<()> {
        view.junction(vertex)?.for_each_link(|link| {
            self.cross(&link, direction, vertex, cost);
            Ok(())
        })
    }

    /// Offers the far end of one link of a settled vertex.
    #[inline]
    pub fn cross(&mut self, link: &Link, direction: Direction, vertex: Vertex, cost: Cost) {
        self.offer(link.other, cost.saturating_add(link.cost(direction)), vertex);
    }

    /// Settles and relaxes the next vertex within `limit`.
    #[inline]
    pub fn step(&mut self, view: &View<'_>, direction: Direction, limit: Cost) -> Result<Option<(Vertex, Cost)>> {
        let Some((vertex, cost)) = self.settle(limit) else { return Ok(None) };
        self.relax(view, direction, vertex, cost)?;
        Ok(Some((vertex, cost)))
    }

    /// The best cost found so far, which is final once it is at most the frontier.
    #[inline]
    pub fn cost(&self, vertex: Vertex) -> Cost {
        self.state.reached.get(&vertex).map_or(INFINITE, |reached| reached.cost)
    }

    #[inline]
    pub fn is_settled(&self, vertex: Vertex) -> bool {
        self.state.reached.get(&vertex).is_some_and(|reached| reached.is_settled)
    }

    /// Every vertex that has been offered, with its best cost, in no order.
    pub fn reached(&self) -> impl Iterator<Item = (Vertex, Cost)> {
        self.state.reached.iter().map(|(&vertex, reached)| (vertex, reached.cost))
    }

    /// The vertices from a seed to `vertex`.
    pub fn path_to(&self, vertex: Vertex) -> Vec<Vertex> {
        let parent =
            |vertex: &Vertex| Some(self.state.reached.get(vertex)?.parent).filter(|&parent| parent != NO_PARENT);
        let mut path: Vec<Vertex> = std::iter::successors(Some(vertex), parent).collect();
        path.reverse();
        path
    }

    pub fn settled_count(&self) -> u64 {
        self.settled
    }
}
