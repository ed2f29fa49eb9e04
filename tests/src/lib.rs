//! Small random worlds, and brute-force answers to hold the engine against.

mod case;
pub mod fuzz;
mod oracle;
mod world;

pub use case::{Case, assert_close, for_each_case};
pub use oracle::{Oracle, Piece};
pub use world::{ModelPlace, VOCABULARY, World};
