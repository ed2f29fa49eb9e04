//! Wayside's page store. It knows nothing of roads, and is not for direct use: its API changes without notice.
//!
//! Invariants:
//!
//! 1. Every byte that a query sees comes through [`Reader::page`], which counts it under one [`Owner`].
//! 2. A counted read is one positional read of the device, or the first touch of a mapped page.
//! 3. A page is believed only after its checksum, which covers its number too, has been verified.
//! 4. A page that a commit or a live snapshot can reach is never overwritten.
//! 5. A commit's pages are synced before either slot names them, and one slot is always whole.
//! 6. A file never shrinks in place.
//! 7. A writable file is used only by the process that opened it, and is changed only while it has its name.

#[cfg(target_endian = "big")]
compile_error!("Wayside reads little-endian records in place");

mod btree;
mod bytes;
mod catalog;
mod codec;
mod commit;
mod counters;
mod device;
mod draft;
mod error;
mod file_writer;
mod lock;
mod ownership;
mod packed;
mod page;
mod pinned;
mod reader;
mod rename;
mod source;
mod spill;
mod store;
mod write_lock;
mod writer;

pub use btree::{Batch, ListedTree, Tree};
pub use bytes::Bytes;
pub use catalog::{CatalogEntry, Parts};
pub use codec::{Cursor, Encode};
pub use commit::FORMAT;
pub use counters::{Count, Owner};
pub use device::{Device, FileDevice, MemoryDevice};
pub use draft::{Draft, DraftFile};
pub use error::{Error, Result};
pub use file_writer::{FileWriter, StructureWriter};
pub use lock::{Access, open_locked};
pub use packed::{Array, Blob, Extent, ExtentWriter, Numbers, Shelves, Table, TablePage, TableWriter};
pub use page::{PageSize, seal};
pub use reader::{Interrupt, Reader};
pub use source::UsedPages;
pub use spill::{Budget, BudgetGuard, SpillVec};
pub use store::{Snapshot, Store};
pub use write_lock::WriteLockedFile;
pub use writer::Writer;
