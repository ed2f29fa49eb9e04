use std::fs;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Result, anyhow, bail};
use clap::Args;
use wayside_import::Import;

use super::TableArgs;
use super::build_args::BuildArgs;
use super::network_args::NetworkArgs;
use crate::memory::{self, MemoryArgs};
use crate::output::{self, clean, say};
use crate::progress;

#[derive(Args, Debug)]
pub struct ImportArgs {
    /// The database to write
    #[arg(short, long, value_name = "DB")]
    output: PathBuf,
    /// A file of places: CSV, TSV, GeoJSON or OpenStreetMap; may be repeated
    #[arg(long, value_name = "FILE")]
    places: Vec<PathBuf>,
    /// Leave out the places of an OpenStreetMap network
    #[arg(long)]
    no_osm_places: bool,
    /// More OpenStreetMap tags for places to keep as attributes: keys, KEY:* or * for all
    #[arg(long, value_name = "KEY,...", value_delimiter = ',')]
    keep_tags: Vec<String>,
    /// A table of more everyday names for kinds of place, with the columns `name` and `kind`; may be repeated
    #[arg(long, value_name = "FILE")]
    synonyms: Vec<PathBuf>,
    /// A table of forbidden turns, with three or more vertex ids in its column `path`; may be repeated
    #[arg(long, value_name = "FILE")]
    turns: Vec<PathBuf>,
    /// Ignore all turn restrictions, and treat destination-only roads as ordinary
    #[arg(long)]
    no_turn_restrictions: bool,
    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
    /// Show neither progress nor the summary; warnings still appear
    #[arg(short, long)]
    quiet: bool,
    #[command(flatten)]
    network: NetworkArgs,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    build: BuildArgs,
    #[command(flatten)]
    budget: MemoryArgs,
}

pub fn import(args: ImportArgs) -> Result<()> {
    let started = Instant::now();
    protect(&args.build.query_log, &args.output)?;
    let mut options = args.build.options()?.overwrite(args.force);
    options.memory = args.budget.memory;
    options.temp_dir = args.budget.temp_dir;
    let import = args.network.import(args.tables.options()).options(options).osm_places(!args.no_osm_places);
    let import = args.places.into_iter().fold(import, Import::places).keep_tags(args.keep_tags);
    let import = args.synonyms.into_iter().fold(import, Import::synonyms);
    let import = args.turns.into_iter().fold(import, Import::turns).turn_restrictions(!args.no_turn_restrictions);
    let import = if args.quiet { import } else { with_progress(import) };
    let summary = import.run(&args.output).map_err(with_advice)?;
    drop(import); // clears the progress bar
    output::warn(&summary.warnings);
    if !args.quiet {
        let seconds = started.elapsed().as_secs_f64();
        // The database is written, so a closed stdout is no failure.
        let _ = say(format_args!("Wrote {} in {seconds:.1} s\n{summary}", clean(&args.output.to_string_lossy())));
    }
    Ok(())
}

fn with_advice(error: wayside_import::Error) -> anyhow::Error {
    match &error {
        wayside_import::Error::Database(cause) if !memory::advice(cause).is_empty() => {
            anyhow!("{cause}{}", memory::advice(cause))
        }
        _ => error.into(),
    }
}

/// Shows a progress bar on stderr until the import is dropped.
pub fn with_progress(import: Import) -> Import {
    import.on_progress(progress::listener())
}

/// Refuses an output that would replace one of the inputs.
pub(super) fn protect<'a>(inputs: impl IntoIterator<Item = &'a PathBuf>, output: &Path) -> Result<()> {
    if let Ok(target) = fs::canonicalize(output)
        && inputs.into_iter().any(|input| fs::canonicalize(input).is_ok_and(|input| input == target))
    {
        bail!("{}: this is an input, so it cannot also be the output", output.display());
    }
    Ok(())
}
