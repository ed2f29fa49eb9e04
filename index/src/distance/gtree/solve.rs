//! Works out the matrices. First, from the leaves up, come the costs between each node's borders by ways that stay
//! inside it (the paper's section 6.1). A cheapest way may leave a node and come back, so then, from the root down,
//! each node is solved again with the true costs between its borders as shortcuts.
//!
//! Only the costs between each node's own borders are held throughout.

use rayon::prelude::*;
use wayside_storage::Result;

use super::Node;
use super::blocks::NO_TURN;
use super::shape::Shape;
use crate::base::{Cost, Costed, Direction, Graph, INFINITE, Monitor, Vertex, min_plus};
use crate::network::Arcs;

/// Nodes solved between writes.
const BATCH: usize = 128;
/// A matrix with more rows is worth sharing between threads.
const PARALLEL_ROWS: usize = 512;

/// Costs between all pairs of some vertices.
#[derive(Default)]
struct Square {
    side: usize,
    costs: Vec<Cost>,
}

impl Square {
    fn get(&self, direction: Direction, start: usize, goal: usize) -> Cost {
        let (from, to) = direction.pick((start, goal), (goal, start));
        self.costs[from * self.side + to]
    }

    fn lower(&mut self, from: usize, to: usize, cost: Cost) {
        let known = &mut self.costs[from * self.side + to];
        *known = cost.min(*known);
    }

    fn part(&self, picked: &[usize]) -> Self {
        let row = |&from: &usize| picked.iter().map(move |&to| self.get(Direction::Forward, from, to));
        Self { side: picked.len(), costs: picked.iter().flat_map(row).collect() }
    }

    /// Takes the costs of `part`, which is over the `picked` vertices, where they are lower.
    fn add_shortcuts(&mut self, picked: &[usize], part: &Self) {
        for (&from, row) in picked.iter().zip(part.costs.chunks(part.side.max(1))) {
            picked.iter().zip(row).for_each(|(&to, &cost)| self.lower(from, to, cost));
        }
    }

    /// Floyd and Warshall's closure.
    fn close(&mut self, monitor: &Monitor) -> Result<()> {
        for via in 0..self.side {
            let onward = self.costs[via * self.side..][..self.side].to_vec();
            let relax = |row: &mut [Cost]| match row[via] {
                INFINITE => {}
                cost => min_plus::relax(row, cost, bytemuck::cast_slice(&onward)),
            };
            if self.side > PARALLEL_ROWS {
                monitor.interrupt.check()?;
                self.costs.par_chunks_mut(self.side).with_min_len(PARALLEL_ROWS / 4).for_each(relax);
            } else {
                self.costs.chunks_mut(self.side).for_each(relax);
            }
        }
        Ok(())
    }
}

struct Solver<'a> {
    shape: &'a Shape,
    arcs: &'a Arcs,
    monitor: &'a Monitor,
    /// Between the borders of each node: by ways inside it, until its parent has been solved for good.
    between_borders: Vec<Square>,
}

/// Gives `visit` every node but the root, in order, with its run.
pub(super) fn for_each_run(
    shape: &Shape,
    arcs: &Arcs,
    monitor: &Monitor,
    mut visit: impl FnMut(&Node, &[u32]) -> Result<()>,
) -> Result<()> {
    let (levels, stage) = (shape.levels(), monitor.stage("G-tree matrices", 2 * (shape.nodes.len() - 1)));
    let between_borders = shape.nodes.iter().map(|_| Square::default()).collect();
    let mut solver = Solver { shape, arcs, monitor, between_borders };
    for level in levels[1..].iter().rev() {
        let inside = level.clone().into_par_iter().map(|number| stage.advance(1).and_then(|()| solver.inside(number)));
        for (number, square) in level.clone().zip(inside.collect::<Result<Vec<_>>>()?) {
            solver.between_borders[number] = square;
        }
    }
    for level in levels {
        let parents: Vec<usize> = level.filter(|&number| !shape.nodes[number].is_leaf()).collect();
        for batch in parents.chunks(BATCH) {
            let solved: Vec<_> = batch.par_iter().map(|&parent| solver.refine(parent)).collect::<Result<_>>()?;
            let children = batch.iter().flat_map(|&parent| shape.nodes[parent].child_numbers());
            for (child, (square, run)) in children.zip(solved.into_iter().flatten()) {
                solver.between_borders[child] = square;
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

    /// A leaf's own arcs, with its vertices numbered from 0.
    fn subgraph(&self, leaf: &Node, direction: Direction) -> Graph {
        let graph = self.arcs.graph(direction);
        let arcs = leaf.vertices().flat_map(|vertex| {
            let inside = graph.of(vertex).iter().filter(|&&(other, _)| leaf.contains(other));
            inside.map(move |&(other, cost)| (vertex - leaf.start, (other - leaf.start, cost)))
        });
        Graph::new(leaf.vertices().len(), arcs)
    }

    /// Between a node's borders, by ways that stay inside it.
    fn inside(&self, number: usize) -> Result<Square> {
        let (node, borders) = (&self.shape.nodes[number], &self.shape.borders[number]);
        if !node.is_leaf() {
            return self.between_members(number).map(|(square, own_borders)| square.part(&own_borders));
        }
        let graph = self.subgraph(node, Direction::Forward);
        let row = |from: &Vertex| {
            let costs = graph.costs_from(from - node.start);
            borders.iter().map(move |to| costs[(to - node.start) as usize])
        };
        Ok(Square { side: borders.len(), costs: borders.iter().flat_map(row).collect() })
    }

    /// The closure of all that is known so far between a node's members, and which of those are its own borders.
    fn between_members(&self, number: usize) -> Result<(Square, Vec<usize>)> {
        let children = self.shape.nodes[number].child_numbers();
        let members = self.shape.borders[children.clone()].concat();
        let member = |vertex: &Vertex| members.binary_search(vertex).ok();
        let mut square = Square { side: members.len(), costs: vec![INFINITE; members.len().pow(2)] };
        for child in children {
            square.add_shortcuts(&Vec::from_iter(self.shape.nodes[child].members()), &self.between_borders[child]);
        }
        for (from, &vertex) in members.iter().enumerate() {
            for (other, cost) in self.arcs.graph(Direction::Forward).of(vertex) {
                member(other).into_iter().for_each(|to| square.lower(from, to, *cost));
            }
        }
        let own_borders: Vec<usize> = self.shape.borders[number].iter().filter_map(member).collect();
        square.add_shortcuts(&own_borders, &self.between_borders[number]);
        square.close(self.monitor)?;
        Ok((square, own_borders))
    }

    /// For each child of a node whose own borders' costs are true: the true costs between its borders, and its run.
    fn refine(&self, parent: usize) -> Result<Vec<(Square, Vec<u32>)>> {
        let (square, parent_borders) = self.between_members(parent)?;
        let children = self.shape.nodes[parent].child_numbers();
        let solve = |number: usize| {
            let (child, mut run) = (&self.shape.nodes[number], self.shape.borders[number].clone());
            let own = square.part(&Vec::from_iter(child.members()));
            for &direction in self.directions().iter().filter(|_| child.is_leaf()) {
                self.append_rows(number, &own, direction, &mut run);
            }
            for &direction in self.directions() {
                for &goal in &parent_borders {
                    run.extend(child.members().map(|start| square.get(direction, start, goal)));
                }
            }
            let is_stored = |&sibling: &usize| sibling > number || (sibling < number && !self.arcs.is_symmetric());
            for sibling in children.clone().filter(is_stored) {
                for from in child.members() {
                    run.extend(&square.costs[from * square.side..][self.shape.nodes[sibling].members()]);
                }
            }
            if child.is_leaf() {
                let turns = self.turns(child, &run[child.borders()..]);
                run.extend(
                    turns.chunks(2).map(|pair| u32::from(pair[0]) | u32::from(*pair.get(1).unwrap_or(&0)) << 16),
                );
            }
            (if child.is_leaf() { Square::default() } else { own }, run)
        };
        Ok(children.clone().into_par_iter().map(solve).collect())
    }

    /// A way to a border stays inside the leaf until it first meets one, so a search back from all of them is true.
    fn append_rows(&self, number: usize, between_borders: &Square, direction: Direction, run: &mut Vec<u32>) {
        let (leaf, borders) = (&self.shape.nodes[number], &self.shape.borders[number]);
        let (graph, first) = (self.subgraph(leaf, direction.reversed()), run.len());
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
    fn turns(&self, leaf: &Node, rows: &[Cost]) -> Vec<u16> {
        let graph = &self.subgraph(leaf, Direction::Forward);
        let turn = |border: usize, vertex: Vertex| {
            let left = |vertex: Vertex| u64::from(rows[vertex as usize * leaf.borders() + border]);
            let leads_on = |&&(next, cost): &&(Vertex, Cost)| cost > 0 && u64::from(cost) + left(next) == left(vertex);
            graph.of(vertex).iter().find(leads_on).map_or(NO_TURN, |&(next, _)| next as u16)
        };
        (0..leaf.borders())
            .flat_map(|border| (0..leaf.end - leaf.start).map(move |vertex| turn(border, vertex)))
            .collect()
    }
}
