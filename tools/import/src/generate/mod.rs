//! Test data of any size.

mod files;
mod tiling;

use std::collections::BTreeMap;
use std::fmt;
use std::sync::Arc;

use fastrand::Rng;
use tiling::{Tiling, decimal_step};
use wayside::{Location, Network, Place, Space, Unit};

use crate::error::counted;
use crate::monitor::Monitor;
use crate::{Error, Progress, Result, limits};

/// Settings for test data: a network tiled and joined, and places whose words follow Zipf's law.
///
/// The words are `w1`, `w2` and so on, most frequent first. The same settings give the same data.
///
/// ```
/// use wayside::{Network, Road, Space, Unit};
/// use wayside_import::Generator;
///
/// let mut street = Network::new(Unit::Metres, Space::Abstract);
/// street.add_road(Road::two_way(1, 2, 100.0))?;
/// let data = Generator::new(&street).tiles(9).places(50).build()?;
/// assert_eq!((data.network()?.vertices().count(), data.places().count()), (18, 50));
/// # Ok::<(), wayside_import::Error>(())
/// ```
#[derive(Clone)]
pub struct Generator<'a> {
    base: &'a Network,
    tiles: usize,
    joins: usize,
    places: Option<usize>,
    vocabulary: usize,
    words_per_place: f64,
    skew: f64,
    seed: u64,
    monitor: Monitor,
}

impl<'a> Generator<'a> {
    /// Starts from the network to repeat.
    pub fn new(base: &'a Network) -> Self {
        let monitor = Monitor::default();
        Self {
            base,
            tiles: 1,
            joins: 16,
            places: None,
            vocabulary: 10_000,
            words_per_place: 4.0,
            skew: 1.0,
            seed: 1,
            monitor,
        }
    }

    /// Copies of the network, laid out near square; 1 unless set.
    #[must_use]
    pub fn tiles(self, tiles: usize) -> Self {
        Self { tiles, ..self }
    }

    /// The most roads that join two neighbouring tiles; 16 unless set.
    #[must_use]
    pub fn joins(self, joins: usize) -> Self {
        Self { joins, ..self }
    }

    /// Places, each at a random point of a random road; three for every hundred vertices unless set.
    #[must_use]
    pub fn places(self, places: usize) -> Self {
        Self { places: Some(places), ..self }
    }

    /// Distinct words to draw from; 10,000 unless set.
    #[must_use]
    pub fn vocabulary(self, vocabulary: usize) -> Self {
        Self { vocabulary, ..self }
    }

    /// The mean number of words drawn for a place, repeats included; 4 unless set.
    #[must_use]
    pub fn words_per_place(self, words_per_place: f64) -> Self {
        Self { words_per_place, ..self }
    }

    /// Zipf's exponent: the word of rank r is drawn in proportion to 1 / r^skew; 1 unless set.
    #[must_use]
    pub fn skew(self, skew: f64) -> Self {
        Self { skew, ..self }
    }

    /// Another seed gives other places; 1 unless set.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Calls `listener` while files are written.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        self.monitor.listener = Some(Arc::new(listener));
        self
    }

    /// Checks the settings and lays out the tiles. The result takes about as much memory as one tile.
    pub fn build(self) -> Result<Generated> {
        let vertices = self.base.vertices().count();
        let roads = self.base.roads().count();
        let tiles = self.tiles as f64;
        let places = self.places.unwrap_or(vertices.saturating_mul(self.tiles) / 100 * 3);
        for (what, value, least, most) in [
            ("the number of tiles", tiles, 1, 100_000),
            ("the number of joins", self.joins as f64, 1, 256),
            ("the number of vertices", tiles * vertices as f64, 1, wayside::limits::VERTICES),
            ("the number of roads", tiles * roads as f64, 1, wayside::limits::ROADS),
            ("the number of places", places as f64, 0, wayside::limits::PLACES),
            ("the vocabulary", self.vocabulary as f64, 1, limits::VOCABULARY),
            ("words per place", self.words_per_place, 1, limits::WORDS_PER_PLACE),
            ("the skew", self.skew, 0, 10),
        ] {
            if !(f64::from(least)..=most as f64).contains(&value) {
                return Err(Error::setting(format!("{what} must be from {least} to {most}, not {value}")));
            }
        }
        let running_shares = (1..=self.vocabulary).scan(0.0, |sum, rank| {
            *sum += (rank as f64).powf(-self.skew);
            Some(*sum)
        });
        Ok(Generated {
            tiling: Tiling::new(self.base, self.tiles, self.joins),
            unit: self.base.unit(),
            space: self.base.space(),
            metadata: self.base.metadata().clone(),
            places,
            running_shares: running_shares.collect(),
            words_per_place: self.words_per_place,
            seed: self.seed,
            monitor: self.monitor,
            warnings: dropped_rules(self.base),
        })
    }
}

/// A warning for each kind of rule that the network has and its copies lack.
fn dropped_rules(base: &Network) -> Vec<String> {
    let turns = base.forbidden_turns().len() as u64;
    let roads = base.roads().filter(|road| road.destination_only).count() as u64;
    let mut warnings = Vec::new();
    if turns > 0 {
        warnings.push(format!("generated data has no turn rules, so it drops {}", counted(turns, "forbidden turn")));
    }
    if roads > 0 {
        warnings.push(format!("generated data opens {} to through traffic", counted(roads, "destination-only road")));
    }
    warnings
}

/// Test data, made as it is asked for.
pub struct Generated {
    tiling: Tiling,
    unit: Unit,
    space: Space,
    metadata: BTreeMap<String, String>,
    places: usize,
    /// For each rank, the sum of the weights of the words up to it.
    running_shares: Vec<f64>,
    words_per_place: f64,
    seed: u64,
    monitor: Monitor,
    warnings: Vec<String>,
}

impl Generated {
    /// What the copies lack of the network: its forbidden turns, and which roads are destination-only.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The number of vertices. Their ids count from 1.
    pub fn vertex_count(&self) -> usize {
        self.tiling.vertex_count()
    }

    /// The whole network, in memory.
    pub fn network(&self) -> Result<Network> {
        let mut network = Network::new(self.unit, self.space);
        self.metadata.iter().for_each(|(key, value)| network.set_metadata(key, value));
        if self.space != Space::Abstract {
            self.tiling.vertices().try_for_each(|(id, point)| network.add_vertex(id, point))?;
        }
        // Opposite one-way roads are joined, and all are open to through traffic, as in the written files.
        self.tiling.all_roads().try_for_each(|road| network.add_arc(road.destination_only(false)))?;
        Ok(network)
    }

    /// The places, with ids `p1`, `p2` and so on.
    pub fn places(&self) -> impl ExactSizeIterator<Item = Place> {
        let mut random = Rng::with_seed(self.seed);
        (0..self.places).map(move |number| {
            let tile = random.u64(..self.tiling.tiles as u64);
            let road = random.u64(..self.tiling.roads.len() as u64);
            let road = self.tiling.copy(tile as usize, &self.tiling.roads[road as usize]);
            let step = if road.cost.fract() == 0.0 { 1.0 } else { decimal_step(road.cost) };
            let offset = (random.f64() * road.cost * step).floor() / step;
            let count = (self.words_per_place + random.f64()) as usize;
            Place::new(format!("p{}", number + 1), Location::Edge { from: road.from, to: road.to, offset })
                .keywords((0..count).map(|_| self.word(&mut random)))
        })
    }

    fn word(&self, random: &mut Rng) -> String {
        let (total, lower) = self.running_shares.split_last().unwrap_or((&0.0, &[]));
        let drawn = random.f64() * total;
        format!("w{}", lower.partition_point(|&sum| sum <= drawn) + 1)
    }
}

impl fmt::Debug for Generator<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Generator").field("tiles", &self.tiles).finish_non_exhaustive()
    }
}

impl fmt::Debug for Generated {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Generated").field("vertices", &self.vertex_count()).finish_non_exhaustive()
    }
}
