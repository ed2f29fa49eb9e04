//! Runs one release's side of the comparison. It is compiled against both, so it uses only what release 1 has.
//!
//! It takes a command on each line, with tabs between the words, and answers with a line of numbers:
//!
//! | command | answer |
//! |---|---|
//! | `import FILE ROADS COORDINATES PLACES` | the seconds that it took |
//! | `open SOURCE FILE` | nothing |
//! | `digest SOURCE WORKLOAD` | a hash of the answers |
//! | `time SOURCE WORKLOAD database` or `snapshot` | the page reads of a query, and then its microseconds in each lap |

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::hint::black_box;
use std::time::Instant;

use wayside::{Database, Distance, Location, Nearest, OpenOptions, PoolSize, Query, Route};
use wayside_import::Import;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Enough that their labels do not fit the processor's caches.
const DISTANCES: usize = 100_000;
const ROUTES: usize = 1000;
const SEARCHES: usize = 4000;
/// A workload is timed in this many parts, each short enough that other load mostly leaves it alone.
const LAPS: usize = 200;

pub fn main() -> Result<()> {
    let mut sources = HashMap::new();
    for line in std::io::stdin().lines() {
        match line?.split('\t').collect::<Vec<_>>()[..] {
            ["import", file, roads, coordinates, places] => {
                let start = Instant::now();
                Import::new([roads, coordinates]).places(places).run(file)?;
                println!("{}", start.elapsed().as_secs_f64());
            }
            ["open", source, file] => {
                sources.insert(source.to_owned(), Database::open_with(file, &options(source)?)?);
                println!();
            }
            ["digest", source, workload] => println!("{}", digest(&sources[source], workload)?),
            ["time", source, workload, through] => {
                let figures = time(&sources[source], workload, through == "snapshot")?;
                println!("{}", figures.iter().map(f64::to_string).collect::<Vec<_>>().join(" "));
            }
            _ => return Err("the driver has no such command".into()),
        }
    }
    Ok(())
}

fn options(source: &str) -> Result<OpenOptions> {
    let options = OpenOptions::new();
    Ok(match source {
        "mapping" => options.mmap(true),
        "default pool" => options,
        // It holds all that the queries read, but must be ready to evict.
        "evicting pool" => options.pool(PoolSize::Percent(99.0)),
        "writable file" => options.pool(PoolSize::Percent(100.0)).write(true),
        _ => return Err("the driver has no such source".into()),
    })
}

/// Random vertices, the same in every release.
fn pairs(db: &Database, count: usize) -> Vec<[i64; 2]> {
    let vertices = db.info().vertices;
    let vertex = |seed: (usize, usize)| {
        let mut hasher = DefaultHasher::new();
        seed.hash(&mut hasher);
        (1 + hasher.finish() % vertices) as i64
    };
    (0..count).map(|pair| [vertex((pair, 0)), vertex((pair, 1))]).collect()
}

fn distance([from, to]: [i64; 2]) -> Distance {
    Distance::new(Location::Vertex(from), Location::Vertex(to))
}

fn route([from, to]: [i64; 2]) -> Route {
    Route::new(Location::Vertex(from), Location::Vertex(to))
}

fn searches(db: &Database, word: &str) -> Vec<Nearest> {
    pairs(db, SEARCHES).into_iter().map(|[from, _]| Nearest::new(Location::Vertex(from)).words([word]).k(10)).collect()
}

/// A workload is `distance`, `route`, or the word that `nearest` looks for.
fn digest(db: &Database, workload: &str) -> Result<u32> {
    let mut hasher = DefaultHasher::new();
    match workload {
        "distance" => {
            for pair in pairs(db, DISTANCES) {
                db.query(&distance(pair))?.answer.cost.map(f64::to_bits).hash(&mut hasher);
            }
        }
        "route" => {
            for pair in pairs(db, ROUTES) {
                // Paths of equal cost may pass different vertices, so only their ends must agree.
                for found in db.query(&route(pair))?.answer.routes {
                    (found.cost.to_bits(), found.vertices.first(), found.vertices.last()).hash(&mut hasher);
                }
            }
        }
        word => {
            for request in searches(db, word) {
                let results = db.query(&request)?.answer.results;
                if results.len() != request.k {
                    return Err(format!("too few places have the word {word}").into());
                }
                for found in results {
                    (found.cost.to_bits(), found.id).hash(&mut hasher);
                }
            }
        }
    }
    Ok(hasher.finish() as u32)
}

fn time(db: &Database, workload: &str, holds_snapshot: bool) -> Result<Vec<f64>> {
    match workload {
        "distance" => time_requests(db, holds_snapshot, pairs(db, DISTANCES).into_iter().map(distance)),
        "route" => time_requests(db, holds_snapshot, pairs(db, ROUTES).into_iter().map(route)),
        word => time_requests(db, holds_snapshot, searches(db, word).into_iter()),
    }
}

fn time_requests(
    db: &Database,
    holds_snapshot: bool,
    mut requests: impl ExactSizeIterator<Item = impl Query>,
) -> Result<Vec<f64>> {
    let snapshot = db.snapshot();
    let count = requests.len();
    let lap = count / LAPS;
    let mut reads = 0;
    let mut figures = Vec::new();
    for _ in 0..LAPS {
        let start = Instant::now();
        for request in requests.by_ref().take(lap) {
            let response = if holds_snapshot { snapshot.query(&request)? } else { db.query(&request)? };
            reads += black_box(&response).io.reads;
        }
        figures.push(start.elapsed().as_secs_f64() * 1e6 / lap as f64);
    }
    figures.insert(0, reads as f64 / count as f64);
    Ok(figures)
}
