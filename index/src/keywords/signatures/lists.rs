//! The inverted file (section 3.1): each term's places by site, with their offsets, in [`Blocks`].
//!
//! A block is a run of varint triples: the site and the place, each less the one before, and the steps from the edge's
//! tail. A list that fits a leaf is one block, so it costs one page.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use wayside_storage::{Bytes, Encode, Parts, Result, StructureWriter};

use super::ListKey;
use super::blocks::{Block, Blocks, DecodedBlocks};
use crate::base::{Cost, Site, Stage};
use crate::places::{EVERY_PLACE, PlaceNo};
use crate::view::View;

/// A long list's block ends with the site that takes it past this, so that a lookup decodes little.
const BLOCK_BYTES: usize = 400;

/// An imported place, which may since have been removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Pod, Zeroable)]
#[repr(C)]
pub struct ListEntry {
    pub site: Site,
    pub place: PlaceNo,
    /// Steps from its edge's tail, or 0 at a vertex.
    pub at: Cost,
}

pub struct Lists(pub(super) Blocks);

impl Lists {
    /// Returns the terms that deserve a signature: those whose lists take more than a page.
    pub(super) fn write(
        out: &mut StructureWriter<'_, '_>,
        terms: &[ListKey],
        list_of: impl Fn(ListKey) -> Vec<ListEntry> + Sync,
        stage: &Stage<'_>,
    ) -> Result<Vec<ListKey>> {
        let room = Blocks::room(out.page_size());
        let blocks_of = |&term: &ListKey| {
            let list = list_of(term);
            // An entry takes at least three bytes.
            let whole = (list.len() * 3 <= room).then(|| encode(&list, usize::MAX));
            let blocks = whole.filter(|whole| whole[0].bytes.len() <= room);
            stage.advance(1)?;
            Ok((term, blocks.unwrap_or_else(|| encode(&list, BLOCK_BYTES))))
        };
        let lists: Vec<(ListKey, Vec<Block>)> = terms.par_iter().map(blocks_of).collect::<Result<_>>()?;
        let long = lists.iter().filter(|(_, blocks)| blocks.len() > 1 || blocks[0].bytes.len() > room);
        let signed = long.map(|&(term, _)| term).filter(|&term| term != EVERY_PLACE).collect();
        Blocks::write(out, lists)?;
        Ok(signed)
    }

    pub(super) fn open(parts: &mut Parts<'_>) -> Result<Self> {
        Blocks::open(parts).map(Self)
    }

    /// The list of a term that was there at import.
    pub fn of(&self, term: ListKey) -> List<'_> {
        List { blocks: &self.0, term, decoded: DecodedBlocks::default(), is_one_block: false }
    }

    pub(super) fn check_term(&self, view: &View<'_>, term: ListKey, mut expected: &[ListEntry]) -> Result<()> {
        let is_there = self.0.walk(view, term, |covered, bytes| {
            let in_block;
            (in_block, expected) = expected.split_at(expected.partition_point(|entry| entry.site < covered.end));
            if decode(view, &covered, &bytes)? != in_block {
                return Err(bytes.damaged("an inverted list disagrees with the places"));
            }
            Ok(())
        })?;
        if is_there { Ok(()) } else { Err(view.inconsistent(NO_LIST)) }
    }
}

const NO_LIST: &str = "a word has no inverted list";

fn encode(list: &[ListEntry], block_bytes: usize) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut block = Block { first: 0, bytes: Vec::new() };
    let mut last = ListEntry::zeroed();
    for &entry in list {
        if block.bytes.len() >= block_bytes && entry.site != last.site {
            blocks.push(std::mem::replace(&mut block, Block { first: entry.site, bytes: Vec::new() }));
            last = ListEntry { place: 0, ..entry };
        }
        for number in [entry.site - last.site, entry.place - last.place, entry.at] {
            block.bytes.put_varint(number);
        }
        last = entry;
    }
    blocks.push(block);
    blocks
}

fn decode(view: &View<'_>, covered: &Range<Site>, bytes: &Bytes<'_>) -> Result<Vec<ListEntry>> {
    let mut cursor = bytes.cursor();
    let mut entries = Vec::with_capacity(bytes.len() / 3);
    let mut site = covered.start;
    let mut place = 0_u32;
    while !cursor.is_empty() {
        site = site.saturating_add(cursor.varint32()?);
        place = place.saturating_add(cursor.varint32()?);
        entries.push(ListEntry { site, place, at: cursor.varint32()? });
    }
    if !entries.is_empty() && (site >= covered.end || place >= view.imported_places()) {
        return Err(bytes.damaged("an inverted list runs past its sites or places"));
    }
    Ok(entries)
}

/// One term's list, as one query reads it.
pub struct List<'a> {
    blocks: &'a Blocks,
    term: ListKey,
    /// It saves decoding a block again, but never asking for its pages.
    decoded: DecodedBlocks<Vec<ListEntry>>,
    /// Whether a lookup has shown that one block holds the whole list.
    is_one_block: bool,
}

impl List<'_> {
    /// Its entries at a site, by ascending place. Each call asks the pool for the path through the B+-tree, as each
    /// search of a word's R-tree does, so that the size of the pool bears on both alike.
    #[inline]
    pub fn at(&mut self, view: &View<'_>, site: Site) -> Result<&[ListEntry]> {
        let (covered, bytes) = self.blocks.find(view, self.term, site)?.ok_or_else(|| view.inconsistent(NO_LIST))?;
        self.is_one_block = covered == (0..Site::MAX);
        let block = self.decoded.get(site, || Ok((covered.clone(), decode(view, &covered, &bytes)?)))?;
        Ok(entries_at(block, site))
    }

    /// The same, in place of a signature. A list of one page has none stored, so it is read once and held, as
    /// signatures are.
    #[inline]
    pub fn as_signature_at(&mut self, view: &View<'_>, site: Site) -> Result<&[ListEntry]> {
        if !self.is_one_block {
            return self.at(view, site);
        }
        let block = self.decoded.get(site, || Err(view.inconsistent(NO_LIST)))?;
        Ok(entries_at(block, site))
    }
}

#[inline]
fn entries_at(block: &[ListEntry], site: Site) -> &[ListEntry] {
    let rest = &block[block.partition_point(|entry| entry.site < site)..];
    &rest[..rest.iter().take_while(|entry| entry.site == site).count()]
}
