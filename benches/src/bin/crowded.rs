//! The pages that `within` reads by `ir`, `if`, `sif` and `sif-p` for three words, on crowded edges. It takes no times.
//!
//! The data follow the recipe of the paper's synthetic set: a million places with 15 Zipf words each, at the locations
//! of real places, here California's. Those cluster, so a few edges hold many of them.
//!
//! `crowded [QUERIES [FILE]]` runs 500 queries unless told otherwise. FILE is a database of the same data that has
//! been built already.

use std::collections::BTreeSet;
use std::path::Path;

use fastrand::Rng;
use wayside::{BuildOptions, Coordinate, Database, Location, Method, OpenOptions, PoolSize, Within};
use wayside_benches::{Result, ScratchFile, data};
use wayside_import::{Generator, Import};

const PLACES: usize = 1_000_000;
const WORDS: usize = 3;
/// The paper's radius for each word, as a share of the network's extent.
const RADIUS_PER_WORD: f64 = 0.05;
/// From the most pages to the fewest, by the paper.
const METHODS: [Method; 4] = [Method::Ir, Method::If, Method::Sif, Method::SifP];
const ROAD_STRUCTURES: [&str; 5] = ["vertices", "vertex-ids", "adjacency", "geometry", "edge-rtree"];

/// Means over a run of queries.
#[derive(Default)]
struct Means {
    /// Reads of inverted lists or R-trees. The paper counts only these, since it holds signatures in memory.
    list_reads: f64,
    signature_reads: f64,
    false_hits: f64,
    entries_loaded: f64,
}

impl Means {
    fn index_reads(&self) -> f64 {
        self.list_reads + self.signature_reads
    }
}

fn main() -> Result<()> {
    let queries = std::env::args().nth(1).map_or(Ok(500), |count| count.parse())?;
    match std::env::args().nth(2) {
        Some(path) => compare(Path::new(&path), queries),
        None => compare(&build()?.path, queries),
    }
}

fn build() -> Result<ScratchFile> {
    let network = Import::new([data("graphs/cal.cnode")?, data("graphs/cal.cedge")?]).network()?;
    let mut locations = Vec::new();
    for row in csv::Reader::from_path(data("places/california_poi.csv")?)?.records() {
        let row = row?;
        // The file's headers have latitude and longitude the wrong way round.
        locations.push(Location::Coordinate(Coordinate::new(row[3].parse()?, row[2].parse()?)));
    }
    let made = Generator::new(&network).places(PLACES).vocabulary(100_000).words_per_place(15.0).skew(1.1).build()?;
    let places = made.places().zip(locations.iter().cycle()).map(|(mut place, location)| {
        place.location = location.clone();
        place
    });
    ScratchFile::build(network.clone(), places, BuildOptions::new().indexes("ir,sif-p".parse()?).max_snap(1e6))
}

/// Each starts at a random place, and draws its words by their frequency.
fn requests(db: &Database, count: usize) -> Result<Vec<Within>> {
    let words = db.snapshot().complete("", usize::MAX)?;
    let mut running_totals = Vec::new();
    let mut total = 0;
    for word in &words {
        total += word.places;
        running_totals.push(total);
    }
    let radius = db.info().extent * RADIUS_PER_WORD * WORDS as f64;
    let mut rng = Rng::with_seed(1);
    let request = |_| {
        let mut chosen = BTreeSet::new();
        while chosen.len() < WORDS {
            let drawn = rng.u64(..total);
            chosen.insert(&words[running_totals.partition_point(|&sum| sum <= drawn)].word);
        }
        Within::new(Location::place(format!("p{}", rng.usize(1..=PLACES))), radius).words(chosen).explain(true)
    };
    Ok((0..count).map(request).collect())
}

/// Runs the requests in order, from an empty pool. Also gives the ids of all their results.
fn run(path: &Path, pool: u64, requests: &[Within], method: Method) -> Result<(Means, Vec<String>)> {
    let db = Database::open_with(path, &OpenOptions::new().pool(PoolSize::Pages(pool)))?;
    let share = 1.0 / requests.len() as f64;
    let mut means = Means::default();
    let mut ids = Vec::new();
    for request in requests {
        let response = db.query(&request.clone().method(method))?;
        for structure in &response.io.by_structure {
            match structure.name {
                "ir" | "if" => means.list_reads += share * structure.reads as f64,
                "sif" | "sif-p" => means.signature_reads += share * structure.reads as f64,
                _ => {}
            }
        }
        let counters = response.explain.ok_or("a response has no explanation")?.counters;
        means.false_hits += share * counters["false_hits"] as f64;
        means.entries_loaded += share * counters["places_loaded"] as f64;
        ids.extend(response.answer.results.into_iter().map(|found| found.id));
    }
    Ok((means, ids))
}

fn compare(path: &Path, queries: usize) -> Result<()> {
    let db = Database::open(path)?;
    let requests = requests(&db, queries)?;
    let info = db.info();
    let roads = info.structures.iter().filter(|structure| ROAD_STRUCTURES.contains(&structure.name.as_str()));
    let road_pages: u64 = roads.map(|structure| structure.pages).sum();

    // The paper's pool is "2% of the network dataset size", which can be read either way.
    for (whole, pages) in [("the roads", road_pages), ("the file", info.pages)] {
        let pool = (pages / 50).max(2);
        println!("\nA pool of 2% of {whole}: {pool} pages");
        println!("method  index reads  lists only  false hits  entries loaded");
        let mut rows = Vec::new();
        let mut first_ids = None;
        for method in METHODS {
            let (means, ids) = run(path, pool, &requests, method)?;
            assert!(*first_ids.get_or_insert_with(|| ids.clone()) == ids, "{method} disagrees with ir");
            let Means { list_reads, false_hits, entries_loaded, .. } = means;
            let index_reads = means.index_reads();
            println!(
                "{:6} {index_reads:12.1} {list_reads:11.1} {false_hits:11.1} {entries_loaded:15.0}",
                method.name()
            );
            rows.push(means);
        }
        let sif_over_if = rows[2].list_reads / rows[1].list_reads;
        println!("sif ÷ if with signatures in memory: {sif_over_if:.2}");
    }
    Ok(())
}
