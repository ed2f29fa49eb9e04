//! A B+-tree that holds, for each of its terms, a run of blocks which together cover every site.
//!
//! Sites are numbered in spatial order, so the blocks that one query needs share few leaves.
//!
//! ```text
//! key   = term, first site (big-endian u32 each)
//! value = sites covered (0 for all the rest) << 1 | spilled, then the bytes, or their offset and length in the extent
//! ```

use std::collections::BTreeMap;
use std::ops::Range;

use wayside_storage::{Bytes, Encode, Extent, PageSize, Parts, Result, StructureWriter, Tree};

use super::ListKey;
use crate::view::View;

/// What a leaf and an entry need besides a block's bytes.
const OVERHEAD: usize = 24;
const END: u32 = u32::MAX;

/// It covers the sites from `first` up to the next block's. A term's first block starts at 0.
pub(super) struct Block {
    pub first: u32,
    pub bytes: Vec<u8>,
}

pub(super) struct Blocks {
    /// Blocks too long for a leaf, as when thousands of places share a site.
    spilled: Extent,
    tree: Tree,
}

fn key(term: ListKey, site: u32) -> [u8; 8] {
    (u64::from(term) << 32 | u64::from(site)).to_be_bytes()
}

impl Blocks {
    /// The longest block that a leaf holds.
    pub fn room(page_size: PageSize) -> usize {
        page_size.payload() - OVERHEAD
    }

    /// `terms` must ascend.
    pub fn write(out: &mut StructureWriter<'_, '_>, terms: Vec<(ListKey, Vec<Block>)>) -> Result<()> {
        let room = Self::room(out.page_size());
        let mut entries = Vec::new();
        out.extent(|spilled| {
            for (term, blocks) in terms {
                for (at, Block { first, bytes }) in blocks.iter().enumerate() {
                    let covered = blocks.get(at + 1).map_or(0, |next| next.first - first);
                    let mut value = Vec::with_capacity(bytes.len().min(room) + 5);
                    value.put_varint(u64::from(covered) << 1 | u64::from(bytes.len() > room));
                    if bytes.len() > room {
                        value.put_varint(spilled.extend(bytes)?);
                        value.put_len(bytes.len());
                    } else {
                        value.extend_from_slice(bytes);
                    }
                    entries.push((key(term, *first), value));
                }
            }
            Ok(())
        })?;
        out.tree(entries)
    }

    pub fn open(parts: &mut Parts<'_>) -> Result<Self> {
        Ok(Self { spilled: parts.extent()?, tree: parts.tree()? })
    }

    /// The term's block that covers `site`, with all that it covers. `None` if the term is not here.
    pub fn find<'a>(&self, view: &View<'a>, term: ListKey, site: u32) -> Result<Option<(Range<u32>, Bytes<'a>)>> {
        let Some((found, value)) = self.tree.floor(&view.reader, &key(term, site))? else { return Ok(None) };
        let [found_term, first] = found.cursor().get::<[u32; 2]>()?.map(u32::from_be);
        if found_term != term {
            return Ok(None);
        }
        let mut cursor = value.cursor();
        let tag = cursor.varint()?;
        let covered = first..if tag >> 1 == 0 { END } else { first.saturating_add((tag >> 1) as u32) };
        if !covered.contains(&site) {
            return Err(value.damaged("a word's blocks leave a gap"));
        }
        let bytes = if tag & 1 == 1 {
            self.spilled.read(&view.reader, cursor.varint()?, cursor.varint32()? as usize)?
        } else {
            let left = cursor.rest().len();
            value.tail(left)?
        };
        Ok(Some((covered, bytes)))
    }

    /// Visits a term's blocks in order, verifying that they neither overlap nor leave a gap. Says whether it has any.
    pub fn walk<'a>(
        &self,
        view: &View<'a>,
        term: ListKey,
        mut visit: impl FnMut(Range<u32>, Bytes<'a>) -> Result<()>,
    ) -> Result<bool> {
        let covering = |site| -> Result<_> { Ok(self.find(view, term, site)?.map(|(covered, _)| covered)) };
        let mut next = 0;
        while next < END {
            let Some((covered, bytes)) = self.find(view, term, next)? else {
                if covering(END - 1)?.is_some() {
                    return Err(view.inconsistent("a word lacks its first block"));
                }
                return Ok(false);
            };
            if covered.start != next || covering(covered.end - 1)? != Some(covered.clone()) {
                return Err(bytes.damaged("a word's blocks overlap"));
            }
            next = covered.end;
            visit(covered, bytes)?;
        }
        Ok(true)
    }

    pub fn check(&self, view: &View<'_>) -> Result<()> {
        self.tree.check(&view.reader)
    }
}

/// Sites that share a slot of [`DecodedBlocks::recent`].
const SLOT_SITES: u32 = 32;
const SLOTS: usize = 128;

/// The blocks of one term that one query has decoded.
pub(super) struct DecodedBlocks<T> {
    blocks: Vec<(Range<u32>, T)>,
    by_first: BTreeMap<u32, u32>,
    /// The block last used in each slot. An expansion jumps between the sides of its frontier, so remembering only the
    /// last block of all would seldom save the search of `by_first`.
    recent: [u32; SLOTS],
}

impl<T> Default for DecodedBlocks<T> {
    fn default() -> Self {
        Self { blocks: Vec::new(), by_first: BTreeMap::new(), recent: [0; SLOTS] }
    }
}

impl<T> DecodedBlocks<T> {
    /// The block that covers `site`, from `open` if it is new.
    #[inline]
    pub fn get(&mut self, site: u32, open: impl FnOnce() -> Result<(Range<u32>, T)>) -> Result<&T> {
        let slot = (site / SLOT_SITES) as usize % SLOTS;
        if !self.covers(self.recent[slot], site) {
            self.recent[slot] = self.search(site, open)?;
        }
        Ok(&self.blocks[self.recent[slot] as usize].1)
    }

    #[inline]
    fn covers(&self, block: u32, site: u32) -> bool {
        self.blocks.get(block as usize).is_some_and(|(covered, _)| covered.contains(&site))
    }

    fn search(&mut self, site: u32, open: impl FnOnce() -> Result<(Range<u32>, T)>) -> Result<u32> {
        if let Some((_, &block)) = self.by_first.range(..=site).next_back()
            && self.covers(block, site)
        {
            return Ok(block);
        }
        let (covered, decoded) = open()?;
        let block = self.blocks.len() as u32;
        self.by_first.insert(covered.start, block);
        self.blocks.push((covered, decoded));
        Ok(block)
    }
}
