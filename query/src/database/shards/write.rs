//! Writes a database out as shards.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use rayon::prelude::*;
use wayside_index::{FileState, MAX_FRAGMENTS, ShardPlan, StructureSet, npd};
use wayside_storage::{Budget, Draft, DraftFile, FileWriter};

use super::manifest::{Manifest, shard_path};
use super::{Shard, ShardFile, ShardInfo};
use crate::api::setters::setters;
use crate::api::{Control, Error, OpenOptions, Radius, Result};
use crate::database::workers::Workers;
use crate::database::{Database, Snapshot, open_device};

/// A budget allows one shard at a time to be written for each this many bytes.
const BYTES_PER_SHARD: u64 = 128 << 20;

/// How to divide a database into shards.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ShardOptions {
    /// How many fragments, from 1 to 4096 and no more than there are vertices.
    pub fragments: usize,
    /// The greatest radius that the shards will answer; 40 mean edge costs unless set.
    pub max_radius: Option<Radius>,
    /// The one fragment to write, counted from 0; all of them unless set.
    pub only: Option<usize>,
    /// Whether to replace the shards of a different build.
    pub overwrite: bool,
    /// How many threads to use; one for each core unless set.
    pub threads: Option<usize>,
    /// The most resident memory in bytes, as for [a build](field@crate::BuildOptions::memory).
    pub memory: Option<u64>,
    /// The folder for what does not fit in memory; the system's temporary folder unless set.
    pub temp_dir: Option<PathBuf>,
    /// Cancelling it stops the work. Each file is whole or absent.
    pub control: Control,
}

impl ShardOptions {
    /// All of `fragments` shards, for the default radius.
    pub fn new(fragments: usize) -> Self {
        Self {
            fragments,
            max_radius: None,
            only: None,
            overwrite: false,
            threads: None,
            memory: None,
            temp_dir: None,
            control: Control::new(),
        }
    }

    setters! {
        max_radius: some Radius,
        only: some usize,
        overwrite: bool,
        threads: some usize,
        memory: some u64,
        temp_dir: some PathBuf,
        control: Control,
    }

    fn check(&self, vertices: u32) -> Result<()> {
        let count = self.fragments;
        let most = MAX_FRAGMENTS.min(vertices);
        if !(1..=most as usize).contains(&count) {
            return Err(Error::invalid_input(format!(
                "fragments must be from 1 to {most} for this network, not {count}"
            )));
        }
        if let Some(only) = self.only.filter(|&only| only >= count) {
            return Err(Error::invalid_input(format!("there is no fragment {only}; they run from 0 to {}", count - 1)));
        }
        Ok(())
    }
}

impl Database {
    /// Writes a manifest and one self-contained file for each fragment into `folder`, for [`Shards`](crate::Shards).
    ///
    /// It needs no optional index. Calls that differ in nothing but
    /// [`only`](field@ShardOptions::only) make shards of one build, and may run at once, in one folder or on many
    /// machines.
    pub fn write_shards(&self, folder: impl AsRef<Path>, options: &ShardOptions) -> Result<ShardInfo> {
        let folder = folder.as_ref();
        let snapshot = self.snapshot();
        options.check(snapshot.state().layout.summary.input.vertices)?;
        let workers =
            Workers::new(options.threads, Budget::current_or_new(options.memory, options.temp_dir.as_deref())?)?;
        let state = snapshot.state().within(&workers.budget, StructureSet::default())?;
        workers.run(|| write_shards(&snapshot, &state, &workers.budget, folder, options))
    }
}

fn write_shards(
    snapshot: &Snapshot,
    state: &FileState,
    budget: &Budget,
    folder: &Path,
    options: &ShardOptions,
) -> Result<ShardInfo> {
    let interrupt = options.control.interrupt(Instant::now());
    let radius = options.max_radius.map(|radius| radius.in_unit(snapshot.unit())).transpose()?;
    let count = options.fragments as u32;
    let radius = npd::max_radius(&state.layout.summary, radius);
    let plan = ShardPlan::new(&state.view(interrupt.clone()), count, radius)?;
    interrupt.check()?;
    std::fs::create_dir_all(folder).map_err(|cause| Error::from(cause).at(folder))?;
    Manifest::new(plan.build, count).claim(folder, options.overwrite)?;

    let write = |fragment: u32, path: &Path| -> Result<ShardInfo> {
        // Writing a shard of the same build again is harmless, and is how a task that died is retried.
        let patient = OpenOptions::new().wait(Duration::from_secs(5));
        let is_same_build = || Shard::open(path, &patient).is_ok_and(|old| old.label.build == plan.build);
        let may_replace = options.overwrite || !path.exists() || is_same_build();
        let draft = Box::new(DraftFile::create_unchanging(path, may_replace)?);
        let device = draft.device();
        let view = state.view(interrupt.clone());
        plan.write(&view, fragment, FileWriter::new(&*device, view.reader.page_size(), interrupt.clone()))?;
        let shard = Shard::new(open_device(device, &OpenOptions::new())?, path, &OpenOptions::new())?;
        draft.publish()?;
        Ok(ShardInfo::of(&shard, vec![ShardFile::of(&shard)]))
    };
    let wanted: Vec<u32> = options.only.map_or(0..count, |only| only as u32..only as u32 + 1).collect();
    let write_in_folder = |&fragment: &u32| {
        let path = shard_path(folder, fragment);
        write(fragment, &path).map_err(|cause| cause.at(&path))
    };
    let mut written = Vec::new();
    // A thread that waits inside one shard would otherwise start another, and any number could be in memory at once.
    let affordable = usize::try_from(budget.limit() / BYTES_PER_SHARD).unwrap_or(usize::MAX).max(1);
    for batch in wanted.chunks(affordable) {
        written.extend(batch.par_iter().map(write_in_folder).collect::<Result<Vec<_>>>()?);
    }
    let mut info = written.remove(0);
    info.files.extend(written.into_iter().flat_map(|other| other.files));
    Ok(info)
}
