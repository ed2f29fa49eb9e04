//! The invariants of the hierarchy and its shortcuts.

use wayside_storage::{Result, SpillVec};

use super::{Ch, ChPaths};
use crate::base::{Cost, Direction, Grouped, INFINITE, Structure, Vertex, ensure};
use crate::network::{RoadNetwork, sample_vertices};
use crate::view::View;

impl Ch {
    /// Every arc is a road or the sum of two lower arcs, and a few searches give what Dijkstra's gives.
    pub(crate) fn check(&self, view: &View<'_>, paths: &ChPaths, network: &RoadNetwork) -> Result<()> {
        let page = view.first_page(Structure::Ch);
        let up = self.load(view, Direction::Forward)?;
        let down = self.load(view, Direction::Backward)?;
        let arc_cost = |arcs: &Grouped<(Vertex, Cost)>, low: Vertex, high: Vertex| {
            let arcs_of_low = if network.vertices().contains(&low) { arcs.of(low) } else { &[] };
            arcs_of_low.iter().filter(|&&(other, _)| other == high).map(|&(_, cost)| cost).min().unwrap_or(INFINITE)
        };
        for low in network.vertices() {
            for (direction, arcs) in [(Direction::Forward, &up), (Direction::Backward, &down)] {
                for &(high, cost) in arcs.of(low) {
                    let (from, to) = direction.pick((low, high), (high, low));
                    let parts = match paths.middle(view, from, to, direction)? {
                        None => arc_cost(network.arcs.graph(Direction::Forward), from, to),
                        Some(middle) => arc_cost(&down, middle, from).saturating_add(arc_cost(&up, middle, to)),
                    };
                    ensure(parts == cost, page, "an arc does not cost what it stands for")?;
                }
            }
        }
        let mut top_down = SpillVec::with_capacity(network.vertex_count());
        for vertex in network.vertices() {
            top_down.push((self.node(view, &mut None, vertex)?.depth, vertex));
        }
        top_down.sort_unstable();
        for start in sample_vertices(network) {
            let mut costs = up.costs_from(start);
            for &(_, low) in &top_down {
                let from_above = down.of(low).iter().map(|&(high, cost)| costs[high as usize].saturating_add(cost));
                costs[low as usize] = from_above.fold(costs[low as usize], Cost::min);
            }
            ensure(costs == network.arcs.graph(Direction::Forward).costs_from(start), page, "it gives a wrong cost")?;
        }
        Ok(())
    }

    /// Each vertex's arcs to or from its ancestors.
    fn load(&self, view: &View<'_>, direction: Direction) -> Result<Grouped<(Vertex, Cost)>> {
        let page = view.first_page(Structure::Ch);
        let count = view.summary().vertices;
        let mut arcs = Grouped::with_capacity(count as usize, 0);
        let mut node_arcs = Vec::new();
        let mut held = None;
        for vertex in 0..count {
            let node = self.node(view, &mut held, vertex)?;
            ensure(node.vertex == vertex, page, "a vertex points to another's node")?;
            node.for_each_arc(direction, |arc| node_arcs.push(arc))?;
            for arc in node_arcs.drain(..) {
                let ancestor = self.node(view, &mut held, arc.ancestor)?;
                let is_true = (ancestor.id, ancestor.depth) == (arc.ancestor, arc.depth) && ancestor.vertex < count;
                ensure(is_true, page, "an arc is wrong about its ancestor")?;
                arcs.items.push((ancestor.vertex, arc.cost));
            }
            arcs.end_group();
        }
        Ok(arcs)
    }
}
