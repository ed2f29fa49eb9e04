//! The flags that bound the memory of `import`, `compact`, `check` and `shard`.

use std::path::PathBuf;

use clap::Args;
use wayside::{MaintenanceOptions, PoolSize};

#[derive(Args, Clone, Debug)]
#[command(about = None, long_about = None)]
pub struct MemoryArgs {
    /// The most resident memory, such as 512MiB or 3GiB; the result is the same [default: most of what is available]
    #[arg(long, value_name = "SIZE", value_parser = parse_size, help_heading = "Memory")]
    pub memory: Option<u64>,

    /// The folder for what does not fit in memory; nothing is ever left in it [default: the system's]
    #[arg(long, value_name = "DIR", help_heading = "Memory")]
    pub temp_dir: Option<PathBuf>,
}

impl MemoryArgs {
    pub fn maintenance_options(self) -> MaintenanceOptions {
        let mut options = MaintenanceOptions::new();
        options.memory = self.memory;
        options.temp_dir = self.temp_dir;
        options
    }
}

/// Names the flag that may help with an error of these kinds.
pub fn advice(error: &wayside::Error) -> &'static str {
    match error {
        wayside::Error::MemoryBudget { .. } => "; set it with --memory",
        wayside::Error::TempFolder { .. } => "; --temp-dir chooses the folder",
        _ => "",
    }
}

/// A size with its unit, as for a pool, or a bare number of bytes.
fn parse_size(text: &str) -> Result<u64, &'static str> {
    match text.parse().map(PoolSize::Bytes).or_else(|_| text.parse()) {
        Ok(PoolSize::Bytes(bytes)) if bytes > 0 => Ok(bytes),
        _ => Err("write a size such as 512MiB or 3GiB"),
    }
}
