//! An open file, and consistent states of it.

use std::fs::File;
use std::ops::Range;
use std::sync::Arc;

use crate::commit::{self, Commit, FIRST_DATA_PAGE, SLOTS};
use crate::pinned::PinnedPages;
use crate::source::{Map, Pool, Source, WholeFilePool};
use crate::{CatalogEntry, Cursor, Device, Error, FileDevice, Owner, PageSize, Parts, Result, Tree, catalog};

pub struct Store {
    pub(crate) device: Arc<dyn Device>,
    pub(crate) source: Source,
    pub(crate) pinned: PinnedPages,
    /// Notices a fork without a system call, which would be a large part of a quick query.
    forks: forkguard::Guard,
    page_size: PageSize,
    catalog: Vec<CatalogEntry>,
}

impl Store {
    /// Opens through a pool, whose size in pages `pool_pages` works out from the page size and the file's pages.
    pub fn open(device: Arc<dyn Device>, pool_pages: impl FnOnce(PageSize, u32) -> usize) -> Result<Snapshot> {
        Self::open_with(device, |page_size, pages| Ok(Source::Pool(Pool::new(pool_pages(page_size, pages)))))
    }

    /// The same for a file that will have no [`Writer`](crate::Writer), which is quicker if the file fits the pool.
    pub fn open_read_only(
        device: Arc<dyn Device>,
        pool_pages: impl FnOnce(PageSize, u32) -> usize,
    ) -> Result<Snapshot> {
        Self::open_with(device, |page_size, pages| match pool_pages(page_size, pages) {
            capacity if capacity < pages as usize => Ok(Source::Pool(Pool::new(capacity))),
            _ => Ok(Source::WholeFile(WholeFilePool::new(pages))),
        })
    }

    /// Opens through a mapping. `file` must hold a shared lock.
    pub fn map(file: File) -> Result<Snapshot> {
        let device = Arc::new(FileDevice(file));
        Self::open_with(device.clone(), |page_size, _| Map::new(&device.0, page_size).map(Source::Map))
    }

    fn open_with(device: Arc<dyn Device>, source: impl FnOnce(PageSize, u32) -> Result<Source>) -> Result<Snapshot> {
        let size = device.size()?;
        let page_size = commit::read_header(&*device, size)?;
        let [first, second] = SLOTS.map(|slot| Commit::read(&*device, page_size, slot));
        let commit = [second?, first?].into_iter().flatten().max_by_key(|commit| commit.sequence);
        let commit = commit.ok_or_else(|| Error::damaged(SLOTS[0], "neither commit slot is whole"))?;
        commit::require_size(size, page_size.offset(commit.page_count))?;

        let mut bytes = Vec::new();
        for number in commit.catalog_page..commit.packed_end(page_size) {
            bytes.extend_from_slice(&commit::read_page(&*device, page_size, number)?[..page_size.payload()]);
        }
        let catalog = catalog::decode(Cursor::new(&bytes, commit.catalog_page), FIRST_DATA_PAGE..commit.catalog_page)?;
        let pinned = PinnedPages::default();
        let forks = forkguard::Guard::try_new().map_err(std::io::Error::other)?;
        let store = Self { source: source(page_size, commit.page_count)?, pinned, forks, device, page_size, catalog };
        Ok(Snapshot { store: Arc::new(store), commit: Arc::new(commit) })
    }

    #[inline]
    pub fn page_size(&self) -> PageSize {
        self.page_size
    }

    pub fn catalog(&self) -> &[CatalogEntry] {
        &self.catalog
    }

    /// Reads a page from the device, past the pool.
    pub fn read_verified(&self, number: u32) -> Result<Vec<u8>> {
        if self.is_inherited() {
            return Err(Error::INHERITED);
        }
        commit::read_page(&*self.device, self.page_size, number)
    }

    /// Fails in a forked child of the process that opened the file for writing.
    pub fn check_process(&self) -> Result<()> {
        if self.device.is_inherited() { Err(Error::INHERITED) } else { Ok(()) }
    }

    /// The same test, for readers.
    #[inline]
    pub(crate) fn is_inherited(&self) -> bool {
        self.forks.clone().detected_fork() && self.device.is_inherited()
    }

    pub fn device(&self) -> Arc<dyn Device> {
        self.device.clone()
    }

    /// Makes every page's next use a read.
    pub fn clear(&self) {
        match &self.source {
            Source::Pool(pool) => pool.clear(),
            Source::WholeFile(pool) => pool.clear(),
            Source::Map(map) => map.clear(),
        }
    }
}

/// The file as of one commit. While it lives, none of its pages is reused.
#[derive(Clone)]
pub struct Snapshot {
    pub(crate) store: Arc<Store>,
    pub(crate) commit: Arc<Commit>,
}

impl Snapshot {
    #[inline]
    pub fn store(&self) -> &Store {
        &self.store
    }

    #[inline]
    pub fn page_count(&self) -> u32 {
        self.commit.page_count
    }

    /// The same commit through a new pool of about `bytes`, which shares nothing with this one's source.
    pub fn with_own_pool(&self, bytes: usize) -> Self {
        let Store { device, page_size, catalog, .. } = &*self.store;
        let pages = (bytes / page_size.bytes()).min(self.page_count() as usize).max(1);
        let store = Store {
            forks: self.store.forks.clone(),
            source: Source::Pool(Pool::new(pages)),
            pinned: PinnedPages::default(),
            device: device.clone(),
            page_size: *page_size,
            catalog: catalog.clone(),
        };
        Self { store: Arc::new(store), commit: self.commit.clone() }
    }

    pub fn catalog_pages(&self) -> Range<u32> {
        self.commit.catalog_page..self.commit.packed_end(self.store.page_size)
    }

    /// The pages of the header and the commit slots.
    pub fn header_pages(&self) -> Range<u32> {
        0..FIRST_DATA_PAGE
    }

    /// The caller's bytes in the commit.
    pub fn state(&self) -> Cursor<'_> {
        Cursor::new(&self.commit.state, SLOTS[0])
    }

    /// The one tree that commits change.
    pub fn changes(&self, owner: Owner) -> Tree {
        Tree::new(owner, self.commit.root)
    }

    /// The parts of the structure called `name`, if the file has it. One newer than `version` is an error.
    pub fn structure(&self, name: &'static str, version: u32, owner: Owner) -> Result<Option<Parts<'_>>> {
        let Some(entry) = self.store.catalog.iter().find(|entry| entry.name == name) else { return Ok(None) };
        if entry.version > version {
            return Err(Error::Newer { part: name, found: entry.version, supported: version });
        }
        let cursor = Cursor::new(&entry.description, self.commit.catalog_page);
        Ok(Some(Parts {
            cursor,
            version: entry.version,
            pages: entry.pages.clone(),
            owner,
            page_size: self.store.page_size,
        }))
    }

    /// The commit slots that are torn, or older than this commit.
    pub fn lagging_slots(&self) -> Result<Vec<u32>> {
        let mut lagging = Vec::new();
        for slot in SLOTS {
            let stored = Commit::read(&*self.store.device, self.store.page_size, slot)?;
            if stored.is_none_or(|stored| stored.sequence < self.commit.sequence) {
                lagging.push(slot);
            }
        }
        Ok(lagging)
    }
}
