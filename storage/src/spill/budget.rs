//! A limit on resident memory, and the folder that takes what does not fit.

use std::cell::RefCell;
use std::fs::File;
use std::io;
use std::marker::PhantomData;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};

use super::governor::Governor;
use super::system;
use crate::error::{Shortfall, TempFolderFault};
use crate::{Error, Result};

const MIB: u64 = 1 << 20;
/// What any work needs: the program, its buffers, and a few mapped pages of each array.
const FIXED_BYTES: u64 = 64 * MIB;
/// No array in ordinary memory takes more than one part in this many of the limit. Larger ones mostly live long and
/// are used a part at a time, so they lose least in a file.
const ARRAY_PARTS: u64 = 32;

/// Small arrays are left to the allocator, which reuses memory where the system would have to clear it. How small
/// depends on the limit.
pub(super) const LEAST_LARGE_BYTES: usize = 1 << 20;
const MOST_SMALL_BYTES: u64 = 8 * MIB;
const SMALL_PARTS: u64 = 2048;

thread_local! {
    static CURRENT: RefCell<Option<Budget>> = const { RefCell::new(None) };
}

/// The memory of one piece of work. It binds the threads that have [entered](Self::enter) it. Clones are one budget.
#[derive(Clone)]
pub struct Budget(Arc<Shared>);

struct Shared {
    limit: u64,
    /// Whether the caller chose the limit.
    is_chosen: bool,
    folder: PathBuf,
    /// The most that was last [required](Budget::require).
    required: AtomicU64,
    /// What arrays hold in ordinary memory.
    leased: AtomicU64,
    fault: OnceLock<(io::ErrorKind, String)>,
    governor: Governor,
}

impl Budget {
    /// With no `limit`, it is most of the available memory. A `folder` that takes no files is refused now.
    pub fn new(limit: Option<u64>, folder: Option<&Path>) -> Result<Self> {
        let bytes = limit.or_else(|| Some(system::available_bytes()? / 8 * 7)).unwrap_or(u64::MAX);
        let budget = Self(Arc::new(Shared {
            limit: bytes,
            is_chosen: limit.is_some(),
            folder: folder.map_or_else(system::default_folder, Path::to_owned),
            required: AtomicU64::new(0),
            leased: AtomicU64::new(0),
            fault: OnceLock::new(),
            governor: Governor::new(bytes),
        }));
        if folder.is_some() {
            budget.temp_file()?;
        }
        Ok(budget)
    }

    /// The one that this thread has entered.
    pub fn current() -> Option<Self> {
        CURRENT.with_borrow(Clone::clone)
    }

    /// That one, or else a new one. An importer puts its threads under a budget before it calls the library.
    pub fn current_or_new(limit: Option<u64>, folder: Option<&Path>) -> Result<Self> {
        Self::current().map_or_else(|| Self::new(limit, folder), Ok)
    }

    /// Binds this thread until the guard is dropped.
    pub fn enter(&self) -> BudgetGuard {
        BudgetGuard { outer: CURRENT.replace(Some(self.clone())), stays_on_thread: PhantomData }
    }

    /// Binds this thread for the rest of its life, as suits a pool's `start_handler`.
    pub fn bind_thread(&self) {
        CURRENT.set(Some(self.clone()));
    }

    /// In bytes.
    pub fn limit(&self) -> u64 {
        self.0.limit
    }

    /// The least limit for work that must have `bytes` resident at once: all that it keeps outside `SpillVec`s, and
    /// the arrays that it uses at random.
    pub fn least_for(bytes: u64) -> u64 {
        Governor::limit_that_leaves(bytes.saturating_add(FIXED_BYTES)).div_ceil(MIB).saturating_mul(MIB)
    }

    /// Refuses work that needs more than the limit, and otherwise keeps `bytes` free for it, in place of what was
    /// required before. `what` names the work, as in "this network".
    pub fn require(&self, what: &str, bytes: u64) -> Result<()> {
        let least = Self::least_for(bytes);
        // A limit that nobody chose is no promise, so work goes ahead as long as it has a chance.
        let needed = if self.0.is_chosen { least } else { bytes };
        if needed > self.0.limit {
            return Err(Error::Budget(Box::new(Shortfall { what: what.to_owned(), budget: self.0.limit, least })));
        }
        self.0.required.store(bytes, Ordering::Relaxed);
        Ok(())
    }

    /// Fails if an array has found no room in the folder. That array took ordinary memory, so the work must stop soon.
    pub fn check(&self) -> Result<()> {
        match self.0.fault.get() {
            Some((kind, message)) => Err(self.folder_error(io::Error::new(*kind, message.as_str()))),
            None => Ok(()),
        }
    }

    /// The same for this thread's budget, if it has one.
    pub fn check_current() -> Result<()> {
        CURRENT.with_borrow(|current| current.as_ref().map_or(Ok(()), Self::check))
    }

    /// For the start of a stage: releases the mapped pages, if there are many.
    pub fn make_room() {
        CURRENT.with_borrow(|current| current.iter().for_each(|budget| budget.governor().make_room()));
    }

    /// An empty file in the folder. It has no name, so it goes when it is closed or the process dies.
    pub fn temp_file(&self) -> Result<File> {
        self.unnamed_file().map_err(|cause| self.folder_error(cause))
    }

    /// The error for a failed use of a [temporary file](Self::temp_file).
    pub fn folder_error(&self, source: io::Error) -> Error {
        Error::TempFolder(Box::new(TempFolderFault { path: self.0.folder.clone(), source }))
    }

    pub(super) fn counts_as_large(&self, bytes: usize) -> bool {
        bytes as u64 >= (self.0.limit / SMALL_PARTS).min(MOST_SMALL_BYTES)
    }

    pub(super) fn unnamed_file(&self) -> io::Result<File> {
        tempfile::tempfile_in(&self.0.folder)
    }

    pub(super) fn note_fault(&self, cause: &io::Error) {
        self.0.fault.get_or_init(|| (cause.kind(), cause.to_string()));
    }

    pub(super) fn governor(&self) -> &Governor {
        &self.0.governor
    }

    /// Grants an array `bytes` of ordinary memory, if that is affordable. Such memory cannot be released, so arrays
    /// get only a third of what the work could do without.
    pub(super) fn lease(&self, bytes: u64) -> Option<Lease> {
        let Shared { limit, required, leased, .. } = &*self.0;
        let share = limit.saturating_sub(Self::least_for(required.load(Ordering::Relaxed))) / 3;
        let add = |held: u64| Some(held + bytes).filter(|&total| total <= share && bytes <= limit / ARRAY_PARTS);
        leased.fetch_update(Ordering::Relaxed, Ordering::Relaxed, add).ok()?;
        Some(Lease { budget: self.clone(), bytes })
    }
}

impl std::fmt::Debug for Budget {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_struct("Budget").field("limit", &self.0.limit).field("folder", &self.0.folder).finish()
    }
}

/// Puts back the thread's earlier budget when dropped.
#[must_use]
pub struct BudgetGuard {
    outer: Option<Budget>,
    stays_on_thread: PhantomData<*const ()>,
}

impl Drop for BudgetGuard {
    fn drop(&mut self) {
        CURRENT.set(self.outer.take());
    }
}

/// An array's part of the ordinary memory, which is given back when dropped.
pub(super) struct Lease {
    pub budget: Budget,
    bytes: u64,
}

impl Drop for Lease {
    fn drop(&mut self) {
        self.budget.0.leased.fetch_sub(self.bytes, Ordering::Relaxed);
    }
}
