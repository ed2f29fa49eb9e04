//! The indexes that give or bound costs.

pub mod ch;
pub mod gtree;
pub mod labels;
pub mod landmarks;
pub mod npd;
pub mod strands;
