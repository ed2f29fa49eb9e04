//! This tree beside release 1 on New York, through the library and in one run: the size of the file, the time to import
//! it, and warm queries from the mapping and from pools. Every source's answers must equal release 1's.
//!
//! `beside [FOLDER]` keeps its build of release 1 in FOLDER, which is `target/release-1` unless given.

mod driver;
mod release;

use std::fs;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use release::Release;
use wayside_benches::{Result, data, new_york};

/// Each word, and the share of vertices that have a place with it.
const DENSITIES: [(&str, f64); 4] = [("rare", 0.0001), ("sparse", 0.001), ("common", 0.01), ("dense", 0.1)];
const MAPPING: &str = "mapping";
const DEFAULT_POOL: &str = "default pool";
const WRITABLE: &str = "writable file";
const POOLS: [&str; 3] = [DEFAULT_POOL, "evicting pool", WRITABLE];
/// Other load on the machine can only slow a lap, so each counts with its quickest time in this many passes.
const PASSES: usize = 4;

const OLD: usize = 0;
const NEW: usize = 1;

/// One way to answer a workload.
struct Run {
    release: usize,
    source: &'static str,
    through: &'static str,
    /// The microseconds of a query in each lap.
    laps: Vec<f64>,
    reads: f64,
}

impl Run {
    fn micros(&self) -> f64 {
        self.laps.iter().sum::<f64>() / self.laps.len() as f64
    }
}

struct Workload {
    title: String,
    name: &'static str,
    runs: Vec<Run>,
}

fn main() -> Result<()> {
    let folder = match std::env::args().nth(1) {
        Some(flag) if flag == "--driver" => return driver::main(),
        Some(flag) if flag.starts_with('-') => return Err("usage: beside [FOLDER]".into()),
        Some(folder) => std::path::absolute(folder)?,
        None => Path::new(env!("CARGO_MANIFEST_DIR")).join("../target/release-1"),
    };
    let scratch = tempfile::tempdir()?;
    let scattered = scratch.path().join("scattered.csv");
    write_scattered_places(&scattered)?;
    eprintln!("building release 1");
    let mut releases = [Release::first(&folder)?, Release::current()?];

    println!("{:<48} {:>10} {:>10}", "", "release 1", "now");
    import(&mut releases, scratch.path(), "published", &data("places/nyc_points_of_interest.csv")?)?;
    let [old_file, new_file] = import(&mut releases, scratch.path(), "scattered", &scattered)?;
    for source in [MAPPING, DEFAULT_POOL] {
        releases[OLD].ask(&["open", source, text(&old_file)?])?;
    }
    // A writer shuts every other user out, so it gets a copy.
    let copy = scratch.path().join("copy.wayside");
    fs::copy(&new_file, &copy)?;
    for source in [MAPPING].into_iter().chain(POOLS) {
        releases[NEW].ask(&["open", source, text(if source == WRITABLE { &copy } else { &new_file })?])?;
    }

    let mut workloads = vec![Workload::new("distance", "distance"), Workload::new("route with its vertices", "route")];
    for (word, share) in DENSITIES {
        workloads.push(Workload::new(&format!("10 nearest, places on {}%", 100.0 * share), word));
    }
    for workload in &mut workloads {
        workload.measure(&mut releases)?;
        workload.print_beside_release_1();
    }
    println!("\n{:<48} {:>10} {:>10}", "", "mapping", "pool");
    workloads.iter().for_each(Workload::print_pools);
    Ok(())
}

fn text(path: &Path) -> Result<&str> {
    Ok(path.to_str().ok_or("a path is not UTF-8")?)
}

fn write_scattered_places(path: &Path) -> Result<()> {
    let network = new_york()?.network()?;
    let mut rng = Rng::with_seed(1);
    let mut table = csv::Writer::from_path(path)?;
    table.write_record(["id", "lat", "lon", "keywords"])?;
    let mut id = 0;
    for (word, share) in DENSITIES {
        let count = (network.vertices().len() as f64 * share).round() as usize;
        for (_, point) in rng.choose_multiple(network.vertices(), count) {
            let point = point.ok_or("a vertex has no coordinate")?;
            id += 1;
            table.serialize((id, point.lat, point.lon, word))?;
        }
    }
    Ok(table.flush()?)
}

/// Imports New York with these places by each release, and returns the two files.
fn import(releases: &mut [Release; 2], folder: &Path, name: &str, places: &Path) -> Result<[PathBuf; 2]> {
    let files = [OLD, NEW].map(|release| folder.join(format!("{name}-{release}.wayside")));
    let roads = data("graphs/ny.gr.gz")?;
    let coordinates = data("graphs/ny.co.gz")?;
    let mut seconds = [0.0; 2];
    let mut mebibytes = [0.0; 2];
    for (release, file) in files.iter().enumerate() {
        let command = ["import", text(file)?, text(&roads)?, text(&coordinates)?, text(places)?];
        seconds[release] = releases[release].ask(&command)?[0];
        mebibytes[release] = fs::metadata(file)?.len() as f64 / f64::from(1 << 20);
    }
    print_row(&format!("file with {name} places, MiB"), mebibytes, mebibytes[NEW] / mebibytes[OLD], "times as large");
    print_row(&format!("import with {name} places, s"), seconds, seconds[NEW] / seconds[OLD], "times as long");
    Ok(files)
}

fn print_row(title: &str, [first, second]: [f64; 2], ratio: f64, meaning: &str) {
    println!("{title:<48} {first:>10.2} {second:>10.2} {ratio:>7.2} {meaning}");
}

impl Workload {
    fn new(title: &str, name: &'static str) -> Self {
        let mut runs = Vec::new();
        let mut add =
            |release, source, through| runs.push(Run { release, source, through, laps: Vec::new(), reads: 0.0 });
        // Holding a snapshot saves a fixed time, which only the quickest query shows.
        let is_distance = name == "distance";
        for through in ["database"].into_iter().chain(is_distance.then_some("snapshot")) {
            add(OLD, MAPPING, through);
            add(NEW, MAPPING, through);
            POOLS.into_iter().for_each(|pool| add(NEW, pool, through));
        }
        if is_distance {
            add(OLD, DEFAULT_POOL, "database");
        }
        Self { title: title.to_owned(), name, runs }
    }

    fn measure(&mut self, releases: &mut [Release; 2]) -> Result<()> {
        // This also warms each source.
        let mut expected = None;
        for run in self.runs.iter().filter(|run| run.through == "database") {
            let digest = releases[run.release].ask(&["digest", run.source, self.name])?[0];
            if digest != *expected.get_or_insert(digest) {
                return Err(format!("{}: the {} disagrees with release 1", self.title, run.source).into());
            }
        }
        // The runs take turns, so that a spell of other load spoils no one figure.
        for _ in 0..PASSES {
            for run in &mut self.runs {
                let answer = releases[run.release].ask(&["time", run.source, self.name, run.through])?;
                run.reads = answer[0];
                run.laps.resize(answer.len() - 1, f64::MAX);
                for (quickest, &micros) in run.laps.iter_mut().zip(&answer[1..]) {
                    *quickest = quickest.min(micros);
                }
            }
        }
        Ok(())
    }

    fn micros(&self, release: usize, source: &str, through: &str) -> f64 {
        let run = self.runs.iter().find(|run| (run.release, run.source, run.through) == (release, source, through));
        run.map_or(f64::NAN, Run::micros)
    }

    fn title_of(&self, run: &Run) -> String {
        let held = if run.through == "snapshot" { ", snapshot" } else { "" };
        format!("{}, {}{held}, µs", self.title, run.source)
    }

    fn print_beside_release_1(&self) {
        for old in self.runs.iter().filter(|run| run.release == OLD) {
            let new = self.micros(NEW, old.source, old.through);
            print_row(&self.title_of(old), [old.micros(), new], old.micros() / new, "times as fast");
        }
    }

    fn print_pools(&self) {
        for run in self.runs.iter().filter(|run| run.release == NEW && run.source != MAPPING) {
            let mapped = self.micros(NEW, MAPPING, run.through);
            let meaning = format!("times as long, with {:.2} reads", run.reads);
            print_row(&self.title_of(run), [mapped, run.micros()], run.micros() / mapped, &meaning);
        }
    }
}
