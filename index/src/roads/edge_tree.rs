//! An R-tree of edges, packed in bisection order, so that its shape is implicit and only boxes are stored.
//!
//! A leaf is the edges whose tails are 8 consecutive vertices, and a node is 16 consecutive boxes of the level below.
//! The levels are stored from the top down in one array.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use wayside_storage::{Array, FileWriter, Parts, Result};

use crate::grid::{self, Grid, Xyz};
use crate::network::RoadNetwork;
use crate::{RoadMap, Structure, Vertex, View};

const LEAF_VERTICES: u32 = 8;
const FANOUT: u32 = 16;

/// A box in three dimensions, rounded outwards.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Extents {
    low: [f32; 3],
    high: [f32; 3],
}

impl Extents {
    const EMPTY: Self = Self { low: [f32::INFINITY; 3], high: [f32::NEG_INFINITY; 3] };

    fn around(point: Xyz, margin: f64) -> Self {
        Self {
            low: point.map(|part| ((part - margin) as f32).next_down()),
            high: point.map(|part| ((part + margin) as f32).next_up()),
        }
    }

    fn union(self, other: Self) -> Self {
        Self {
            low: [0, 1, 2].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1, 2].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    pub(super) fn holds(&self, inner: &Self) -> bool {
        (0..3).all(|axis| self.low[axis] <= inner.low[axis] && self.high[axis] >= inner.high[axis])
    }

    /// Infinite for an empty box.
    pub fn distance(&self, point: Xyz) -> f64 {
        let gap = |axis: usize| (f64::from(self.low[axis]) - point[axis]).max(point[axis] - f64::from(self.high[axis]));
        grid::distance([0, 1, 2].map(|axis| gap(axis).max(0.0)), [0.0; 3])
    }
}

/// A box of the tree: its level, 0 for a leaf, and its index in that level.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node {
    level: u32,
    index: u32,
}

/// The arithmetic of the implicit tree.
#[derive(Clone, Copy)]
pub struct Shape {
    vertices: u32,
}

impl Shape {
    pub fn new(vertices: u32) -> Self {
        Self { vertices }
    }

    fn width(self, level: u32) -> u32 {
        u64::from(self.vertices).div_ceil(u64::from(LEAF_VERTICES) * u64::from(FANOUT).pow(level)) as u32
    }

    /// It has no box of its own.
    pub fn root(self) -> Node {
        Node { level: (1..).find(|&level| self.width(level) <= 1).unwrap_or(1), index: 0 }
    }

    /// The tails of a leaf's edges; `None` for any other node.
    pub fn tails(self, node: Node) -> Option<Range<Vertex>> {
        let first = node.index * LEAF_VERTICES;
        (node.level == 0).then(|| first..first.saturating_add(LEAF_VERTICES).min(self.vertices))
    }

    /// Where a node's children lie in the array, and the first of them.
    fn children(self, node: Node) -> (Range<u32>, Node) {
        let first = Node { level: node.level - 1, index: node.index * FANOUT };
        let level_start: u32 = (node.level..self.root().level).map(|level| self.width(level)).sum();
        (level_start + first.index..level_start + (first.index + FANOUT).min(self.width(first.level)), first)
    }
}

pub struct EdgeTree {
    boxes: Vec<Extents>,
    shape: Shape,
}

impl EdgeTree {
    pub fn new(network: &RoadNetwork) -> Result<Self> {
        let shape = Shape::new(if network.grid == Grid::Abstract { 0 } else { network.vertex_count() as u32 });
        let leaf = |index| {
            let mut extents = Extents::EMPTY;
            for edge in
                shape.tails(Node { level: 0, index }).into_iter().flatten().flat_map(|tail| network.edges.of(tail))
            {
                let line: Vec<Xyz> = network.line(edge)?.iter().map(|&point| network.grid.lift_stored(point)).collect();
                for pair in line.windows(2) {
                    let margin = network.grid.bulge(grid::distance(pair[0], pair[1]));
                    extents = extents.union(Extents::around(pair[0], margin)).union(Extents::around(pair[1], margin));
                }
            }
            Ok(extents)
        };
        let mut levels = vec![(0..shape.width(0)).into_par_iter().map(leaf).collect::<Result<Vec<_>>>()?];
        for below in 0..shape.root().level as usize - 1 {
            let nodes = levels[below].chunks(FANOUT as usize);
            levels.push(nodes.map(|boxes| boxes.iter().copied().fold(Extents::EMPTY, Extents::union)).collect());
        }
        Ok(Self { boxes: levels.into_iter().rev().flatten().collect(), shape })
    }

    pub(super) fn for_each_child(&self, node: Node, mut visit: impl FnMut(Node, Extents)) {
        let (range, first) = self.shape.children(node);
        range
            .clone()
            .for_each(|at| visit(Node { index: first.index + at - range.start, ..first }, self.boxes[at as usize]));
    }

    pub(crate) fn write(&self, file: &mut FileWriter<'_>) -> Result<()> {
        Structure::EdgeTree.write(file, |out| out.array(self.boxes.iter().copied()))
    }
}

pub(crate) struct StoredEdgeTree(Array<Extents>);

impl StoredEdgeTree {
    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        parts.array().map(Self)
    }
}

impl View<'_> {
    pub(super) fn for_each_child_box(&self, node: Node, mut visit: impl FnMut(Node, Extents)) -> Result<()> {
        let (range, first) = Shape::new(self.summary().vertices).children(node);
        let start = range.start;
        self.layout.edge_tree.0.for_each(&self.reader, range, |at, extents| {
            visit(Node { index: first.index + at - start, ..first }, extents);
        })
    }

    /// The tails of edges that may lie within `radius` of `centre`. Past `limit` vertices, an even sample of them.
    pub fn tails_around(&self, centre: Xyz, radius: f64, limit: usize) -> Result<Vec<Vertex>> {
        let shape = Shape::new(self.summary().vertices);
        let mut nodes = vec![shape.root()];
        for _ in 0..shape.root().level {
            let mut children = Vec::new();
            for node in nodes {
                self.for_each_child_box(node, |child, extents| {
                    children.extend((extents.distance(centre) <= radius).then_some(child))
                })?;
            }
            let stride = (children.len() * LEAF_VERTICES as usize).div_ceil(limit.max(1)).max(1);
            nodes = children.into_iter().step_by(stride).collect();
        }
        Ok(nodes.into_iter().filter_map(|leaf| shape.tails(leaf)).flatten().collect())
    }
}
