//! Works labels out from the hierarchy.

use wayside_storage::{Error, FileWriter, Result, ShelfWriter};

use super::{Labels, encode};
use crate::base::{Direction, INFINITE, Position, Stage, Structure, min_plus};
use crate::distance::ch::Hierarchy;
use crate::input::BuildInput;
use crate::network::RoadNetwork;

impl Labels {
    /// The bytes of costs that they would take.
    pub(crate) fn size(network: &RoadNetwork, hierarchy: &Hierarchy) -> u64 {
        let entries: u64 = network.vertices().map(|vertex| u64::from(hierarchy.depth(vertex)) + 1).sum();
        entries * if network.arcs.is_symmetric() { 4 } else { 8 }
    }

    /// A label counts its ancestors in 16 bits.
    pub(crate) fn can_hold(network: &RoadNetwork, hierarchy: &Hierarchy) -> bool {
        network.vertices().all(|vertex| hierarchy.depth(vertex) < u16::MAX.into())
    }

    pub(crate) fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>, hierarchy: &Hierarchy) -> Result<()> {
        let network = input.network;
        if !Self::can_hold(network, hierarchy) {
            return Err(Error::Limit { what: "the length of a distance label", limit: u16::MAX.into() });
        }
        let ways = if network.arcs.is_symmetric() { 1 } else { 2 };
        let stage = input.monitor.stage("distance labels", ways * network.vertex_count());
        Structure::Labels.write(file, |out| {
            (0..ways).try_for_each(|way| {
                let mut walk =
                    Walk { network, hierarchy, way, stage: &stage, ancestors: Vec::new(), counts: Vec::new() };
                out.shelves(|shelves| walk.visit(shelves, 0, 0))
            })
        })
    }
}

/// The backward label of any position. One end of an edge is an ancestor of the other, so it is laid out as the
/// deeper end's.
pub(crate) fn arrival_label(network: &RoadNetwork, hierarchy: &Hierarchy, position: &Position) -> Vec<u8> {
    let ends =
        || position.ends(Direction::Backward).map(|(vertex, cost)| (hierarchy.depth(vertex) as usize, cost, vertex));
    let (depth, _, deeper) = ends().max().expect("every position has an end");
    let mut by_depth = vec![(INFINITE, deeper); depth + 1];
    ends().for_each(|(depth, cost, vertex)| by_depth[depth] = by_depth[depth].min((cost, vertex)));
    for at in (0..=depth).rev() {
        let (cost, vertex) = by_depth[at];
        for arc in hierarchy.arcs(vertex).iter().filter(|_| cost != INFINITE) {
            let above = &mut by_depth[hierarchy.depth(arc.ancestor) as usize];
            *above = (cost.saturating_add(arc.costs[1]), arc.ancestor).min(*above);
        }
    }
    let (mut cell, mut path, mut counts) = (0, 0, Vec::new());
    loop {
        let count = counts.last().unwrap_or(&0) + hierarchy.dissection.separators.of(cell as u32).len() as u16;
        counts.push(count);
        let Some([first, second]) = network.bisection.halves(cell).filter(|_| usize::from(count) <= depth) else {
            break;
        };
        let is_second = network.bisection.cells[second].vertices.contains(&deeper);
        path |= u64::from(is_second) << (64 - counts.len());
        cell = if is_second { second } else { first };
    }
    encode(path, &counts, &by_depth.into_iter().map(|(cost, _)| cost).collect::<Vec<_>>())
}

/// A walk down the bisection that holds only the labels of the current cell's ancestors.
struct Walk<'a> {
    network: &'a RoadNetwork,
    hierarchy: &'a Hierarchy,
    way: usize,
    stage: &'a Stage<'a>,
    /// Their labels, by depth.
    ancestors: Vec<Vec<u8>>,
    counts: Vec<u16>,
}

impl Walk<'_> {
    fn visit(&mut self, shelves: &mut ShelfWriter<'_, '_, '_>, cell: usize, path: u64) -> Result<()> {
        let (level, above) = (self.counts.len(), self.ancestors.len());
        let separator = self.hierarchy.dissection.separators.of(cell as u32);
        self.counts.push((above + separator.len()) as u16);
        for &vertex in separator {
            let mut costs = vec![INFINITE; self.ancestors.len()];
            for arc in self.hierarchy.arcs(vertex) {
                let depth = self.hierarchy.depth(arc.ancestor) as usize;
                let label = &self.ancestors[depth];
                min_plus::relax(&mut costs, arc.costs[self.way], &label[label.len() - 4 * (depth + 1)..]);
            }
            costs.push(0);
            self.ancestors.push(encode(path, &self.counts, &costs));
        }
        if let Some([first, second]) = self.network.bisection.halves(cell) {
            self.visit(shelves, first, path)?;
            self.visit(shelves, second, path | 1 << (63 - level))?;
        } else {
            let vertices = self.network.bisection.cells[cell].vertices.clone();
            self.stage.advance(vertices.len())?;
            for vertex in vertices {
                shelves.push(self.ancestors[self.hierarchy.depth(vertex) as usize].clone())?;
            }
        }
        self.counts.pop();
        self.ancestors.truncate(above);
        Ok(())
    }
}
