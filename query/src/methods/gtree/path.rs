//! Path recovery from the matrices (the G-tree paper's section 5), as one walk from start to goal.
//!
//! On entering a node the walk finds the border that it will last leave by (the paper's FIND_BORDER), and does the same
//! in each smaller node down to the leaf. One matrix entry then tells whether a road is on a shortest path
//! (FIND_NEIGHBOR); for roads inside a leaf the answers are stored. A road is never taken just because it joins two
//! vertices of the path.
//!
//! Roads of cost 0 could lead the walk round in a circle, so it takes only roads that cost more. Where none of those is
//! on a shortest path, a search along the roads of cost 0 finds the vertex to go on from.

use smallvec::SmallVec;
use wayside_index::gtree::{Gtree, Node};
use wayside_index::{Cost, Direction, Expansion, INFINITE, Position, Vertex};

use super::GtreeOracle;
use super::assembly::{Assembly, NodeId};
use crate::api::{Error, Result};
use crate::exec::Context;
use crate::exec::Path;

pub(crate) fn path(cx: &Context<'_>, tree: &Gtree, from: &Position, to: &Position) -> Result<Option<Path>> {
    let mut assemblies = GtreeOracle::new(cx, tree, to, Direction::Backward)?.assemblies;
    let mut cost = from.direct(Direction::Forward, to);
    let mut best = None;
    for (first, before) in from.ends(Direction::Forward) {
        for (index, to_goal) in assemblies.iter_mut().enumerate() {
            let remaining = to_goal.cost(first)?;
            if before.saturating_add(remaining) < cost {
                cost = before + remaining;
                best = Some((index, first, remaining));
            }
        }
    }
    let Some((index, at, remaining)) = best else {
        return Ok((cost != INFINITE).then_some(Path::new(cost, Vec::new())));
    };
    let to_goal = assemblies.swap_remove(index);
    let walk = Walk { cx, tree, to_goal, at, remaining, exits: Vec::new(), passed: Vec::new(), to_borders: Vec::new() };
    Ok(Some(Path::new(cost, walk.run()?)))
}

/// The border by which the walk will last leave a node.
#[derive(Clone, Copy)]
struct Exit {
    id: NodeId,
    node: Node,
    border: usize,
    /// From there to the goal.
    beyond: Cost,
}

struct Walk<'a> {
    cx: &'a Context<'a>,
    tree: &'a Gtree,
    to_goal: Assembly<'a>,
    at: Vertex,
    /// The cost from `at` to the goal.
    remaining: Cost,
    /// Of the nodes that hold `at` but not the goal, largest first. A node that the walk leaves at `at` has
    /// no exit here, nor have the nodes below it.
    exits: Vec<Exit>,
    /// The vertices before `at`.
    passed: Vec<Vertex>,
    /// The costs from `at` to the borders of one node.
    to_borders: Vec<Cost>,
}

impl<'a> Walk<'a> {
    fn run(mut self) -> Result<Vec<Vertex>> {
        self.find_all_exits()?;
        while self.passed.len() < self.cx.view.summary().vertices as usize {
            if let Some(rest) = self.rest_from(self.at)? {
                self.passed.extend(rest.into_iter().rev());
                return Ok(self.passed);
            }
            self.cross_leaf()?;
            if !self.step()? {
                self.cross_zero_cost_roads()?;
            }
        }
        Err(self.no_such_path())
    }

    #[cold]
    fn no_such_path(&self) -> Error {
        self.cx.view.inconsistent("the G-tree holds a cost that no path has").into()
    }

    /// The rest of the path, backwards, if it stays inside the goal's leaf.
    #[inline]
    fn rest_from(&mut self, vertex: Vertex) -> Result<Option<Vec<Vertex>>> {
        if self.to_goal.source_leaf().contains(vertex) {
            self.to_goal.path_inside_source_leaf(vertex, self.remaining)
        } else {
            Ok(None)
        }
    }

    /// Finds the exits from a vertex that need not be a border.
    fn find_all_exits(&mut self) -> Result<()> {
        self.exits.clear();
        self.find_exits(Some(Assembly::new(self.cx, self.tree, Direction::Forward, self.at, 0)?))
    }

    /// The largest node that holds `vertex` but not the goal, or else the goal's leaf.
    fn outermost(&mut self, vertex: Vertex) -> Result<NodeId> {
        let goal = self.to_goal.source_leaf().vertices().start;
        self.to_goal.find(vertex, |node| !node.contains(goal))
    }

    /// Finds the exits of the nodes that the walk has just entered. The costs to their borders come from
    /// `from_here`, an assembly that starts at `at`. Without one, `at` must itself be a border of those nodes.
    fn find_exits(&mut self, mut from_here: Option<Assembly<'a>>) -> Result<()> {
        let view = &self.cx.view;
        let Self { tree, at, .. } = *self;
        let mut next = Some(match self.exits.last() {
            Some(above) => self.to_goal.child_with(above.id, at)?,
            None => self.outermost(at)?,
        });
        while let Some(id) = next.filter(|&id| !self.to_goal.holds_source(id)) {
            let node = *self.to_goal.node(id);
            next = if node.is_leaf() { None } else { Some(self.to_goal.child_with(id, at)?) };
            self.to_borders.clear();
            match (&mut from_here, next) {
                (Some(from_here), _) => {
                    let same_node = from_here.find(at, |other| other.depth() == node.depth())?;
                    self.to_borders.extend(from_here.border_costs(same_node)?);
                }
                (None, Some(child)) => {
                    let child = self.to_goal.node(child);
                    tree.costs_from_border(view, child, tree.border_number(view, child, at)?, &mut self.to_borders)?;
                }
                (None, None) => self.to_borders.extend(costs(&tree.row(view, &node, Direction::Forward, at)?)),
            }
            self.cx.count("matrix_operations", 2 * node.borders() as u64);
            let exit = match self.exits.last() {
                Some(above) => {
                    let onward = tree.costs_to_parent_border(view, &node, above.border)?;
                    last_on_path(
                        &self.to_borders,
                        costs(&onward).map(|cost| cost.saturating_add(above.beyond)),
                        self.remaining,
                    )
                }
                None => last_on_path(&self.to_borders, self.to_goal.border_costs(id)?.iter().copied(), self.remaining),
            };
            let Some((beyond, border)) = exit else { break };
            self.exits.push(Exit { id, node, border, beyond });
        }
        Ok(())
    }

    /// Goes as far towards the leaf's exit as its stored next hops lead.
    #[inline]
    fn cross_leaf(&mut self) -> Result<()> {
        let Some(&Exit { node, border, beyond, .. }) = self.exits.last().filter(|exit| exit.node.is_leaf()) else {
            return Ok(());
        };
        self.at = self.tree.follow_next_hops(&self.cx.view, &node, self.at, border, &mut self.passed)?;
        self.cx.count("matrix_operations", 1);
        let remaining = self.tree.cost_to_border(&self.cx.view, &node, self.at, border)?.saturating_add(beyond);
        self.remaining = self.remaining.min(remaining);
        Ok(())
    }

    /// Takes one road that costs more than 0 and is on a shortest path, if there is one.
    #[inline]
    fn step(&mut self) -> Result<bool> {
        let previous = self.passed.last().copied();
        let mut roads = SmallVec::<[(Vertex, Cost); 8]>::new();
        self.cx.view.junction(self.at)?.for_each_link(|link| -> Result<()> {
            if (1..=self.remaining).contains(&link.outgoing) && Some(link.other) != previous {
                roads.push((link.other, link.outgoing));
            }
            Ok(())
        })?;
        for (next, cost) in roads {
            let shared = self.exits.iter().take_while(|exit| exit.node.contains(next)).count();
            if self.cost_beyond(next, shared)? == self.remaining - cost {
                self.advance(next, cost);
                self.exits.truncate(shared);
                self.find_exits(None)?;
                return Ok(true);
            }
        }
        Ok(false)
    }

    #[inline]
    fn advance(&mut self, next: Vertex, cost: Cost) {
        self.passed.push(self.at);
        self.at = next;
        self.remaining -= cost;
    }

    /// The cost to the goal from a neighbour that lies in the first `shared` nodes of `exits`, through their exits.
    /// `INFINITE` if it lies in a node that the walk is in already.
    fn cost_beyond(&mut self, next: Vertex, shared: usize) -> Result<Cost> {
        let view = &self.cx.view;
        let tree = self.tree;
        let above = self.exits[..shared].last().copied();
        let id = match above {
            Some(above) if above.node.is_leaf() => return Ok(INFINITE),
            Some(above) => self.to_goal.child_with(above.id, next)?,
            None => self.outermost(next)?,
        };
        let node = *self.to_goal.node(id);
        if self.to_goal.holds_source(id) {
            return self.to_goal.cost_in(id, next);
        } else if node.contains(self.at) {
            return Ok(INFINITE);
        }
        let entry = tree.border_number(view, &node, next)?;
        let Some(above) = above else { return Ok(self.to_goal.border_costs(id)?[entry]) };
        self.cx.count("matrix_operations", 1);
        let onward = costs(&tree.costs_to_parent_border(view, &node, above.border)?).nth(entry);
        Ok(onward.unwrap_or(INFINITE).saturating_add(above.beyond))
    }

    /// Follows roads of cost 0 until the path can end inside the goal's leaf, or go on by a road that costs more.
    #[cold]
    fn cross_zero_cost_roads(&mut self) -> Result<()> {
        let mut search = Expansion::from(&Position::vertex(self.at), Direction::Forward);
        while let Some((vertex, _)) = search.step(&self.cx.view, Direction::Forward, 0)? {
            self.cx.count("vertices_settled", 1);
            let mut onward = None;
            self.cx.view.junction(vertex)?.for_each_link(|link| -> Result<()> {
                let cost = link.outgoing;
                if (1..=self.remaining).contains(&cost) && self.to_goal.cost(link.other)? == self.remaining - cost {
                    onward = Some((link.other, cost));
                }
                Ok(())
            })?;
            let is_nearly_there = self.rest_from(vertex)?.is_some();
            if is_nearly_there || onward.is_some() {
                for next in search.path_to(vertex).into_iter().skip(1) {
                    self.advance(next, 0);
                }
                if !is_nearly_there && let Some((next, cost)) = onward {
                    self.advance(next, cost);
                }
                return self.find_all_exits();
            }
        }
        Err(self.no_such_path())
    }
}

#[inline]
fn costs(stored: &[u8]) -> impl Iterator<Item = Cost> {
    stored.as_chunks().0.iter().map(|&cost| Cost::from_le_bytes(cost))
}

/// Of the borders on a path that costs `total`, the one nearest the goal, as (cost beyond it, its number). `None` if
/// none is nearer than the path's start.
#[inline]
fn last_on_path(to_borders: &[Cost], beyond: impl Iterator<Item = Cost>, total: Cost) -> Option<(Cost, usize)> {
    let on_path =
        to_borders.iter().zip(beyond).enumerate().filter(|&(_, (to, beyond))| to.saturating_add(beyond) == total);
    on_path.map(|(border, (_, beyond))| (beyond, border)).min().filter(|&(beyond, _)| beyond < total)
}
