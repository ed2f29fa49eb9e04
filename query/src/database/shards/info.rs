use std::collections::BTreeMap;
use std::path::PathBuf;

use serde::Serialize;

use super::Shard;
use crate::api::{Space, Unit};

/// A build of shards, and those of its files that were opened or written.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct ShardInfo {
    /// The same for all shards of the same roads, places, number of fragments and radius.
    pub build: String,
    /// The number of fragments in the whole build.
    pub fragments: usize,
    /// The greatest radius that a term may have, in `unit`.
    pub max_radius: f64,
    /// What costs measure.
    pub unit: Unit,
    /// What coordinates are.
    pub space: Space,
    /// The database's notes, such as `licence`.
    pub metadata: BTreeMap<String, String>,
    /// In fragment order.
    pub files: Vec<ShardFile>,
}

/// One shard.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct ShardFile {
    /// Its fragment's number, from 0.
    pub fragment: usize,
    /// Where it is.
    pub path: PathBuf,
    /// Its size.
    pub bytes: u64,
    /// The vertices that it answers for.
    pub vertices: u64,
    /// The places that it answers for.
    pub places: u64,
    /// The vertices where it meets other fragments.
    pub portals: u64,
}

impl ShardInfo {
    pub(super) fn of(shard: &Shard, files: Vec<ShardFile>) -> Self {
        let summary = &shard.snapshot.state().layout.summary;
        Self {
            build: shard.build(),
            fragments: shard.label.fragments as usize,
            max_radius: summary.real(shard.max_radius),
            unit: shard.snapshot.unit(),
            space: Space::of(summary.grid),
            metadata: summary.notes.metadata.clone(),
            files,
        }
    }
}

impl ShardFile {
    pub(super) fn of(Shard { label, path, snapshot, .. }: &Shard) -> Self {
        let file = &snapshot.state().file;
        Self {
            fragment: label.fragment as usize,
            path: path.clone(),
            bytes: u64::from(file.page_count()) * file.store().page_size().bytes() as u64,
            vertices: label.vertices.into(),
            places: label.places.into(),
            portals: label.portals.into(),
        }
    }
}
