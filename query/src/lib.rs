//! An embedded, single-file database for road networks and the places on them.

#![warn(missing_docs)]

mod build;
mod control;
mod error;
mod info;
pub mod limits;
mod location;
mod names;
mod open_options;
mod place;
mod request;
mod response;
mod setters;
mod units;

pub use build::{BuildOptions, Index, Indexes, Network, Progress, Road};
pub use control::Control;
pub use error::{Error, Result};
pub use info::{Info, StructureInfo};
pub use location::{Coordinate, Location};
pub use open_options::{OpenOptions, PoolSize};
pub use place::Place;
pub use request::{
    Cover, Distance, Diverse, Match, Matrix, Method, Nearest, Ranked, Request, Route, Score, Typos, Within,
};
pub use response::{
    Answer, Costs, Coverage, Explain, Found, Io, Itinerary, Places, Response, Routes, Snap, Spelling, Stop, Stretch,
    StructureIo, Trip,
};
pub use units::{Radius, Space, Unit};
