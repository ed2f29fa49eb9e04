//! Where pages come from: positional reads into a pool, or a mapping.

mod map;
mod page_table;
mod pool;
mod pool_access;
mod private_pool;
mod touched;
mod whole_file;

pub(crate) use map::Map;
use page_table::PageTable;
pub(crate) use pool::{Frame, Pool};
pub(crate) use pool_access::PoolAccess;
pub(crate) use private_pool::PrivatePool;
pub use private_pool::UsedPages;
use touched::Touched;
pub(crate) use whole_file::WholeFilePool;

pub(crate) enum Source {
    Pool(Pool),
    WholeFile(WholeFilePool),
    Map(Map),
}
