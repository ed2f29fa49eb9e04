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

// Each folder uses only those above it in this list.
//
// api       requests, responses, errors, units and limits
// exec      what all methods share while a query runs
// methods   a folder for each algorithm or paper
// ops       a file for each request, which checks it, picks a method and shapes the answer
// database  opening, building, changing, checking and sharding a file
mod api;
mod database;
mod exec;
mod methods;
mod ops;

// These tests need the crate's private parts, to put a simulated disk under a database.
#[cfg(test)]
#[path = "../tests/faults/mod.rs"]
mod faults;

pub use api::{
    Answer, BuildOptions, Control, Coordinate, Costs, Cover, Coverage, Distance, Diverse, Error, Explain,
    ForbiddenTurn, Found, Index, Indexes, Interpret, Io, Itinerary, Location, MaintenanceOptions, Match, Matrix,
    Method, Nearest, Network, OpenOptions, Place, Places, PoolSize, Progress, Radius, Ranked, Reading, Request,
    Response, Result, Road, Route, Routes, Score, Snap, Space, Spelling, Stop, Stretch, StructureIo, Trip, Typos, Unit,
    Within, limits,
};
pub use database::{
    Builder, CheckReport, Committed, Database, Info, NearestIter, Part, Query, RoadShape, ShardFile, ShardInfo,
    ShardOptions, Shards, Snapshot, StructureInfo, Transaction, WordCount,
};
