//! Reads OpenStreetMap, DIMACS, CSV and GeoJSON files into a [Wayside](wayside) database.
//!
//! [`Import`] does the whole job. [`PlaceReader`] streams places for other uses, and [`Generator`] makes test data.

#![warn(missing_docs)]

mod error;
mod generate;
mod geometry;
mod import;
mod input;
pub mod limits;
mod lists;
mod network;
mod osm;
mod output;
mod places;
mod placing;

mod summary;
mod table;
mod text;
mod watch;

pub use error::{Error, Result};
pub use generate::{Generated, Generator};
pub use import::Import;
pub use input::Input;
pub use lists::{read_ids, read_query_log};
pub use osm::{Metric, Profile};
pub use places::PlaceReader;
pub use summary::Summary;
pub use table::TableOptions;
