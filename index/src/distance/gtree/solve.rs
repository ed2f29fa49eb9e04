//! Works out the matrices. First, from the leaves up, come the costs between each node's borders by paths that stay
//! inside it (the paper's section 6.1). A shortest path may leave a node and come back, so then, from the root down,
//! each node is solved again with the global costs between its borders as shortcuts.
//!
//! Only the costs between each node's borders are held throughout.

use rayon::prelude::*;
use wayside_storage::Result;

use super::Node;
use super::blocks::NO_HOP;
use super::shape::Shape;
use crate::base::{Cost, Costed, Direction, Graph, INFINITE, Monitor, Vertex, min_plus};
use crate::network::Arcs;

/// Nodes solved between writes.
const BATCH: usize = 128;
/// A matrix with more rows is worth sharing between threads.
const PARALLEL_ROWS: usize = 512;

/// Costs between all pairs of some vertices.
#[derive(Default)]
struct CostMatrix {
    size: usize,
    costs: Vec<Cost>,
}

impl CostMatrix {
    fn get(&self, direction: Direction, start: usize, goal: usize) -> Cost {
        let (from, to) = direction.pick((start, goal), (goal, start));
        self.costs[from * self.size + to]
    }

    fn lower(&mut self, from: usize, to: usize, cost: Cost) {
        let known = &mut self.costs[from * self.size + to];
        *known = cost.min(*known);
    }

    fn submatrix(&self, picked: &[usize]) -> Self {
        let row = |&from: &usize| picked.iter().map(move |&to| self.get(Direction::Forward, from, to));
        Self { size: picked.len(), costs: picked.iter().flat_map(row).collect() }
    }

    /// Takes the costs of `part`, which is over the `picked` vertices, where they are lower.
    fn add_shortcuts(&mut self, picked: &[usize], part: &Self) {
        for (&from, row) in picked.iter().zip(part.costs.chunks(part.size.max(1))) {
            for (&to, &cost) in picked.iter().zip(row) {
                self.lower(from, to, cost);
            }
        }
    }

    /// Floyd and Warshall's closure.
    fn close(&mut self, monitor: &Monitor) -> Result<()> {
        for via in 0..self.size {
            let onward = self.costs[via * self.size..][..self.size].to_vec();
            let relax = |row: &mut [Cost]| match row[via] {
                INFINITE => {}
                cost => min_plus::relax(row, cost, bytemuck::cast_slice(&onward)),
            };
            if self.size > PARALLEL_ROWS {
                monitor.interrupt.check()?;
                self.costs.par_chunks_mut(self.size).with_min_len(PARALLEL_ROWS / 4).for_each(relax);
            } else {
                self.costs.chunks_mut(self.size).for_each(relax);
            }
        }
        Ok(())
    }
}

struct Solver<'a> {
    shape: &'a Shape,
    arcs: &'a Arcs,
    monitor: &'a Monitor,
    /// Between the borders of each node: by paths inside it at first, and global once its parent is refined.
    between_borders: Vec<CostMatrix>,
}

/// Gives `visit` every node but the root, in order, with its run.
pub(super) fn for_each_run(
    shape: &Shape,
    arcs: &Arcs,
    monitor: &Monitor,
    mut visit: impl FnMut(&Node, &[u32]) -> Result<()>,
) -> Result<()> {
    let levels = shape.levels();
    let stage = monitor.stage("G-tree matrices", 2 * (shape.nodes.len() - 1));
    let between_borders = shape.nodes.iter().map(|_| CostMatrix::default()).collect();
    let mut solver = Solver { shape, arcs, monitor, between_borders };
    for level in levels[1..].iter().rev() {
        let inside = level.clone().into_par_iter().map(|number| stage.advance(1).and_then(|()| solver.inside(number)));
        for (number, matrix) in level.clone().zip(inside.collect::<Result<Vec<_>>>()?) {
            solver.between_borders[number] = matrix;
        }
    }
    for level in levels {
        let parents: Vec<usize> = level.filter(|&number| !shape.nodes[number].is_leaf()).collect();
        for batch in parents.chunks(BATCH) {
            let solved: Vec<_> = batch.par_iter().map(|&parent| solver.refine(parent)).collect::<Result<_>>()?;
            let children = batch.iter().flat_map(|&parent| shape.nodes[parent].child_numbers());
            for (child, (matrix, run)) in children.zip(solved.into_iter().flatten()) {
                solver.between_borders[child] = matrix;
                visit(&shape.nodes[child], &run)?;
                stage.advance(1)?;
            }
        }
    }
    Ok(())
}

impl Solver<'_> {
    fn directions(&self) -> &'static [Direction] {
        if self.arcs.is_symmetric() { &[Direction::Forward] } else { &[Direction::Forward, Direction::Backward] }
    }

    /// The arcs inside a leaf, with its vertices numbered from 0.
    fn subgraph(&self, leaf: &Node, direction: Direction) -> Graph {
        let graph = self.arcs.graph(direction);
        let arcs = leaf.vertices().flat_map(|vertex| {
            let inside = graph.of(vertex).iter().filter(|&&(other, _)| leaf.contains(other));
            inside.map(move |&(other, cost)| (vertex - leaf.start, (other - leaf.start, cost)))
        });
        Graph::new(leaf.vertices().len(), arcs)
    }

    /// Between a node's borders, by paths that stay inside it.
    fn inside(&self, number: usize) -> Result<CostMatrix> {
        let node = &self.shape.nodes[number];
        let borders = &self.shape.borders[number];
        if !node.is_leaf() {
            let (matrix, node_borders) = self.between_members(number)?;
            return Ok(matrix.submatrix(&node_borders));
        }
        let graph = self.subgraph(node, Direction::Forward);
        let row = |from: &Vertex| {
            let costs = graph.costs_from(from - node.start);
            borders.iter().map(move |to| costs[(to - node.start) as usize])
        };
        Ok(CostMatrix { size: borders.len(), costs: borders.iter().flat_map(row).collect() })
    }

    /// The closure of all that is known so far between a node's members, and which of those are borders of the node.
    fn between_members(&self, number: usize) -> Result<(CostMatrix, Vec<usize>)> {
        let children = self.shape.nodes[number].child_numbers();
        let members = self.shape.borders[children.clone()].concat();
        let member = |vertex: &Vertex| members.binary_search(vertex).ok();
        let mut matrix = CostMatrix { size: members.len(), costs: vec![INFINITE; members.len().pow(2)] };
        for child in children {
            matrix.add_shortcuts(&Vec::from_iter(self.shape.nodes[child].members()), &self.between_borders[child]);
        }
        for (from, &vertex) in members.iter().enumerate() {
            for (other, cost) in self.arcs.graph(Direction::Forward).of(vertex) {
                if let Some(to) = member(other) {
                    matrix.lower(from, to, *cost);
                }
            }
        }
        let node_borders: Vec<usize> = self.shape.borders[number].iter().filter_map(member).collect();
        matrix.add_shortcuts(&node_borders, &self.between_borders[number]);
        matrix.close(self.monitor)?;
        Ok((matrix, node_borders))
    }

    /// For each child, the global costs between its borders, and its run. The parent's must be global already.
    fn refine(&self, parent: usize) -> Result<Vec<(CostMatrix, Vec<u32>)>> {
        let (matrix, parent_borders) = self.between_members(parent)?;
        let children = self.shape.nodes[parent].child_numbers();
        let solve = |number: usize| {
            let child = &self.shape.nodes[number];
            let between_borders = matrix.submatrix(&Vec::from_iter(child.members()));
            // The blocks follow in the order that the module's layout gives.
            let mut run = self.shape.borders[number].clone();
            if child.is_leaf() {
                for &direction in self.directions() {
                    self.append_rows(number, &between_borders, direction, &mut run);
                }
            }
            for &direction in self.directions() {
                for &goal in &parent_borders {
                    run.extend(child.members().map(|start| matrix.get(direction, start, goal)));
                }
            }
            let is_stored = |&sibling: &usize| sibling > number || (sibling < number && !self.arcs.is_symmetric());
            for sibling in children.clone().filter(is_stored) {
                for from in child.members() {
                    run.extend(&matrix.costs[from * matrix.size..][self.shape.nodes[sibling].members()]);
                }
            }
            if !child.is_leaf() {
                return (between_borders, run);
            }
            let next_hops = self.next_hops(child, &run[child.borders()..]);
            for pair in next_hops.chunks(2) {
                let second = pair.get(1).copied().unwrap_or(0);
                run.push(u32::from(pair[0]) | u32::from(second) << 16);
            }
            // A leaf has no children to refine, so its matrix is not kept.
            (CostMatrix::default(), run)
        };
        Ok(children.clone().into_par_iter().map(solve).collect())
    }

    /// Appends the global costs between a leaf's vertices and its borders.
    ///
    /// A shortest path to a border may leave the leaf, but only through some border. So a search inside the leaf is
    /// enough, if it starts from every border with that border's global cost.
    fn append_rows(&self, number: usize, between_borders: &CostMatrix, direction: Direction, run: &mut Vec<u32>) {
        let leaf = &self.shape.nodes[number];
        let borders = &self.shape.borders[number];
        let graph = self.subgraph(leaf, direction.reversed());
        let first = run.len();
        run.resize(first + leaf.vertices().len() * borders.len(), INFINITE);
        for goal in 0..borders.len() {
            let seed = |(start, vertex): (usize, &Vertex)| {
                (vertex - leaf.start, Costed::new(between_borders.get(direction, start, goal), 0))
            };
            for (vertex, found) in graph.search(borders.iter().enumerate().map(seed), |_, _| true).iter().enumerate() {
                run[first + vertex * borders.len() + goal] = found.cost();
            }
        }
    }

    /// The paper's FIND_NEIGHBOR for each border and vertex of a leaf, read off its forward `rows`.
    fn next_hops(&self, leaf: &Node, rows: &[Cost]) -> Vec<u16> {
        let graph = self.subgraph(leaf, Direction::Forward);
        let mut next_hops = Vec::with_capacity(leaf.borders() * leaf.vertices().len());
        for border in 0..leaf.borders() {
            let to_border = |vertex: Vertex| u64::from(rows[vertex as usize * leaf.borders() + border]);
            for vertex in 0..leaf.end - leaf.start {
                // Arcs of cost 0 are left out, since hops along them could go round in a circle.
                let is_on_shortest_path = |&&(next, cost): &&(Vertex, Cost)| {
                    cost > 0 && u64::from(cost) + to_border(next) == to_border(vertex)
                };
                let arc = graph.of(vertex).iter().find(is_on_shortest_path);
                next_hops.push(arc.map_or(NO_HOP, |&(next, _)| next as u16));
            }
        }
        next_hops
    }
}
