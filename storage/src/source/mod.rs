//! Where pages come from: positional reads into a pool, or a mapping.

mod front;
mod map;
mod pool;
mod roomy;
mod touched;

pub(crate) use front::{Front, LocalFrame};
pub(crate) use map::Map;
pub(crate) use pool::{Frame, Pool};
pub(crate) use roomy::RoomyPool;
use touched::Touched;

pub(crate) enum Source {
    Pool(Pool),
    Roomy(RoomyPool),
    Map(Map),
}
