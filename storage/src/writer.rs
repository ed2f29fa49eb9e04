//! The one writer of a file: commits, and the reuse of pages that they free.
//!
//! No free list is stored. The changes tree is all that lies after the catalog, so what it does not use is free.

use std::collections::{BTreeSet, VecDeque};
use std::io;
use std::sync::{Arc, Weak};

use crate::btree::{PageSink, rewrite};
use crate::commit::{self, Commit, SLOTS};
use crate::file_writer::{MAX_PAGES, too_many_pages};
use crate::source::Source;
use crate::{Batch, Error, Interrupt, Owner, Reader, Result, Snapshot, Store};

/// The writer's own reads are reported to nobody.
const UNCOUNTED: Owner = Owner(0);

pub struct Writer {
    current: Snapshot,
    free: BTreeSet<u32>,
    /// Oldest first: a past commit, and the pages that the next one stopped using.
    retired: VecDeque<(Weak<Commit>, Vec<u32>)>,
    /// Set when writing a slot failed. Only a new writer makes the two slots agree again.
    in_doubt: bool,
}

impl Writer {
    /// `current` must be the file's last commit, and the caller must hold the file's exclusive lock.
    pub fn new(current: Snapshot) -> Result<Self> {
        if !matches!(current.store.source, Source::Pool(_)) {
            return Err(io::Error::other("the file was opened read-only").into());
        }
        // A crash can leave one slot behind. It must catch up before pages that only it refers to are reused.
        let lagging = current.lagging_slots()?;
        current.store.device.sync()?;
        for slot in lagging {
            write_slot(&current.store, slot, &current.commit)?;
        }
        let mut free: BTreeSet<u32> = (current.catalog_pages().end..current.page_count()).collect();
        for page in current.changes(UNCOUNTED).pages(&Reader::new(&current, Interrupt::default()))? {
            if !free.remove(&page) {
                return Err(Error::damaged(page, "the changes tree refers to a page that is not its own"));
            }
        }
        Ok(Self { current, free, retired: VecDeque::new(), in_doubt: false })
    }

    pub fn current(&self) -> &Snapshot {
        &self.current
    }

    /// Refuses all later commits, because the file on disk may no longer be the one that this writer knows.
    pub fn doubt(&mut self) {
        self.in_doubt = true;
    }

    /// Fails if what this writer committed could be lost.
    pub fn check(&self) -> Result<()> {
        self.current.store.check_process()?;
        if self.in_doubt {
            return Err(io::Error::other("an earlier write failed part-way; open the database again").into());
        }
        self.check_name()
    }

    fn check_name(&self) -> Result<()> {
        if self.current.store.device.has_its_name()? { Ok(()) } else { Err(Error::DISPLACED) }
    }

    /// Applies `batch` durably, and returns how many pages it wrote.
    ///
    /// After an error too, [`Self::current`] is the commit that the file holds, as far as that can be told.
    pub fn commit(&mut self, batch: Batch, state: Vec<u8>) -> Result<u64> {
        self.check()?;
        while self.retired.front().is_some_and(|(commit, _)| commit.strong_count() == 0) {
            self.free.extend(self.retired.pop_front().into_iter().flat_map(|(_, pages)| pages));
        }
        let store = &*self.current.store;
        let old = &self.current.commit;
        let mut pages = NewPages {
            store,
            free: self.free.iter(),
            page_count: old.page_count,
            written: Vec::new(),
            released: Vec::new(),
        };
        let reader = Reader::new(&self.current, Interrupt::default());
        let root = rewrite(self.current.changes(UNCOUNTED), &reader, batch, &mut pages)?;
        drop(reader);
        store.device.sync()?;

        let NewPages { page_count, written, released, .. } = pages;
        let new = Commit { sequence: old.sequence.saturating_add(1), page_count, root, state, ..Commit::clone(old) };
        // The steps so far can take long, and the next cannot be taken back.
        self.check_name()?;
        let outcome = write_slots(store, &new);
        self.in_doubt = outcome.is_err();
        if outcome.as_ref().err().is_none_or(|failure| failure.holds_new) {
            self.free.retain(|page| written.binary_search(page).is_err());
            self.retired.push_back((Arc::downgrade(old), released));
            self.current.commit = Arc::new(new);
        }
        outcome.map_err(|failure| failure.error)?;
        Ok((written.len() + SLOTS.len()) as u64)
    }
}

struct SlotFailure {
    error: Error,
    /// Whether opening the file now would find the new commit.
    holds_new: bool,
}

/// Makes `new` the file's commit. If that fails, it finds out which commit the file holds.
fn write_slots(store: &Store, new: &Commit) -> Result<(), SlotFailure> {
    let [first, second] = SLOTS;
    let failure = |source, holds_new, state| SlotFailure { error: Error::Unfinished { source, state }, holds_new };
    if let Err(cause) = write_slot(store, first, new) {
        return Err(match Commit::read(&*store.device, store.page_size(), first) {
            Ok(Some(found)) if found == *new => {
                failure(cause, true, "the file now holds the changes, but a loss of power may undo them")
            }
            Ok(_) => failure(cause, false, "the file does not hold the changes"),
            Err(_) => failure(cause, false, "the file holds all of the changes or none; open it again to see which"),
        });
    }
    write_slot(store, second, new)
        .map_err(|cause| failure(cause, true, "the file holds the changes, and only the commit's spare copy failed"))
}

fn write_slot(store: &Store, slot: u32, commit: &Commit) -> io::Result<()> {
    commit::write_page(&*store.device, store.page_size(), slot, &commit.encode())?;
    store.device.sync()
}

/// Hands out free pages, lowest first, and then new ones at the end of the file.
struct NewPages<'a> {
    store: &'a Store,
    free: std::collections::btree_set::Iter<'a, u32>,
    page_count: u32,
    written: Vec<u32>,
    released: Vec<u32>,
}

impl PageSink for NewPages<'_> {
    fn write(&mut self, payload: &[u8]) -> Result<u32> {
        let page = self.free.next().copied().unwrap_or(self.page_count);
        if page >= MAX_PAGES {
            return Err(too_many_pages());
        }
        self.page_count = self.page_count.max(page + 1);
        if let Source::Pool(pool) = &self.store.source {
            pool.forget(page);
        }
        commit::write_page(&*self.store.device, self.store.page_size(), page, payload)?;
        self.written.push(page);
        Ok(page)
    }

    fn release(&mut self, page: u32) {
        self.released.push(page);
    }
}
