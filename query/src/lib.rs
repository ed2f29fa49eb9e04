//! An embedded, single-file database for road networks and the places on them.
//!
//! A [`Builder`] writes a file from a [`Network`] and its [`Place`]s; the `wayside-import` crate does the same from
//! OpenStreetMap and other files. A [`Database`] then answers requests such as [`Nearest`], [`Route`] and [`Cover`],
//! and changes places in a [`Transaction`]. Every [`Response`] says how many pages it took.
//!
//! ```
//! use wayside::*;
//!
//! let mut network = Network::new(Unit::Metres, Space::Degrees);
//! for (id, lon) in [(1, 24.940), (2, 24.942), (3, 24.944)] {
//!     network.add_vertex(id, Coordinate::new(60.17, lon))?;
//! }
//! network.add_road(Road::two_way(1, 2, 110.0))?;
//! network.add_road(Road::two_way(2, 3, 110.0))?;
//!
//! let mut builder = Builder::new(network, BuildOptions::new())?;
//! builder.add_place(&Place::new("a", Location::at(60.17, 24.943)).name("Café Aalto"))?;
//! builder.add_place(&Place::new("b", Location::Vertex(3)).category("pharmacy"))?;
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("street.wayside");
//! builder.write(&path)?;
//!
//! let (db, home) = (Database::open(&path)?, Location::Vertex(1));
//! let cafes = db.query(&Nearest::new(home.clone()).words(["cafe"]))?;
//! assert_eq!(cafes.answer.results[0].cost, 165.0);
//!
//! let errand = db.query(&Route::new(home.clone(), home).via(["farmacy~2"]))?;
//! assert_eq!(errand.answer.routes[0].legs, [220.0, 220.0]);
//! # Ok::<(), Error>(())
//! ```
//!
//! # The street in the examples
//!
//! The other examples query a `db` of one two-way street, whose vertices 1 to 5 lie 100 m apart.
//!
//! | place | vertex | words |
//! |---|---|---|
//! | `aalto` | 2 | cafe, wifi |
//! | `chemist` | 3 | pharmacy |
//! | `kiosk` | 3 | cafe |
//! | `ursula` | 5 | cafe |
//!
//! # Stability
//!
//! Every item here keeps working in later releases. Requests, options and responses may gain fields, so make them with
//! `new` and their setters. `serde` and `serde_json` are the only other crates in the API.

#![warn(missing_docs)]

mod browse;
mod build;
mod check;
mod context;
mod control;
mod cover;
mod database;
mod distance;
mod diverse;
mod error;
mod example;
#[cfg(test)]
mod faults;
mod gtree;
mod info;
mod inverted;
pub mod limits;
mod locate;
mod location;
mod names;
mod nearest;
mod open_options;
mod place;
mod query;
mod ranked;
mod request;
mod response;
mod setters;
mod shards;
mod snapshot;
mod syntax;
mod threads;
mod units;
mod update;
mod via;
mod words;

pub use browse::{RoadShape, WordCount};
pub use build::{BuildOptions, Builder, Index, Indexes, Network, Progress, Road};
pub use check::CheckReport;
pub use control::Control;
pub use database::Database;
pub use error::{Error, Result};
pub use info::{Info, StructureInfo};
pub use location::{Coordinate, Location};
pub use nearest::NearestIter;
pub use open_options::{OpenOptions, PoolSize};
pub use place::Place;
pub use query::Query;
pub use request::{
    Cover, Distance, Diverse, Match, Matrix, Method, Nearest, Ranked, Request, Route, Score, Typos, Within,
};
pub use response::{
    Answer, Costs, Coverage, Explain, Found, Io, Itinerary, Places, Response, Routes, Snap, Spelling, Stop, Stretch,
    StructureIo, Trip,
};
pub use shards::{Part, ShardFile, ShardInfo, ShardOptions, Shards};
pub use snapshot::Snapshot;
pub use units::{Radius, Space, Unit};
pub use update::{Committed, Transaction};
