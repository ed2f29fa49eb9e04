//! The binary, run as a user runs it.

mod batch;
mod demo;
mod failures;
#[cfg(target_os = "linux")]
mod large;
mod meaning;
#[cfg(target_os = "linux")]
mod memory;
mod queries;
mod released;
#[cfg(feature = "serve")]
mod serve;
mod town;
mod updates;
