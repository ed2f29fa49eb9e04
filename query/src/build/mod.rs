//! Making a database from a network and places given in code.

mod builder;
mod network;
mod options;
mod settings;

pub use builder::Builder;
pub(crate) use builder::write_draft;
pub use network::{Network, Road};
pub use options::{BuildOptions, Index, Indexes, Progress};
