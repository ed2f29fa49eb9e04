//! The map's places, from their tags to their positions.

mod draft;
mod located;
mod unlocated;

pub(super) use draft::{PlaceDraft, entrance_rank};
pub(crate) use located::{OsmPlace, OsmPlaces};
pub(super) use unlocated::{OuterWay, UnlocatedPlaces};
