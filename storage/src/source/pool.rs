//! The shared page pool.
//!
//! Finding a page takes one of many small locks. The order of use sits under a lock of its own and is told of hits in
//! batches, always before an eviction, so it is exact LRU for one thread and close to it for several.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use lru::LruCache;
use rustc_hash::{FxBuildHasher, FxHashMap};

const SHARDS: usize = 256;

pub(crate) struct Frame {
    pub bytes: Box<[u8]>,
    evicted: AtomicBool,
}

impl Frame {
    pub fn new(bytes: Vec<u8>) -> Self {
        Self { bytes: bytes.into(), evicted: AtomicBool::new(false) }
    }

    #[inline]
    pub fn is_resident(&self) -> bool {
        !self.evicted.load(Ordering::Relaxed)
    }
}

/// Aligned so that two shards never share a cache line.
#[derive(Default)]
#[repr(align(64))]
struct Shard(Mutex<FxHashMap<u32, Arc<Frame>>>);

pub(crate) struct Pool {
    shards: Box<[Shard]>,
    order: Mutex<LruCache<u32, (), FxBuildHasher>>,
    pub capacity: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    pub fn new(capacity: usize) -> Self {
        Self {
            shards: (0..SHARDS).map(|_| Shard::default()).collect(),
            order: Mutex::new(LruCache::unbounded_with_hasher(FxBuildHasher)),
            capacity: capacity.max(1),
        }
    }

    fn shard(&self, page: u32) -> MutexGuard<'_, FxHashMap<u32, Arc<Frame>>> {
        lock(&self.shards[page as usize % SHARDS].0)
    }

    pub fn find(&self, page: u32) -> Option<Arc<Frame>> {
        self.shard(page).get(&page).cloned()
    }

    /// Marks `pages` as used, oldest first. A busy order is left alone rather than waited for.
    pub fn touch(&self, pages: impl Iterator<Item = u32>) {
        if let Ok(mut order) = self.order.try_lock() {
            for page in pages {
                order.promote(&page);
            }
        }
    }

    pub fn insert(&self, page: u32, frame: Arc<Frame>) {
        let mut order = lock(&self.order);
        self.evict(page);
        // A task may hand back a frame that the pool has held before.
        frame.evicted.store(false, Ordering::Relaxed);
        order.put(page, ());
        self.shard(page).insert(page, frame);
        if order.len() > self.capacity
            && let Some((oldest, ())) = order.pop_lru()
        {
            self.evict(oldest);
        }
    }

    /// Drops a page that is about to hold something else.
    pub fn forget(&self, page: u32) {
        let mut order = lock(&self.order);
        order.pop(&page);
        self.evict(page);
    }

    pub fn clear(&self) {
        let mut order = lock(&self.order);
        while let Some((page, ())) = order.pop_lru() {
            self.evict(page);
        }
    }

    fn evict(&self, page: u32) {
        if let Some(frame) = self.shard(page).remove(&page) {
            frame.evicted.store(true, Ordering::Relaxed);
        }
    }
}
