//! Small random worlds, and brute-force answers to hold the engine against.

/// The README's example must compile.
#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;

mod case;
pub mod fuzz;
mod oracle;
mod trips;
mod world;

pub use case::{Case, assert_close, for_each_case};
pub use oracle::{Oracle, Piece};
pub use trips::{Move, Trips};
pub use world::{FIRST_TURN_SEED, ModelPlace, VOCABULARY, World};
