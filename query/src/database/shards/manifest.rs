//! A folder of shards: `shards.json`, which names the build, beside `fragment-0.shard` and the rest.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use wayside_index::MAX_FRAGMENTS;
use wayside_storage::{Draft, DraftFile};

use super::fault;
use crate::api::{Error, Result};

const NAME: &str = "shards.json";
const FORMAT: u32 = 1;
const MAX_BYTES: u64 = 1 << 20;

#[derive(Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    format: u32,
    pub build: String,
    pub fragments: u32,
    /// For people and scripts. Wayside works the names out, so a manifest cannot point it outside the folder.
    files: Vec<String>,
}

fn shard_name(fragment: u32) -> String {
    format!("fragment-{fragment}.shard")
}

pub(super) fn shard_path(folder: &Path, fragment: u32) -> PathBuf {
    folder.join(shard_name(fragment))
}

pub(super) fn build_name(build: u64) -> String {
    format!("{build:016x}")
}

/// A folder that has lost its manifest still counts, so that opening it can say so.
pub(super) fn is_shard_folder(folder: &Path) -> bool {
    folder.join(NAME).exists() || shard_path(folder, 0).exists()
}

impl Manifest {
    pub fn new(build: u64, fragments: u32) -> Self {
        Self { format: FORMAT, build: build_name(build), fragments, files: (0..fragments).map(shard_name).collect() }
    }

    pub fn require(folder: &Path) -> Result<Self> {
        let path = folder.join(NAME);
        if !path.is_file() {
            return Err(fault(format!("{} is not a folder of shards: it has no {NAME}", folder.display())));
        }
        let mut bytes = Vec::new();
        let read = File::open(&path).and_then(|file| file.take(MAX_BYTES).read_to_end(&mut bytes));
        read.map_err(|cause| Error::from(cause).at(&path))?;
        let malformed = |cause: String| fault(format!("{} is not a manifest of shards: {cause}", path.display()));
        let manifest: Self = serde_json::from_slice(&bytes).map_err(|cause| malformed(cause.to_string()))?;
        if manifest.format > FORMAT {
            return Err(Error::NewerFormat { part: NAME.to_owned(), found: manifest.format, supported: FORMAT });
        }
        if !(1..=MAX_FRAGMENTS).contains(&manifest.fragments) {
            return Err(malformed(format!("it lists {} fragments", manifest.fragments)));
        }
        Ok(manifest)
    }

    /// Makes the folder this build's. Any number of processes may do so at once.
    pub fn claim(&self, folder: &Path, overwrite: bool) -> Result<()> {
        let path = folder.join(NAME);
        let replaced = if overwrite { Self::require(folder).map_or(0, |old| old.fragments) } else { 0 };
        match self.write(&path, overwrite).map_err(|cause| cause.at(&path)) {
            Err(Error::Io { source, .. }) if source.kind() == io::ErrorKind::AlreadyExists => {
                if Self::require(folder)? != *self {
                    let folder = folder.display();
                    return Err(fault(format!(
                        "{folder} holds shards of a different build; overwrite them or use another folder"
                    )));
                }
            }
            other => other?,
        }
        for stale in (self.fragments..replaced).map(|fragment| shard_path(folder, fragment)) {
            match std::fs::remove_file(&stale) {
                Err(cause) if cause.kind() != io::ErrorKind::NotFound => return Err(Error::from(cause).at(&stale)),
                _ => {}
            }
        }
        Ok(())
    }

    fn write(&self, path: &Path, overwrite: bool) -> Result<()> {
        let draft = Box::new(DraftFile::create_unchanging(path, overwrite)?);
        let text = serde_json::to_string_pretty(self).map_err(io::Error::other)? + "\n";
        draft.device().write_at(0, text.as_bytes())?;
        draft.device().sync()?;
        Ok(draft.publish()?)
    }
}
