//! What callers write and read: requests, responses, options, errors, units and limits.

mod build_options;
mod control;
mod error;
pub(crate) mod example;
pub mod limits;
mod location;
mod maintenance_options;
mod names;
mod network;
mod open_options;
mod place;
mod request;
mod response;
pub(crate) mod setters;
mod units;

pub(crate) use build_options::Listener;
pub use build_options::{BuildOptions, Index, Indexes, Progress};
pub use control::Control;
pub use error::{Error, Result};
pub use location::{Coordinate, Location};
pub use maintenance_options::MaintenanceOptions;
pub use network::{ForbiddenTurn, Network, Road};
pub use open_options::{OpenOptions, PoolSize};
pub use place::Place;
pub(crate) use place::check_word;
pub use request::{
    Cover, Distance, Diverse, Interpret, Match, Matrix, Method, Nearest, Ranked, Request, Route, Score, Typos, Within,
};
pub use response::{
    Answer, Costs, Coverage, Explain, Found, Io, Itinerary, Places, Reading, Response, Routes, Snap, Spelling, Stop,
    Stretch, StructureIo, Trip,
};
pub use units::{Radius, Space, Unit};
