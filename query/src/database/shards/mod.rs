//! Shards: one file for each fragment of the NPD-index, which answers coverage queries with nothing else at hand.

mod info;
mod manifest;
mod part;
mod shard;
mod write;

use std::path::Path;
use std::time::Instant;

pub use info::{ShardFile, ShardInfo};
use manifest::Manifest;
pub use part::Part;
use rayon::prelude::*;
use shard::Shard;
pub use write::ShardOptions;

use crate::api::{Control, Error, MaintenanceOptions, OpenOptions, PoolSize, Request, Response, Result};
use crate::database::CheckReport;

/// One open shard, or a whole folder of them, as [`Database::write_shards`](crate::Database::write_shards) made.
///
/// Shards answer [`Cover`](crate::Cover) requests only. One file gives its fragment's part of the answer, and a folder
/// gives all of it. Share it between threads.
///
/// ```
/// use wayside::*;
///
/// # let folder = tempfile::tempdir()?;
/// # let (path, shards) = (folder.path().join("street.wayside"), folder.path().join("shards"));
/// let mut network = Network::new(Unit::Metres, Space::Abstract);
/// (1..8).try_for_each(|id| network.add_road(Road::two_way(id, id + 1, 100.0)))?;
/// let mut builder = Builder::new(network, BuildOptions::new())?;
/// builder.add_place(&Place::new("p1", Location::Vertex(4)).category("gym"))?;
/// builder.write(&path)?;
/// let written = Database::open(&path)?.write_shards(&shards, &ShardOptions::new(2))?;
///
/// // Each of these could be another process on another machine.
/// let request = Request::from(Cover::new("near(gym, 150m)"));
/// let parts = written.files.iter().map(|file| Shards::open(&file.path)?.part(&request, &Control::new()));
/// let whole = Part::unite(parts.collect::<Result<Vec<_>>>()?)?;
/// assert!(matches!(whole.answer, Answer::Coverage(found) if found.vertices == [3, 4, 5] && found.length == 300.0));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug)]
pub struct Shards {
    shards: Vec<Shard>,
    info: ShardInfo,
}

impl Shards {
    /// Whether `path` is a shard file or a folder of shards, rather than a database or anything else.
    pub fn holds(path: impl AsRef<Path>) -> bool {
        let path = path.as_ref();
        if path.is_dir() { manifest::is_shard_folder(path) } else { Shard::is_at(path) }
    }

    /// Opens a shard file, or every shard of a folder, through 64 MiB of pool in all.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &OpenOptions::new())
    }

    /// Opens as `options` say. A folder's shards divide the pool between them, and must all be there.
    pub fn open_with(path: impl AsRef<Path>, options: &OpenOptions) -> Result<Self> {
        let path = path.as_ref();
        if options.write {
            return Err(fault("shards cannot be changed; change the database and write them again"));
        }
        let shards = if path.is_dir() { open_folder(path, options)? } else { vec![Shard::open(path, options)?] };
        Ok(Self { info: ShardInfo::of(&shards[0], shards.iter().map(ShardFile::of).collect()), shards })
    }

    /// What was opened.
    pub fn info(&self) -> &ShardInfo {
        &self.info
    }

    /// Answers a `cover` request for the fragments that are open.
    ///
    /// One shard of several cannot tell a `from` location that does not exist from one that is far away, and covers
    /// nothing for either. A folder, like [`Part::unite`], refuses the first.
    pub fn query(&self, request: &Request) -> Result<Response> {
        self.query_with(request, &Control::new())
    }

    /// Answers within the bounds of `control`.
    pub fn query_with(&self, request: &Request, control: &Control) -> Result<Response> {
        let start = Instant::now();
        let part = self.part(request, control)?;
        let mut response = if self.shards.len() == self.info.fragments { Part::unite([part])? } else { part.respond() };
        response.micros = micros_since(start);
        Ok(response)
    }

    /// The open fragments' part of an answer, for [`Part::unite`].
    pub fn part(&self, request: &Request, control: &Control) -> Result<Part> {
        let Request::Cover(request) = request else {
            return Err(fault("shards answer only cover requests; ask the database that they were made from"));
        };
        let start = Instant::now();
        let answer = |shard: &Shard| {
            let mut control = control.clone();
            control.timeout = control.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
            shard.answer(request, &control)
        };
        let part = match &self.shards[..] {
            [shard] => answer(shard)?,
            // Gathered in order first, so that the same request always fails with the same error.
            shards => {
                Part::join(shards.par_iter().map(answer).collect::<Vec<_>>().into_iter().collect::<Result<_>>()?)?
            }
        };
        Error::check_limit("the size of the answer", part.size(), control.max_results.unwrap_or(usize::MAX))?;
        Ok(part)
    }

    /// Verifies each open shard, as [`Database::check`](crate::Database::check) does. Every finding names its file.
    pub fn check(&self) -> Result<CheckReport> {
        self.check_with(&Control::new())
    }

    /// The same, until `control` stops it.
    pub fn check_with(&self, control: &Control) -> Result<CheckReport> {
        self.check_using(&MaintenanceOptions::new().control(control.clone()))
    }

    /// The same, with a chosen budget of memory.
    pub fn check_using(&self, options: &MaintenanceOptions) -> Result<CheckReport> {
        let mut whole = CheckReport::default();
        for shard in &self.shards {
            let CheckReport { pages_checked, problems, warnings } = shard.snapshot.check(options)?;
            let located = |finding| format!("{}: {finding}", shard.path.display());
            whole.pages_checked += pages_checked;
            whole.problems.extend(problems.into_iter().map(located));
            whole.warnings.extend(warnings.into_iter().map(located));
        }
        Ok(whole)
    }

    /// Forgets every page, so that the next query's reads are those of a cold start.
    pub fn clear_pool(&self) {
        for shard in &self.shards {
            shard.snapshot.state().file.store().clear();
        }
    }
}

fn open_folder(folder: &Path, options: &OpenOptions) -> Result<Vec<Shard>> {
    let manifest = Manifest::require(folder)?;
    let pool = match options.pool {
        PoolSize::Bytes(bytes) => PoolSize::Bytes(bytes / u64::from(manifest.fragments)),
        PoolSize::Pages(pages) => PoolSize::Pages(pages / u64::from(manifest.fragments)),
        share => share,
    };
    let open = |fragment| {
        let path = manifest::shard_path(folder, fragment);
        if !path.exists() {
            let count = manifest.fragments;
            return Err(fault(format!("{} is missing, and an answer needs all {count} shards", path.display())));
        }
        let shard = Shard::open(&path, &options.clone().pool(pool))?;
        if shard.build() != manifest.build || shard.label.fragments != manifest.fragments {
            let path = path.display();
            let found = shard.build();
            let wanted = &manifest.build;
            return Err(fault(format!(
                "shards of different builds: {path} is of {found:?}, and its folder of {wanted:?}"
            )));
        }
        if shard.label.fragment != fragment {
            return Err(fault(format!("{} holds fragment {}, not {fragment}", path.display(), shard.label.fragment)));
        }
        Ok(shard)
    };
    (0..manifest.fragments).map(open).collect()
}

fn fault(message: impl Into<String>) -> Error {
    Error::Shard { message: message.into() }
}

fn micros_since(start: Instant) -> f64 {
    start.elapsed().as_nanos() as f64 / 1000.0
}
