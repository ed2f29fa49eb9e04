//! Lays one word's index out as bytes.
//!
//! It walks down to each place's home cell. There the place joins the lists of its hubs at every level, and a cell's
//! lists are complete once the walk leaves it.

use std::collections::BTreeMap;

use wayside_storage::{Encode, Error, Result, SpillVec};

use super::{FIRST_CHUNK, HAS_FIRST_HALF, Head, IS_SINGLE, NODE_BYTES, row};
use crate::base::{ByteList, Cost, Costed, INFINITE};
use crate::distance::labels::{ArrivalLabels, CellAddress};
use crate::places::{PlaceNo, PlaceSet, Posting, WordId};

/// A cell with at most this many places has rows.
const MOST_ROWS: usize = 20;
const LATER_CHUNK: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Member {
    home: CellAddress,
    place: PlaceNo,
}

/// One hub's places so far, in no order.
struct List {
    places: Vec<Costed>,
    /// A list that will be cut takes no place that costs more.
    cutoff: Cost,
}

/// The lists of the cell that the walk is in at one level.
#[derive(Default)]
struct Level {
    least_place: PlaceNo,
    /// `None` if it has too many places.
    rows: Option<Vec<u8>>,
    /// A separator's, by hub. Emptied lists are kept for their memory.
    by_hub: Vec<List>,
    /// A district's, whose hubs are numbered by vertex.
    by_vertex: BTreeMap<u32, List>,
}

impl Default for List {
    fn default() -> Self {
        Self { places: Vec::new(), cutoff: INFINITE }
    }
}

impl List {
    #[inline]
    fn add(&mut self, cost: Cost, place: PlaceNo, is_whole: bool) {
        if cost > self.cutoff || cost == INFINITE {
            return;
        }
        self.places.push(Costed::new(cost, place));
        if !is_whole && self.places.len() > 2 * FIRST_CHUNK {
            self.places.sort_unstable();
            self.places.truncate(FIRST_CHUNK + 1);
            self.cutoff = self.places[FIRST_CHUNK].cost();
        }
    }
}

#[derive(Clone, Copy)]
struct Node {
    flags: u32,
    /// Its number among the bodies, which are finished in another order than the nodes.
    body: u32,
}

struct IndexBuilder<'a> {
    places: &'a PlaceSet,
    labels: &'a ArrivalLabels,
    is_whole: bool,
    levels: Vec<Level>,
    nodes: SpillVec<Node>,
    bodies: ByteList,
    later_chunks: SpillVec<u8>,
}

/// `homes` has each place's.
pub(super) fn word_index(
    places: &PlaceSet,
    labels: &ArrivalLabels,
    homes: &[CellAddress],
    word: WordId,
    is_whole: bool,
) -> Result<(Head, SpillVec<u8>)> {
    let member = |posting: Posting| Member { home: homes[posting.place as usize], place: posting.place };
    let mut members: SpillVec<Member> = places.postings_of(word).map(member).collect();
    members.sort_unstable();
    let mut builder = IndexBuilder {
        places,
        labels,
        is_whole,
        levels: Vec::new(),
        nodes: SpillVec::new(),
        bodies: ByteList::default(),
        later_chunks: SpillVec::new(),
    };
    if !members.is_empty() {
        builder.visit(0, &members)?;
    }
    builder.finish()
}

impl IndexBuilder<'_> {
    /// Adds the node of the cell at `level` that holds `members`, and those below it.
    fn visit(&mut self, level: usize, members: &[Member]) -> Result<()> {
        let node = self.nodes.len();
        self.nodes.push(Node { flags: 0, body: 0 });
        self.levels.resize_with(self.levels.len().max(level + 1), Level::default);
        let position = |member: &Member| self.places.places[member.place as usize].position;
        if !self.is_whole && members.iter().all(|member| position(member) == position(&members[0])) {
            self.nodes[node].flags = IS_SINGLE;
            let mut body = Vec::new();
            for member in members {
                body.put_varint(member.place);
                self.add_to_lists(member.place, level)?;
            }
            self.set_body(node, &body);
            return Ok(());
        }

        self.levels[level].least_place = members.iter().map(|member| member.place).min().unwrap_or(0);
        self.levels[level].rows = (members.len() <= MOST_ROWS).then(Vec::new);
        let (at_home, below) = members.split_at(members.partition_point(|member| member.home.level() == level));
        for member in at_home {
            self.add_to_lists(member.place, level + 1)?;
        }
        let (first, second) = below.split_at(below.partition_point(|member| !member.home.is_in_second_half(level)));
        if !first.is_empty() {
            self.nodes[node].flags |= HAS_FIRST_HALF;
            self.visit(level + 1, first)?;
        }
        if !second.is_empty() {
            self.nodes[node].flags |= (self.nodes.len() as u32) << 2;
            self.visit(level + 1, second)?;
        }
        let body = self.body(level, at_home);
        self.set_body(node, &body);
        Ok(())
    }

    fn set_body(&mut self, node: usize, body: &[u8]) {
        self.nodes[node].body = self.bodies.len() as u32;
        self.bodies.push(body);
    }

    /// Adds a place to the lists of its hubs in the first `levels`.
    fn add_to_lists(&mut self, place: PlaceNo, levels: usize) -> Result<()> {
        let label = self.labels.label(&self.places.places[place as usize].position)?;
        for (level, Level { least_place, rows, by_hub, by_vertex }) in self.levels[..levels].iter_mut().enumerate() {
            let costs = label.separator_costs(level);
            match rows {
                Some(rows) if costs.iter().any(|&cost| cost != INFINITE) => {
                    rows.put_varint(place - *least_place);
                    row::encode(costs, self.is_whole, rows);
                }
                Some(_) => {}
                None => {
                    by_hub.resize_with(by_hub.len().max(costs.len()), List::default);
                    by_hub.iter_mut().zip(costs).for_each(|(list, &cost)| list.add(cost, place, self.is_whole));
                }
            }
            for hub in label.local_hubs_at(level) {
                by_vertex.entry(hub.number).or_default().add(hub.cost, place, self.is_whole);
            }
        }
        Ok(())
    }

    /// Writes out and empties the lists at `level`.
    fn body(&mut self, level: usize, at_home: &[Member]) -> Vec<u8> {
        let least_place = self.levels[level].least_place;
        let mut inside_roads = Vec::new();
        let mut last_site = 0;
        for member in at_home {
            let place = &self.places.places[member.place as usize];
            if place.position.inside().is_some() {
                inside_roads.put_varint(place.site - last_site);
                inside_roads.put_varint(member.place - least_place);
                last_site = place.site;
            }
        }
        let mut body = Vec::new();
        body.put_varint(least_place);
        body.put_bytes(&inside_roads);

        let Level { rows, by_hub, by_vertex, .. } = &mut self.levels[level];
        body.put_bytes(&rows.take().unwrap_or_default());
        let lists = (0..).zip(by_hub).chain(by_vertex.iter_mut().map(|(&vertex, list)| (vertex, list)));
        let mut last_hub = 0;
        let mut chunk = Vec::new();
        for (hub, list) in lists.filter(|(_, list)| !list.places.is_empty()) {
            list.places.sort_unstable();
            let (first, later) = list.places.split_at(list.places.len().min(FIRST_CHUNK));
            let mut next = None;
            if !self.is_whole {
                next = later.first().map(|place| NextChunk { cost: place.cost(), len: 0, offset: 0 });
            } else {
                // From the last to the first, so that each chunk knows where the next lies.
                for places in later.chunks(LATER_CHUNK).rev() {
                    let cost = places[0].cost();
                    let offset = self.later_chunks.len();
                    encode_chunk(places, cost, least_place, next, &mut self.later_chunks);
                    next = Some(NextChunk { cost, len: self.later_chunks.len() - offset, offset });
                }
            }
            chunk.clear();
            encode_chunk(first, 0, least_place, next, &mut chunk);
            body.put_varint(hub - last_hub);
            body.put_bytes(&chunk);
            last_hub = hub;
            list.places.clear();
            list.cutoff = INFINITE;
        }
        by_vertex.clear();
        body
    }

    fn finish(self) -> Result<(Head, SpillVec<u8>)> {
        let mut offset = NODE_BYTES * self.nodes.len() + size_of::<u32>();
        let mut out = SpillVec::with_capacity(offset + self.bodies.joined().len() + self.later_chunks.len());
        for node in &self.nodes {
            out.put([offset as u32, node.flags]);
            offset += self.bodies[node.body as usize].len();
        }
        if offset + self.later_chunks.len() > u32::MAX as usize {
            return Err(Error::Limit { what: "the size of one word's lists", limit: u32::MAX.into() });
        }
        out.put(offset as u32);
        for node in &self.nodes {
            out.extend_from_slice(&self.bodies[node.body as usize]);
        }
        out.extend_from_slice(&self.later_chunks);
        Ok((Head { offset: 0, nodes: self.nodes.len() as u32, later_chunks: offset as u32 }, out))
    }
}

#[derive(Clone, Copy)]
struct NextChunk {
    /// That of its first place.
    cost: Cost,
    len: usize,
    offset: usize,
}

fn encode_chunk(
    places: &[Costed],
    mut last_cost: Cost,
    least_place: PlaceNo,
    next: Option<NextChunk>,
    out: &mut impl Encode,
) {
    for place in places {
        out.put_varint(place.cost() - last_cost);
        out.put_varint(place.item() - least_place + 1);
        last_cost = place.cost();
    }
    if let Some(next) = next {
        out.put_varint(next.cost - last_cost);
        out.put_byte(0);
        out.put_len(next.len);
        out.put_len(next.offset);
    }
}
