//! `wayside put`, `delete` and `compact`. Each is one transaction, so a failure changes nothing.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use clap::Args;
use wayside::{Database, Error, Info, Transaction};
use wayside_import::{PlaceReader, read_ids};

use crate::load::TableArgs;
use crate::memory::MemoryArgs;
use crate::open::{AccessArgs, about, open_database, parse_threads};
use crate::output::{self, bytes, counted, grouped, say};
use crate::progress::Meter;

#[derive(Args)]
pub struct WriteArgs {
    /// The database file
    #[arg(value_name = "DB")]
    path: PathBuf,

    #[command(flatten)]
    access: AccessArgs,
}

impl WriteArgs {
    fn database(&self) -> Result<Database> {
        open_database(&self.path, &self.access.options().write(true))
    }

    fn about(&self, error: Error) -> anyhow::Error {
        about(&self.path, error)
    }
}

#[derive(Args)]
pub struct PutArgs {
    #[command(flatten)]
    target: WriteArgs,

    /// The places, as CSV, TSV or GeoJSON
    file: PathBuf,

    #[command(flatten)]
    table: TableArgs,
}

pub fn put(PutArgs { target, file, table }: PutArgs) -> Result<()> {
    let database = target.database()?;
    let before = database.info();
    let mut reader = PlaceReader::open(&file, &table.options())?.space(before.space);
    let mut transaction = database.transaction().map_err(|error| target.about(error))?;
    let rows = put_rows(&mut reader, &mut transaction, &file, &target).map_err(unchanged)?;
    let committed = transaction.commit().map_err(|error| target.about(error))?;
    output::warn(&reader.warnings());
    let inserted = database.info().places - before.places;
    let (replaced, pages) = (grouped(rows - inserted), counted(committed.pages_written, "page", "pages"));
    say(format!("Inserted {} and replaced {replaced}; wrote {pages}.", counted(inserted, "place", "places")))
}

/// Returns how many places were put.
fn put_rows(reader: &mut PlaceReader, transaction: &mut Transaction, file: &Path, target: &WriteArgs) -> Result<u64> {
    let mut ids = HashSet::new();
    while let Some(place) = reader.next().transpose()? {
        // Row numbers as ids would replace whichever places happen to have them.
        if !reader.has_ids() {
            bail!("{}: put needs an id for each place; add an id column, or name one with --id-column", file.display());
        }
        if ids.contains(&place.id) {
            reader.reject(format_args!("the place id {:?} is used twice", place.id))?;
            continue;
        }
        match transaction.put(&place) {
            Ok(()) => drop(ids.insert(place.id)),
            Err(error @ (Error::Io { .. } | Error::Damaged { .. })) => return Err(target.about(error)),
            Err(error) => reader.reject(error)?,
        }
    }
    Ok(ids.len() as u64)
}

#[derive(Args)]
pub struct DeleteArgs {
    #[command(flatten)]
    target: WriteArgs,

    /// The ids of the places
    #[arg(value_name = "ID", required_unless_present = "file", allow_negative_numbers = true)]
    ids: Vec<String>,

    /// A file with one id on each line
    #[arg(long = "ids", value_name = "FILE")]
    file: Option<PathBuf>,

    /// Pass over ids that the database does not have, instead of failing
    #[arg(long)]
    ignore_missing: bool,
}

pub fn delete(DeleteArgs { target, mut ids, file, ignore_missing }: DeleteArgs) -> Result<()> {
    if let Some(file) = file {
        ids.extend(read_ids(file)?);
    }
    let database = target.database()?;
    let mut transaction = database.transaction().map_err(|error| target.about(error))?;
    let mut seen = HashSet::new();
    let mut missing = 0;
    for id in ids.iter().filter(|id| seen.insert(*id)) {
        match transaction.delete(id) {
            Ok(()) => {}
            Err(Error::UnknownPlace { .. }) if ignore_missing => missing += 1,
            Err(error) => return Err(unchanged(target.about(error))),
        }
    }
    let committed = transaction.commit().map_err(|error| target.about(error))?;
    if missing > 0 {
        output::note(format_args!("Passed over {}.", counted(missing, "unknown id", "unknown ids")));
    }
    let deleted = counted(seen.len() as u64 - missing, "place", "places");
    say(format!("Deleted {deleted}; wrote {}.", counted(committed.pages_written, "page", "pages")))
}

#[derive(Args)]
pub struct CompactArgs {
    #[command(flatten)]
    target: WriteArgs,

    /// Threads to use; the file is the same for any number [default: every core]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,

    /// Build the roads' indexes afresh instead of copying them, which mends one that `check` finds wrong
    #[arg(long)]
    rebuild: bool,

    #[command(flatten)]
    budget: MemoryArgs,
}

pub fn compact(CompactArgs { target, threads, rebuild, budget }: CompactArgs) -> Result<()> {
    let database = target.database()?;
    let before = database.info();
    let meter = Meter::new();
    let mut options = budget.maintenance_options().on_progress(move |at| meter.show(at.stage, at.done, at.total));
    options.threads = threads;
    options.rebuild = rebuild;
    let after = database.compact_using(&options).map_err(|error| target.about(error))?;
    drop(options); // clears the progress bar
    let size = |info: &Info| bytes(info.pages * info.page_size);
    let changes = counted(before.pending_changes, "change", "changes");
    say(format!("Folded in {changes}; the file went from {} to {}.", size(&before), size(&after)))
}

fn unchanged(error: anyhow::Error) -> anyhow::Error {
    anyhow!("{}\nNothing was changed.", crate::failure::describe(&error))
}
