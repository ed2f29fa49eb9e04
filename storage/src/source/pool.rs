//! The shared page pool.
//!
//! Most hits never reach it, because a reader finds them in a [`PageTable`]. The pool keeps a table for each query that
//! runs at once, and a thread goes back to the one that it had last. Pool and tables are kept in step:
//!
//! 1. A table's uses join the order before its reader adds a page. So the pool is exact LRU for one thread, and close to
//!    that for several.
//! 2. Evictions are logged, and a table follows the log when a query takes it. So no query sees what a page held before
//!    a commit reused it.
//! 3. Running queries follow the log now and then, and whoever evicts does so for the idle tables. So few evicted frames
//!    stay in memory.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

use lru::LruCache;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::PageTable;

const SHARDS: usize = 256;
const TABLES: usize = 256;
/// A table that falls further behind than this starts afresh.
const LOGGED_EVICTIONS: usize = 4096;
const EVICTIONS_BETWEEN_SWEEPS: u64 = 64;

thread_local! {
    /// It moves on only when another thread has it, so threads that take turns share one table.
    static USUAL_TABLE: Cell<usize> = const { Cell::new(0) };
}

/// A page's payload.
pub(crate) type Frame = Arc<[u8]>;

pub(super) type TableGuard<'a> = MutexGuard<'a, RefCell<PageTable>>;

/// Aligned so that no two share a cache line.
#[derive(Default)]
#[repr(align(64))]
struct Apart<T>(T);

struct Order {
    resident: LruCache<u32, (), FxBuildHasher>,
    /// The latest evictions, oldest first.
    evicted: VecDeque<u32>,
    /// The count of evictions at which the idle tables are next swept.
    next_sweep: u64,
}

type Shard = Mutex<FxHashMap<u32, Frame>>;

pub(crate) struct Pool {
    shards: Box<[Apart<Shard>]>,
    order: Box<Apart<Mutex<Order>>>,
    /// It changes only under the order's lock.
    evictions: AtomicU64,
    tables: Box<[Apart<Mutex<RefCell<PageTable>>>]>,
    /// No later table has been used.
    last_table: AtomicUsize,
    pub capacity: usize,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Pool {
    pub fn new(capacity: usize) -> Self {
        let resident = LruCache::unbounded_with_hasher(FxBuildHasher);
        Self {
            shards: (0..SHARDS).map(|_| Apart::default()).collect(),
            order: Box::new(Apart(Mutex::new(Order { resident, evicted: VecDeque::new(), next_sweep: 0 }))),
            evictions: AtomicU64::new(0),
            tables: (0..TABLES).map(|_| Apart::default()).collect(),
            last_table: AtomicUsize::new(0),
            capacity: capacity.max(1),
        }
    }

    fn shard(&self, page: u32) -> MutexGuard<'_, FxHashMap<u32, Frame>> {
        lock(&self.shards[page as usize % SHARDS].0)
    }

    /// Looks for a page, and leaves the order as it is.
    pub fn find(&self, page: u32) -> Option<Frame> {
        self.shard(page).get(&page).cloned()
    }

    /// Adds a page as the most recently used. `uses` are hits that came before it, oldest first.
    pub fn insert(&self, uses: impl Iterator<Item = u32>, page: u32, frame: Frame) {
        let mut order = lock(&self.order.0);
        order.promote(uses);
        // Another thread may have read it too.
        self.evict(&mut order, page);
        order.resident.put(page, ());
        self.shard(page).insert(page, frame);
        if order.resident.len() > self.capacity
            && let Some((oldest, ())) = order.resident.pop_lru()
        {
            self.evict(&mut order, oldest);
        }
        if self.evictions() > order.next_sweep {
            order.next_sweep = self.evictions() + EVICTIONS_BETWEEN_SWEEPS;
            drop(order);
            self.sweep_idle_tables();
        }
    }

    /// Drops a page that is about to hold something else.
    pub fn forget(&self, page: u32) {
        let mut order = lock(&self.order.0);
        order.resident.pop(&page);
        self.evict(&mut order, page);
    }

    pub fn clear(&self) {
        let mut order = lock(&self.order.0);
        while let Some((page, ())) = order.resident.pop_lru() {
            self.evict(&mut order, page);
        }
        drop(order);
        self.sweep_idle_tables();
    }

    fn evict(&self, order: &mut Order, page: u32) {
        if self.shard(page).remove(&page).is_none() {
            return;
        }
        if order.evicted.len() == LOGGED_EVICTIONS {
            order.evicted.pop_front();
        }
        order.evicted.push_back(page);
        self.evictions.fetch_add(1, Ordering::Release);
    }

    #[inline]
    pub(super) fn evictions(&self) -> u64 {
        self.evictions.load(Ordering::Acquire)
    }

    /// A table for one query, unless all are taken.
    #[inline]
    pub(super) fn take_table(&self) -> Option<TableGuard<'_>> {
        let mut table = self.try_table(USUAL_TABLE.get()).or_else(|| self.take_other_table())?;
        self.keep_in_step(table.get_mut());
        Some(table)
    }

    #[cold]
    fn take_other_table(&self) -> Option<TableGuard<'_>> {
        let (number, table) = (0..TABLES).find_map(|number| Some((number, self.try_table(number)?)))?;
        USUAL_TABLE.set(number);
        Some(table)
    }

    #[inline]
    fn try_table(&self, number: usize) -> Option<TableGuard<'_>> {
        if number > self.last_table.load(Ordering::Relaxed) {
            self.last_table.fetch_max(number, Ordering::Relaxed);
        }
        match self.tables[number].0.try_lock() {
            Ok(table) => Some(table),
            Err(TryLockError::Poisoned(table)) => Some(table.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    /// While nothing is evicted, the order does not matter and this does nothing.
    #[inline]
    pub(super) fn keep_in_step(&self, table: &mut PageTable) {
        if table.evictions_seen != self.evictions() || table.is_overdue() {
            self.bring_in_step(table);
        }
    }

    /// Adds a table's uses to the order, and drops its frames that have been evicted.
    pub(super) fn bring_in_step(&self, table: &mut PageTable) {
        if !table.has_uses() && table.evictions_seen == self.evictions() {
            return;
        }
        let uses = table.take_uses();
        let mut order = lock(&self.order.0);
        order.promote(uses);
        let evictions = self.evictions();
        let first_unseen = (order.evicted.len() as u64).checked_sub(evictions - table.evictions_seen);
        let unseen: Option<Vec<u32>> =
            first_unseen.map(|first| order.evicted.range(first as usize..).copied().collect());
        drop(order);
        table.evictions_seen = evictions;
        match unseen {
            Some(pages) => pages.into_iter().for_each(|page| table.remove(page)),
            None => table.clear(),
        }
    }

    /// Brings in step the table that this thread's queries use, unless one is using it now.
    pub(super) fn sweep_usual_table(&self) {
        self.sweep(USUAL_TABLE.get());
    }

    fn sweep_idle_tables(&self) {
        for number in 0..=self.last_table.load(Ordering::Relaxed) {
            self.sweep(number);
        }
    }

    fn sweep(&self, number: usize) {
        if let Some(mut table) = self.try_table(number) {
            self.bring_in_step(table.get_mut());
        }
    }
}

impl Order {
    fn promote(&mut self, pages: impl Iterator<Item = u32>) {
        for page in pages {
            self.resident.promote(&page);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::PoolAccess;

    #[test]
    fn an_idle_table_lets_go_of_evicted_frames() {
        let pool = Pool::new(1000);
        let use_pages = |access: &PoolAccess<'_>, pages: std::ops::Range<u32>| -> Vec<_> {
            let frames = pages.map(|page| {
                let frame = Frame::from([0; 8]);
                access.fetch(page, || Ok(frame.clone())).unwrap();
                Arc::downgrade(&frame)
            });
            frames.collect()
        };
        let [first, second] = [(); 2].map(|()| {
            let mut access = PoolAccess::new(&pool);
            access.use_lasting_table();
            access
        });
        let mut frames = use_pages(&first, 0..1000);
        drop(first);
        frames.extend(use_pages(&second, 1000..1900));
        let alive = frames.iter().filter(|frame| frame.strong_count() > 0).count();
        assert!((1000..=1000 + EVICTIONS_BETWEEN_SWEEPS as usize).contains(&alive), "{alive}");
    }
}
