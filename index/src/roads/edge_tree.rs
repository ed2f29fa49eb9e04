//! An R-tree of edges, packed in bisection order, so that its shape is implicit and only boxes are stored.
//!
//! A leaf is the edges that one vertex is the tail of, and a node is 16 consecutive boxes of the level below. The
//! description holds the number of leaves (u32) and the root's box (6 × f64). The other levels lie from the top
//! down in one array, each box in 255ths of its parent's (6 × u8).

use std::ops::Range;

use rayon::prelude::*;
use wayside_storage::{Array, Encode, FileWriter, Parts, Reader, Result};

use super::boxes::{Coarse, Extents};
use crate::base::grid::{Grid, Xyz};
use crate::base::{Structure, Vertex, grid};
use crate::network::{RoadMap, RoadNetwork};

const FANOUT: u32 = 16;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RtreeNode {
    /// 0 for a leaf.
    level: u32,
    index: u32,
    pub extents: Extents,
}

impl RtreeNode {
    /// The tail of a leaf's edges; `None` for any other node.
    pub fn tail(&self) -> Option<Vertex> {
        (self.level == 0).then_some(self.index)
    }
}

/// The arithmetic of the implicit tree.
#[derive(Clone, Copy)]
struct RtreeShape {
    vertices: u32,
    root: RtreeNode,
}

impl RtreeShape {
    fn new(vertices: u32, extents: Extents) -> Self {
        let level = vertices.saturating_sub(1).max(1).ilog(FANOUT) + 1;
        Self { vertices, root: RtreeNode { level, index: 0, extents } }
    }

    fn width(&self, level: u32) -> u32 {
        self.vertices.div_ceil(1 << (level * FANOUT.ilog2()))
    }

    /// Where a node's children lie in the array, and the node that each box there stands for, unless it is empty.
    fn children(&self, node: &RtreeNode) -> (Range<u32>, impl Fn(u32, Coarse) -> Option<RtreeNode>) {
        let level = node.level - 1;
        let first = node.index * FANOUT;
        let level_start: u32 = (node.level..self.root.level).map(|level| self.width(level)).sum();
        let end = first.saturating_add(FANOUT).min(self.width(level));
        let child =
            move |at, coarse| Some(RtreeNode { level, index: at - level_start, extents: node.extents.refine(coarse)? });
        (level_start.saturating_add(first)..level_start.saturating_add(end), child)
    }
}

/// The tree, whether in memory during a build or on pages.
pub(crate) trait Boxes {
    fn root(&self) -> RtreeNode;
    fn for_each_child(&self, node: &RtreeNode, visit: impl FnMut(RtreeNode)) -> Result<()>;
}

pub struct EdgeTree {
    boxes: Vec<Coarse>,
    shape: RtreeShape,
}

fn leaf_extents(network: &RoadNetwork, tail: Vertex) -> Result<Extents> {
    let mut extents = Extents::EMPTY;
    for edge in network.edges.of(tail) {
        let line: Vec<Xyz> = network.line(edge)?.iter().map(|&point| network.grid.lift_stored(point)).collect();
        for pair in line.windows(2) {
            let margin = network.grid.bulge(grid::distance(pair[0], pair[1]));
            extents = extents.union(Extents::around(pair[0], margin)).union(Extents::around(pair[1], margin));
        }
    }
    Ok(extents)
}

impl EdgeTree {
    pub fn new(network: &RoadNetwork) -> Result<Self> {
        let vertices = if network.grid == Grid::Abstract { 0 } else { network.vertex_count() as u32 };
        let leaves = (0..vertices).into_par_iter().map(|tail| leaf_extents(network, tail));
        let mut levels = vec![leaves.collect::<Result<Vec<_>>>()?];
        let around = |boxes: &[Extents]| boxes.iter().copied().fold(Extents::EMPTY, Extents::union);
        while let Some(below) = levels.last().filter(|below| below.len() > FANOUT as usize) {
            levels.push(below.chunks(FANOUT as usize).map(around).collect());
        }
        let shape = RtreeShape::new(vertices, levels.last().map_or(Extents::EMPTY, |top| around(top)));
        // Each box is measured against its parent as readers will see it, rounding and all.
        let mut boxes = Vec::new();
        let mut parents = vec![shape.root.extents];
        for mut level in levels.into_iter().rev() {
            for (children, parent) in level.chunks_mut(FANOUT as usize).zip(&parents) {
                for child in children {
                    let coarse = parent.coarsen(child);
                    boxes.push(coarse);
                    *child = parent.refine(coarse).unwrap_or(Extents::EMPTY);
                }
            }
            parents = level;
        }
        Ok(Self { boxes, shape })
    }

    pub(crate) fn write(&self, file: &mut FileWriter<'_>) -> Result<()> {
        Structure::EdgeTree.write(file, |out| {
            out.description.put(self.shape.vertices);
            out.description.put(self.shape.root.extents);
            out.array(self.boxes.iter().copied())
        })
    }
}

impl Boxes for EdgeTree {
    fn root(&self) -> RtreeNode {
        self.shape.root
    }

    fn for_each_child(&self, node: &RtreeNode, mut visit: impl FnMut(RtreeNode)) -> Result<()> {
        let (range, child) = self.shape.children(node);
        for at in range {
            if let Some(child) = child(at, self.boxes[at as usize]) {
                visit(child);
            }
        }
        Ok(())
    }
}

pub(crate) struct StoredEdgeTree {
    shape: RtreeShape,
    boxes: Array<Coarse>,
}

impl StoredEdgeTree {
    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { shape: RtreeShape::new(parts.cursor.get()?, parts.cursor.get()?), boxes: parts.array()? })
    }

    pub fn root(&self) -> RtreeNode {
        self.shape.root
    }

    pub fn for_each_child(
        &self,
        reader: &Reader<'_>,
        node: &RtreeNode,
        mut visit: impl FnMut(RtreeNode),
    ) -> Result<()> {
        let (range, child) = self.shape.children(node);
        self.boxes.for_each(reader, range, |at, coarse| {
            if let Some(child) = child(at, coarse) {
                visit(child);
            }
        })
    }

    /// The tails of edges that may lie within `radius` of `centre`. Past `limit` vertices, an even sample of them.
    pub fn tails_around(&self, reader: &Reader<'_>, centre: Xyz, radius: f64, limit: usize) -> Result<Vec<Vertex>> {
        let mut nodes = vec![self.root()];
        for level in (0..self.root().level).rev() {
            let mut children = Vec::new();
            for node in &nodes {
                self.for_each_child(reader, node, |child| {
                    if child.extents.distance(centre) <= radius {
                        children.push(child);
                    }
                })?;
            }
            // About half of a node's leaves hold an edge.
            let vertices = children.len() * if level == 0 { 1 } else { FANOUT as usize / 2 };
            nodes = children.into_iter().step_by(vertices.div_ceil(limit.max(1)).max(1)).collect();
        }
        Ok(nodes.iter().filter_map(RtreeNode::tail).collect())
    }
}
