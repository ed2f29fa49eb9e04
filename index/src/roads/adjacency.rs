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

use std::ops::Range;

use wayside_storage::{Bytes, Cursor, Encode, FileWriter, Parts, Reader, Result, Table, TableWriter};

use crate::base::{Cost, Direction, Edge, Grouped, INFINITE, Monitor, Site, Structure, Vertex, arc_costs};
use crate::network::RoadNetwork;
use crate::places::{PlaceNo, PlaceSet};

const HAS_PLACES: u64 = 4;
const LAST_RESORT: u64 = 8;
/// A page may break early at a good cut once it is this many tenths full.
const FILL_TENTHS: usize = 7;

pub(crate) struct Adjacency {
    table: Table,
    pub arcs_inside_page: u64,
}

/// One vertex's record.
pub struct Junction<'a> {
    pub vertex: Vertex,
    pub site: Site,
    /// The imported places at the vertex itself. See `View::for_each_place_at`.
    pub places: Range<PlaceNo>,
    links: Bytes<'a>,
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
    pub last_resort: bool,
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
        self.links.page()
    }

    /// Visits the edges that it is the tail of, in site order, and then the rest.
    #[inline]
    pub fn for_each_link<E: From<wayside_storage::Error>>(
        &self,
        mut visit: impl FnMut(Link) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut cursor = self.links.cursor();
        let mut last_site = self.site;
        while !cursor.is_empty() {
            visit(self.decode_link(&mut cursor, &mut last_site)?)?;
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
        Ok(Self { table: parts.table()?, arcs_inside_page: parts.cursor.varint()? })
    }

    pub fn len(&self) -> u32 {
        self.table.len()
    }

    pub fn junction<'a>(&self, reader: &Reader<'a>, vertex: Vertex) -> Result<Junction<'a>> {
        let record = self.table.get(reader, vertex)?;
        let mut cursor = record.cursor();
        let tag = cursor.varint()?;
        let places = decode_places(&mut cursor, tag & 1 == 1)?;
        let left = cursor.rest().len();
        Ok(Junction { vertex, site: vertex.wrapping_add((tag >> 1) as u32), places, links: record.tail(left)? })
    }

    pub fn write(file: &mut FileWriter<'_>, network: &RoadNetwork, places: &PlaceSet, monitor: &Monitor) -> Result<()> {
        let stage = monitor.stage("adjacency file", network.vertex_count());
        let by_head = network.edges_by_head();
        let cut_sizes = network.bisection.cut_sizes();
        let mut page_of = Vec::with_capacity(network.vertex_count());
        Structure::Adjacency.write(file, |out| {
            out.table(|table| {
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
                            waiting.push(encode(network, places, &by_head, vertex as Vertex));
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
            let inside =
                network.edges.items.iter().filter(|edge| page_of[edge.tail as usize] == page_of[edge.head as usize]);
            out.description.put_len(
                inside.flat_map(|edge| [edge.forward, edge.backward]).filter(|&cost| cost != INFINITE).count(),
            );
            Ok(())
        })
    }
}

fn encode(network: &RoadNetwork, places: &PlaceSet, by_head: &Grouped<u32>, vertex: Vertex) -> Vec<u8> {
    let put_places = |out: &mut Vec<u8>, places: Range<PlaceNo>| {
        if !places.is_empty() {
            out.put_varint(places.start);
            out.put_len(places.len());
        }
    };
    let mut out = Vec::with_capacity(32);
    let site = network.vertex_site(vertex);
    out.put_varint(u64::from(site - vertex) << 1 | u64::from(!places.at(site).is_empty()));
    put_places(&mut out, places.at(site));
    for number in network.edges.range(vertex).chain(by_head.of(vertex).iter().map(|&number| number as usize)) {
        let edge = network.edges.items[number];
        let is_tail = edge.tail == vertex;
        let costs = if is_tail { [edge.forward, edge.backward] } else { [edge.backward, edge.forward] };
        let zigzag = 2 * u64::from(edge.head - edge.tail) - u64::from(!is_tail);
        let has_places = if places.at(edge.site).is_empty() { 0 } else { HAS_PLACES };
        let last_resort = if network.last_resort[number] { LAST_RESORT } else { 0 };
        out.put_varint(zigzag << 4 | last_resort | has_places | arc_costs::tag(costs));
        if !is_tail {
            out.put_varint(site - edge.site);
        }
        arc_costs::encode(costs, &mut out);
        put_places(&mut out, places.at(edge.site));
    }
    out
}
