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
        let directions: &[_] = if network.arcs.is_symmetric() { &[Direction::Forward] } else { &Direction::BOTH };
        let stage = input.monitor.stage("distance labels", directions.len() * network.vertex_count());
        Structure::Labels.write(file, |out| {
            for &direction in directions {
                let mut writer = LabelWriter {
                    network,
                    hierarchy,
                    direction,
                    stage: &stage,
                    ancestors: Vec::new(),
                    counts: Vec::new(),
                };
                out.shelves(|shelves| writer.visit(shelves, 0, 0))?;
            }
            Ok(())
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
    for (depth, cost, vertex) in ends() {
        by_depth[depth] = by_depth[depth].min((cost, vertex));
    }
    for at in (0..=depth).rev() {
        let (cost, vertex) = by_depth[at];
        if cost == INFINITE {
            continue;
        }
        for arc in hierarchy.arcs(vertex) {
            let above = &mut by_depth[hierarchy.depth(arc.ancestor) as usize];
            *above = (cost.saturating_add(arc.costs[Direction::Backward]), arc.ancestor).min(*above);
        }
    }
    // The header comes from walking down the bisection to the cell whose separator holds the deeper end.
    let mut cell = 0;
    let mut address = 0;
    let mut counts = Vec::new();
    loop {
        let count = counts.last().unwrap_or(&0) + hierarchy.dissection.separators.of(cell as u32).len() as u16;
        counts.push(count);
        let Some([first, second]) = network.bisection.halves(cell).filter(|_| usize::from(count) <= depth) else {
            break;
        };
        let is_second = network.bisection.cells[second].vertices.contains(&deeper);
        address |= u64::from(is_second) << (64 - counts.len());
        cell = if is_second { second } else { first };
    }
    encode(address, &counts, &by_depth.into_iter().map(|(cost, _)| cost).collect::<Vec<_>>())
}

/// A walk down the bisection that holds only the labels of the current cell's ancestors.
struct LabelWriter<'a> {
    network: &'a RoadNetwork,
    hierarchy: &'a Hierarchy,
    direction: Direction,
    stage: &'a Stage<'a>,
    /// Their labels, by depth.
    ancestors: Vec<Vec<u8>>,
    counts: Vec<u16>,
}

impl LabelWriter<'_> {
    fn visit(&mut self, shelves: &mut ShelfWriter<'_, '_, '_>, cell: usize, address: u64) -> Result<()> {
        let level = self.counts.len();
        let above = self.ancestors.len();
        let separator = self.hierarchy.dissection.separators.of(cell as u32);
        self.counts.push((above + separator.len()) as u16);
        for &vertex in separator {
            let mut costs = vec![INFINITE; self.ancestors.len()];
            for arc in self.hierarchy.arcs(vertex) {
                let depth = self.hierarchy.depth(arc.ancestor) as usize;
                let label = &self.ancestors[depth];
                min_plus::relax(&mut costs, arc.costs[self.direction], &label[label.len() - 4 * (depth + 1)..]);
            }
            costs.push(0);
            self.ancestors.push(encode(address, &self.counts, &costs));
        }
        if let Some([first, second]) = self.network.bisection.halves(cell) {
            self.visit(shelves, first, address)?;
            self.visit(shelves, second, address | 1 << (63 - level))?;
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
