//! The adjacency file, clustered by connectivity (CCAM): pages break at the bisection's cuts, so most arcs stay inside
//! one.
//!
//! A vertex's record lists every edge that touches it, which gives outgoing and incoming arcs from one copy:
//!
//! ```text
//! record = (site - vertex) << 1 | has places, [places], edge*
//! edge   = zigzag(other - vertex) << 4 | last resort << 3 | has places << 2 | cost tag,
//!          [site - the edge's site, if other < vertex], one or two costs, [places]
//! places = first place, count
//! ```
//!
//! In a network with motorways or turn rules, a record may have [`extras`]:
//!
//! ```text
//! record = (site - vertex) << 2 | has extras << 1 | has places, [places], [length, extras], edge*
//! ```
//!
//! Version 1 has no extras and version 2 has them. Version 3 says which in its description, and may list its pages there.

use std::ops::Range;

use smallvec::SmallVec;
use wayside_storage::{Bytes, Cursor, Encode, FileWriter, Parts, Reader, Result, SpillVec, Table, TableWriter};

use super::{Neighbour, Skimmed, extras};
use crate::base::{Cost, Direction, Edge, Grouped, INFINITE, Monitor, Site, Structure, Vertex, arc_costs};
use crate::network::{EdgeInfo, EdgeKind, RoadNetwork, Split};
use crate::places::{PlaceNo, PlaceSet};

pub(super) const HAS_PLACES: u64 = 4;
const LAST_RESORT: u64 = 8;
/// The sign of an edge's zigzag, which is set where the other end is the tail.
pub(super) const LEADS_BACK: u64 = 16;
/// A page may break early at a good cut once it is this many tenths full.
const FILL_TENTHS: usize = 7;

pub(crate) struct Adjacency {
    table: Table,
    has_extras: bool,
    pub arcs_inside_page: u64,
}

/// One vertex's record.
pub struct Junction<'a> {
    pub vertex: Vertex,
    pub site: Site,
    /// The imported places at the vertex itself. See `View::for_each_place_at`.
    pub places: Range<PlaceNo>,
    /// Its extras, and then its edges.
    rest: Bytes<'a>,
    extras_len: usize,
}

/// An edge as seen from one of its ends. A loop is seen once, from its tail.
#[derive(Clone, Debug)]
pub struct Link {
    pub edge: Edge,
    pub other: Vertex,
    /// The cost of leaving along it.
    pub outgoing: Cost,
    /// The cost of arriving along it.
    pub incoming: Cost,
    /// The imported places inside it, in order from its tail.
    pub places: Range<PlaceNo>,
    last_resort: bool,
}

impl Link {
    /// The cost for a search in `direction` to cross it.
    #[inline]
    pub fn cost(&self, direction: Direction) -> Cost {
        direction.pick(self.outgoing, self.incoming)
    }
}

impl Junction<'_> {
    /// The page that the record lies on.
    pub fn page(&self) -> u32 {
        self.rest.page()
    }

    #[inline(always)]
    fn extras(&self) -> Result<Cursor<'_>> {
        Ok(Cursor::new(self.rest.cursor().take(self.extras_len)?, self.page()))
    }

    #[inline(always)]
    pub fn split(&self) -> Result<Split> {
        if self.extras_len == 0 {
            return Ok(Split::none(self.vertex));
        }
        extras::decode_split(&mut self.extras()?, self.vertex)
    }

    /// The edges that it is the tail of, in site order.
    pub fn edges(&self) -> Result<SmallVec<[EdgeInfo; 4]>> {
        let mut edges = SmallVec::new();
        self.for_each_link(|Link { edge, last_resort, .. }| -> Result<()> {
            if edge.tail == self.vertex {
                let kind = if last_resort { EdgeKind::LastResort } else { EdgeKind::Ordinary };
                edges.push(EdgeInfo { edge, kind, exits: [edge.tail, edge.head] });
            }
            Ok(())
        })?;
        if self.extras_len > 0 {
            extras::decode_edges(self.extras()?, self.vertex, &mut edges)?;
        }
        Ok(edges)
    }

    /// Visits the edges that it is the tail of, in site order, and then the rest.
    #[inline(always)]
    pub fn for_each_link<E: From<wayside_storage::Error>>(
        &self,
        mut visit: impl FnMut(Link) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut cursor = self.rest.cursor();
        cursor.take(self.extras_len)?;
        let mut last_site = self.site;
        while !cursor.is_empty() {
            visit(self.decode_link(&mut cursor, &mut last_site)?)?;
        }
        Ok(())
    }

    /// Visits the roads that it is the tail of, in site order, each with its exits and its imported places.
    #[inline(always)]
    pub fn for_each_road<E: From<wayside_storage::Error>>(
        &self,
        mut visit: impl FnMut(Edge, [Vertex; 2], Range<PlaceNo>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut described = extras::Described::default();
        if self.extras_len > 0 {
            described = extras::Described::new(self.extras()?, self.vertex)?;
        }
        let mut cursor = self.rest.cursor();
        cursor.take(self.extras_len)?;
        let mut last_site = self.site;
        while cursor.rest().first().is_some_and(|&tag| u64::from(tag) & LEADS_BACK == 0) {
            let index = last_site.wrapping_sub(self.site);
            let Link { edge, places, .. } = self.decode_link(&mut cursor, &mut last_site)?;
            let (kind, exits) = described.take(index, &edge)?.unwrap_or((EdgeKind::Ordinary, [edge.tail, edge.head]));
            if kind.is_road() {
                visit(edge, exits, places)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn decode_link(&self, cursor: &mut Cursor<'_>, last_site: &mut Site) -> Result<Link> {
        let tag = cursor.varint()?;
        let other = self.vertex.wrapping_add(((tag >> 5) ^ (tag >> 4 & 1).wrapping_neg()) as u32);
        let is_tail = other >= self.vertex;
        // The edges that it is the tail of have the sites that follow its own, so those are not stored.
        *last_site = last_site.wrapping_add(is_tail.into());
        let site = if is_tail { *last_site } else { self.site.wrapping_sub(cursor.varint32()?) };
        let [outgoing, incoming] = arc_costs::decode(tag, cursor)?;
        let edge = if is_tail {
            Edge { site, tail: self.vertex, head: other, forward: outgoing, backward: incoming }
        } else {
            Edge { site, tail: other, head: self.vertex, forward: incoming, backward: outgoing }
        };
        let places = decode_places(cursor, tag & HAS_PLACES != 0)?;
        Ok(Link { edge, other, outgoing, incoming, places, last_resort: tag & LAST_RESORT != 0 })
    }
}

#[inline(always)]
fn decode_places(cursor: &mut Cursor<'_>, has_places: bool) -> Result<Range<PlaceNo>> {
    if !has_places {
        return Ok(0..0);
    }
    let first = cursor.varint32()?;
    Ok(first..first.saturating_add(cursor.varint32()?))
}

impl Adjacency {
    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        let has_extras = if parts.version >= 3 { parts.cursor.get::<u8>()? != 0 } else { parts.version == 2 };
        Ok(Self { table: parts.table()?, has_extras, arcs_inside_page: parts.cursor.varint()? })
    }

    pub fn len(&self) -> u32 {
        self.table.len()
    }

    pub fn junction<'a>(&self, reader: &Reader<'a>, vertex: Vertex) -> Result<Junction<'a>> {
        self.decode(vertex, self.table.get(reader, vertex)?)
    }

    #[inline(always)]
    pub fn for_each_beside<E: From<wayside_storage::Error>>(
        &self,
        reader: &Reader<'_>,
        vertex: Vertex,
        within: Range<Vertex>,
        mut visit: impl FnMut(Junction<'_>) -> Result<(), E>,
    ) -> Result<Vertex, E> {
        self.table.for_each_beside(
            reader,
            vertex,
            within,
            #[inline(always)]
            |vertex, mut bytes, len| visit(self.decode(vertex, bytes.take_bytes(len)?)?),
        )
    }

    /// Skims the records that [`Self::for_each_beside`] would visit. It appends each one's neighbours, and visits it
    /// with their indexes.
    #[inline(always)]
    pub fn skim_beside(
        &self,
        reader: &Reader<'_>,
        vertex: Vertex,
        within: Range<Vertex>,
        neighbours: &mut Vec<Neighbour>,
        mut visit: impl FnMut(Vertex, Skimmed, Range<usize>),
    ) -> Result<Vertex> {
        self.table.for_each_beside(
            reader,
            vertex,
            within,
            #[inline(always)]
            |vertex, bytes, len| {
                let first = neighbours.len();
                let skimmed = match Skimmed::read(bytes.rest(), len, vertex, self.has_extras, neighbours) {
                    Some(skimmed) => skimmed,
                    None => {
                        neighbours.truncate(first);
                        self.skim_by_decoding(vertex, bytes, len, neighbours)?
                    }
                };
                visit(vertex, skimmed, first..neighbours.len());
                Ok(())
            },
        )
    }

    #[cold]
    fn skim_by_decoding(
        &self,
        vertex: Vertex,
        mut bytes: Cursor<'_>,
        len: usize,
        neighbours: &mut Vec<Neighbour>,
    ) -> Result<Skimmed> {
        Skimmed::of(&self.decode(vertex, bytes.take_bytes(len)?)?, neighbours)
    }

    #[inline(always)]
    fn decode<'a>(&self, vertex: Vertex, record: Bytes<'a>) -> Result<Junction<'a>> {
        let mut cursor = record.cursor();
        let tag = cursor.varint()?;
        let places = decode_places(&mut cursor, tag & 1 == 1)?;
        let extras_len = if self.has_extras && tag & 2 != 0 { cursor.varint32()? as usize } else { 0 };
        let site = vertex.wrapping_add((tag >> (1 + u32::from(self.has_extras))) as u32);
        let left = cursor.rest().len();
        Ok(Junction { vertex, site, places, rest: record.tail(left)?, extras_len })
    }

    pub fn write(file: &mut FileWriter<'_>, network: &RoadNetwork, places: &PlaceSet, monitor: &Monitor) -> Result<()> {
        let stage = monitor.stage("adjacency file", network.vertex_count());
        let by_head = network.edges_by_head();
        let cut_sizes = network.bisection.cut_sizes();
        let mut page_of = SpillVec::with_capacity(network.vertex_count());
        let has_extras =
            !network.turns.splits.is_empty() || network.kinds.iter().any(|&kind| kind > EdgeKind::LastResort);
        Structure::Adjacency.write(file, |out| {
            out.description.push(has_extras.into());
            out.listed_table(|table| {
                let mut waiting: Vec<Vec<u8>> = Vec::new();
                while page_of.len() < network.vertex_count() {
                    let first = page_of.len();
                    let room = table.room();
                    // Encode records until the page is full, and break it at the largest cut near its end.
                    let mut used = 0;
                    let mut best_cut_size = 0;
                    let mut best_count = 1;
                    for (count, vertex) in (first..=network.vertex_count()).enumerate() {
                        let Some(&cut_size) = cut_sizes.get(vertex) else {
                            best_count = count;
                            break;
                        };
                        let is_full_enough = used * 10 >= room * FILL_TENTHS;
                        let cut_size = if is_full_enough { cut_size } else { 0 };
                        if count > 0 && cut_size >= best_cut_size {
                            best_cut_size = cut_size;
                            best_count = count;
                        }
                        if count == waiting.len() {
                            waiting.push(encode(network, places, &by_head, vertex as Vertex, has_extras)?);
                        }
                        used += waiting[count].len() + TableWriter::RECORD_OVERHEAD;
                        if used > room {
                            break;
                        }
                    }
                    for record in waiting.drain(..best_count) {
                        page_of.push(table.push(&record)?);
                    }
                    table.end_page()?;
                    stage.advance(best_count)?;
                }
                Ok(())
            })?;
            let inside = network.roads().filter(|edge| page_of[edge.tail as usize] == page_of[edge.head as usize]);
            out.description.put_len(
                inside.flat_map(|edge| [edge.forward, edge.backward]).filter(|&cost| cost != INFINITE).count(),
            );
            Ok(())
        })
    }
}

fn encode(
    network: &RoadNetwork,
    places: &PlaceSet,
    by_head: &Grouped<u32>,
    vertex: Vertex,
    has_extras: bool,
) -> Result<Vec<u8>> {
    let put_places = |out: &mut Vec<u8>, places: Range<PlaceNo>| {
        if !places.is_empty() {
            out.put_varint(places.start);
            out.put_len(places.len());
        }
    };
    let mut out = Vec::with_capacity(32);
    let site = network.vertex_site(vertex);
    let extras = if has_extras { extras::encode(network, vertex)? } else { Vec::new() };
    let mut tag = u64::from(site - vertex);
    if has_extras {
        tag = tag << 1 | u64::from(!extras.is_empty());
    }
    out.put_varint(tag << 1 | u64::from(!places.at(site).is_empty()));
    put_places(&mut out, places.at(site));
    if !extras.is_empty() {
        out.put_bytes(&extras);
    }
    for number in network.edges.range(vertex).chain(by_head.of(vertex).iter().map(|&number| number as usize)) {
        let edge = network.edges.items[number];
        let is_tail = edge.tail == vertex;
        let costs = if is_tail { [edge.forward, edge.backward] } else { [edge.backward, edge.forward] };
        let zigzag = 2 * u64::from(edge.head - edge.tail) - u64::from(!is_tail);
        let has_places = if places.at(edge.site).is_empty() { 0 } else { HAS_PLACES };
        let last_resort = if network.kinds[number] == EdgeKind::LastResort { LAST_RESORT } else { 0 };
        out.put_varint(zigzag << 4 | last_resort | has_places | arc_costs::tag(costs));
        if !is_tail {
            out.put_varint(site - edge.site);
        }
        arc_costs::encode(costs, &mut out);
        put_places(&mut out, places.at(edge.site));
    }
    Ok(out)
}
