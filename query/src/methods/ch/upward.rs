//! A search up the hierarchy. It meets only ancestors, and no two have the same depth, so it is a sweep over an array
//! by depth, with no queue.

use wayside_index::ch::{Ch, ChArc, NodeId};
use wayside_index::strands::Waypoint;
use wayside_index::{Cost, Costed, Direction, INFINITE, Position, Reusable, Scratch, Vertex};
use wayside_storage::Bytes;

use crate::api::Result;
use crate::exec::Context;

const SEED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Ancestor {
    /// Its cost, and the depth that it was reached from.
    reached: Costed,
    pub node: NodeId,
    /// Known once its arcs have been read.
    vertex: Vertex,
}

impl Ancestor {
    const UNREACHED: Self = Self { reached: Costed::new(INFINITE, SEED), node: NodeId::MAX, vertex: 0 };

    #[inline(always)]
    pub fn cost(&self) -> Cost {
        self.reached.cost()
    }
}

#[derive(Default)]
struct Ancestors(Vec<Ancestor>);

impl Reusable for Ancestors {
    fn reset(&mut self) -> bool {
        self.0.clear();
        true
    }
}

pub(super) struct Upward<'a> {
    cx: &'a Context<'a>,
    ch: &'a Ch,
    pub direction: Direction,
    by_depth: Scratch<Ancestors>,
    /// The page of the last node read.
    held: Option<Bytes<'a>>,
}

impl<'a> Upward<'a> {
    pub fn new(cx: &'a Context<'a>, ch: &'a Ch, start: &Position, direction: Direction) -> Result<Self> {
        let mut search = Self { cx, ch, direction, by_depth: Scratch::default(), held: None };
        search.restart(start)?;
        Ok(search)
    }

    pub fn restart(&mut self, start: &Position) -> Result<()> {
        let by_depth = &mut self.by_depth.0;
        by_depth.clear();
        for (vertex, cost) in start.ends(self.direction) {
            let node = self.ch.node(&self.cx.view, &mut self.held, vertex)?;
            let depth = node.depth as usize;
            by_depth.resize(by_depth.len().max(depth + 1), Ancestor::UNREACHED);
            if cost < by_depth[depth].cost() {
                by_depth[depth] = Ancestor { reached: Costed::new(cost, SEED), node: node.id, vertex };
            }
        }
        Ok(())
    }

    /// By depth, down to the deepest seed.
    #[inline]
    pub fn ancestors(&self) -> &[Ancestor] {
        &self.by_depth.0
    }

    /// The cost of the path over the ancestor at `depth`, if `other`, a search in the opposite direction, shares it.
    #[inline]
    pub fn meet(&self, other: &Self, depth: usize) -> Cost {
        match (self.ancestors().get(depth), other.ancestors().get(depth)) {
            (Some(ancestor), Some(other)) if ancestor.node == other.node => {
                ancestor.cost().saturating_add(other.cost())
            }
            _ => INFINITE,
        }
    }

    /// Reads and relaxes the arcs of the ancestor at `depth`, if it was reached for less than `bound`.
    #[inline]
    pub fn relax(&mut self, depth: usize, bound: Cost, mut visit: impl FnMut(ChArc)) -> Result<()> {
        let ancestors = &mut self.by_depth.0[..];
        let Some(ancestor) = ancestors.get_mut(depth).filter(|ancestor| ancestor.cost() < bound) else { return Ok(()) };
        let node = self.ch.node(&self.cx.view, &mut self.held, ancestor.node)?;
        let base = ancestor.cost();
        ancestor.vertex = node.vertex;
        self.cx.count("vertices_settled", 1);
        let higher = &mut ancestors[..depth];
        Ok(node.for_each_arc(self.direction, |arc| {
            climb(higher, base, arc);
            visit(arc);
        })?)
    }

    /// The same for arcs that were read before. It leaves the vertex unknown.
    #[inline]
    pub fn relax_known(&mut self, depth: usize, arcs: &[ChArc]) {
        let base = self.by_depth.0[depth].cost();
        let higher = &mut self.by_depth.0[..depth];
        for &arc in arcs {
            climb(higher, base, arc);
        }
    }

    /// The ancestor at `depth`, if it was reached.
    pub fn waypoint(&mut self, depth: usize) -> Result<Option<Waypoint>> {
        let Some(ancestor) = self.by_depth.0.get_mut(depth).filter(|ancestor| ancestor.cost() != INFINITE) else {
            return Ok(None);
        };
        ancestor.vertex = self.ch.node(&self.cx.view, &mut self.held, ancestor.node)?.vertex;
        Ok(Some(Waypoint { node: ancestor.node, vertex: ancestor.vertex, depth }))
    }

    /// The vertices from the one at `depth` down to a seed.
    pub fn descent(&self, depth: usize) -> impl Iterator<Item = Vertex> {
        let ancestors = self.ancestors();
        std::iter::successors(ancestors.get(depth), |ancestor| ancestors.get(ancestor.reached.item() as usize))
            .map(|ancestor| ancestor.vertex)
    }
}

/// Relaxes `arc`, which leads from a node that was reached for `base` to one of `higher`, that node's ancestors.
#[inline(always)]
fn climb(higher: &mut [Ancestor], base: Cost, arc: ChArc) {
    let offered = Costed::new(base.saturating_add(arc.cost), higher.len() as u32);
    if let Some(ancestor) = higher.get_mut(arc.depth as usize) {
        ancestor.reached = ancestor.reached.min(offered);
        ancestor.node = arc.ancestor;
    }
}
