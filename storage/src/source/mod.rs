//! The two places that pages come from.

mod front;
mod map;
mod pool;

pub(crate) use front::{Front, LocalFrame};
pub(crate) use map::Map;
pub(crate) use pool::{Frame, Pool};

pub(crate) enum Source {
    Pool(Pool),
    Map(Map),
}
