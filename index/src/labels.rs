//! Distance labels over the nested dissection, in the manner of hierarchical cut labelling (Farhan, Koehler, Ohms and
//! Wang): each vertex stores its upward cost to every ancestor, by depth. Two vertices share a first run of ancestors,
//! and their distance is the least sum over that run.
//!
//! A label is its cell's path in the bisection (u64, from the top bit), that cell's level (u16), the number of
//! ancestors down to each level (u16 each), and the costs (u32 each). A directed network has two tables.

use wayside_storage::{Bytes, Encode, Error, FileWriter, Parts, Result, Table, TableWriter};

use crate::ch::Hierarchy;
use crate::check::{ensure, sample_vertices};
use crate::monitor::Stage;
use crate::network::RoadNetwork;
use crate::{BuildInput, Cost, Direction, INFINITE, Position, Structure, Vertex, View, min_plus};

const HEADER: usize = 10;

pub struct Labels {
    /// Forward and backward.
    tables: [Table; 2],
}

/// A vertex's costs to its ancestors (forward) or from them (backward).
pub struct Label<'a>(pub(crate) Bytes<'a>);

struct Fields<'a> {
    path: u64,
    /// The ancestors down to each level, so one more than its own level.
    counts: &'a [[u8; 2]],
    costs: &'a [u8],
}

impl Label<'_> {
    #[inline(always)]
    fn fields(&self) -> Result<Fields<'_>> {
        let mut cursor = self.0.cursor();
        let (path, level) = (cursor.get()?, usize::from(cursor.get::<u16>()?));
        Ok(Fields { path, counts: cursor.take(2 * (level + 1))?.as_chunks().0, costs: cursor.rest() })
    }

    /// The distance between its vertex and that of `other`, a label of the opposite direction.
    pub fn meet(&self, other: &Label<'_>) -> Result<Cost> {
        let (own, other) = (self.fields()?, other.fields()?);
        let shared_level =
            ((own.path ^ other.path).leading_zeros() as usize).min(own.counts.len().min(other.counts.len()) - 1);
        let shared = 4 * usize::from(u16::from_le_bytes(own.counts[shared_level]));
        Ok(min_plus::min_sum_stored(&own.costs[..shared.min(own.costs.len())], other.costs))
    }
}

impl Labels {
    #[inline]
    fn table(&self, direction: Direction) -> &Table {
        &self.tables[direction.pick(0, 1)]
    }

    #[inline]
    pub fn get<'a>(&self, view: &View<'a>, direction: Direction, vertex: Vertex) -> Result<Label<'a>> {
        self.table(direction).get(&view.reader, vertex).map(Label)
    }

    /// The distance between two vertices.
    pub fn between(&self, view: &View<'_>, from: Vertex, to: Vertex) -> Result<Cost> {
        let [from, to] = self.tables[0].get_pair(&view.reader, from, &self.tables[1], to)?;
        Label(from).meet(&Label(to))
    }

    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let forward = parts.table()?;
        Ok(Self { tables: [forward, if parts.cursor.is_empty() { forward } else { parts.table()? }] })
    }

    /// Every label, in both directions, gives what Dijkstra's search gives from and to a few vertices.
    pub(crate) fn check(&self, view: &View<'_>, network: &RoadNetwork) -> Result<()> {
        for direction in [Direction::Forward, Direction::Backward] {
            let mut samples = Vec::new();
            for start in sample_vertices(network) {
                samples.push((self.get(view, direction, start)?, network.arcs.graph(direction).costs_from(start)));
            }
            for vertex in network.vertices() {
                let label = self.get(view, direction.reversed(), vertex)?;
                for (start, costs) in &samples {
                    ensure(
                        start.meet(&label)? == costs[vertex as usize],
                        label.0.page(),
                        "a label gives a wrong cost",
                    )?;
                }
            }
        }
        Ok(())
    }

    /// The bytes of costs that they would take.
    pub(crate) fn size(network: &RoadNetwork, hierarchy: &Hierarchy) -> u64 {
        let entries: u64 = network.vertices().map(|vertex| u64::from(hierarchy.depth(vertex)) + 1).sum();
        entries * if network.arcs.is_symmetric() { 4 } else { 8 }
    }

    pub(crate) fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>, hierarchy: &Hierarchy) -> Result<()> {
        let network = input.network;
        if network.vertices().any(|vertex| hierarchy.depth(vertex) >= u16::MAX.into()) {
            return Err(Error::Limit { what: "the length of a distance label", limit: u16::MAX.into() });
        }
        let ways = if network.arcs.is_symmetric() { 1 } else { 2 };
        let stage = input.monitor.stage("distance labels", ways * network.vertex_count());
        Structure::Labels.write(file, |out| {
            (0..ways).try_for_each(|way| {
                let mut walk =
                    Walk { network, hierarchy, way, stage: &stage, ancestors: Vec::new(), counts: Vec::new() };
                out.table(|table| walk.visit(table, 0, 0))
            })
        })
    }
}

fn encode(path: u64, counts: &[u16], costs: &[Cost]) -> Vec<u8> {
    let mut label = Vec::with_capacity(HEADER + size_of_val(counts) + size_of_val(costs));
    label.put(path);
    label.put(counts.len() as u16 - 1);
    label.extend_from_slice(bytemuck::cast_slice(counts));
    label.extend_from_slice(bytemuck::cast_slice(costs));
    label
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
    fn visit(&mut self, table: &mut TableWriter<'_, '_>, cell: usize, path: u64) -> Result<()> {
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
            self.visit(table, first, path)?;
            self.visit(table, second, path | 1 << (63 - level))?;
        } else {
            let vertices = self.network.bisection.cells[cell].vertices.clone();
            self.stage.advance(vertices.len())?;
            for vertex in vertices {
                table.push(&self.ancestors[self.hierarchy.depth(vertex) as usize])?;
            }
        }
        self.counts.pop();
        self.ancestors.truncate(above);
        Ok(())
    }
}
