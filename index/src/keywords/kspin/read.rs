//! Reads one word's index, a block at a time.

use smallvec::SmallVec;
use wayside_storage::{Bytes, Result};

use super::upkeep::UpdateState;
use super::voronoi::Cells;
use super::{BLOCK, Head, Kspin, SpotLabel};
use crate::base::{Cost, Position, Site, Vertex};
use crate::changes::Key;
use crate::distance::landmarks::{CoarseCosts, Landmarks};
use crate::places::{Impact, Posting, WordId};
use crate::view::View;

/// A spot's number within its word, which is also its Voronoi cell's. One past the last is the cell of the vertices
/// that reach no spot.
pub type CellId = u32;

const ENTRY: usize = 8;
const COSTS_BYTES: usize = size_of::<CoarseCosts>();
/// Directories this small are fetched once and held.
const HELD_DIRECTORY: usize = 1024;

pub struct WordIndex<'a> {
    pub(super) view: &'a View<'a>,
    kspin: &'a Kspin,
    pub(super) word: WordId,
    head: Head,
    pub(super) state: UpdateState,
    /// The first bytes of the index.
    front: Option<Bytes<'a>>,
}

#[derive(Clone)]
pub struct Block<'a> {
    bytes: Bytes<'a>,
    first_site: Site,
    pub cells: std::ops::Range<CellId>,
}

pub struct Spot {
    pub site: Site,
    pub position: Position,
    /// Some may have been removed since.
    pub places: SmallVec<[Posting; 2]>,
    pub label: Option<SpotLabel>,
    pub radius: Cost,
    pub neighbours: SmallVec<[CellId; 12]>,
}

impl Kspin {
    pub fn word<'a>(&'a self, view: &'a View<'a>, word: WordId) -> Result<WordIndex<'a>> {
        let state = UpdateState::read(view, word)?;
        let head = match state.rebuilt {
            Some(head) => head,
            None if word.wrapping_add(1) < self.heads.len() => self.heads.get(&view.reader, word.wrapping_add(1))?,
            None => Head::default(),
        };
        let mut index = WordIndex { view, kspin: self, word, head, state, front: None };
        let lookup_bytes = if index.has_diagram() {
            ENTRY * (head.morton_chunks as usize + 1)
        } else {
            2 * COSTS_BYTES * index.blocks() as usize
        };
        if head.spots > 0 && index.lookup_offset() + lookup_bytes <= HELD_DIRECTORY {
            index.front = Some(index.read(0, index.lookup_offset() + lookup_bytes)?);
        }
        Ok(index)
    }
}

impl<'a> WordIndex<'a> {
    pub fn spots(&self) -> u32 {
        self.head.spots
    }

    pub fn blocks(&self) -> u32 {
        self.head.spots.div_ceil(BLOCK)
    }

    pub fn has_diagram(&self) -> bool {
        self.head.morton_chunks > 0
    }

    /// Where the Morton directory or the boxes start.
    fn lookup_offset(&self) -> usize {
        ENTRY * (self.blocks() as usize + 1)
    }

    fn read(&self, offset: usize, len: usize) -> Result<Bytes<'a>> {
        let View { reader, changes, .. } = self.view;
        match &self.front {
            Some(front) if offset + len <= front.len() => front.clone().slice(offset..offset + len),
            _ if self.state.rebuilt.is_some() => {
                changes.read_long(reader, &Key::KspinRebuilt.of(&[self.word]), offset, len)
            }
            _ => self.kspin.indexes.read(reader, self.head.offset.saturating_add(offset as u64), len),
        }
    }

    /// The key and the bytes of an item of the directory at `directory`.
    fn item(&self, directory: usize, number: u32) -> Result<(u32, Bytes<'a>)> {
        let [key, start, _, end]: [u32; 4] =
            self.read(directory + ENTRY * number as usize, 2 * ENTRY)?.cursor().get()?;
        Ok((key, self.read(start as usize, end.saturating_sub(start) as usize)?))
    }

    /// The last of a directory's `count` items whose key satisfies `before`, or else the first.
    fn last_item(&self, directory: usize, count: u32, before: impl Fn(u32) -> bool) -> Result<u32> {
        let (mut low, mut high) = (0, count);
        while high - low > 1 {
            let middle = low + (high - low) / 2;
            if before(self.read(directory + ENTRY * middle as usize, 4)?.cursor().get()?) {
                low = middle
            } else {
                high = middle
            }
        }
        Ok(low)
    }

    pub fn block(&self, number: u32) -> Result<Block<'a>> {
        let (first_site, bytes) = self.item(0, number)?;
        let cells = number * BLOCK..(number * BLOCK).saturating_add(BLOCK).min(self.head.spots);
        if bytes.len() < COSTS_BYTES * cells.len() {
            return Err(bytes.damaged("a block of a word's index is too short"));
        }
        Ok(Block { bytes, first_site, cells })
    }

    /// The least and greatest landmark costs in a block of a word that has no diagram.
    pub fn block_box(&self, number: u32) -> Result<[CoarseCosts; 2]> {
        self.read(self.lookup_offset() + 2 * COSTS_BYTES * number as usize, 2 * COSTS_BYTES)?.cursor().get()
    }

    /// At most ρ cells, one of which holds the vertex. There are more only where more than ρ meet at one coordinate.
    pub fn cells_around(&self, landmarks: &Landmarks, vertex: Vertex) -> Result<Cells> {
        let code = landmarks.morton_code(self.view, vertex)?;
        let chunk = self.last_item(self.lookup_offset(), self.head.morton_chunks, |first| first <= code)?;
        let (mut run_code, bytes) = self.item(self.lookup_offset(), chunk)?;
        let mut runs = bytes.cursor();
        runs.varint()?;
        let mut list = runs.nested()?;
        while !runs.is_empty() {
            run_code = run_code.saturating_add(runs.varint32()?);
            if run_code > code {
                break;
            }
            list = runs.nested()?;
        }
        let mut cells = Cells::new();
        let mut cell = 0_u32;
        while !list.is_empty() {
            cell = cell.saturating_add(list.varint32()?);
            cells.push(cell);
        }
        Ok(cells)
    }

    /// The spots inside one edge.
    pub fn cells_on(&self, site: Site) -> Result<Cells> {
        let mut cells = Cells::new();
        let first = self.last_item(0, self.blocks(), |first| first < site)?;
        for number in first..=self.last_item(0, self.blocks(), |first| first <= site)? {
            let block = self.block(number)?;
            block.for_each_site(|cell, cell_site| {
                if cell_site == site {
                    cells.push(cell);
                }
            })?;
        }
        Ok(cells)
    }
}

impl Block<'_> {
    /// `cell` must be one of its cells.
    #[inline]
    pub fn landmark_costs(&self, cell: CellId) -> CoarseCosts {
        bytemuck::pod_read_unaligned(&self.bytes[COSTS_BYTES * (cell - self.cells.start) as usize..][..COSTS_BYTES])
    }

    /// The spots' records, and the vertex that their positions are relative to.
    #[inline]
    fn records(&self) -> Result<(wayside_storage::Cursor<'_>, Vertex)> {
        let mut cursor = self.bytes.cursor();
        cursor.take(COSTS_BYTES * self.cells.len())?;
        let base = cursor.varint32()?;
        Ok((cursor, base))
    }

    fn for_each_site(&self, mut visit: impl FnMut(CellId, Site)) -> Result<()> {
        let (mut records, _) = self.records()?;
        for cell in self.cells.clone() {
            visit(cell, self.first_site.wrapping_add(records.nested()?.varint32()?));
        }
        Ok(())
    }

    pub fn spot(&self, cell: CellId) -> Result<Spot> {
        let (mut records, base) = self.records()?;
        for _ in self.cells.start..cell {
            records.bytes()?;
        }
        let mut record = records.nested()?;
        let site = self.first_site.wrapping_add(record.varint32()?);
        let position = Position::decode(site, base, &mut record)?;
        let mut spot =
            Spot { site, position, places: SmallVec::new(), label: None, radius: 0, neighbours: SmallVec::new() };
        let mut place = 0;
        for _ in 0..record.count()? {
            place = record.near(place)?;
            let (count, impact) = Impact::decode_with_count(&mut record)?;
            spot.places.push(Posting { place, count, impact });
        }
        if let len @ 1.. = record.varint32()? {
            spot.label = Some(SpotLabel { offset: record.varint()?, len });
        }
        if !record.is_empty() {
            spot.radius = record.varint32()?;
        }
        while !record.is_empty() {
            spot.neighbours.push(record.near(cell)?);
        }
        Ok(spot)
    }
}
