//! What every method for finding places gives.

use wayside_index::{Cost, INFINITE, PlaceNo};

use crate::api::Result;

/// The greatest cost that a reachable place can have.
pub(crate) const NO_LIMIT: Cost = INFINITE - 1;

/// The live places that meet a filter, each once, by ascending cost from an origin. Equal costs come in any order.
pub(crate) trait PlaceStream {
    /// The next place if it costs at most `limit`. After `None` it may be asked again with a greater limit.
    fn next(&mut self, limit: Cost) -> Result<Option<(Cost, PlaceNo)>>;
}
