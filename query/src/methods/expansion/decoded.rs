//! The part of the adjacency file that a query's searches have reached, decoded once for all of them.
//!
//! Records are decoded a run at a time, which costs far less for each than looking them up one by one. A run never
//! leaves the page of the vertex that was asked for, so it reads no other.

use std::ops::Range;

use wayside_index::{Cost, Junction, Reusable, RoadMap, Scratch, Vertex, View};

use super::VertexMap;
use crate::api::Result;

const RUN: u32 = 32;
/// Past this many links, each further vertex is decoded whenever it is asked for.
const MOST_LINKS: usize = 1 << 19;
const MOST_KEPT_BYTES: usize = 8 << 20;

/// An edge as seen from one of its ends. A loop is seen from both.
#[derive(Clone, Copy)]
pub(crate) struct DecodedLink {
    pub other: Vertex,
    /// For a search in each direction to cross it.
    pub costs: [Cost; 2],
}

pub(crate) struct DecodedVertex<'d> {
    pub links: &'d [DecodedLink],
    /// The vertices of its junction, itself among them.
    pub split: Range<Vertex>,
}

/// The starts and ends of a vertex's links and of its split.
#[derive(Clone, Copy, Default)]
struct Entry {
    links: [u32; 2],
    split: [Vertex; 2],
}

impl Entry {
    #[inline(always)]
    fn is_set(&self) -> bool {
        self.split[1] > 0
    }

    #[inline(always)]
    fn decode(junction: &Junction<'_>, links: &mut Vec<DecodedLink>) -> wayside_storage::Result<Self> {
        let first = links.len() as u32;
        junction.for_each_link(|link| -> wayside_storage::Result<()> {
            links.push(DecodedLink { other: link.other, costs: [link.outgoing, link.incoming] });
            if link.other == junction.vertex {
                links.push(DecodedLink { other: link.other, costs: [link.incoming, link.outgoing] });
            }
            Ok(())
        })?;
        let split = junction.split()?.vertices;
        Ok(Self { links: [first, links.len() as u32], split: [split.start, split.end] })
    }
}

struct State {
    entries: VertexMap<Entry>,
    links: Vec<DecodedLink>,
}

impl Default for State {
    fn default() -> Self {
        Self { entries: VertexMap::new(Entry::default()), links: Vec::new() }
    }
}

impl Reusable for State {
    fn reset(&mut self) -> bool {
        self.entries.clear();
        self.links.clear();
        self.entries.bytes() + self.links.capacity() * size_of::<DecodedLink>() <= MOST_KEPT_BYTES
    }
}

pub(crate) struct DecodedRoads<'a> {
    view: &'a View<'a>,
    state: Scratch<State>,
    /// The links that entries refer to.
    kept_links: usize,
}

impl<'a> DecodedRoads<'a> {
    pub fn new(view: &'a View<'a>) -> Self {
        Self { view, state: Scratch::default(), kept_links: 0 }
    }

    #[inline(always)]
    pub fn vertex(&mut self, vertex: Vertex) -> Result<DecodedVertex<'_>> {
        let mut entry = self.state.entries.get(vertex);
        if !entry.is_set() {
            entry = self.decode(vertex)?;
        }
        let links = &self.state.links[entry.links[0] as usize..entry.links[1] as usize];
        Ok(DecodedVertex { links, split: entry.split[0]..entry.split[1] })
    }

    /// The vertices of a vertex's junction.
    pub fn split_of(&self, vertex: Vertex) -> Result<Range<Vertex>> {
        let entry = self.state.entries.get(vertex);
        Ok(if entry.is_set() { entry.split[0]..entry.split[1] } else { self.view.split_of(vertex)?.vertices })
    }

    #[inline(never)]
    fn decode(&mut self, vertex: Vertex) -> Result<Entry> {
        let State { entries, links } = &mut *self.state;
        links.truncate(self.kept_links);
        if self.kept_links >= MOST_LINKS {
            return Ok(Entry::decode(&self.view.junction(vertex)?, links)?);
        }
        let first = vertex - vertex % RUN;
        self.view.for_each_junction_beside(
            vertex,
            first..first.saturating_add(RUN),
            #[inline(always)]
            |junction| -> wayside_storage::Result<()> {
                *entries.get_mut(junction.vertex) = Entry::decode(&junction, links)?;
                self.kept_links = links.len();
                Ok(())
            },
        )?;
        Ok(entries.get(vertex))
    }
}
