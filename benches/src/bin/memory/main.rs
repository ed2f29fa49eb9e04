//! Peak resident memory and time of imports and a compaction that keep to a budget.
//!
//! `WAYSIDE_DATA=... cargo run --release -p wayside-benches --bin memory -- [ROW...] [--scale S] [--memory MIB] [--inputs DIR]`
//!
//! | row | what runs | budget |
//! |---|---|---|
//! | `tiles` | 25 tiles of New York, with no budget and with one; the files are compared | 1 GiB |
//! | `compact` | the same import, a change of places, and then a compaction | 1 GiB |
//! | `large` | 91 tiles | 3 GiB |
//! | `pbf` | a generated extract of 50 million nodes | 1 GiB |
//!
//! With no row, all run. `--scale 0.1` shrinks each input, and each budget beyond its first 128 MiB. `--memory` sets
//! every budget. `--inputs` keeps the generated inputs in a folder, and uses those that are there already.

mod country;
mod jobs;
mod pbf;

use std::env;
use std::fs::{self, File};
use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};

use country::Country;
use jobs::{Cost, NO_BUDGET, measure};
use tempfile::TempDir;
use wayside_benches::Result;

const ROWS: [&str; 4] = ["tiles", "compact", "large", "pbf"];
const MIB: u64 = 1 << 20;
/// The part of a budget that does not shrink with the input.
const FIXED_MIB: f64 = 128.0;

struct Run {
    rows: Vec<String>,
    scale: f64,
    memory: Option<u64>,
    inputs: PathBuf,
    scratch: TempDir,
}

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let arguments: Vec<_> = arguments.iter().map(String::as_str).collect();
    if let ["job", job @ ..] = arguments.as_slice() {
        return jobs::perform(job).map_err(|cause| cause.to_string().into());
    }
    let run = Run::from_arguments(&arguments)?;
    if run.wants("tiles") || run.wants("compact") {
        run.tiles_and_compact()?;
    }
    if run.wants("large") {
        fs::remove_file(run.import(&run.tiles(91)?, run.budget(3072))?.0)?;
    }
    if run.wants("pbf") {
        run.import(&run.country(50_000_000)?, run.budget(1024))?;
    }
    Ok(())
}

impl Run {
    fn from_arguments(arguments: &[&str]) -> Result<Self> {
        let scratch = tempfile::tempdir()?;
        let mut run = Self { rows: Vec::new(), scale: 1.0, memory: None, inputs: scratch.path().to_owned(), scratch };
        let mut arguments = arguments.iter().copied();
        while let Some(argument) = arguments.next() {
            let mut value = || arguments.next().ok_or(format!("{argument} needs a value"));
            match argument {
                "--scale" => run.scale = value()?.parse()?,
                "--memory" => run.memory = Some(value()?.parse::<u64>()? * MIB),
                "--inputs" => run.inputs = value()?.into(),
                row if ROWS.contains(&row) => run.rows.push(row.to_owned()),
                other => return Err(format!("{other} is not --scale, --memory, --inputs or one of {ROWS:?}").into()),
            }
        }
        fs::create_dir_all(&run.inputs)?;
        Ok(run)
    }

    fn wants(&self, row: &str) -> bool {
        self.rows.is_empty() || self.rows.iter().any(|wanted| wanted == row)
    }

    /// In bytes.
    fn budget(&self, full_mebibytes: u32) -> u64 {
        self.memory.unwrap_or((FIXED_MIB + (f64::from(full_mebibytes) - FIXED_MIB) * self.scale) as u64 * MIB)
    }

    fn tiles_and_compact(&self) -> Result<()> {
        let inputs = self.tiles(25)?;
        let budget = self.budget(1024);
        let free = self.wants("tiles").then(|| self.import(&inputs, NO_BUDGET)).transpose()?;
        let (file, bounded) = self.import(&inputs, budget)?;
        if let Some((free_file, free)) = &free {
            print_ratio("with a budget ÷ without", &bounded, free);
            if !have_equal_bytes(free_file, &file)? {
                return Err("the budget changed the file's bytes".into());
            }
            println!("  the two files have equal bytes");
            fs::remove_file(free_file)?;
        }
        if self.wants("compact") {
            measure(&["change", &file])?;
            let compaction = measure(&["compact", &budget.to_string(), &file])?;
            println!("  compact after replacing 1% of the places, {}: {compaction}", describe(budget));
            print_ratio("compact ÷ import with the budget", &compaction, &bounded);
            if let Some((_, free)) = &free {
                print_ratio("compact ÷ import without", &compaction, free);
            }
        }
        Ok(fs::remove_file(file)?)
    }

    /// The files of a tiled network and its places.
    fn tiles(&self, full_count: u32) -> Result<Vec<String>> {
        let count = (f64::from(full_count) * self.scale).ceil();
        println!("{count} tiles of New York");
        let prefix = self.input(&format!("c{count}"));
        let files = ["gr", "co", "places.csv"].map(|ending| format!("{prefix}.{ending}"));
        if !files.iter().all(|file| Path::new(file).exists()) {
            measure(&["tiles", &count.to_string(), &prefix])?;
        }
        Ok(files.into())
    }

    fn country(&self, full_nodes: u32) -> Result<Vec<String>> {
        let nodes = Country::with_nodes((f64::from(full_nodes) * self.scale) as usize).node_count();
        println!("An extract of {nodes} nodes");
        let file = self.input(&format!("country-{nodes}.osm.pbf"));
        if !Path::new(&file).exists() {
            measure(&["country", &nodes.to_string(), &file])?;
        }
        Ok(vec![file])
    }

    fn input(&self, name: &str) -> String {
        self.inputs.join(name).display().to_string()
    }

    /// Returns the new file, and what it took.
    fn import(&self, inputs: &[String], budget: u64) -> Result<(String, Cost)> {
        let output = self.scratch.path().join(format!("{budget}.wayside")).display().to_string();
        let memory = budget.to_string();
        let mut job = vec!["import", &memory, &output];
        job.extend(inputs.iter().map(String::as_str));
        let cost = measure(&job)?;
        println!("  import, {}: {cost}", describe(budget));
        Ok((output, cost))
    }
}

fn describe(budget: u64) -> String {
    if budget == NO_BUDGET { "no budget".to_owned() } else { format!("budget {} MiB", budget / MIB) }
}

fn print_ratio(name: &str, cost: &Cost, base: &Cost) {
    let by_clock = cost.seconds / base.seconds;
    let by_processor = cost.processor_seconds / base.processor_seconds;
    println!("  time, {name}: {by_clock:.2}, or {by_processor:.2} by processor time");
}

/// It holds little at a time, because a child's peak is never reported as less than its parent's.
fn have_equal_bytes(first: &str, second: &str) -> Result<bool> {
    let mut first = BufReader::new(File::open(first)?);
    let mut second = BufReader::new(File::open(second)?);
    loop {
        let these = first.fill_buf()?;
        let those = second.fill_buf()?;
        let count = these.len().min(those.len());
        if count == 0 || these[..count] != those[..count] {
            return Ok(these.is_empty() && those.is_empty());
        }
        first.consume(count);
        second.consume(count);
    }
}
