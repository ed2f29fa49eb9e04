//! Checks the names in [`OpenOptions::pin`], and pins those structures of a newly opened file.

use wayside_index::Structure;
use wayside_storage::Snapshot;

use crate::api::{Error, OpenOptions, Result};

pub(super) fn apply(file: Snapshot, options: &OpenOptions) -> Result<Snapshot> {
    if options.pin.is_empty() {
        return Ok(file);
    }
    for name in &options.pin {
        // Commits rewrite the tree of changes, so a copy of it would go stale.
        if matches!(Structure::named(name), None | Some(Structure::Changes)) {
            let names: Vec<&str> = file.store().catalog().iter().map(|entry| entry.name.as_str()).collect();
            return Err(Error::invalid_input(format!("cannot pin {name:?}; this file has {}", names.join(", "))));
        }
    }
    file.store().pin(&options.pin)?;
    Ok(file)
}
