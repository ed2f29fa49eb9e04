//! The data and the queries that every engine gets.

use fastrand::Rng;
use wayside::{BuildOptions, Distance, Location, Nearest, Network, Snapshot};
use wayside_benches::{Result, ScratchFile, scattered};

pub const K: usize = 10;
/// Enough that their labels do not fit the processor's caches.
const PAIRS: usize = 400_000;
const ORIGINS: usize = 20_000;

pub struct Density {
    pub word: &'static str,
    pub label: &'static str,
    share: f64,
}

pub const DENSITIES: [Density; 2] =
    [Density { word: "sparse", label: "0.1%", share: 0.001 }, Density { word: "dense", label: "1%", share: 0.01 }];

pub struct Scene {
    pub network: Network,
    pub file: ScratchFile,
    pub mapped: Snapshot,
    /// For each density, the vertices that have a place.
    pub places: Vec<Vec<i64>>,
    pub pairs: Vec<(i64, i64)>,
    pub origins: Vec<i64>,
}

impl Scene {
    pub fn new(network: Network) -> Result<Self> {
        let ids = 1..=network.vertices().len() as i64;
        let is_dimacs = network.vertices().all(|(id, point)| ids.contains(&id) && point.is_some())
            && network.roads().all(|road| road.cost.fract() == 0.0);
        if !is_dimacs {
            return Err("the peers need coordinates, vertex ids from 1 and whole weights, as DIMACS files have".into());
        }
        let rng = &mut Rng::with_seed(1);
        let places = DENSITIES.map(|density| scattered(&network, density.word, density.share, rng));
        let vertex = |place: &wayside::Place| if let Location::Vertex(id) = place.location { Some(id) } else { None };
        let file = ScratchFile::build(network.clone(), places.concat(), BuildOptions::new())?;
        Ok(Self {
            mapped: file.mapped()?.snapshot(),
            places: places.iter().map(|places| places.iter().filter_map(vertex).collect()).collect(),
            pairs: (0..PAIRS).map(|_| (rng.i64(ids.clone()), rng.i64(ids.clone()))).collect(),
            origins: (0..ORIGINS).map(|_| rng.i64(ids.clone())).collect(),
            network,
            file,
        })
    }
}

pub fn distance(snapshot: &Snapshot, &(from, to): &(i64, i64)) -> wayside::Result<Option<f64>> {
    Ok(snapshot.query(&Distance::new(Location::Vertex(from), Location::Vertex(to)))?.answer.cost)
}

pub fn nearest_request(origin: i64, word: &str) -> Nearest {
    Nearest::new(Location::Vertex(origin)).words([word]).k(K)
}

/// The costs of the nearest places, ascending. Peers break ties their own way, so places are not compared.
pub fn nearest_costs(snapshot: &Snapshot, origin: i64, word: &str) -> wayside::Result<Vec<f64>> {
    Ok(snapshot.query(&nearest_request(origin, word))?.answer.results.iter().map(|found| found.cost).collect())
}
