//! What all methods share while a query runs: its context, locations, conditions on words, scores, and the two traits
//! that methods implement, [`CostOracle`] and [`PlaceStream`].

mod best;
mod context;
mod locate;
mod oracle;
mod places;
mod scorer;
mod sieve;
mod stream;
pub(crate) mod syntax;
pub(crate) mod via;
pub(crate) mod words;

pub(crate) use best::{Best, Hit};
pub(crate) use context::{Context, OpenFile};
pub(crate) use locate::{Locator, Purpose, SNAP_MARGIN, check_max_snap};
pub(crate) use oracle::{CostOracle, Path};
pub(crate) use places::{place_at, read_whole};
pub(crate) use scorer::Scorer;
pub(crate) use sieve::{OffRoad, Sieve, Twins};
pub(crate) use stream::{NO_LIMIT, PlaceStream};
