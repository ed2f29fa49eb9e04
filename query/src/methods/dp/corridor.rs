//! A small graph that holds every leg of every route under a ceiling.
//!
//! Its first points are the places, the origin and the destination. With a contraction hierarchy the rest are their
//! ancestors, lowest first; without one they are the flooded roads.

use rustc_hash::FxHashMap;
use wayside_index::ch::Ch;
use wayside_index::{Cost, Direction, INFINITE, Vertex};

use super::finder::{Finder, Reach};
use super::sweep::{Arc, Arcs, NONE, Value, value_of};
use crate::api::Result;
use crate::exec::via::{Candidate, ViaQuery, Words, members};

const ARC_STEPS: usize = 30;
/// What an arc takes while the graph is put together.
const ARC_BYTES: usize = 40;

pub(super) struct Corridor {
    /// The origin and the destination are among them, with no words.
    pub spots: Vec<Candidate>,
    pub ends: [usize; 2],
    /// For each point.
    pub reaches: Vec<Reach>,
    arcs: Arcs,
    /// Once narrowed: for each word and spot, the least cost from the origin to the spot by way of that word.
    by_way_of: Vec<Vec<Value>>,
}

/// The vertices under the ceiling, and the arcs from them and to them.
struct Roads {
    vertices: Vec<Vertex>,
    arcs: Vec<(Vertex, Vertex, Cost)>,
}

impl Corridor {
    pub fn new(query: &ViaQuery<'_>, finder: &mut Finder<'_, '_>, ceiling: u64) -> Result<Self> {
        let mut spots: Vec<_> = finder.found.iter().copied().filter(|(_, reach)| reach.through() <= ceiling).collect();
        let ends = [(query.from, 0), (query.to, 1)].map(|(position, place)| Candidate { position, place, words: 0 });
        for end in ends {
            spots.push((end, finder.reach(&end.position)?));
        }
        spots.sort_unstable_by_key(|&(spot, _)| spot);
        let (spots, mut reaches): (Vec<Candidate>, Vec<Reach>) = spots.into_iter().unzip();

        let hierarchy = query.cx.indexes.ch.as_ref();
        let roads = match hierarchy {
            Some((ch, _)) => ancestors(query, finder, ch, &spots, ceiling)?,
            None => flooded(query, finder)?,
        };
        let point_of: FxHashMap<Vertex, u32> = roads.vertices.iter().copied().zip(spots.len() as u32..).collect();
        for &vertex in &roads.vertices {
            reaches.push(finder.reach_of_vertex(vertex)?);
        }
        let inside =
            |&(from, to, cost): &(Vertex, Vertex, Cost)| Some((*point_of.get(&from)?, *point_of.get(&to)?, cost));
        let mut arcs: Vec<Arc> = roads.arcs.iter().filter_map(inside).collect();
        query.work.hold((arcs.len() + 6 * spots.len()) * ARC_BYTES)?;
        for (point, spot) in (0..).zip(&spots) {
            for direction in [Direction::Forward, Direction::Backward] {
                let arc = |other: u32, cost: Cost| direction.pick((point, other, cost), (other, point, cost));
                let ends = spot.position.ends(direction);
                arcs.extend(ends.filter_map(|(vertex, cost)| Some(arc(*point_of.get(&vertex)?, cost))));
                // Spots on one edge are neighbours in this order.
                let along = spots.get(point as usize + 1).map(|next| spot.position.direct(direction, &next.position));
                arcs.extend(along.filter(|&cost| cost != INFINITE).map(|cost| arc(point + 1, cost)));
            }
        }
        query.spend(arcs.len() * ARC_STEPS)?;
        query.cx.count("corridor_points", reaches.len() as u64);
        let ends = ends.map(|end| spots.partition_point(|spot| *spot < end));
        let arcs = Arcs::new(reaches.len(), arcs, hierarchy.is_some());
        Ok(Self { spots, ends, reaches, arcs, by_way_of: Vec::new() })
    }

    /// Turns seeds into each point's least value, where a route under the ceiling could have it.
    pub fn spread(&self, query: &ViaQuery<'_>, direction: Direction, ceiling: u64, values: &mut [Value]) -> Result<()> {
        query.cx.count("sweeps", 1);
        query.spend(self.arcs.spread(direction, &self.reaches, ceiling, values))
    }

    /// No route reaches the spot for less, once it has served these words.
    #[inline]
    pub fn least_arrival(&self, spot: usize, served: Words) -> Value {
        let by_word = members(served).filter_map(|word| Some(self.by_way_of.get(word)?[spot]));
        by_word.fold(value_of(self.reaches[spot].0[0]), Value::max)
    }

    /// Drops each point that is too far from some word: a route through it must serve that word before or after.
    pub fn narrow(&mut self, query: &ViaQuery<'_>, words: Words, ceiling: u64) -> Result<()> {
        query.work.hold(words.count_ones() as usize * self.spots.len() * size_of::<Value>())?;
        let (mut is_kept, mut by_way_of) = (vec![true; self.reaches.len()], Vec::new());
        for word in members(words) {
            let by_way = |direction: Direction| -> Result<Vec<Value>> {
                let mut values = vec![NONE; self.reaches.len()];
                for (point, _) in self.spots.iter().enumerate().filter(|(_, spot)| spot.words >> word & 1 == 1) {
                    values[point] = value_of(self.reaches[point].0[direction.pick(0, 1)]);
                }
                self.spread(query, direction, ceiling, &mut values).map(|()| values)
            };
            let (mut before, after) = (by_way(Direction::Forward)?, by_way(Direction::Backward)?);
            for (point, Reach([there, onward])) in self.reaches.iter().enumerate() {
                let least = (before[point] + value_of(*onward)).min(value_of(*there) + after[point]);
                is_kept[point] &= least <= value_of(ceiling) || self.ends.contains(&point);
            }
            before.truncate(self.spots.len());
            by_way_of.push(before);
        }
        let mut count = 0;
        let number = |&is_kept: &bool| is_kept.then(|| (count, count += 1).0);
        let renumbered: Vec<Option<u32>> = is_kept.iter().map(number).collect();
        self.ends = self.ends.map(|end| renumbered[end].unwrap_or(0) as usize);
        self.spots = kept(&self.spots, &is_kept);
        self.reaches = kept(&self.reaches, &is_kept);
        self.by_way_of = by_way_of.iter().map(|values| kept(values, &is_kept)).collect();
        self.arcs = self.arcs.renumbered(self.reaches.len(), &renumbered);
        query.cx.count("narrowed_points", self.reaches.len() as u64);
        Ok(())
    }
}

fn kept<T: Copy>(items: &[T], is_kept: &[bool]) -> Vec<T> {
    items.iter().zip(is_kept).filter_map(|(&item, is_kept)| is_kept.then_some(item)).collect()
}

fn flooded(query: &ViaQuery<'_>, finder: &Finder<'_, '_>) -> Result<Roads> {
    let mut arcs = Vec::new();
    for &vertex in &finder.flooded {
        query.work.hold(arcs.len() * ARC_BYTES)?;
        query.cx.view.junction(vertex)?.for_each_link(|link| -> Result<()> {
            arcs.extend((link.outgoing != INFINITE).then_some((vertex, link.other, link.outgoing)));
            Ok(())
        })?;
    }
    Ok(Roads { vertices: finder.flooded.clone(), arcs })
}

/// A leg goes up the hierarchy and down again, and meets only vertices that are under the ceiling themselves.
fn ancestors(
    query: &ViaQuery<'_>,
    finder: &mut Finder<'_, '_>,
    ch: &Ch,
    spots: &[Candidate],
    ceiling: u64,
) -> Result<Roads> {
    let both_ways = [Direction::Forward, Direction::Backward];
    let ends = |spot: &Candidate| spot.position.ends(Direction::Forward).chain(spot.position.ends(Direction::Backward));
    let mut waiting: Vec<u32> = spots.iter().flat_map(ends).map(|(vertex, _)| vertex).collect();
    // A high vertex is met under two numbers: its own and its node's.
    let (mut vertex_of, mut by_depth, mut arcs, mut held) = (FxHashMap::default(), Vec::new(), Vec::new(), None);
    while let Some(number) = waiting.pop() {
        if vertex_of.contains_key(&number) {
            continue;
        }
        let node = ch.node(&query.cx.view, &mut held, number)?;
        let is_new = vertex_of.insert(node.id, node.vertex).is_none();
        vertex_of.insert(number, node.vertex);
        if is_new && finder.reach_of_vertex(node.vertex)?.through() <= ceiling {
            by_depth.push((node.depth, node.vertex));
            query.work.hold(arcs.len() * ARC_BYTES)?;
            for direction in both_ways {
                node.for_each_arc(direction, |arc| {
                    arcs.push(direction.pick((node.id, arc.ancestor, arc.cost), (arc.ancestor, node.id, arc.cost)));
                    waiting.push(arc.ancestor);
                })?;
            }
        }
    }
    by_depth.sort_unstable();
    arcs.iter_mut().for_each(|(from, to, _)| (*from, *to) = (vertex_of[from], vertex_of[to]));
    Ok(Roads { vertices: by_depth.into_iter().rev().map(|(_, vertex)| vertex).collect(), arcs })
}
