//! Import time and memory: New York beside `fast_paths`' preparation, and ten tiles of New York beside one.
//!
//! `WAYSIDE_DATA=... cargo bench -p wayside-benches --bench import [-- peer | scale]`
//!
//! Each import runs in a process of its own, so that its peak memory is its own.

use std::path::PathBuf;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use wayside::Network;
use wayside_benches::{Result, data, fast_paths_input};
use wayside_import::{Generator, Import};

/// About as many as the New York table has.
const PLACES_PER_TILE: usize = 20_000;

struct Cost {
    seconds: f64,
    /// Summed over threads, so other work on the machine changes it little. NaN where the system does not say.
    processor_seconds: f64,
    peak_mebibytes: f64,
}

impl Cost {
    fn of<T>(work: impl FnOnce() -> Result<T>) -> Result<(Self, T)> {
        let (started, before) = (Instant::now(), processor_seconds().unwrap_or(f64::NAN));
        let outcome = work()?;
        let seconds = started.elapsed().as_secs_f64();
        let processor_seconds = processor_seconds().unwrap_or(f64::NAN) - before;
        Ok((Self { seconds, processor_seconds, peak_mebibytes: peak_mebibytes().unwrap_or(f64::NAN) }, outcome))
    }

    fn time_ratio(&self, other: &Self) -> String {
        let (wall, processor) = (self.seconds / other.seconds, self.processor_seconds / other.processor_seconds);
        format!("{wall:.2}, or {processor:.2} by processor time")
    }
}

fn main() -> Result<()> {
    let arguments: Vec<_> = env::args().skip(1).filter(|argument| argument != "--bench").collect();
    if let [mode, arcs, points, places] = arguments.as_slice()
        && mode == "child"
    {
        return import_and_report([arcs, points], places);
    }
    let files = [data("graphs/ny.gr.gz")?, data("graphs/ny.co.gz")?, data("places/nyc_points_of_interest.csv")?];
    let network = Import::new(&files[..2]).network()?;
    let is_wanted = |part| arguments.is_empty() || arguments.iter().any(|argument| argument == part);

    if is_wanted("peer") {
        let ours = measure("New York", &files)?;
        let theirs = prepare_fast_paths(&network)?;
        println!("fast_paths: {:.1} s, {:.1} s of processor", theirs.seconds, theirs.processor_seconds);
        println!("import ÷ fast_paths: {} (target: at most 2)\n", ours.time_ratio(&theirs));
    }
    if is_wanted("scale") {
        let (one, ten) = (measure_tiles(&network, 1)?, measure_tiles(&network, 10)?);
        println!("time, ten ÷ one: {} (target: at most 15)", ten.time_ratio(&one));
        println!("memory, ten ÷ one: {:.1} (target: at most 11)", ten.peak_mebibytes / one.peak_mebibytes);
    }
    Ok(())
}

fn prepare_fast_paths(network: &Network) -> Result<Cost> {
    let graph = fast_paths_input(network);
    Ok(Cost::of(|| Ok(std::hint::black_box(fast_paths::prepare(&graph))))?.0)
}

fn measure_tiles(network: &Network, tiles: usize) -> Result<Cost> {
    let folder = tempfile::tempdir()?;
    let prefix = folder.path().join("tiled");
    let tiled = Generator::new(network).tiles(tiles).places(tiles * PLACES_PER_TILE).build()?;
    tiled.write(&prefix, false)?;
    measure(&format!("{tiles} × New York"), &tiled.paths(&prefix))
}

fn measure(name: &str, files: &[PathBuf]) -> Result<Cost> {
    let child = Command::new(env::current_exe()?).arg("child").args(files).output()?;
    let report = String::from_utf8(child.stdout)?;
    let [seconds, processor, peak, rest] = report.trim().splitn(4, ' ').collect::<Vec<_>>()[..] else {
        return Err(String::from_utf8_lossy(&child.stderr).into());
    };
    let (seconds, processor_seconds, peak_mebibytes) = (seconds.parse()?, processor.parse()?, peak.parse()?);
    println!("{name}: {seconds:.1} s, {processor_seconds:.1} s of processor, {peak_mebibytes:.0} MiB at peak, {rest}");
    Ok(Cost { seconds, processor_seconds, peak_mebibytes })
}

fn import_and_report(network: [&String; 2], places: &str) -> Result<()> {
    let folder = tempfile::tempdir()?;
    let (cost, info) = Cost::of(|| Ok(Import::new(network).places(places).run(folder.path().join("db"))?.info))?;
    print!("{} {} {} ", cost.seconds, cost.processor_seconds, cost.peak_mebibytes);
    let indexes: Vec<_> = info.indexes.iter().map(|index| index.name()).collect();
    println!("a file of {} MiB with {}", (info.pages * info.page_size) >> 20, indexes.join(", "));
    Ok(())
}

fn peak_mebibytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let kibibytes = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?.split_whitespace().next()?;
    Some(kibibytes.parse::<f64>().ok()? / 1024.0)
}

fn processor_seconds() -> Option<f64> {
    let stat = fs::read_to_string("/proc/self/stat").ok()?;
    // After the name come eleven other fields, then user and system time in hundredths of a second.
    let times = stat.rsplit(')').next()?.split_whitespace().skip(11).take(2);
    times.map(|ticks| Some(ticks.parse::<f64>().ok()? / 100.0)).sum()
}
