//! Opening a database: its flags, the values that they take, and errors that name the file.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use wayside::limits::THREADS;
use wayside::{
    CheckReport, Database, Error, MaintenanceOptions, OpenOptions, PoolSize, Request, Response, Shards, Space,
};

use crate::failure::Usage;
use crate::memory;

#[derive(Args, Clone)]
pub struct OpenArgs {
    /// The database file; for cover, batch, info and check, also a shard file or a folder of shards
    #[arg(value_name = "DB")]
    pub path: PathBuf,

    /// The size of the page pool: 64MiB, 500pages, or 2% of the file [default: 64MiB]
    #[arg(long, value_name = "SIZE", help_heading = "Opening")]
    pub pool: Option<PoolSize>,

    /// Map the file instead of using a pool. Faster, but if another program truncates the file, this process is killed
    #[arg(long, conflicts_with = "pool", help_heading = "Opening")]
    pub mmap: bool,

    #[command(flatten)]
    pub access: AccessArgs,
}

/// The flags that reading and writing share.
#[derive(Args, Clone)]
#[command(about = None, long_about = None)]
pub struct AccessArgs {
    /// Wait this long for another process to release the file: 500ms, 30s, 5min
    #[arg(long, value_name = "TIME", value_parser = parse_duration, help_heading = "Opening")]
    wait: Option<Duration>,

    /// How far a coordinate may be from the road: 250m, 2km [default: as at import]
    #[arg(long, value_name = "LENGTH", value_parser = parse_metres, help_heading = "Opening")]
    max_snap: Option<f64>,
}

impl AccessArgs {
    pub fn options(&self) -> OpenOptions {
        let mut options = OpenOptions::new().wait(self.wait.unwrap_or_default());
        options.max_snap = self.max_snap;
        options
    }
}

impl OpenArgs {
    pub fn options(&self) -> OpenOptions {
        self.access.options().pool(self.pool.unwrap_or_default()).mmap(self.mmap)
    }

    pub fn database(&self) -> Result<Database> {
        open_database(&self.path, &self.options())
    }

    pub fn source(&self) -> Result<Source> {
        if !Shards::holds(&self.path) {
            return self.database().map(Source::Database);
        }
        Shards::open_with(&self.path, &self.options()).map(Source::Shards).map_err(|error| about(&self.path, error))
    }
}

pub fn open_database(path: &Path, options: &OpenOptions) -> Result<Database> {
    if Shards::holds(path) {
        bail!(
            "{}: shards serve only cover, batch, info and check; use the database they were made from",
            path.display()
        );
    }
    Database::open_with(path, options).map_err(|error| about(path, error))
}

/// What answers requests.
pub enum Source {
    Database(Database),
    Shards(Shards),
}

impl Source {
    pub fn query(&self, request: &Request) -> wayside::Result<Response> {
        match self {
            Self::Database(database) => database.query(request),
            Self::Shards(shards) => shards.query(request),
        }
    }

    pub fn check(&self, options: &MaintenanceOptions) -> wayside::Result<CheckReport> {
        match self {
            Self::Database(database) => database.check_using(options),
            Self::Shards(shards) => shards.check_using(options),
        }
    }

    pub fn clear_pool(&self) {
        match self {
            Self::Database(database) => database.clear_pool(),
            Self::Shards(shards) => shards.clear_pool(),
        }
    }

    /// What GeoJSON needs to know of the data: its kind of coordinates and its licence.
    pub fn space_and_licence(&self) -> (Space, Option<String>) {
        match self {
            Self::Database(database) => {
                let mut info = database.info();
                (info.space, info.metadata.remove("licence"))
            }
            Self::Shards(shards) => (shards.info().space, shards.info().metadata.get("licence").cloned()),
        }
    }
}

/// Tells a fault in what was typed from one that concerns the file.
pub fn blame(path: &Path, error: Error) -> anyhow::Error {
    match error {
        Error::Syntax { message, expression, column, .. } => Usage::syntax(&message, &expression, column).into(),
        Error::InvalidRequest { message, .. } | Error::InvalidInput { message, .. } => Usage(message).into(),
        error => about(path, error),
    }
}

/// The error with the file's name, and the flag that may help.
pub fn about(path: &Path, error: Error) -> anyhow::Error {
    let advice = match error {
        Error::Io { path: Some(_), .. } => return anyhow!("{error}"),
        Error::Locked => "; --wait 30s waits for it",
        Error::NotADatabase => "; `wayside import` makes one from a road network",
        Error::NoRoadNearby { swapped: false, .. } if Shards::holds(path) => {
            "; shards allow no wider gap than the --max-snap of their database's import"
        }
        Error::NoRoadNearby { swapped: false, .. } => "; --max-snap allows a wider gap",
        _ => memory::advice(&error),
    };
    anyhow!("{}: {error}{advice}", path.display())
}

/// A time with its unit, or a bare number of seconds.
pub fn parse_duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = match text.strip_suffix("ms") {
        Some(millis) => millis.parse::<f64>().ok().map(|millis| millis / 1000.0),
        None => parse_amount(text, wayside::Unit::Seconds),
    };
    // A year is as good as for ever, and can be added to any clock.
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .map(|time| time.min(Duration::from_secs(365 * 24 * 3600)))
        .ok_or("write a time such as 500ms, 30s or 5min")
}

pub fn parse_metres(text: &str) -> Result<f64, &'static str> {
    parse_amount(text, wayside::Unit::Metres).ok_or("write a length such as 250m or 2km")
}

fn parse_amount(text: &str, unit: wayside::Unit) -> Option<f64> {
    text.parse::<wayside::Radius>().and_then(|amount| amount.in_unit(unit)).ok()
}

pub fn parse_threads(text: &str) -> Result<usize, String> {
    let count = text.parse().ok().filter(|count| (1..=THREADS).contains(count));
    count.ok_or_else(|| format!("threads must be from 1 to {THREADS}"))
}
