//! Where pages come from: positional reads into a pool, or a mapping.

mod map;
mod pool;
mod private_pool;
mod recent;
mod touched;
mod whole_file;

pub(crate) use map::Map;
pub(crate) use pool::{Frame, Pool};
pub(crate) use private_pool::PrivatePool;
pub use private_pool::UsedPages;
pub(crate) use recent::{LocalFrame, RecentFrames};
use touched::Touched;
pub(crate) use whole_file::WholeFilePool;

pub(crate) enum Source {
    Pool(Pool),
    WholeFile(WholeFilePool),
    Map(Map),
}
