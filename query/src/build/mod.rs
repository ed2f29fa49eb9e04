//! Making a database from a network and places given in code.

mod network;
mod options;

pub use network::{Network, Road};
pub use options::{BuildOptions, Index, Indexes, Progress};
