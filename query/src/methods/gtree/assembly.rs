//! The assembly-based method (the G-tree paper's section 4.1): costs climb from the source's leaf to the borders of
//! each ancestor, cross to a sibling, and descend to the goal's leaf. Each node's border costs are worked out once and
//! kept. Within the source's leaf, Dijkstra's search covers the paths that pass no border.

use std::ops::Range;

use smallvec::{SmallVec, smallvec};
use wayside_index::gtree::{Gtree, Node};
use wayside_index::{Cost, Direction, Expansion, INFINITE, NO_PARENT, Reusable, Scratch, Vertex, min_plus};

use crate::api::Result;
use crate::exec::Context;

/// A node that one assembly has read. The numbers mean nothing to another.
pub(super) type NodeId = usize;

pub(super) const ROOT: NodeId = 0;

struct LoadedNode {
    node: Node,
    parent: NodeId,
    /// Empty until they are read.
    children: Range<NodeId>,
    /// Where its border costs start, once they are known.
    costs: Option<usize>,
}

#[derive(Default)]
struct AssemblyMemory {
    nodes: Vec<LoadedNode>,
    costs: Vec<Cost>,
}

impl Reusable for AssemblyMemory {
    fn reset(&mut self) -> bool {
        self.nodes.clear();
        self.costs.clear();
        self.nodes.capacity() <= 1 << 14 && self.costs.capacity() <= 1 << 18
    }
}

/// A search in one direction from one or two seeds in one leaf, the *source leaf*.
pub(super) struct Assembly<'a> {
    cx: &'a Context<'a>,
    tree: &'a Gtree,
    direction: Direction,
    seeds: SmallVec<[(Vertex, Cost); 2]>,
    source_leaf: NodeId,
    memory: Scratch<AssemblyMemory>,
    /// Started when first needed.
    leaf_search: Option<Expansion>,
}

impl<'a> Assembly<'a> {
    pub fn new(cx: &'a Context<'a>, tree: &'a Gtree, direction: Direction, seed: Vertex, cost: Cost) -> Result<Self> {
        let mut memory = Scratch::<AssemblyMemory>::default();
        memory.nodes.push(LoadedNode { node: tree.root(&cx.view)?, parent: ROOT, children: 0..0, costs: Some(0) });
        let seeds = smallvec![(seed, cost)];
        let mut assembly = Self { cx, tree, direction, seeds, source_leaf: ROOT, memory, leaf_search: None };
        assembly.source_leaf = assembly.leaf_of(seed)?;
        Ok(assembly)
    }

    /// Adds a seed in the same leaf, before any cost is asked for.
    pub fn add_seed(&mut self, seed: Vertex, cost: Cost) {
        self.seeds.push((seed, cost));
    }

    #[inline]
    pub fn node(&self, id: NodeId) -> &Node {
        &self.memory.nodes[id].node
    }

    #[inline]
    pub fn source_leaf(&self) -> &Node {
        self.node(self.source_leaf)
    }

    #[inline]
    pub fn holds_source(&self, id: NodeId) -> bool {
        self.node(id).contains(self.seeds[0].0)
    }

    /// The children of a node that is not a leaf.
    #[inline]
    pub fn children(&mut self, id: NodeId) -> Result<Range<NodeId>> {
        let nodes = &mut self.memory.nodes;
        if nodes[id].children.is_empty() {
            let children = self.tree.children(&self.cx.view, &nodes[id].node)?;
            nodes[id].children = nodes.len()..nodes.len() + children.len();
            nodes.extend(children.iter().map(|&node| LoadedNode { node, parent: id, children: 0..0, costs: None }));
        }
        Ok(nodes[id].children.clone())
    }

    #[inline]
    pub fn child_with(&mut self, id: NodeId, vertex: Vertex) -> Result<NodeId> {
        let children = self.children(id)?;
        let before = self.memory.nodes[children.clone()].iter().filter(|child| child.node.vertices().end <= vertex);
        Ok(children.start + before.count())
    }

    /// The first node that is `wanted` from the root down to the leaf of `vertex`, or else that leaf.
    #[inline]
    pub fn find(&mut self, vertex: Vertex, wanted: impl Fn(&Node) -> bool) -> Result<NodeId> {
        if !self.node(ROOT).contains(vertex) {
            return Err(self.cx.view.inconsistent("something refers to a vertex that is not there").into());
        }
        let mut id = ROOT;
        while !self.node(id).is_leaf() && !wanted(self.node(id)) {
            id = self.child_with(id, vertex)?;
        }
        Ok(id)
    }

    fn leaf_of(&mut self, vertex: Vertex) -> Result<NodeId> {
        self.find(vertex, |_| false)
    }

    #[inline]
    pub fn border_costs(&mut self, id: NodeId) -> Result<&[Cost]> {
        let start = self.assemble(id)?;
        Ok(&self.memory.costs[start..][..self.node(id).borders()])
    }

    /// The cost of a node's nearest border: the least for entering it or, if it holds the source, for leaving it.
    pub fn nearest_border(&mut self, id: NodeId) -> Result<Cost> {
        Ok(self.border_costs(id)?.iter().copied().fold(INFINITE, Cost::min))
    }

    /// Makes a node's border costs known, and returns where they start.
    fn assemble(&mut self, id: NodeId) -> Result<usize> {
        let LoadedNode { node, parent, costs, .. } = self.memory.nodes[id];
        if let Some(start) = costs {
            return Ok(start);
        }
        if id == self.source_leaf {
            return self.assemble_source_leaf();
        }
        let Self { cx, tree, direction, .. } = *self;
        let seed = self.seeds[0].0;
        // The costs come from the node before this one on the tree's path from the source leaf.
        let (previous, step) = if self.holds_source(id) {
            let child = self.child_with(id, seed)?;
            (child, tree.up(self.node(child), direction))
        } else if self.holds_source(parent) {
            let sibling = self.child_with(parent, seed)?;
            (sibling, tree.across(self.node(sibling), &node, direction))
        } else {
            (parent, tree.down(&node, direction))
        };
        let from = self.assemble(previous)?;
        let from = from..from + self.node(previous).borders();
        let start = self.make_room(id);
        let (known, to) = self.memory.costs.split_at_mut(start);
        tree.take(&cx.view, step, &known[from], to)?;
        cx.count("matrix_operations", step.operations());
        self.memory.nodes[id].costs = Some(start);
        Ok(start)
    }

    fn assemble_source_leaf(&mut self) -> Result<usize> {
        let source_leaf = *self.source_leaf();
        let start = self.make_room(self.source_leaf);
        for &(seed, cost) in &self.seeds {
            let row = self.tree.row(&self.cx.view, &source_leaf, self.direction, seed)?;
            min_plus::relax(&mut self.memory.costs[start..], cost, &row);
            self.cx.count("matrix_operations", source_leaf.borders() as u64);
        }
        self.memory.nodes[self.source_leaf].costs = Some(start);
        Ok(start)
    }

    fn make_room(&mut self, id: NodeId) -> usize {
        let start = self.memory.costs.len();
        let borders = self.node(id).borders();
        self.memory.costs.resize(start + borders, INFINITE);
        start
    }

    pub fn cost(&mut self, vertex: Vertex) -> Result<Cost> {
        let leaf = self.leaf_of(vertex)?;
        self.cost_in(leaf, vertex)
    }

    /// The cost of a vertex that lies in `leaf`.
    pub fn cost_in(&mut self, leaf: NodeId, vertex: Vertex) -> Result<Cost> {
        let row = self.tree.row(&self.cx.view, self.node(leaf), self.direction.reversed(), vertex)?;
        self.cx.count("matrix_operations", self.node(leaf).borders() as u64);
        let by_border = min_plus::min_sum(self.border_costs(leaf)?, &row);
        if leaf != self.source_leaf {
            return Ok(by_border);
        }
        Ok(self.search_source_leaf(vertex, by_border)?.cost(vertex).min(by_border))
    }

    /// The path from a seed to `vertex`, whose cost is `cost`, if one that cheap stays inside the source leaf.
    pub fn path_inside_source_leaf(&mut self, vertex: Vertex, cost: Cost) -> Result<Option<Vec<Vertex>>> {
        let expansion = self.search_source_leaf(vertex, cost)?;
        Ok((expansion.cost(vertex) <= cost).then(|| expansion.path_to(vertex)))
    }

    /// Expands inside the source leaf until `goal` is settled or is sure to cost more than `limit`.
    fn search_source_leaf(&mut self, goal: Vertex, limit: Cost) -> Result<&Expansion> {
        let source_leaf = *self.source_leaf();
        let expansion = self.leaf_search.get_or_insert_with(|| {
            let mut expansion = Expansion::default();
            for &(seed, cost) in &self.seeds {
                expansion.offer(seed, cost, NO_PARENT);
            }
            expansion
        });
        while !expansion.is_settled(goal)
            && let Some((vertex, cost)) = expansion.settle(limit)
        {
            self.cx.count("vertices_settled", 1);
            self.cx.view.junction(vertex)?.for_each_link(|link| -> Result<()> {
                if source_leaf.contains(link.other) {
                    expansion.cross(&link, self.direction, vertex, cost);
                }
                Ok(())
            })?;
        }
        Ok(expansion)
    }
}
