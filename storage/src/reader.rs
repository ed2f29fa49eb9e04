//! One query's access to pages, and its counts of them.

use std::cell::{Cell, OnceCell, RefCell};
use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::counters::Counters;
use crate::source::{Frame, Map, Pool, PoolAccess, PrivatePool, Source, UsedPages, WholeFilePool};
use crate::{Bytes, Count, Error, Owner, PageSize, Result, Snapshot, Store};

/// Requests of one structure between looks at the clock and the cancel flag.
const CHECK_EVERY: u64 = 1024;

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

enum PageSource<'a> {
    Map(&'a Map),
    WholeFile(&'a WholeFilePool),
    Pool(PoolAccess<'a>),
    PoolShare(&'a Pool, Box<RefCell<PrivatePool>>),
    /// The file belongs to another process, whose commits have left the pool behind.
    Refused,
}

pub struct Reader<'a> {
    store: &'a Store,
    source: PageSource<'a>,
    page_count: u32,
    /// Requests for lower pages need no check of their own. It is the page count, or 0 while tracing.
    plain_below: Cell<u32>,
    page_size: PageSize,
    counters: Counters,
    interrupt: Interrupt,
    traced: OnceCell<(Owner, RefCell<BTreeSet<u32>>)>,
}

impl<'a> Reader<'a> {
    #[inline(always)]
    pub fn new(snapshot: &'a Snapshot, interrupt: Interrupt) -> Self {
        let store = snapshot.store();
        let page_count = snapshot.page_count();
        let source = match &store.source {
            Source::Map(map) => PageSource::Map(map),
            Source::WholeFile(pool) => PageSource::WholeFile(pool),
            Source::Pool(_) if store.is_inherited() => PageSource::Refused,
            Source::Pool(pool) => PageSource::Pool(PoolAccess::new(pool)),
        };
        Self {
            store,
            source,
            page_count,
            plain_below: Cell::new(page_count),
            page_size: store.page_size(),
            counters: Counters::new(),
            interrupt,
            traced: OnceCell::new(),
        }
    }

    /// Lets a new reader find at once the pool's pages that this thread's earlier queries used. It keeps them in memory
    /// while it is idle, so this is for a reader that runs to its end without a pause.
    #[inline]
    pub fn use_lasting_table(&mut self) {
        if let PageSource::Pool(access) = &mut self.source {
            access.use_lasting_table();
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
        let requests = self.counters.add_request(owner);
        if number >= self.plain_below.get() || requests.is_multiple_of(CHECK_EVERY) {
            self.check_request(owner, number, requests)?;
        }
        let at_hand = match self.source {
            PageSource::Map(map) => map.find(number),
            PageSource::WholeFile(pool) => pool.find(number),
            PageSource::Pool(..) | PageSource::PoolShare(..) | PageSource::Refused => None,
        };
        match at_hand {
            Some(payload) => Ok(Bytes::borrowed(payload, number)),
            None => self.fetch(owner, number),
        }
    }

    #[inline(never)]
    fn fetch(&self, owner: Owner, number: u32) -> Result<Bytes<'a>> {
        if let PageSource::Pool(access) = &self.source
            && let Some(held) = access.hit(number)
        {
            return Ok(Bytes::pooled(held, self.page_size.payload(), number));
        }
        self.fetch_from_source(owner, number)
    }

    #[inline(never)]
    fn fetch_from_source(&self, owner: Owner, number: u32) -> Result<Bytes<'a>> {
        if let Some(payload) = self.store.pinned.find(number) {
            return Ok(Bytes::borrowed(payload, number));
        }
        let payload_len = self.page_size.payload();
        let read = || {
            self.count_read(owner);
            let mut payload = self.store.read_verified(number)?;
            payload.truncate(payload_len);
            Ok(payload)
        };
        let read_frame = || read().map(Frame::from);
        match &self.source {
            PageSource::Map(map) => Ok(Bytes::borrowed(map.verify(number, || self.count_read(owner))?, number)),
            PageSource::WholeFile(pool) => Ok(Bytes::borrowed(pool.load(number, read)?, number)),
            PageSource::Pool(access) => Ok(Bytes::pooled(access.fetch(number, read_frame)?, payload_len, number)),
            PageSource::PoolShare(pool, share) => {
                let held = share.borrow_mut().fetch(pool, number, read_frame)?;
                Ok(Bytes::pooled(held, payload_len, number))
            }
            PageSource::Refused => Err(Error::INHERITED),
        }
    }

    /// Checks the bounds, traces the page and looks for an interrupt. Few requests need any of it.
    #[cold]
    fn check_request(&self, owner: Owner, number: u32, requests: u64) -> Result<()> {
        if number >= self.page_count {
            return Err(Error::damaged(number, "it is referred to but lies past the end of the file"));
        }
        if let Some((traced, pages)) = self.traced.get()
            && *traced == owner
        {
            pages.borrow_mut().insert(number);
        }
        if requests.is_multiple_of(CHECK_EVERY) {
            if let PageSource::Pool(access) = &self.source {
                access.keep_in_step();
            }
            self.interrupt.check()?;
        }
        Ok(())
    }

    #[inline]
    fn count_read(&self, owner: Owner) {
        self.counters.add(owner, Count { requests: 0, reads: 1 });
    }

    /// The counts of each owner that has any, in owner order.
    #[inline]
    pub fn counts(&self) -> impl Iterator<Item = (Owner, Count)> {
        self.counters.iter()
    }

    /// Whether so many tasks can run at once for this query, and still count the same pages each time.
    pub fn has_room_for_tasks(&self, tasks: usize) -> bool {
        match &self.source {
            PageSource::Pool(access) => PrivatePool::can_divide(access.pool, tasks),
            _ => true,
        }
    }

    /// Makes a new reader one of `tasks` that run at once for one query. A pool that evicts gives it a private share.
    pub fn become_task(&mut self, tasks: usize) {
        if let PageSource::Pool(PoolAccess { pool, .. }) = self.source {
            let share = PrivatePool::new(pool, tasks);
            self.source = PageSource::PoolShare(pool, Box::new(RefCell::new(share)));
        }
    }

    /// What a task hands to [`Self::keep_pages`].
    pub fn used_pages(&self) -> UsedPages {
        match &self.source {
            PageSource::PoolShare(_, share) => share.borrow().used_pages(),
            _ => UsedPages::default(),
        }
    }

    /// Puts a task's pages into the pool. Call it for each task in a fixed order, once all have ended.
    pub fn keep_pages(&self, pages: UsedPages) {
        if let PageSource::Pool(access) = &self.source {
            access.insert_all(pages.0);
        }
    }

    /// Adds the work that another thread's reader did for the same query.
    pub fn absorb(&self, counts: impl IntoIterator<Item = (Owner, Count)>) {
        for (owner, count) in counts {
            self.counters.add(owner, count);
        }
    }
}
