//! The hierarchy's upward arcs on pages.
//!
//! A vertex low in the hierarchy is stored as the node with the same number, so it lies with its neighbours. The few
//! high ones, which every search visits, get later numbers and lie together, in tiers. The record at a high vertex's
//! number is a pointer to its node.
//!
//! ```text
//! pointer = node << 1 | 1
//! node    = depth << 1, [vertex, if high], arc*
//! arc     = (fall in depth) << 2 | cost tag, node near the last one, one or two costs
//! ```

use wayside_storage::{Bytes, Encode, FileWriter, Parts, Result, SpillVec, Table};

use super::{Hierarchy, NO_MIDDLE, UpArc};
use crate::base::{Cost, Direction, Grouped, INFINITE, Monitor, Structure, Vertex, arc_costs, ensure};
use crate::network::RoadNetwork;
use crate::view::View;

/// The separators of cells larger than each of these form a tier.
const TIERS: [usize; 3] = [128, 8192, 1 << 19];

pub type NodeId = u32;

pub struct Ch {
    table: Table,
    vertices: u32,
}

pub struct ChNode<'a> {
    pub id: NodeId,
    pub vertex: Vertex,
    /// Its number of ancestors. No two of them have the same depth.
    pub depth: u32,
    arcs: Bytes<'a>,
}

#[derive(Clone, Copy)]
pub struct ChArc {
    pub ancestor: NodeId,
    pub depth: u32,
    pub cost: Cost,
}

impl ChNode<'_> {
    /// Visits the arcs to ancestors (forward) or from them (backward), deepest first.
    #[inline]
    pub fn for_each_arc(&self, direction: Direction, mut visit: impl FnMut(ChArc)) -> Result<()> {
        self.for_each_ancestor(|ancestor, depth, costs| {
            if costs[direction] != INFINITE {
                visit(ChArc { ancestor, depth, cost: costs[direction] });
            }
        })
    }

    /// Visits the ancestors that it has arcs with, each with its depth and both costs.
    #[inline(always)]
    fn for_each_ancestor(&self, mut visit: impl FnMut(NodeId, u32, [Cost; 2])) -> Result<()> {
        let mut cursor = self.arcs.cursor();
        let mut ancestor = self.id;
        let mut depth = self.depth;
        while !cursor.is_empty() {
            let tag = cursor.varint()?;
            depth = match u64::from(depth).checked_sub((tag >> 2) + 1) {
                Some(depth) => depth as u32,
                None => return Err(cursor.damaged("an arc of the hierarchy does not lead upwards")),
            };
            ancestor = cursor.near(ancestor)?;
            visit(ancestor, depth, arc_costs::decode(tag, &mut cursor)?);
        }
        Ok(())
    }
}

impl Ch {
    /// The node with this id, or the node of this vertex. `held` keeps the last page for the next call.
    #[inline]
    pub fn node<'a>(&self, view: &View<'a>, held: &mut Option<Bytes<'a>>, mut id: NodeId) -> Result<ChNode<'a>> {
        let mut record = self.table.get_near(&view.reader, held, id)?;
        let tag = record.cursor().varint()?;
        if tag & 1 == 1 {
            id = (tag >> 1) as NodeId;
            record = self.table.get_near(&view.reader, held, id)?;
        }
        let mut cursor = record.cursor();
        let depth = cursor.varint32()? >> 1;
        let vertex = if id < self.vertices { id } else { cursor.varint32()? };
        if depth >= self.vertices {
            return Err(cursor.damaged("a node of the hierarchy is too deep"));
        }
        let left = cursor.rest().len();
        Ok(ChNode { id, vertex, depth, arcs: record.tail(left)? })
    }

    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let table = parts.table()?;
        Ok(Self { vertices: parts.cursor.varint32()?.min(table.len()), table })
    }

    /// The hierarchy that was written, less its shortcuts' middles. `network` must be the file's own.
    pub(crate) fn read_hierarchy(
        &self,
        view: &View<'_>,
        network: &RoadNetwork,
        monitor: &Monitor,
    ) -> Result<Hierarchy> {
        let stage = monitor.stage("reading the hierarchy", network.vertex_count());
        let page = view.first_page(Structure::Ch);
        let mut hierarchy = Hierarchy::without_arcs(network);
        let NodeOrder { high, node_of } = NodeOrder::new(network, &hierarchy);
        let vertex_of = |node: NodeId| match node.checked_sub(network.vertices().end) {
            Some(number) => high.get(number as usize).copied(),
            None => Some(node),
        };
        let mut arcs = Grouped::with_capacity(network.vertex_count(), 0);
        let mut held = None;
        for &vertex in hierarchy.dissection.separators.items.iter().rev() {
            let node = self.node(view, &mut held, node_of[vertex as usize])?;
            let mut agrees = (node.vertex, node.depth) == (vertex, hierarchy.depth(vertex));
            node.for_each_ancestor(|ancestor, depth, costs| match vertex_of(ancestor) {
                Some(ancestor) if hierarchy.depth(ancestor) == depth => {
                    arcs.items.push(UpArc { ancestor, costs, middles: [NO_MIDDLE; 2] });
                }
                _ => agrees = false,
            })?;
            ensure(agrees, page, "the hierarchy does not follow the partition")?;
            arcs.end_group();
            stage.advance(1)?;
        }
        hierarchy.arcs = arcs;
        Ok(hierarchy)
    }

    pub(crate) fn write(file: &mut FileWriter<'_>, network: &RoadNetwork, hierarchy: &Hierarchy) -> Result<()> {
        let NodeOrder { high, node_of } = NodeOrder::new(network, hierarchy);
        let mut record = Vec::new();
        Structure::Ch.write(file, |out| {
            out.listed_table(|table| {
                for (id, vertex) in (0..).zip(network.vertices().chain(high.iter().copied())) {
                    record.clear();
                    match node_of[vertex as usize] {
                        node if node == id => encode(hierarchy, &node_of, vertex, &mut record),
                        node => record.put_varint(u64::from(node) << 1 | 1),
                    }
                    table.push(&record)?;
                }
                Ok(())
            })?;
            out.description.put_len(network.vertex_count());
            Ok(())
        })
    }
}

/// Which node each vertex is.
pub(crate) struct NodeOrder {
    /// The vertices of the nodes that follow the last vertex's number.
    pub high: SpillVec<Vertex>,
    pub node_of: SpillVec<NodeId>,
}

impl NodeOrder {
    pub fn new(network: &RoadNetwork, hierarchy: &Hierarchy) -> Self {
        let cells = &network.bisection.cells;
        let tier = |cell: usize| TIERS.iter().filter(|&&size| cells[cell].vertices.len() > size).count();
        let mut high_cells: Vec<usize> = (0..cells.len()).rev().filter(|&cell| tier(cell) > 0).collect();
        high_cells.sort_by_key(|&cell| tier(cell));
        let separator = |&cell: &usize| hierarchy.dissection.separators.of(cell as u32).iter().rev().copied();
        let high: SpillVec<Vertex> = high_cells.iter().flat_map(separator).collect();
        let mut node_of: SpillVec<NodeId> = network.vertices().collect();
        for (node, &vertex) in (network.vertices().end..).zip(&high) {
            node_of[vertex as usize] = node;
        }
        Self { high, node_of }
    }
}

fn encode(hierarchy: &Hierarchy, node_of: &[NodeId], vertex: Vertex, out: &mut Vec<u8>) {
    let mut last_node = node_of[vertex as usize];
    let mut last_depth = hierarchy.depth(vertex);
    out.put_varint(last_depth << 1);
    if last_node != vertex {
        out.put_varint(vertex);
    }
    for arc in hierarchy.arcs(vertex) {
        let node = node_of[arc.ancestor as usize];
        let depth = hierarchy.depth(arc.ancestor);
        out.put_varint(u64::from(last_depth - depth - 1) << 2 | arc_costs::tag(arc.costs));
        out.put_near(node, last_node);
        arc_costs::encode(arc.costs, out);
        last_node = node;
        last_depth = depth;
    }
}
