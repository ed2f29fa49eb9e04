//! What the benchmarks share: their data, scratch databases, the `fast_paths` peer and a timer.

use std::hint::black_box;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use fastrand::Rng;
use tempfile::TempDir;
use wayside::{BuildOptions, Builder, Database, Info, Location, Nearest, Network, OpenOptions, Place};
use wayside_import::Import;

pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A file under the folder that `WAYSIDE_DATA` names, which holds `graphs/`, `places/` and `osm/`.
pub fn data(file: &str) -> Result<PathBuf> {
    let folder = std::env::var_os("WAYSIDE_DATA").ok_or("set WAYSIDE_DATA to the folder of benchmark data")?;
    Ok(PathBuf::from(folder).join(file))
}

/// An import of the New York network, whose vertex ids run from 1 and whose weights are whole.
pub fn new_york() -> Result<Import> {
    Ok(Import::new([data("graphs/ny.gr.gz")?, data("graphs/ny.co.gz")?]))
}

/// The same with its published points of interest.
pub fn new_york_with_places() -> Result<Import> {
    Ok(new_york()?.places(data("places/nyc_points_of_interest.csv")?))
}

/// Places that have just `word`, on a random `share` of the vertices.
pub fn scattered(network: &Network, word: &str, share: f64, rng: &mut Rng) -> Vec<Place> {
    let count = (network.vertices().len() as f64 * share).round() as usize;
    let chosen = rng.choose_multiple(network.vertices(), count).into_iter();
    chosen.map(|(id, _)| Place::new(format!("{word}{id}"), Location::Vertex(id)).keywords([word])).collect()
}

/// Requests for the ten nearest places to a random vertex, for a word drawn as often as places have it.
pub fn nearest_requests(db: &Database, network: &Network, count: usize) -> Result<Vec<Nearest>> {
    let (words, rng) = (db.snapshot().complete("", usize::MAX)?, &mut Rng::with_seed(1));
    let uses: Vec<_> = words.iter().flat_map(|word| std::iter::repeat_n(&word.word, word.places as usize)).collect();
    let ids: Vec<i64> = network.vertices().map(|(id, _)| id).collect();
    let request =
        |_| Nearest::new(Location::Vertex(ids[rng.usize(..ids.len())])).words([uses[rng.usize(..uses.len())]]);
    Ok((0..count).map(request).collect())
}

/// A database file that is deleted when this is dropped.
pub struct ScratchFile {
    pub info: Info,
    pub path: PathBuf,
    _folder: TempDir,
}

impl ScratchFile {
    /// Places that are far from any road are left out.
    pub fn build(network: Network, places: impl IntoIterator<Item = Place>, options: BuildOptions) -> Result<Self> {
        let mut builder = Builder::new(network, options)?;
        for place in places {
            match builder.add_place(&place) {
                Ok(()) | Err(wayside::Error::NoRoadNearby { .. }) => {}
                Err(other) => return Err(other.into()),
            }
        }
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("bench.wayside");
        Ok(Self { info: builder.write(&path)?, path, _folder: folder })
    }

    pub fn mapped(&self) -> Result<Database> {
        self.open(&OpenOptions::new().mmap(true))
    }

    pub fn open(&self, options: &OpenOptions) -> Result<Database> {
        Ok(Database::open_with(&self.path, options)?)
    }

    /// The bytes of the structures with these names.
    pub fn bytes_of(&self, names: &[&str]) -> u64 {
        let named = self.info.structures.iter().filter(|structure| names.contains(&structure.name.as_str()));
        named.map(|structure| structure.pages * self.info.page_size).sum()
    }
}

/// The input of the `fast_paths` crate, for a network with whole weights. Its node is the vertex id minus one.
pub fn fast_paths_input(network: &Network) -> fast_paths::InputGraph {
    let mut input = fast_paths::InputGraph::new();
    for road in network.roads() {
        let (from, to) = (road.from as usize - 1, road.to as usize - 1);
        input.add_edge(from, to, road.cost as usize);
        road.reverse_cost.map(|cost| input.add_edge(to, from, cost as usize));
    }
    input.freeze();
    input
}

/// The mean microseconds of `work` on an item, in the quickest of several passes after one to warm up. Other load on
/// the machine can only slow a pass, so the quickest is the most repeatable.
pub fn micros_each<T, R>(items: &[T], mut work: impl FnMut(&T) -> R) -> f64 {
    let mut pass = || {
        let start = Instant::now();
        items.iter().for_each(|item| drop(black_box(work(item))));
        start.elapsed()
    };
    let passes = (Duration::from_secs(1).as_secs_f64() / pass().as_secs_f64()).clamp(2.0, 20.0) as usize;
    (0..passes).map(|_| pass()).min().unwrap_or_default().as_secs_f64() * 1e6 / items.len() as f64
}
