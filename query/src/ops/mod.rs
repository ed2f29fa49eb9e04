//! A file for each request, which checks it, picks a method and shapes the answer. Only here are all methods named.

pub(crate) mod cover;
pub(crate) mod diverse;
mod itinerary;
pub(crate) mod nearest;
mod plan;
pub(crate) mod ranked;
mod results;
mod search;
mod shape;
pub(crate) mod trips;
mod via;

pub(crate) use nearest::PlaceSearch;
