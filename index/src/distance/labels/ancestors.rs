//! The separators above a cell, with their labels in memory. A build walks down the bisection and holds only these.

use std::sync::Arc;

use smallvec::SmallVec;

use super::CellAddress;
use super::frame;
use crate::base::{Cost, Direction, INFINITE, Vertex, min_plus};
use crate::distance::ch::Hierarchy;

/// One vertex's costs in one direction, by depth, ending with 0 for itself.
struct Rows {
    /// The distance for every ancestor.
    distances: Vec<Cost>,
    /// The same for its hubs alone: those that no shortest path reaches by way of a higher vertex.
    hubs: Vec<Cost>,
}

/// A symmetric network has one set of rows, which serves both directions.
struct Ancestor(SmallVec<[Rows; 2]>);

impl Ancestor {
    #[inline]
    fn rows(&self, direction: Direction) -> &Rows {
        self.0.get(direction as usize).unwrap_or(&self.0[0])
    }
}

#[derive(Clone)]
pub(super) struct Ancestors<'a> {
    pub hierarchy: &'a Hierarchy,
    /// Those that have labels of their own.
    pub directions: &'static [Direction],
    by_depth: Vec<Arc<Ancestor>>,
    /// The number of them down to each level.
    hubs_by_level: Vec<u16>,
}

impl<'a> Ancestors<'a> {
    pub fn new(hierarchy: &'a Hierarchy, is_symmetric: bool) -> Self {
        let directions: &[_] = if is_symmetric { &[Direction::Forward] } else { &Direction::BOTH };
        Self { hierarchy, directions, by_depth: Vec::new(), hubs_by_level: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.by_depth.len()
    }

    /// Adds the separator of the next cell down.
    pub fn push_level(&mut self, separator: &[Vertex]) {
        for &vertex in separator {
            let rows = self.directions.iter().map(|&direction| self.rows_of(vertex, direction)).collect();
            self.by_depth.push(Arc::new(Ancestor(rows)));
        }
        self.hubs_by_level.push(self.by_depth.len() as u16);
    }

    /// Keeps only the separators above `level`.
    pub fn truncate(&mut self, level: usize) {
        self.hubs_by_level.truncate(level);
        self.by_depth.truncate(self.hubs_by_level.last().map_or(0, |&hubs| hubs.into()));
    }

    fn rows_of(&self, vertex: Vertex, direction: Direction) -> Rows {
        let mut upward = vec![INFINITE; self.len()];
        for arc in self.hierarchy.arcs(vertex).iter().filter(|arc| arc.costs[direction] != INFINITE) {
            let onward = self.hub_costs(self.hierarchy.depth(arc.ancestor) as usize, direction);
            min_plus::relax(&mut upward, arc.costs[direction], bytemuck::cast_slice(onward));
        }
        let mut rows = Rows { distances: Vec::with_capacity(self.len() + 1), hubs: Vec::with_capacity(self.len() + 1) };
        for (depth, &cost) in upward.iter().enumerate() {
            let back = self.hub_costs(depth, direction.reversed());
            let by_higher = min_plus::min_sum(&upward[..depth], bytemuck::cast_slice(back));
            rows.distances.push(cost.min(by_higher));
            rows.hubs.push(if cost < by_higher { cost } else { INFINITE });
        }
        rows.distances.push(0);
        rows.hubs.push(0);
        rows
    }

    /// The costs between the ancestor at `depth` and its hubs, by depth.
    #[inline]
    pub fn hub_costs(&self, depth: usize, direction: Direction) -> &[Cost] {
        &self.by_depth[depth].rows(direction).hubs
    }

    /// The distances between the ancestor at `depth` and all the others, by depth.
    pub fn distances(&self, depth: usize, direction: Direction) -> Vec<Cost> {
        let above = self.by_depth[depth].rows(direction).distances.iter().copied();
        let below = self.by_depth[depth + 1..].iter().map(|lower| lower.rows(direction.reversed()).distances[depth]);
        above.chain(below).collect()
    }

    /// The frame of the ancestor at `depth`, which lies in the separator of `cell`, the last level. It is its one gate.
    pub fn own_frame(&self, cell: CellAddress, depth: usize, direction: Direction) -> Vec<u8> {
        let costs = self.hub_costs(depth, direction);
        frame::encode(cell, &self.hubs_by_level, &[depth], |hub, _| costs.get(hub).copied().unwrap_or(INFINITE))
    }

    /// The frame of a district just below the last level. The district's own level adds no ancestors.
    pub fn district_frame(&self, cell: CellAddress, gates: &[usize], cost: impl Fn(usize, usize) -> Cost) -> Vec<u8> {
        let hubs_by_level = [&self.hubs_by_level[..], &[self.len() as u16]].concat();
        frame::encode(cell, &hubs_by_level, gates, cost)
    }
}
