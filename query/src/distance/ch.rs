//! Costs and paths from the contraction hierarchy.
//!
//! An upward search meets only ancestors, and each has a depth of its own, so it is one sweep over an array by depth,
//! with no queue.

use rustc_hash::FxHashMap;
use wayside_index::ch::{Ch, ChArc, ChPaths, NodeId};
use wayside_index::{Cost, Direction, INFINITE, Position, Reusable, Scratch, Vertex};

use super::{CostOracle, Path};
use crate::Result;
use crate::context::Context;

const SEED: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Ancestor {
    cost: Cost,
    node: NodeId,
    /// The depth that it was reached from.
    via: u32,
    /// Known once the sweep has passed it.
    vertex: Vertex,
}

const UNREACHED: Ancestor = Ancestor { cost: INFINITE, node: NodeId::MAX, via: SEED, vertex: 0 };

#[derive(Default)]
struct Ancestors(Vec<Ancestor>);

impl Reusable for Ancestors {
    fn reset(&mut self) -> bool {
        self.0.clear();
        true
    }
}

struct Upward {
    by_depth: Scratch<Ancestors>,
    direction: Direction,
}

impl Upward {
    fn seeded(cx: &Context<'_>, ch: &Ch, start: &Position, direction: Direction) -> Result<Self> {
        let (mut by_depth, mut held) = (Scratch::<Ancestors>::default(), None);
        for (vertex, cost) in start.ends(direction) {
            let node = ch.node(&cx.view, &mut held, vertex)?;
            let (depth, len) = (node.depth as usize, by_depth.0.len());
            by_depth.0.resize(len.max(depth + 1), UNREACHED);
            if cost < by_depth.0[depth].cost {
                by_depth.0[depth] = Ancestor { cost, node: node.id, via: SEED, vertex };
            }
        }
        Ok(Self { by_depth, direction })
    }

    /// Relaxes the arcs of the ancestor at `depth`, if it was reached for less than `bound`.
    #[inline]
    fn relax<'a>(
        &mut self,
        cx: &Context<'a>,
        ch: &Ch,
        held: &mut Option<wayside_storage::Bytes<'a>>,
        depth: usize,
        bound: Cost,
    ) -> Result<()> {
        let ancestors = &mut self.by_depth.0[..];
        let Some(own) = ancestors.get_mut(depth).filter(|own| own.cost < bound) else { return Ok(()) };
        let (node, base) = (ch.node(&cx.view, held, own.node)?, own.cost);
        own.vertex = node.vertex;
        cx.count("vertices_settled", 1);
        let higher = &mut ancestors[..depth];
        node.for_each_arc(self.direction, |arc| {
            let cost = base.saturating_add(arc.cost);
            if let Some(ancestor) = higher.get_mut(arc.depth as usize) {
                ancestor.node = arc.ancestor;
                ancestor.via = std::hint::select_unpredictable(cost < ancestor.cost, depth as u32, ancestor.via);
                ancestor.cost = ancestor.cost.min(cost);
            }
        })?;
        Ok(())
    }

    /// The vertices from the one at `depth` down to a seed.
    fn descent(&self, depth: usize) -> impl Iterator<Item = Vertex> {
        let ancestors = &self.by_depth.0;
        std::iter::successors(ancestors.get(depth), |own| ancestors.get(own.via as usize)).map(|own| own.vertex)
    }
}

/// Both searches, their least cost, and the depth where they meet unless the direct way is as good.
fn meet(cx: &Context<'_>, ch: &Ch, from: &Position, to: &Position) -> Result<([Upward; 2], Cost, Option<usize>)> {
    let mut searches =
        [Upward::seeded(cx, ch, from, Direction::Forward)?, Upward::seeded(cx, ch, to, Direction::Backward)?];
    let (mut best, mut top, mut held) = (from.direct(Direction::Forward, to), None, [None, None]);
    for depth in (0..searches[0].by_depth.0.len().max(searches[1].by_depth.0.len())).rev() {
        let bound = best;
        if let [Some(up), Some(down)] = searches.each_ref().map(|search| search.by_depth.0.get(depth))
            && up.node == down.node
            && up.cost.saturating_add(down.cost) < best
        {
            (best, top) = (up.cost + down.cost, Some(depth));
        }
        for (search, held) in searches.iter_mut().zip(&mut held) {
            search.relax(cx, ch, held, depth, bound)?;
        }
    }
    Ok((searches, best, top))
}

pub(super) fn cost(cx: &Context<'_>, ch: &Ch, from: &Position, to: &Position) -> Result<Cost> {
    meet(cx, ch, from, to).map(|(_, cost, _)| cost)
}

pub(super) fn path(
    cx: &Context<'_>,
    (ch, shortcuts): &(Ch, ChPaths),
    from: &Position,
    to: &Position,
) -> Result<Option<Path>> {
    let ([up, down], cost, top) = meet(cx, ch, from, to)?;
    let mut vertices = Vec::new();
    if let Some(top) = top {
        let mut climb: Vec<Vertex> = up.descent(top).collect();
        climb.reverse();
        vertices.push(climb[0]);
        for (stops, slope) in [(climb, Direction::Forward), (down.descent(top).collect(), Direction::Backward)] {
            stops.windows(2).try_for_each(|arc| shortcuts.unpack(&cx.view, arc[0], arc[1], slope, &mut vertices))?;
        }
    }
    Ok((cost != INFINITE).then_some(Path { cost, vertices }))
}

#[derive(Default)]
struct Memo {
    exact: FxHashMap<NodeId, Cost>,
    /// Nodes whose cost waits on higher ones: (node, its depth, the best so far, where its arcs start in `arcs`).
    open: Vec<(NodeId, u32, Cost, usize)>,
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

/// One upward search from the fixed position. A node's exact cost is then the least of its own upward cost and its
/// ancestors' exact costs plus their arcs, worked out when first needed and remembered.
pub(super) struct Oracle<'a> {
    cx: &'a Context<'a>,
    ch: &'a Ch,
    fixed: Position,
    upward: Upward,
    memo: Scratch<Memo>,
}

impl<'a> Oracle<'a> {
    pub fn new(cx: &'a Context<'a>, ch: &'a Ch, fixed: &Position, direction: Direction) -> Result<Self> {
        let (mut upward, mut held) = (Upward::seeded(cx, ch, fixed, direction)?, None);
        for depth in (0..upward.by_depth.0.len()).rev() {
            upward.relax(cx, ch, &mut held, depth, INFINITE)?;
        }
        Ok(Self { cx, ch, fixed: *fixed, upward, memo: Scratch::default() })
    }

    fn vertex_cost(&mut self, vertex: Vertex) -> Result<Cost> {
        let (memo, mut held) = (&mut *self.memo, None);
        if let Some(&cost) = memo.exact.get(&vertex) {
            return Ok(cost);
        }
        let mut entering = Some(vertex);
        loop {
            if let Some(id) = entering.take() {
                let node = self.ch.node(&self.cx.view, &mut held, id)?;
                if memo.open.last().is_some_and(|&(_, depth, ..)| node.depth >= depth) {
                    return Err(self.cx.view.inconsistent("the hierarchy has a cycle").into());
                }
                let own = self.upward.by_depth.0.get(node.depth as usize).filter(|own| own.node == node.id);
                memo.open.push((id, node.depth, own.map_or(INFINITE, |own| own.cost), memo.arcs.len()));
                node.for_each_arc(self.upward.direction.reversed(), |arc| memo.arcs.push(arc))?;
                self.cx.count("vertices_settled", 1);
            }
            let Some((id, _, best, first_arc)) = memo.open.last_mut() else { return Ok(memo.exact[&vertex]) };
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

impl CostOracle for Oracle<'_> {
    fn cost(&mut self, other: &Position) -> Result<Cost> {
        let (fixed, direction) = (self.fixed, self.upward.direction);
        fixed.cost_by(direction, other, |vertex| self.vertex_cost(vertex))
    }
}
