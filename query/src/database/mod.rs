//! Opening, querying, building, changing, checking and sharding a file.

mod browse;
mod build_settings;
mod builder;
mod check;
mod compact;
mod info;
mod nearest_iter;
mod pin;
mod query;
mod shards;
mod shared_writer;
mod snapshot;
mod transaction;
mod workers;

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use arc_swap::ArcSwap;
pub use browse::{RoadShape, WordCount};
pub use builder::Builder;
pub use check::CheckReport;
pub use info::{Info, StructureInfo};
pub use nearest_iter::NearestIter;
pub use query::Query;
pub use shards::{Part, ShardFile, ShardInfo, ShardOptions, Shards};
pub use snapshot::Snapshot;
pub use transaction::{Committed, Transaction};
use wayside_index::{FileState, Structure};
use wayside_storage::{Access, Device, FileDevice, PageSize, Store, WriteLockedFile, Writer, open_locked};

use self::shared_writer::{SharedWriter, WriterGuard};
use crate::api::{Control, Error, OpenOptions, Response, Result};
use crate::exec::check_max_snap;

/// An open database file. Share it between threads: queries run side by side, and beside one writer.
///
/// ```
#[doc = crate::api::example::street!()]
/// let from = |vertex| db.query(&Nearest::new(Location::Vertex(vertex)).k(1));
/// let (west, east) = std::thread::scope(|scope| {
///     let west = scope.spawn(|| from(1));
///     (west.join().expect("it does not panic"), from(5))
/// });
/// assert_eq!([&west?.answer.results[0].id, &east?.answer.results[0].id], ["aalto", "ursula"]);
/// # Ok::<(), Error>(())
/// ```
pub struct Database {
    /// Queries borrow it without a lock or a shared count, so threads do not slow each other.
    current: ArcSwap<Snapshot>,
    writer: Option<SharedWriter>,
    pub(crate) options: OpenOptions,
    /// Where compaction puts the new file.
    pub(crate) path: PathBuf,
}

// A panic cannot leave it half changed: a snapshot is swapped in whole, and the writer is behind a lock.
impl UnwindSafe for Database {}
impl RefUnwindSafe for Database {}

impl Database {
    /// Opens a file for reading, through a 64 MiB pool.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &OpenOptions::new())
    }

    /// Opens a file as `options` say.
    pub fn open_with(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        let path = path.as_ref();
        let open = || Ok(Self { path: path.canonicalize()?, ..Self::new(open_file(path, options)?, options)? });
        open().map_err(|cause: Error| cause.at(path))
    }

    pub(crate) fn on_device(device: Arc<dyn Device>, options: &OpenOptions) -> Result<Self> {
        Self::new(open_device(device, options)?, options)
    }

    fn new(file: wayside_storage::Snapshot, options: &OpenOptions) -> Result<Self> {
        let state = FileState::open(file.clone())?;
        if state.layout.present.has(Structure::Shard) {
            let message = "this file is a shard, which answers only cover requests; open it as shards".to_owned();
            return Err(Error::Shard { message });
        }
        // A commit would leave such a structure stale, and the release that knows it would then answer wrongly.
        let unknown = file.store().catalog().iter().find(|entry| Structure::named(&entry.name).is_none());
        if let Some(entry) = unknown.filter(|_| options.write) {
            return Err(Error::NewerFormat { part: entry.name.clone(), found: entry.version, supported: 0 });
        }
        Ok(Self {
            current: ArcSwap::from_pointee(Snapshot::new(state, options.max_snap)),
            writer: options.write.then(|| Writer::new(file)).transpose()?.map(SharedWriter::new),
            options: options.clone(),
            path: PathBuf::new(),
        })
    }

    /// The state as of the last commit, for several queries that must agree.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot::clone(&self.current.load())
    }

    /// Answers a request, such as [`Nearest`](crate::Nearest) or any [`Request`](crate::Request).
    pub fn query<Q: Query>(&self, request: &Q) -> Result<Response<Q::Answer>> {
        self.current.load().query(request)
    }

    /// Answers a request within the bounds of `control`.
    pub fn query_with<Q: Query>(&self, request: &Q, control: &Control) -> Result<Response<Q::Answer>> {
        self.current.load().query_with(request, control)
    }

    /// What the database holds.
    pub fn info(&self) -> Info {
        self.snapshot().info()
    }

    /// Forgets every page, so that the next query's reads are those of a cold start. It need not free any memory.
    pub fn clear_pool(&self) {
        self.snapshot().state().file.store().clear();
    }

    pub(crate) fn lock_writer(&self) -> Result<WriterGuard<'_>> {
        let writer = self.writer.as_ref().ok_or(Error::ReadOnly)?;
        // A forked child must not wait for a turn that one of its parent's threads held.
        self.snapshot().state().file.store().check_process()?;
        writer.lock_for_writing()
    }

    pub(crate) fn publish(&self, state: FileState) {
        self.current.store(Arc::new(Snapshot::new(state, self.options.max_snap)));
    }
}

/// Locks and opens any file of pages.
pub(crate) fn open_file(path: &Path, options: &OpenOptions) -> Result<wayside_storage::Snapshot> {
    if options.mmap && options.write {
        return Err(Error::invalid_input("a mapped file is read-only, so mmap and write cannot both be set"));
    }
    options.max_snap.map_or(Ok(()), check_max_snap)?;
    if options.write {
        let file = open_locked(path, Access::Write, options.wait)?;
        return open_device(Arc::new(WriteLockedFile::new(file, path.canonicalize()?)), options);
    }
    let file = open_locked(path, Access::Read, options.wait)?;
    if options.mmap { pin::apply(Store::map(file)?, options) } else { open_device(Arc::new(FileDevice(file)), options) }
}

pub(crate) fn open_device(device: Arc<dyn Device>, options: &OpenOptions) -> Result<wayside_storage::Snapshot> {
    let pool_pages = |page_size: PageSize, pages| options.pool.pages(page_size.bytes(), pages);
    let file =
        if options.write { Store::open(device, pool_pages)? } else { Store::open_read_only(device, pool_pages)? };
    pin::apply(file, options)
}

impl fmt::Debug for Database {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Database").field("path", &self.path).finish_non_exhaustive()
    }
}
