//! The invariants of the signposts and strands.

use wayside_storage::Result;

use super::{Hop, Strands, Waypoint};
use crate::base::{Cost, Direction, INFINITE, Structure, Vertex, ensure};
use crate::distance::ch::Ch;
use crate::network::RoadNetwork;
use crate::view::View;

impl Strands {
    /// The signpost towards the head of each arc of the hierarchy names an arc, whose steps are roads of that cost.
    pub(crate) fn check(&self, view: &View<'_>, ch: Option<&Ch>, network: &RoadNetwork) -> Result<()> {
        let ch = ch.ok_or_else(|| view.inconsistent("the strands lack their hierarchy"))?;
        let page = view.first_page(Structure::Strands);
        let mut held = None;
        let mut arcs = Vec::new();
        for vertex in network.vertices() {
            let node = ch.node(view, &mut held, vertex)?;
            let at = Waypoint { node: node.id, vertex, depth: node.depth as usize };
            for direction in Direction::BOTH {
                arcs.clear();
                node.for_each_arc(direction, |arc| arcs.push(arc))?;
                for towards in &arcs {
                    let Some(hop) = self.hop(view, at, towards.depth as usize, direction)? else { continue };
                    let ancestor = ch.node(view, &mut None, hop.ancestor.node)?;
                    let is_named =
                        (ancestor.vertex, ancestor.depth as usize) == (hop.ancestor.vertex, hop.ancestor.depth);
                    let arc = arcs.iter().find(|arc| arc.ancestor == hop.ancestor.node && is_named);
                    let ends = direction.pick([vertex, hop.ancestor.vertex], [hop.ancestor.vertex, vertex]);
                    let is_true = match arc {
                        Some(arc) => !hop.is_spelt_out() || self.cost_along(view, network, &hop, ends)? == arc.cost,
                        None => false,
                    };
                    ensure(is_true, page, "a signpost or its strand is wrong")?;
                }
            }
        }
        Ok(())
    }

    /// `INFINITE` unless the hop's steps are roads between its ends, with the right ids.
    fn cost_along(&self, view: &View<'_>, network: &RoadNetwork, hop: &Hop, [from, to]: [Vertex; 2]) -> Result<Cost> {
        let mut vertices = vec![from];
        let mut ids = vec![view.vertex_id(from)?];
        self.walk(view, hop, &mut vertices, &mut ids)?;
        let has_true_ids = vertices.iter().zip(&ids).all(|(&vertex, id)| network.ids.get(vertex as usize) == Some(id));
        if !has_true_ids || vertices.last() != Some(&to) {
            return Ok(INFINITE);
        }
        let road_cost = |pair: &[Vertex]| {
            let arcs = network.arcs.graph(Direction::Forward).of(pair[0]).iter();
            arcs.filter(|&&(other, _)| other == pair[1]).map(|&(_, cost)| cost).fold(INFINITE, Cost::min)
        };
        Ok(vertices.windows(2).map(road_cost).fold(0, Cost::saturating_add))
    }
}
