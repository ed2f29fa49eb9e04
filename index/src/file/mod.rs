//! A whole file: building, opening, changing, checking and sharding it. Only here are all structures named.

mod build;
mod check;
mod commit;
mod cut_out;
mod road_indexes;
mod shard;
mod state;

pub use build::write_database;
pub use commit::apply_changes;
pub use shard::{ShardLabel, ShardPlan};
pub use state::{FileState, StoredIndexes};
