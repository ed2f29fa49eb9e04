//! What the methods for a route with `via` share.

mod goal;
mod query;
mod work;

pub(crate) use goal::{Goal, Words, members};
pub(crate) use query::{Candidate, Matches, Tour, ViaQuery};
pub(crate) use work::Work;
