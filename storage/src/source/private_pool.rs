//! One task's share of the pool, for a query that runs several tasks at once.
//!
//! If the tasks used the shared pool, what one evicts from under another would depend on their timing, and so would the
//! counts. So while they run, the shared pool is only looked into, and each task keeps the pages that it uses in an LRU
//! pool of its own. Afterwards those pages join the shared pool, task by task in a fixed order.

use std::num::NonZeroUsize;
use std::sync::Arc;

use lru::LruCache;
use rustc_hash::FxBuildHasher;

use super::{Frame, Pool};
use crate::Result;
use crate::bytes::Held;

/// A smaller share would evict pages that its task is still working through.
const LEAST_SHARE: usize = 16;

pub(crate) struct PrivatePool(LruCache<u32, (Frame, Arc<Held>), FxBuildHasher>);

/// The pages that a task's share held when it ended, least recently used first.
#[derive(Default)]
pub struct UsedPages(pub(crate) Vec<(u32, Frame)>);

impl PrivatePool {
    pub fn can_divide(pool: &Pool, tasks: usize) -> bool {
        pool.capacity / tasks.max(1) >= LEAST_SHARE
    }

    pub fn new(pool: &Pool, tasks: usize) -> Self {
        let share = pool.capacity / tasks.max(1);
        // Resizing sets no table aside, as making it at this size would.
        let mut frames = LruCache::unbounded_with_hasher(FxBuildHasher);
        frames.resize(NonZeroUsize::new(share).unwrap_or(NonZeroUsize::MIN));
        Self(frames)
    }

    /// Takes the page from this share, or from the shared pool, or failing both from `read`.
    pub fn fetch(&mut self, pool: &Pool, page: u32, read: impl FnOnce() -> Result<Frame>) -> Result<Arc<Held>> {
        if let Some((_, held)) = self.0.get(&page) {
            return Ok(held.clone());
        }
        let frame = pool.find(page).map_or_else(read, Ok)?;
        let held = Arc::new(Held::Page(frame.clone()));
        self.0.put(page, (frame, held.clone()));
        Ok(held)
    }

    pub fn used_pages(&self) -> UsedPages {
        UsedPages(self.0.iter().rev().map(|(&page, (frame, _))| (page, frame.clone())).collect())
    }
}
