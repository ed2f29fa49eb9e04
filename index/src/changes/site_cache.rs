//! An expansion asks about every site that it meets, and a look into the changes tree for each would be most of its
//! work. Near sites have near numbers, so they are fetched a block at a time.

use std::collections::hash_map::Entry;
use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::base::Site;

const BLOCK_SITES: u32 = 1024;

/// What was added in the blocks of sites that one query has met.
pub struct SiteCache<T> {
    /// By each block's first site.
    blocks: FxHashMap<Site, Vec<(Site, T)>>,
}

impl<T> Default for SiteCache<T> {
    fn default() -> Self {
        Self { blocks: FxHashMap::default() }
    }
}

impl<T> SiteCache<T> {
    /// What was added at `site`. `fetch` gives all that was added in a run of sites, by ascending site.
    pub fn at<E>(
        &mut self,
        site: Site,
        fetch: impl FnOnce(RangeInclusive<Site>) -> Result<Vec<(Site, T)>, E>,
    ) -> Result<&[(Site, T)], E> {
        let first = site - site % BLOCK_SITES;
        let block = match self.blocks.entry(first) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(unknown) => unknown.insert(fetch(first..=first + (BLOCK_SITES - 1))?),
        };
        let start = block.partition_point(|(other, _)| *other < site);
        let end = block.partition_point(|(other, _)| *other <= site);
        Ok(block.get(start..end).unwrap_or_default())
    }
}
