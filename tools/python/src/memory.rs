//! The settings that bound the memory of a build, a compaction, a check or the writing of shards.

use std::path::PathBuf;

use serde::Deserialize;
use wayside::{MaintenanceOptions, PoolSize};

use crate::{Failure, Result, from_json};

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Settings {
    memory: Option<String>,
    temp_dir: Option<PathBuf>,
}

pub fn maintenance_options(settings: &str) -> Result<MaintenanceOptions> {
    let Settings { memory, temp_dir } = from_json(settings)?;
    let mut options = MaintenanceOptions::new();
    options.memory = bytes(memory)?;
    options.temp_dir = temp_dir;
    Ok(options)
}

/// Reads a size with its unit, as for a pool.
pub fn bytes(size: Option<String>) -> Result<Option<u64>> {
    let Some(size) = size else { return Ok(None) };
    match size.parse() {
        Ok(PoolSize::Bytes(bytes)) if bytes > 0 => Ok(Some(bytes)),
        _ => Err(Failure::invalid(format!(
            "memory must be bytes, or a size such as \"512MiB\" or \"3GiB\", not {size:?}"
        ))),
    }
}
