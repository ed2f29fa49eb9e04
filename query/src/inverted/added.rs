//! The places added since the import, which no list, signature or tree knows.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wayside_index::changes::AddedPosting;
use wayside_index::{PlaceNo, Position, Site, Word};

use crate::Result;
use crate::context::Context;
use crate::words::Filter;

/// They are fetched for this many sites at a time.
const BLOCK_SITES: u32 = 1024;

pub(super) struct Added {
    filter: Filter,
    covering: Vec<Word>,
    /// The places with a covering word in each block met so far, by site.
    blocks: FxHashMap<u32, Vec<AddedPosting>>,
}

impl Added {
    /// `None` if there are none.
    pub fn new(cx: &Context<'_>, filter: Filter) -> Option<Self> {
        let covering = (cx.view.counts.added > 0).then(|| filter.covering_words(&cx.view))?;
        Some(Self { filter, covering, blocks: FxHashMap::default() })
    }

    pub fn load(&mut self, cx: &Context<'_>, site: Site, found: &mut Vec<(PlaceNo, Position)>) -> Result<()> {
        let first = site - site % BLOCK_SITES;
        let block = match self.blocks.entry(first) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => {
                let mut block = Vec::new();
                for word in &self.covering {
                    block.extend(cx.view.added_postings(word.id, first..=first + (BLOCK_SITES - 1))?);
                }
                block.sort_unstable_by_key(|added| (added.site, added.posting.place));
                block.dedup_by_key(|added| added.posting.place);
                unknown.insert(block)
            }
        };
        let from_site = &block[block.partition_point(|added| added.site < site)..];
        for added in from_site.iter().take_while(|added| added.site == site) {
            let place = added.posting.place;
            cx.count("places_loaded", 1);
            if self.filter.is_plain_union() || self.filter.matches(place, &cx.view.place(place)?.words()?) {
                found.push((place, added.position));
            }
        }
        Ok(())
    }
}
