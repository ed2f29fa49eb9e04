//! The paper's Algorithm 1: one search from each portal of a fragment gives its shortcuts and distance lists.
//!
//! Rules 1 to 4 record a cost only if no shortest path meets another node of the fragment. If one does, a query can put
//! the cost together from the two shorter paths on either side of that node.
//!
//! Arcs of cost 0 break that argument. If they join portals A and B, a shortest path to A passes B and one to B passes
//! A, so neither cost would be recorded. Paths of equal cost are therefore compared by their number of such arcs. Then
//! every arc makes a path longer, and a part of a path is always shorter than the whole.

use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;
use wayside_storage::{Encode, Result, SpillVec};

use super::split::Outline;
use super::{BLOCK, FragmentRow};
use crate::base::{ByteList, Cost, Direction, Graph, Grouped, MinHeap, Stage, Vertex};
use crate::input::BuildInput;
use crate::network::RoadNetwork;
use crate::places::{PlaceNo, PlaceSet};

/// What paths are compared by, packed into one word. From the top: the cost (32 bits), the number of arcs of cost 0
/// (31 bits), and a bit that is set while the path has met no other node of the fragment. Less is better, so in a tie
/// the path through the fragment wins, as Rules 3 and 4 ask.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct PathKey(u64);

impl PathKey {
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

/// The shortest path so far to each vertex, or to each word.
struct ShortestPaths {
    paths: SpillVec<PathKey>,
    touched: SpillVec<u32>,
}

impl ShortestPaths {
    fn new(count: usize) -> Self {
        Self { paths: SpillVec::filled(PathKey::NONE, count), touched: SpillVec::new() }
    }

    fn of(&self, item: u32) -> PathKey {
        self.paths[item as usize]
    }

    fn improve(&mut self, item: u32, path: PathKey) -> bool {
        let known = self.of(item);
        if path < known {
            if known == PathKey::NONE {
                self.touched.push(item);
            }
            self.paths[item as usize] = path;
        }
        path < known
    }

    fn clear(&mut self) {
        while let Some(item) = self.touched.pop() {
            self.paths[item as usize] = PathKey::NONE;
        }
    }
}

/// One of the paper's node-distance pairs, in the list of `key`: a portal's number, a word or a vertex.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct DistancePair {
    key: u32,
    cost: Cost,
    portal: u32,
}

#[derive(Default)]
struct FragmentPairs {
    shortcuts: SpillVec<DistancePair>,
    words: SpillVec<DistancePair>,
    vertices: SpillVec<DistancePair>,
}

pub(super) struct FragmentBuilder<'a> {
    network: &'a RoadNetwork,
    places: &'a PlaceSet,
    /// For each vertex, the places that it leads straight to, with the cost.
    next_places: Grouped<(PlaceNo, Cost)>,
    max_radius: Cost,
    reach: Cost,
}

impl<'a> FragmentBuilder<'a> {
    pub fn new(input: &BuildInput<'a>, max_radius: Cost, reach: Cost) -> Self {
        let BuildInput { network, places, .. } = *input;
        let ends = (0..).zip(&places.places).flat_map(|(number, place)| {
            place.position.ends(Direction::Backward).map(move |(vertex, cost)| (vertex, (number, cost)))
        });
        Self { network, places, next_places: Grouped::new(network.vertex_count(), ends), max_radius, reach }
    }

    /// A fragment's records, with a row that numbers them from 0.
    pub fn build(&self, outline: &Outline, stage: &Stage<'_>) -> Result<(FragmentRow, ByteList)> {
        let owned_places = places_of(self.places, &outline.owned);
        // A query's backward search needs the costs from the portals to what lies outside. Forward searches give those.
        let outward = self.search_all(outline, &owned_places, Direction::Forward, stage)?;
        let mut records = ByteList::default();
        records.push(&encode_ascending(outline.portals.iter().copied()));
        push_lists(&mut records, &outward.words, self.places.words.len());
        let backward_side = records.len() as u32;
        let mut reversed_shortcuts: SpillVec<_> =
            outward.shortcuts.iter().map(|pair| DistancePair { key: pair.portal, portal: pair.key, ..*pair }).collect();
        reversed_shortcuts.sort_unstable();
        push_side(&mut records, outline, &outward.shortcuts, &outward.vertices);
        let mut forward_side = backward_side;
        if !self.network.arcs.is_symmetric() {
            forward_side = records.len() as u32;
            let inward = self.search_all(outline, &owned_places, Direction::Backward, stage)?;
            push_side(&mut records, outline, &reversed_shortcuts, &inward.vertices);
        }
        let vertices = [outline.owned.start, outline.owned.end];
        let places = [owned_places.start, owned_places.end];
        Ok((FragmentRow { vertices, places, first_record: 0, sides: [forward_side, backward_side] }, records))
    }

    fn search_all(
        &self,
        outline: &Outline,
        owned_places: &Range<PlaceNo>,
        direction: Direction,
        stage: &Stage<'_>,
    ) -> Result<FragmentPairs> {
        let state = || (ShortestPaths::new(self.network.vertex_count()), ShortestPaths::new(self.places.words.len()));
        // The pairs are sorted below, so the order in which they come does not matter.
        let all = Mutex::new(FragmentPairs::default());
        // Each run of portals fills a new state, so there are few runs.
        let run = outline.portals.len() / (2 * rayon::current_num_threads());
        (0..outline.portals.len() as u32).into_par_iter().with_min_len(run).try_for_each_init(
            state,
            |(vertices, words), portal| {
                let pairs = self.search(outline, owned_places, portal, direction, vertices, words);
                let mut all = all.lock().unwrap_or_else(PoisonError::into_inner);
                all.shortcuts.extend_from_slice(&pairs.shortcuts);
                all.words.extend_from_slice(&pairs.words);
                all.vertices.extend_from_slice(&pairs.vertices);
                drop(all);
                stage.advance(direction.pick(1, 0))
            },
        )?;
        let mut all = all.into_inner().unwrap_or_else(PoisonError::into_inner);
        all.shortcuts.par_sort_unstable();
        all.words.par_sort_unstable();
        all.vertices.par_sort_unstable();
        Ok(all)
    }

    /// Words and shortcuts need only the forward search, so the backward one stops at the maximum radius.
    fn search(
        &self,
        outline: &Outline,
        owned_places: &Range<PlaceNo>,
        portal: u32,
        direction: Direction,
        vertices: &mut ShortestPaths,
        words: &mut ShortestPaths,
    ) -> FragmentPairs {
        let graph = self.network.arcs.graph(direction);
        let start = outline.portals[portal as usize];
        let limit = direction.pick(self.reach, self.max_radius);
        let mut pairs = FragmentPairs::default();
        let mut queue = MinHeap::default();
        // A path and its last vertex are queued as one number, whose top 32 bits are the cost.
        let queued = |path: PathKey, vertex: Vertex| u128::from(path.0) << 64 | u128::from(vertex);
        vertices.improve(start, PathKey::START);
        queue.push(queued(PathKey::START, start));
        // Only paths that stay outside the fragment are recorded, so the search ends after the dearest of those.
        let mut horizon = 0;
        while let Some(next) = queue.pop_if(|next| (next >> 96) as Cost <= horizon.min(limit)) {
            let path = PathKey((next >> 64) as u64);
            let vertex = next as Vertex;
            if path != vertices.of(vertex) {
                continue;
            }
            let cost = path.cost();
            let has_stayed_outside = path.stays_outside() && vertex != start;
            let enters_fragment = has_stayed_outside && outline.has(vertex);
            if enters_fragment {
                // Rule 1: a shortcut, unless the path is a single arc.
                if let Some(key) = outline.portal_number(vertex)
                    && !has_arc(graph, start, vertex, cost)
                {
                    pairs.shortcuts.push(DistancePair { key, cost, portal });
                }
            } else if has_stayed_outside && cost <= self.max_radius {
                // Rule 2: an entry in the vertex's distance list.
                pairs.vertices.push(DistancePair { key: vertex, cost, portal });
            }
            let onward = path.through_fragment_if(enters_fragment);
            let mut extend_horizon = |path: PathKey| {
                if path.stays_outside() {
                    horizon = horizon.max(path.cost());
                }
            };
            for &(place, rest) in direction.pick(self.next_places.of(vertex), &[]) {
                let path = onward.plus(rest).through_fragment_if(owned_places.contains(&place));
                for &(word, _) in self.places.words_of(&self.places.places[place as usize]) {
                    if path.cost() <= limit && words.improve(word, path) {
                        extend_horizon(path);
                    }
                }
            }
            for &(other, arc) in graph.of(vertex) {
                let path = onward.along(arc);
                if path.cost() <= limit && vertices.improve(other, path) {
                    extend_horizon(path);
                    queue.push(queued(path, other));
                }
            }
        }
        let entering = words.touched.iter().filter(|&&word| words.of(word).stays_outside());
        pairs.words.extend(entering.map(|&key| DistancePair { key, cost: words.of(key).cost(), portal }));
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
    let mut out = Vec::new();
    let mut last = 0;
    for number in numbers {
        out.put_varint(number - last);
        last = number;
    }
    out
}

fn encode_list(pairs: &[DistancePair]) -> Vec<u8> {
    let mut out = Vec::new();
    let mut last = 0;
    for pair in pairs {
        out.put_varint(pair.portal);
        out.put_varint(pair.cost - last);
        last = pair.cost;
    }
    out
}

/// Adds a list for each key below `keys`.
fn push_lists(records: &mut ByteList, pairs: &[DistancePair], keys: usize) {
    let mut lists = pairs.chunk_by(|a, b| a.key == b.key).peekable();
    for key in 0..keys as u32 {
        records.push(&encode_list(lists.next_if(|list| list[0].key == key).unwrap_or_default()));
    }
}

fn push_side(records: &mut ByteList, outline: &Outline, shortcuts: &[DistancePair], vertices: &[DistancePair]) {
    let blocks = || vertices.chunk_by(|a, b| a.key / BLOCK == b.key / BLOCK);
    records.push(&encode_ascending(blocks().map(|block| block[0].key / BLOCK)));
    push_lists(records, shortcuts, outline.portals.len());
    for block in blocks() {
        let mut record = Vec::new();
        for list in block.chunk_by(|a, b| a.key == b.key) {
            record.push((list[0].key % BLOCK) as u8);
            record.put_bytes(&encode_list(list));
        }
        records.push(&record);
    }
}
