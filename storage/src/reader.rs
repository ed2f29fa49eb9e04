//! One query's way to pages, and its counts of them.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::source::{Front, Map, Pool, RoomyPool, Source};
use crate::{Bytes, Error, PageSize, Result, Snapshot, Store};

/// Requests of one structure between looks at the clock and the cancel flag.
const CHECK_EVERY: u64 = 1024;

/// The structure that a page is counted under. The numbers are the caller's and are not stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner(pub u8);

impl Owner {
    pub const LIMIT: usize = 32;

    #[inline]
    fn slot(self) -> usize {
        usize::from(self.0) % Self::LIMIT
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    pub requests: u64,
    pub reads: u64,
}

/// What can stop a reader early.
#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    pub deadline: Option<Instant>,
    pub cancelled: Option<Arc<AtomicBool>>,
}

impl Interrupt {
    pub fn check(&self) -> Result<()> {
        if self.cancelled.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            return Err(Error::Cancelled);
        }
        if self.deadline.is_some_and(|deadline| Instant::now() >= deadline) {
            return Err(Error::TimedOut);
        }
        Ok(())
    }
}

enum Route<'a> {
    Map(&'a Map),
    Roomy(&'a RoomyPool),
    Pool(&'a Pool, Box<RefCell<Front>>),
    /// The file belongs to another process, whose commits have left the pool behind.
    Refused,
}

pub struct Reader<'a> {
    store: &'a Store,
    route: Route<'a>,
    page_count: u32,
    /// Requests for lower pages need no chores. It is the page count, or 0 while tracing.
    plain_below: Cell<u32>,
    page_size: PageSize,
    requests: [Cell<u64>; Owner::LIMIT],
    reads: [Cell<u64>; Owner::LIMIT],
    /// A bit for each owner with any requests.
    used: Cell<u32>,
    interrupt: Interrupt,
    traced: OnceCell<(Owner, RefCell<BTreeSet<u32>>)>,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(snapshot: &'a Snapshot, interrupt: Interrupt) -> Self {
        let (store, page_count) = (snapshot.store(), snapshot.page_count());
        let route = match &store.source {
            Source::Map(map) => Route::Map(map),
            Source::Roomy(pool) => Route::Roomy(pool),
            Source::Pool(_) if store.device.is_inherited() => Route::Refused,
            Source::Pool(pool) => Route::Pool(pool, Front::new(pool.capacity < page_count as usize)),
        };
        Self {
            store,
            route,
            page_count,
            plain_below: Cell::new(page_count),
            page_size: store.page_size(),
            requests: [const { Cell::new(0) }; Owner::LIMIT],
            reads: [const { Cell::new(0) }; Owner::LIMIT],
            used: Cell::new(0),
            interrupt,
            traced: OnceCell::new(),
        }
    }

    #[inline]
    pub fn page_size(&self) -> PageSize {
        self.page_size
    }

    pub fn interrupt(&self) -> &Interrupt {
        &self.interrupt
    }

    /// Remembers from now on which of `owner`'s pages are asked for.
    pub fn trace(&self, owner: Owner) {
        self.plain_below.set(0);
        self.traced.get_or_init(|| (owner, RefCell::default()));
    }

    pub fn traced_pages(&self) -> Vec<u32> {
        self.traced.get().iter().flat_map(|(_, pages)| pages.borrow().clone()).collect()
    }

    /// The payload of page `number`.
    #[inline(always)]
    pub fn page(&self, owner: Owner, number: u32) -> Result<Bytes<'a>> {
        let requests = self.requests[owner.slot()].get() + 1;
        self.requests[owner.slot()].set(requests);
        self.used.set(self.used.get() | 1 << owner.slot());
        if number >= self.plain_below.get() || requests.is_multiple_of(CHECK_EVERY) {
            self.look_around(owner, number, requests)?;
        }
        let at_hand = match self.route {
            Route::Map(map) => map.find(number),
            Route::Roomy(pool) => pool.find(number),
            Route::Pool(..) | Route::Refused => None,
        };
        match at_hand {
            Some(payload) => Ok(Bytes::borrowed(payload, number)),
            None => self.fetch(owner, number),
        }
    }

    #[inline(never)]
    fn fetch(&self, owner: Owner, number: u32) -> Result<Bytes<'a>> {
        let read = || {
            self.count_read(owner);
            self.store.read_verified(number)
        };
        match &self.route {
            Route::Map(map) => {
                self.count_read(owner);
                Ok(Bytes::borrowed(map.verify(number)?, number))
            }
            Route::Roomy(pool) => {
                let mut payload = read()?;
                payload.truncate(self.page_size.payload());
                Ok(Bytes::borrowed(pool.insert(number, payload), number))
            }
            Route::Pool(pool, front) => {
                let mut front = front.borrow_mut();
                let frame = front.hit(number).map_or_else(|| front.fetch(pool, number, read), Ok)?;
                Ok(Bytes::pooled(frame, self.page_size.payload(), number))
            }
            Route::Refused => Err(Error::INHERITED),
        }
    }

    /// The rare chores of a request, kept off its fast path.
    #[cold]
    fn look_around(&self, owner: Owner, number: u32, requests: u64) -> Result<()> {
        if number >= self.page_count {
            return Err(Error::damaged(number, "it is referred to but lies past the end of the file"));
        }
        if let Some((traced, pages)) = self.traced.get()
            && *traced == owner
        {
            pages.borrow_mut().insert(number);
        }
        if requests.is_multiple_of(CHECK_EVERY) {
            self.tell_pool();
            self.interrupt.check()?;
        }
        Ok(())
    }

    #[inline]
    fn count_read(&self, owner: Owner) {
        self.reads[owner.slot()].update(|reads| reads + 1);
    }

    #[inline]
    fn tell_pool(&self) {
        if let Route::Pool(pool, front) = &self.route {
            front.borrow_mut().tell(pool);
        }
    }

    /// The counts of each owner that has any, in owner order.
    #[inline]
    pub fn counts(&self) -> impl ExactSizeIterator<Item = (Owner, Count)> {
        let mut left = self.used.get();
        (0..left.count_ones()).map(move |_| {
            let slot = left.trailing_zeros() as usize;
            left &= left - 1;
            (Owner(slot as u8), Count { requests: self.requests[slot].get(), reads: self.reads[slot].get() })
        })
    }

    /// Adds the work that another thread's reader did for the same query.
    pub fn absorb(&self, counts: impl IntoIterator<Item = (Owner, Count)>) {
        for (owner, count) in counts {
            self.requests[owner.slot()].update(|requests| requests + count.requests);
            self.reads[owner.slot()].update(|reads| reads + count.reads);
            self.used.update(|used| used | 1 << owner.slot());
        }
    }
}

impl Drop for Reader<'_> {
    #[inline]
    fn drop(&mut self) {
        self.tell_pool();
    }
}
