//! A small graph that holds every leg of every route whose cost is within an upper bound.
//!
//! Its first points are the candidates: the places, the origin and the destination. With a contraction hierarchy the
//! rest are their ancestors, lowest first; without one they are the vertices that the finder settled.
//!
//! With turn rules each candidate is two points, one to leave from and a later one to arrive at. Otherwise a route could
//! start afresh at a place that it only passes.

use rustc_hash::FxHashMap;
use wayside_index::ch::Ch;
use wayside_index::{Cost, Direction, INFINITE, Vertex};

use super::finder::{EndCosts, Finder};
use super::sweep::{CorridorArc, CorridorArcs, UNREACHED, Value, value_of};
use crate::api::Result;
use crate::exec::via::{Candidate, ViaQuery, Words, members};

const ARC_STEPS: usize = 30;
/// What an arc takes while the graph is put together.
const ARC_BYTES: usize = 40;

pub(super) struct Corridor {
    /// The origin and the destination are among them, with no words.
    pub candidates: Vec<Candidate>,
    pub origin: usize,
    pub destination: usize,
    /// The point of a candidate's number is the one to leave from. The one to arrive at comes this many later.
    arrival_offset: usize,
    /// For each point.
    pub end_costs: Vec<EndCosts>,
    arcs: CorridorArcs,
    /// Once narrowed: for each word and candidate, the least cost from the origin to the candidate via that word.
    via_word: Vec<Vec<Value>>,
}

/// The vertices that a route within the upper bound can pass, and the arcs from them and to them.
struct RoadGraph {
    vertices: Vec<Vertex>,
    arcs: Vec<(Vertex, Vertex, Cost)>,
}

impl Corridor {
    pub fn new(query: &ViaQuery<'_>, finder: &mut Finder<'_, '_>, upper_bound: u64) -> Result<Self> {
        let mut found: Vec<_> =
            finder.found.iter().copied().filter(|(_, costs)| costs.through() <= upper_bound).collect();
        let origin = Candidate { position: query.from, place: 0, words: 0 };
        let destination = Candidate { position: query.to, place: 1, words: 0 };
        for end in [origin, destination] {
            found.push((end, finder.end_costs(&end.position)?));
        }
        found.sort_unstable_by_key(|&(candidate, _)| candidate);
        let (candidates, mut end_costs): (Vec<Candidate>, Vec<EndCosts>) = found.into_iter().unzip();

        let arrival_offset = if query.cx.view.summary().has_splits() { candidates.len() } else { 0 };
        end_costs.extend_from_within(..arrival_offset);

        let hierarchy = query.cx.indexes.ch.as_ref();
        let roads = match hierarchy {
            Some((ch, _)) => ancestors(query, finder, ch, &candidates, upper_bound)?,
            None => settled_roads(query, finder)?,
        };
        let point_of: FxHashMap<Vertex, u32> = roads.vertices.iter().copied().zip(end_costs.len() as u32..).collect();
        for &vertex in &roads.vertices {
            end_costs.push(finder.end_costs_of_vertex(vertex)?);
        }
        let inside =
            |&(from, to, cost): &(Vertex, Vertex, Cost)| Some((*point_of.get(&from)?, *point_of.get(&to)?, cost));
        let mut arcs: Vec<CorridorArc> = roads.arcs.iter().filter_map(inside).collect();
        query.work.hold((arcs.len() + 6 * candidates.len()) * ARC_BYTES)?;
        for (departure, candidate) in (0..).zip(&candidates) {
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
        query.spend(arcs.len() * ARC_STEPS)?;
        query.cx.count("corridor_points", end_costs.len() as u64);
        let origin = candidates.partition_point(|candidate| *candidate < origin);
        let destination = candidates.partition_point(|candidate| *candidate < destination);
        let arcs = CorridorArcs::new(end_costs.len(), arcs, hierarchy.is_some());
        Ok(Self { candidates, origin, destination, arrival_offset, end_costs, arcs, via_word: Vec::new() })
    }

    /// The point at which a route arrives at a candidate.
    #[inline]
    pub fn arrival(&self, candidate: u32) -> usize {
        candidate as usize + self.arrival_offset
    }

    /// Turns seeds into each point's least value, where a route within the upper bound could have it.
    pub fn sweep(
        &self,
        query: &ViaQuery<'_>,
        direction: Direction,
        upper_bound: u64,
        values: &mut [Value],
    ) -> Result<()> {
        query.cx.count("sweeps", 1);
        query.spend(self.arcs.sweep(direction, &self.end_costs, upper_bound, values))
    }

    /// No route reaches the candidate for less, once it has served these words.
    #[inline]
    pub fn least_arrival(&self, candidate: usize, served: Words) -> Value {
        let by_word = members(served).filter_map(|word| Some(self.via_word.get(word)?[candidate]));
        by_word.fold(value_of(self.end_costs[candidate].from_origin), Value::max)
    }

    /// Drops each point that is too far from some word: a route through it must serve that word before or after.
    pub fn narrow(&mut self, query: &ViaQuery<'_>, words: Words, upper_bound: u64) -> Result<()> {
        query.work.hold(words.count_ones() as usize * self.candidates.len() * size_of::<Value>())?;
        let mut is_kept = vec![true; self.end_costs.len()];
        let mut via_word = Vec::new();
        for word in members(words) {
            let sweep_from_word = |direction: Direction| -> Result<Vec<Value>> {
                let mut values = vec![UNREACHED; self.end_costs.len()];
                for (point, candidate) in self.candidates.iter().enumerate() {
                    if candidate.words >> word & 1 == 1 {
                        values[point] = value_of(self.end_costs[point].behind(direction));
                    }
                }
                self.sweep(query, direction, upper_bound, &mut values)?;
                Ok(values)
            };
            let mut before = sweep_from_word(Direction::Forward)?;
            let after = sweep_from_word(Direction::Backward)?;
            for (point, costs) in self.end_costs.iter().enumerate() {
                let served_before = before[point] + value_of(costs.to_destination);
                let served_after = value_of(costs.from_origin) + after[point];
                let is_end = point == self.origin || point == self.destination;
                is_kept[point] &= served_before.min(served_after) <= value_of(upper_bound) || is_end;
            }
            before.truncate(self.candidates.len());
            via_word.push(before);
        }
        let mut renumbered = vec![None; is_kept.len()];
        let kept_points = (0..is_kept.len()).filter(|&point| is_kept[point]);
        for (number, point) in (0..).zip(kept_points) {
            renumbered[point] = Some(number);
        }
        self.origin = renumbered[self.origin].unwrap_or(0) as usize;
        self.destination = renumbered[self.destination].unwrap_or(0) as usize;
        self.candidates = kept(&self.candidates, &is_kept);
        self.end_costs = kept(&self.end_costs, &is_kept);
        self.via_word = via_word.iter().map(|values| kept(values, &is_kept)).collect();
        self.arcs = self.arcs.renumbered(self.end_costs.len(), &renumbered);
        query.cx.count("narrowed_points", self.end_costs.len() as u64);
        Ok(())
    }
}

fn kept<T: Copy>(items: &[T], is_kept: &[bool]) -> Vec<T> {
    items.iter().zip(is_kept).filter_map(|(&item, is_kept)| is_kept.then_some(item)).collect()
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
