//! The paper's Algorithm 1: one search from each portal of a fragment gives its shortcuts and distance lists.
//!
//! A cost is recorded when no cheapest way meets another node of the fragment (Rules 1 to 4). Of ways that cost the
//! same, one with fewer free arcs counts as cheaper. Every arc then adds something, so a way is excused only by
//! strictly cheaper ones, and two tied ways cannot each excuse the other.

use std::ops::Range;

use rayon::prelude::*;
use wayside_storage::{Encode, Result};

use super::split::Outline;
use super::{BLOCK, Row};
use crate::base::{Cost, Direction, Graph, Grouped, MinHeap, Stage, Vertex};
use crate::input::BuildInput;
use crate::network::RoadNetwork;
use crate::places::{PlaceNo, PlaceSet};

/// A way's cost, its free arcs, and whether it avoids the fragment. Less is better, so in a tie the way through the
/// fragment wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Way(u64);

impl Way {
    const START: Self = Self(1);
    const NONE: Self = Self(u64::MAX);

    fn cost(self) -> Cost {
        (self.0 >> 32) as Cost
    }

    fn stays_outside(self) -> bool {
        self.0 & 1 == 1
    }

    fn through_fragment_if(self, meets: bool) -> Self {
        Self(self.0 & !u64::from(meets))
    }

    fn plus(self, cost: Cost) -> Self {
        Self(self.0.saturating_add(u64::from(cost) << 32))
    }

    fn along(self, arc: Cost) -> Self {
        if arc == 0 { Self(self.0 + 2) } else { self.plus(arc) }
    }
}

/// The best way to each of many things. Ways are held inverted, so that memory never touched is never mapped.
struct Best {
    inverted: Vec<u64>,
    touched: Vec<u32>,
}

impl Best {
    fn new(count: usize) -> Self {
        Self { inverted: vec![0; count], touched: Vec::new() }
    }

    fn of(&self, item: u32) -> Way {
        Way(!self.inverted[item as usize])
    }

    fn improve(&mut self, item: u32, way: Way) -> bool {
        let known = self.of(item);
        if way < known {
            self.touched.extend((known == Way::NONE).then_some(item));
            self.inverted[item as usize] = !way.0;
        }
        way < known
    }

    fn clear(&mut self) {
        self.touched.drain(..).for_each(|item| self.inverted[item as usize] = 0);
    }
}

/// One pair of the list that belongs to `key`, which is a portal's number, a word or a vertex.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Pair {
    key: u32,
    cost: Cost,
    portal: u32,
}

#[derive(Default)]
struct Pairs {
    shortcuts: Vec<Pair>,
    words: Vec<Pair>,
    vertices: Vec<Pair>,
}

pub(super) struct Builder<'a> {
    network: &'a RoadNetwork,
    places: &'a PlaceSet,
    /// For each vertex, the places that it leads straight to, with the cost.
    next_places: Grouped<(PlaceNo, Cost)>,
    max_radius: Cost,
    reach: Cost,
}

impl<'a> Builder<'a> {
    pub fn new(input: &BuildInput<'a>, max_radius: Cost, reach: Cost) -> Self {
        let BuildInput { network, places, .. } = *input;
        let ends = (0..).zip(&places.places).flat_map(|(number, place)| {
            place.position.ends(Direction::Backward).map(move |(vertex, cost)| (vertex, (number, cost)))
        });
        Self { network, places, next_places: Grouped::new(network.vertex_count(), ends), max_radius, reach }
    }

    /// A fragment's records, with a row that numbers them from 0.
    pub fn build(&self, outline: &Outline, stage: &Stage<'_>) -> Result<(Row, Vec<Vec<u8>>)> {
        let own_places = places_of(self.places, &outline.own);
        // A backward search runs towards the fragment from its goals, so its lists come from searches forward.
        let outward = self.search_all(outline, &own_places, Direction::Forward, stage)?;
        let mut records = vec![encode_ascending(outline.portals.iter().copied())];
        push_lists(&mut records, &outward.words, self.places.words.len());
        let backward_side = records.len() as u32;
        let mut turned: Vec<_> =
            outward.shortcuts.iter().map(|pair| Pair { key: pair.portal, portal: pair.key, ..*pair }).collect();
        turned.sort_unstable();
        push_side(&mut records, outline, &outward.shortcuts, &outward.vertices);
        let mut forward_side = backward_side;
        if !self.network.arcs.is_symmetric() {
            forward_side = records.len() as u32;
            let inward = self.search_all(outline, &own_places, Direction::Backward, stage)?;
            push_side(&mut records, outline, &turned, &inward.vertices);
        }
        let (vertices, places) = ([outline.own.start, outline.own.end], [own_places.start, own_places.end]);
        Ok((Row { vertices, places, first_record: 0, sides: [forward_side, backward_side] }, records))
    }

    fn search_all(
        &self,
        outline: &Outline,
        own_places: &Range<PlaceNo>,
        direction: Direction,
        stage: &Stage<'_>,
    ) -> Result<Pairs> {
        let state = || (Best::new(self.network.vertex_count()), Best::new(self.places.words.len()));
        let each = (0..outline.portals.len() as u32).into_par_iter().map_init(state, |(vertices, words), portal| {
            let pairs = self.search(outline, own_places, portal, direction, vertices, words);
            stage.advance(direction.pick(1, 0)).map(|()| pairs)
        });
        let mut all = Pairs::default();
        for pairs in each.collect::<Result<Vec<_>>>()? {
            all.shortcuts.extend(pairs.shortcuts);
            all.words.extend(pairs.words);
            all.vertices.extend(pairs.vertices);
        }
        [&mut all.shortcuts, &mut all.words, &mut all.vertices].into_iter().for_each(|pairs| pairs.par_sort_unstable());
        Ok(all)
    }

    /// Words and shortcuts need only the forward search, so the backward one stops at the maximum radius.
    fn search(
        &self,
        outline: &Outline,
        own_places: &Range<PlaceNo>,
        portal: u32,
        direction: Direction,
        vertices: &mut Best,
        words: &mut Best,
    ) -> Pairs {
        let (graph, start) = (self.network.arcs.graph(direction), outline.portals[portal as usize]);
        let limit = direction.pick(self.reach, self.max_radius);
        let (mut pairs, mut queue) = (Pairs::default(), MinHeap::default());
        let queued = |way: Way, vertex: Vertex| u128::from(way.0) << 64 | u128::from(vertex);
        vertices.improve(start, Way::START);
        queue.push(queued(Way::START, start));
        // Past the dearest way that stays outside, nothing is left to record or to excuse.
        let mut horizon = 0;
        while let Some(next) = queue.pop_if(|next| (next >> 96) as Cost <= horizon.min(limit)) {
            let (way, vertex) = (Way((next >> 64) as u64), next as Vertex);
            if way != vertices.of(vertex) {
                continue;
            }
            let (is_node, cost) = (way.stays_outside() && vertex != start && outline.has(vertex), way.cost());
            if is_node {
                let key = outline.portal_number(vertex).filter(|_| !has_arc(graph, start, vertex, cost));
                pairs.shortcuts.extend(key.map(|key| Pair { key, cost, portal }));
            } else if way.stays_outside() && vertex != start && cost <= self.max_radius {
                pairs.vertices.push(Pair { key: vertex, cost, portal });
            }
            let onward = way.through_fragment_if(is_node);
            let mut note = |way: Way| horizon = horizon.max(if way.stays_outside() { way.cost() } else { 0 });
            for &(place, rest) in direction.pick(self.next_places.of(vertex), &[]) {
                let way = onward.plus(rest).through_fragment_if(own_places.contains(&place));
                for &(word, _) in &self.places.places[place as usize].words {
                    if way.cost() <= limit && words.improve(word, way) {
                        note(way);
                    }
                }
            }
            for &(other, arc) in graph.of(vertex) {
                let way = onward.along(arc);
                if way.cost() <= limit && vertices.improve(other, way) {
                    note(way);
                    queue.push(queued(way, other));
                }
            }
        }
        let entering = words.touched.iter().filter(|&&word| words.of(word).stays_outside());
        pairs.words.extend(entering.map(|&key| Pair { key, cost: words.of(key).cost(), portal }));
        vertices.clear();
        words.clear();
        pairs
    }
}

/// The places that lie at a run of vertices, or on the edges that those are the tails of.
pub(crate) fn places_of(set: &PlaceSet, vertices: &Range<Vertex>) -> Range<PlaceNo> {
    let before = |vertex: Vertex| set.places.partition_point(|place| place.position.anchor() < vertex) as PlaceNo;
    before(vertices.start)..before(vertices.end)
}

fn has_arc(graph: &Graph, from: Vertex, to: Vertex, cost: Cost) -> bool {
    graph.of(from).contains(&(to, cost))
}

fn encode_ascending(numbers: impl Iterator<Item = u32>) -> Vec<u8> {
    let (mut out, mut last) = (Vec::new(), 0);
    numbers.for_each(|number| out.put_varint(number - std::mem::replace(&mut last, number)));
    out
}

fn encode_list(pairs: &[Pair]) -> Vec<u8> {
    let (mut out, mut last) = (Vec::new(), 0);
    for pair in pairs {
        out.put_varint(pair.portal);
        out.put_varint(pair.cost - std::mem::replace(&mut last, pair.cost));
    }
    out
}

/// Adds a list for each key below `keys`.
fn push_lists(records: &mut Vec<Vec<u8>>, pairs: &[Pair], keys: usize) {
    let first = records.len();
    records.resize(first + keys, Vec::new());
    for list in pairs.chunk_by(|a, b| a.key == b.key) {
        records[first + list[0].key as usize] = encode_list(list);
    }
}

fn push_side(records: &mut Vec<Vec<u8>>, outline: &Outline, shortcuts: &[Pair], vertices: &[Pair]) {
    let blocks = || vertices.chunk_by(|a, b| a.key / BLOCK == b.key / BLOCK);
    records.push(encode_ascending(blocks().map(|block| block[0].key / BLOCK)));
    push_lists(records, shortcuts, outline.portals.len());
    for block in blocks() {
        let mut record = Vec::new();
        for list in block.chunk_by(|a, b| a.key == b.key) {
            record.push((list[0].key % BLOCK) as u8);
            record.put_bytes(&encode_list(list));
        }
        records.push(record);
    }
}
