//! The work that runs in a process of its own, so that its peak memory is its own.

use std::fs::{self, File};
use std::io::{BufWriter, Read, Write};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fmt};

use wait4::Wait4;
use wayside::{BuildOptions, Database, Info, Location, MaintenanceOptions, OpenOptions, Place};
use wayside_benches::{Result, new_york};
use wayside_import::{Generator, Import};

use crate::country::Country;

/// 25 tiles have 500,000 places, and 91 have the most.
const PLACES_PER_TILE: usize = 20_000;
const MOST_PLACES: usize = 700_000;
const VOCABULARY: usize = 100_000;
/// Stands for no budget among a job's arguments.
pub const NO_BUDGET: u64 = 0;

/// What a job took, by the system's account.
pub struct Cost {
    pub seconds: f64,
    /// Summed over threads, so other work on the machine changes it little.
    pub processor_seconds: f64,
    pub peak_bytes: u64,
    /// What the job printed.
    report: String,
}

impl fmt::Display for Cost {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { seconds, processor_seconds, peak_bytes, report } = self;
        let peak = peak_bytes >> 20;
        write!(
            formatter,
            "{peak} MiB at peak, {seconds:.1} s, {processor_seconds:.1} s of processor; {}",
            report.trim()
        )
    }
}

/// Runs this program again, to [`perform`] a job.
pub fn measure(job: &[&str]) -> Result<Cost> {
    let started = Instant::now();
    let mut child = Command::new(env::current_exe()?).arg("job").args(job).stdout(Stdio::piped()).spawn()?;
    let mut report = String::new();
    child.stdout.take().ok_or("the job has no output")?.read_to_string(&mut report)?;
    let ending = child.wait4()?;
    if !ending.status.success() {
        return Err(format!("`{}` failed: {}", job.join(" "), ending.status).into());
    }
    let processor_seconds = (ending.rusage.utime + ending.rusage.stime).as_secs_f64();
    Ok(Cost { seconds: started.elapsed().as_secs_f64(), processor_seconds, peak_bytes: ending.rusage.maxrss, report })
}

pub fn perform(job: &[&str]) -> Result<()> {
    let budget = |bytes: &str| bytes.parse().map(|bytes| Some(bytes).filter(|&bytes| bytes != NO_BUDGET));
    match *job {
        ["tiles", count, prefix] => write_tiles(count.parse()?, prefix),
        ["country", nodes, path] => write_country(nodes.parse()?, path),
        ["import", memory, output, ref inputs @ ..] => import(inputs, output, budget(memory)?),
        ["change", path] => change_places(path),
        ["compact", memory, path] => {
            let mut options = MaintenanceOptions::new();
            options.memory = budget(memory)?;
            report(&Database::open_with(path, &OpenOptions::new().write(true))?.compact_using(&options)?);
            Ok(())
        }
        _ => Err(format!("unknown job {job:?}").into()),
    }
}

fn write_tiles(count: usize, prefix: &str) -> Result<()> {
    let base = new_york()?.network()?;
    let places = (count * PLACES_PER_TILE).min(MOST_PLACES);
    Ok(Generator::new(&base).tiles(count).places(places).vocabulary(VOCABULARY).build()?.write(prefix, true)?)
}

fn write_country(nodes: usize, path: &str) -> Result<()> {
    // A file that was cut short must not be taken for a whole one by the next run.
    let draft = Path::new(path).with_extension("draft");
    let mut out = BufWriter::new(File::create(&draft)?);
    Country::with_nodes(nodes).write(&mut out)?;
    out.flush()?;
    Ok(fs::rename(draft, path)?)
}

fn import(inputs: &[&str], output: &str, memory: Option<u64>) -> Result<()> {
    let (places, network): (Vec<&str>, Vec<&str>) = inputs.iter().partition(|input| input.ends_with(".csv"));
    let mut options = BuildOptions::new();
    options.memory = memory;
    report(&places.into_iter().fold(Import::new(network), Import::places).options(options).run(output)?.info);
    Ok(())
}

/// Deletes one generated place in a hundred, and adds as many elsewhere.
fn change_places(path: &str) -> Result<()> {
    let database = Database::open_with(path, &OpenOptions::new().write(true))?;
    let info = database.info();
    let mut rng = fastrand::Rng::with_seed(1);
    let mut transaction = database.transaction()?;
    for number in (1..=info.places).step_by(100) {
        transaction.delete(&format!("p{number}"))?;
        let location = Location::Vertex(rng.i64(1..=info.vertices as i64));
        transaction.put(&Place::new(format!("new{number}"), location).keywords([format!("w{}", rng.u32(1..100))]))?;
    }
    transaction.commit()?;
    Ok(())
}

fn report(info: &Info) {
    let indexes: Vec<_> = info.indexes.iter().map(|index| index.name()).collect();
    let size = (info.pages * info.page_size) >> 20;
    println!("{} vertices, {} places, a file of {size} MiB with {}", info.vertices, info.places, indexes.join(", "));
}
