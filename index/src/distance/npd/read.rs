//! One fragment's shortcuts and distance lists, read from pages.

use std::ops::Range;

use wayside_storage::{Bytes, Cursor, Result, Table};

use super::split::Outline;
use super::{BLOCK, FragmentRow, Npd};
use crate::base::{Cost, Direction, Vertex};
use crate::places::{PlaceNo, WordId};
use crate::view::View;

/// Each list is visited as (portal, cost), cheapest first, as far as a radius. A direction is that of the search which
/// the list seeds or continues.
pub struct Fragment<'a> {
    pub outline: Outline,
    /// The imported places that it owns.
    pub places: Range<PlaceNo>,
    view: &'a View<'a>,
    records: &'a Table,
    row: FragmentRow,
}

impl Npd {
    pub fn fragment<'a>(&'a self, view: &'a View<'a>, number: u32) -> Result<Fragment<'a>> {
        let row = self.rows.get(&view.reader, number)?;
        let head = self.records.get(&view.reader, row.first_record)?;
        let portals = decode_ascending(head.cursor())?;
        let [start, end] = row.vertices;
        let [first, last] = row.places;
        let count = view.summary().vertices;
        if start >= end || end > count || first > last || portals.iter().any(|portal| !(start..count).contains(portal))
        {
            return Err(head.damaged("a fragment lies outside the network"));
        }
        let outline = Outline { owned: start..end, portals };
        Ok(Fragment { outline, places: first..last, view, records: &self.records, row })
    }
}

impl<'a> Fragment<'a> {
    fn record(&self, first: u32, skipped: u32) -> Result<Bytes<'a>> {
        self.records.get(&self.view.reader, first.saturating_add(1).saturating_add(skipped))
    }

    fn side(&self, direction: Direction) -> u32 {
        direction.pick(self.row.sides[0], self.row.sides[1])
    }

    /// The shortcuts of a vertex, which has none unless it is a portal.
    pub fn shortcuts(
        &self,
        direction: Direction,
        vertex: Vertex,
        radius: Cost,
        visit: impl FnMut(Vertex, Cost),
    ) -> Result<()> {
        let Some(number) = self.outline.portal_number(vertex) else { return Ok(()) };
        self.list(self.record(self.side(direction), number)?.cursor(), radius, visit)
    }

    /// The costs from portals to an imported word, as its places lay at the import.
    pub fn word_list(&self, word: WordId, radius: Cost, visit: impl FnMut(Vertex, Cost)) -> Result<()> {
        self.list(self.record(self.row.first_record, word)?.cursor(), radius, visit)
    }

    /// The lists of `starts`, which are vertices outside in ascending order, each with a cost to add.
    pub fn vertex_lists(
        &self,
        direction: Direction,
        starts: &[(Vertex, Cost)],
        radius: Cost,
        mut visit: impl FnMut(Vertex, Cost),
    ) -> Result<()> {
        if starts.is_empty() {
            return Ok(());
        }
        let blocks = self.blocks(direction)?;
        for starts in starts.chunk_by(|a, b| a.0 / BLOCK == b.0 / BLOCK) {
            let block = starts[0].0 / BLOCK;
            let Ok(at) = blocks.binary_search(&block) else { continue };
            self.for_each_in_block(direction, at, block, |vertex, list| {
                let least = starts.iter().filter(|start| start.0 == vertex).map(|start| start.1).min();
                let Some(before) = least.filter(|&before| before <= radius) else { return Ok(()) };
                self.list(list, radius - before, |portal, cost| visit(portal, before + cost))
            })?;
        }
        Ok(())
    }

    pub(super) fn blocks(&self, direction: Direction) -> Result<Vec<u32>> {
        decode_ascending(self.records.get(&self.view.reader, self.side(direction))?.cursor())
    }

    /// Visits the lists of `block`, which is at `at` among [`Self::blocks`].
    pub(super) fn for_each_in_block(
        &self,
        direction: Direction,
        at: usize,
        block: u32,
        mut visit: impl FnMut(Vertex, Cursor<'_>) -> Result<()>,
    ) -> Result<()> {
        let record = self.record(self.side(direction), (self.outline.portals.len() + at) as u32)?;
        let mut cursor = record.cursor();
        while !cursor.is_empty() {
            visit(block.saturating_mul(BLOCK).saturating_add(cursor.get::<u8>()?.into()), cursor.nested()?)?;
        }
        Ok(())
    }

    pub(super) fn list(&self, mut list: Cursor<'_>, radius: Cost, mut visit: impl FnMut(Vertex, Cost)) -> Result<()> {
        let mut cost: Cost = 0;
        while !list.is_empty() {
            let portal = self.outline.portals.get(list.varint32()? as usize);
            let portal = *portal.ok_or_else(|| list.damaged("a distance list names a portal that is not there"))?;
            cost = cost.saturating_add(list.varint32()?);
            if cost > radius {
                break;
            }
            visit(portal, cost);
        }
        Ok(())
    }
}

fn decode_ascending(mut cursor: Cursor<'_>) -> Result<Vec<u32>> {
    let mut numbers: Vec<u32> = Vec::new();
    while !cursor.is_empty() {
        let step = cursor.varint32()?;
        let next = numbers.last().map_or(Some(step), |last| last.checked_add(step).filter(|_| step > 0));
        numbers.push(next.ok_or_else(|| cursor.damaged("a fragment's numbers do not ascend"))?);
    }
    Ok(numbers)
}
