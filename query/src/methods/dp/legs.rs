//! The arcs of a [`corridor`](super::corridor), which hold the legs between its candidates.

use rustc_hash::FxHashMap;
use wayside_index::ch::Ch;
use wayside_index::{Cost, Direction, INFINITE, Position, Vertex};

use super::finder::{EndCosts, Finder};
use super::sweep::CorridorArc;
use crate::api::{Method, Result};
use crate::exec::via::{Candidate, ViaQuery};
use crate::methods::distances;

const PAIR_STEPS: usize = 10;
/// What an arc takes while the graph is put together.
const ARC_BYTES: usize = 40;

/// The vertices that a route within the upper bound can pass, and the arcs from them and to them.
struct RoadGraph {
    vertices: Vec<Vertex>,
    arcs: Vec<(Vertex, Vertex, Cost)>,
}

/// An arc for each leg that a route within the upper bound could have. One arc is a path up or down, in any order.
pub(super) fn between_pairs(
    query: &ViaQuery<'_>,
    candidates: &[Candidate],
    end_costs: &[EndCosts],
    arrival_offset: usize,
    upper_bound: u64,
) -> Result<Vec<CorridorArc>> {
    let positions: Vec<Position> = candidates.iter().map(|candidate| candidate.position).collect();
    query.spend(positions.len().pow(2) * PAIR_STEPS)?;
    let costs = distances::table(query.cx, Method::Labels, &positions, &positions)?;
    let mut arcs = Vec::new();
    for (from, row) in costs.chunks(positions.len()).enumerate() {
        for (to, &cost) in row.iter().enumerate() {
            let around = EndCosts { to_destination: end_costs[to].to_destination, ..end_costs[from] };
            if cost != INFINITE && around.through().saturating_add(cost.into()) <= upper_bound {
                arcs.push((from as u32, (to + arrival_offset) as u32, cost));
            }
        }
    }
    Ok(arcs)
}

/// Adds the points for the vertices between the candidates to `end_costs`, and returns all the arcs.
pub(super) fn by_roads(
    query: &ViaQuery<'_>,
    finder: &mut Finder<'_, '_>,
    candidates: &[Candidate],
    end_costs: &mut Vec<EndCosts>,
    arrival_offset: usize,
    upper_bound: u64,
) -> Result<Vec<CorridorArc>> {
    let roads = match &query.cx.indexes.ch {
        Some((ch, _)) => ancestors(query, finder, ch, candidates, upper_bound)?,
        None => settled_roads(query, finder)?,
    };
    let point_of: FxHashMap<Vertex, u32> = roads.vertices.iter().copied().zip(end_costs.len() as u32..).collect();
    for &vertex in &roads.vertices {
        end_costs.push(finder.end_costs_of_vertex(vertex)?);
    }
    let inside = |&(from, to, cost): &(Vertex, Vertex, Cost)| Some((*point_of.get(&from)?, *point_of.get(&to)?, cost));
    let mut arcs: Vec<CorridorArc> = roads.arcs.iter().filter_map(inside).collect();
    query.work.hold((arcs.len() + 6 * candidates.len()) * ARC_BYTES)?;
    for (departure, candidate) in (0..).zip(candidates) {
        let arrival = departure + arrival_offset as u32;
        if arrival != departure {
            arcs.push((departure, arrival, 0));
        }
        for direction in Direction::BOTH {
            for (vertex, cost) in candidate.position.ends(direction) {
                if let Some(&end) = point_of.get(&vertex) {
                    arcs.push(direction.pick((departure, end, cost), (end, arrival, cost)));
                }
            }
            // Candidates on one edge are neighbours in this order, and are joined without passing a vertex.
            if let Some(next) = candidates.get(departure as usize + 1) {
                let cost = candidate.position.direct(direction, &next.position);
                if cost != INFINITE {
                    arcs.push(direction.pick((arrival, arrival + 1, cost), (arrival + 1, arrival, cost)));
                }
            }
        }
    }
    Ok(arcs)
}

fn settled_roads(query: &ViaQuery<'_>, finder: &Finder<'_, '_>) -> Result<RoadGraph> {
    let mut arcs = Vec::new();
    for &vertex in &finder.settled {
        query.work.hold(arcs.len() * ARC_BYTES)?;
        query.cx.view.junction(vertex)?.for_each_link(|link| -> Result<()> {
            if link.outgoing != INFINITE {
                arcs.push((vertex, link.other, link.outgoing));
            }
            Ok(())
        })?;
    }
    Ok(RoadGraph { vertices: finder.settled.clone(), arcs })
}

/// A leg goes up the hierarchy and down again, and meets only vertices that are within the upper bound themselves.
fn ancestors(
    query: &ViaQuery<'_>,
    finder: &mut Finder<'_, '_>,
    ch: &Ch,
    candidates: &[Candidate],
    upper_bound: u64,
) -> Result<RoadGraph> {
    let ends = |candidate: &Candidate| {
        candidate.position.ends(Direction::Forward).chain(candidate.position.ends(Direction::Backward))
    };
    let mut waiting: Vec<u32> = candidates.iter().flat_map(ends).map(|(vertex, _)| vertex).collect();
    // A high vertex is met under two numbers: the vertex's and its node's.
    let mut vertex_of = FxHashMap::default();
    let mut by_depth = Vec::new();
    let mut arcs = Vec::new();
    let mut held = None;
    while let Some(number) = waiting.pop() {
        if vertex_of.contains_key(&number) {
            continue;
        }
        let node = ch.node(&query.cx.view, &mut held, number)?;
        let is_new = vertex_of.insert(node.id, node.vertex).is_none();
        vertex_of.insert(number, node.vertex);
        if is_new && finder.end_costs_of_vertex(node.vertex)?.through() <= upper_bound {
            by_depth.push((node.depth, node.vertex));
            query.work.hold(arcs.len() * ARC_BYTES)?;
            for direction in Direction::BOTH {
                node.for_each_arc(direction, |arc| {
                    arcs.push(direction.pick((node.id, arc.ancestor, arc.cost), (arc.ancestor, node.id, arc.cost)));
                    waiting.push(arc.ancestor);
                })?;
            }
        }
    }
    by_depth.sort_unstable();
    for (from, to, _) in &mut arcs {
        *from = vertex_of[from];
        *to = vertex_of[to];
    }
    Ok(RoadGraph { vertices: by_depth.into_iter().rev().map(|(_, vertex)| vertex).collect(), arcs })
}
