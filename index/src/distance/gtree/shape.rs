//! The tree in memory: which vertices each node has, and which of them are borders.

use std::ops::Range;

use rayon::prelude::*;
use wayside_storage::{Error, Result};

use super::Node;
use crate::base::{Direction, Vertex};
use crate::network::{Arcs, Bisection};

/// The most members of one node, whose matrix then takes 1 GiB to build.
const MAX_MEMBERS: usize = 1 << 14;

pub(super) struct Shape {
    /// Level by level.
    pub nodes: Vec<Node>,
    /// Those of each node, ascending.
    pub borders: Vec<Vec<Vertex>>,
}

/// Nodes that know only their vertices, children and depth.
pub(super) fn outline(bisection: &Bisection, fanout: u32, leaf_size: u32) -> Vec<Node> {
    let node =
        |vertices: Range<Vertex>, depth| Node { start: vertices.start, end: vertices.end, depth, ..Node::default() };
    let vertices = |cell: usize| bisection.cells[cell].vertices.clone();
    let mut nodes = vec![node(vertices(0), 0)];
    // For each node, the cell of the bisection that it lies in.
    let mut cells = vec![0];
    let mut next = 0;
    while let Some(&Node { start, end, depth, .. }) = nodes.get(next) {
        let first_child = nodes.len();
        let cell = cells[next];
        if end - start > leaf_size && bisection.halves(cell).is_some() {
            // A node that is nearly a leaf is cut no finer than it must be.
            let divide = |count: u32| bisection.divide(cell, count as usize);
            let are_leaves = |parts: &Vec<usize>| parts.iter().all(|&part| vertices(part).len() <= leaf_size as usize);
            let parts = (2..fanout).map(divide).find(are_leaves).unwrap_or_else(|| divide(fanout));
            nodes.extend(parts.iter().map(|&part| node(vertices(part), depth + 1)));
            cells.extend(parts);
        } else if end - start > leaf_size {
            // The bisection stops at a few vertices, which may still be too many.
            let child_size = (end - start).div_ceil(fanout).max(leaf_size);
            let starts = (start..end).step_by(child_size as usize);
            nodes.extend(starts.map(|start| node(start..end.min(start.saturating_add(child_size)), depth + 1)));
            cells.resize(nodes.len(), cell);
        }
        if nodes.len() > first_child {
            nodes[next].first_child = first_child as u32;
            nodes[next].children = (nodes.len() - first_child) as u16;
        }
        next += 1;
    }
    nodes
}

impl Shape {
    /// Finds the borders of an outline, and lays out each node's run.
    pub fn new(mut nodes: Vec<Node>, arcs: &Arcs) -> Result<Self> {
        let graphs = [Direction::Forward, Direction::Backward].map(|direction| arcs.graph(direction));
        let is_border = |node: &Node, vertex: Vertex| {
            graphs.iter().any(|graph| graph.of(vertex).iter().any(|&(other, _)| !node.contains(other)))
        };
        let borders: Vec<Vec<Vertex>> =
            nodes.par_iter().map(|node| node.vertices().filter(|&vertex| is_border(node, vertex)).collect()).collect();
        let mut offset = 0;
        for parent in 0..nodes.len() {
            let children = nodes[parent].child_numbers();
            let members: usize = borders[children.clone()].iter().map(Vec::len).sum();
            if members > MAX_MEMBERS {
                let what = "the number of borders in one G-tree node (lower gtree_fanout, or leave the index out)";
                return Err(Error::Limit { what, limit: MAX_MEMBERS as u64 });
            }
            let mut first_member = 0;
            for child in children {
                let borders = borders[child].len() as u16;
                let parent_borders = nodes[parent].borders;
                let parent_members = members as u16;
                nodes[child] = Node { offset, borders, parent_borders, first_member, parent_members, ..nodes[child] };
                offset = nodes[child].run_end(arcs.is_symmetric());
                first_member += borders;
            }
        }
        Ok(Self { nodes, borders })
    }

    /// The steps that it takes to solve every node's matrix once.
    pub fn closure_steps(&self) -> u64 {
        let members = |node: &Node| self.borders[node.child_numbers()].iter().map(Vec::len).sum::<usize>() as u64;
        self.nodes.iter().map(|node| members(node).pow(3)).fold(0, u64::saturating_add)
    }

    /// The numbers of the nodes of each depth.
    pub fn levels(&self) -> Vec<Range<usize>> {
        let mut end = 0;
        let level = |nodes: &[Node]| {
            end += nodes.len();
            end - nodes.len()..end
        };
        self.nodes.chunk_by(|a, b| a.depth == b.depth).map(level).collect()
    }
}
