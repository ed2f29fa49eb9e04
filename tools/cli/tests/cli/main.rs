//! The binary, run as a user runs it.

mod batch;
mod demo;
mod failures;
mod queries;
mod released;
#[cfg(feature = "serve")]
mod serve;
mod town;
mod updates;
