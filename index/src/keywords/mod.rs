//! The indexes that find words, and places by their words.

mod batches;
pub mod filter_tree;
pub mod hubs;
pub mod kspin;
pub mod makr_parts;
pub mod signatures;
