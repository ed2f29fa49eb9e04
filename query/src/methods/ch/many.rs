//! Costs to many goals, from one whole upward search. A node's exact cost is the least of its own upward cost and its
//! ancestors' exact costs plus their arcs, worked out when first needed and remembered.

use rustc_hash::FxHashMap;
use wayside_index::ch::{Ch, ChArc, NodeId};
use wayside_index::{Cost, Direction, INFINITE, Position, Reusable, Scratch, Vertex};

use super::Upward;
use crate::api::Result;
use crate::exec::{Context, CostOracle};

/// A node whose cost waits on those of higher nodes.
struct OpenNode {
    id: NodeId,
    depth: u32,
    /// The least cost so far.
    best: Cost,
    /// Where its unused arcs start in `Memo::arcs`.
    first_arc: usize,
}

#[derive(Default)]
struct Memo {
    exact: FxHashMap<NodeId, Cost>,
    /// The stack of a depth-first search up the hierarchy.
    open: Vec<OpenNode>,
    arcs: Vec<ChArc>,
}

impl Reusable for Memo {
    fn reset(&mut self) -> bool {
        self.exact.clear();
        self.open.clear();
        self.arcs.clear();
        self.exact.capacity() <= 1 << 14
    }
}

pub(crate) struct ManyOracle<'a> {
    cx: &'a Context<'a>,
    ch: &'a Ch,
    fixed: Position,
    upward: Upward<'a>,
    memo: Scratch<Memo>,
}

impl<'a> ManyOracle<'a> {
    pub fn new(cx: &'a Context<'a>, ch: &'a Ch, fixed: &Position, direction: Direction) -> Result<Self> {
        let mut upward = Upward::new(cx, ch, fixed, direction)?;
        for depth in (0..upward.ancestors().len()).rev() {
            upward.relax(depth, INFINITE, |_| {})?;
        }
        Ok(Self { cx, ch, fixed: *fixed, upward, memo: Scratch::default() })
    }

    fn vertex_cost(&mut self, vertex: Vertex) -> Result<Cost> {
        let memo = &mut *self.memo;
        let mut held = None;
        if let Some(&cost) = memo.exact.get(&vertex) {
            return Ok(cost);
        }
        let mut entering = Some(vertex);
        loop {
            if let Some(id) = entering.take() {
                let node = self.ch.node(&self.cx.view, &mut held, id)?;
                if memo.open.last().is_some_and(|below| node.depth >= below.depth) {
                    return Err(self.cx.view.inconsistent("the hierarchy has a cycle").into());
                }
                let shared =
                    self.upward.ancestors().get(node.depth as usize).filter(|ancestor| ancestor.node == node.id);
                let best = shared.map_or(INFINITE, |ancestor| ancestor.cost());
                memo.open.push(OpenNode { id, depth: node.depth, best, first_arc: memo.arcs.len() });
                node.for_each_arc(self.upward.direction.reversed(), |arc| memo.arcs.push(arc))?;
                self.cx.count("vertices_settled", 1);
            }
            let Some(OpenNode { id, best, first_arc, .. }) = memo.open.last_mut() else {
                return Ok(memo.exact[&vertex]);
            };
            while entering.is_none()
                && let Some(arc) = memo.arcs[*first_arc..].last()
            {
                match memo.exact.get(&arc.ancestor) {
                    None if arc.cost < *best => entering = Some(arc.ancestor),
                    known => {
                        *best = known.map_or(INFINITE, |cost| cost.saturating_add(arc.cost)).min(*best);
                        memo.arcs.pop();
                    }
                }
            }
            if entering.is_none() {
                memo.exact.insert(*id, *best);
                memo.open.pop();
            }
        }
    }
}

impl CostOracle for ManyOracle<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        let fixed = self.fixed;
        fixed.cost_by(self.upward.direction, other, |vertex| self.vertex_cost(vertex))
    }
}
