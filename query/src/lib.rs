//! An embedded, single-file database for road networks and the places on them.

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
