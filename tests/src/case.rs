//! A world, its database and its oracle, before and after random changes.

use std::ops::Range;
use std::path::PathBuf;

use fastrand::Rng;
use tempfile::TempDir;
use wayside::{BuildOptions, Database, Indexes, Location, OpenOptions, PoolSize, Transaction};

use crate::{FIRST_TURN_SEED, ModelPlace, Oracle, World};

pub struct Case {
    pub seed: u64,
    pub world: World,
    pub oracle: Oracle,
    pub db: Database,
    pub options: BuildOptions,
    pub folder: TempDir,
}

/// Runs `check` on each seed's world as imported with `indexes`, and again after several commits. A third as many
/// worlds with turn rules follow.
pub fn for_each_case(seeds: Range<u64>, indexes: Indexes, mut check: impl FnMut(&Case, &mut Rng)) {
    let with_rules =
        seeds.clone().take((seeds.end - seeds.start).div_ceil(3) as usize).map(|seed| FIRST_TURN_SEED + seed);
    for seed in seeds.chain(with_rules) {
        let rng = &mut Rng::with_seed(!seed);
        // A failing test prints these, and the last names the case.
        println!("seed {seed}, as imported");
        let case = Case::new(seed, indexes.clone());
        check(&case, rng);
        println!("seed {seed}, after changes");
        check(&case.changed(rng), rng);
    }
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-9 * expected.abs().max(1.0), "{found} is not {expected}");
}

impl Case {
    /// Every setting is small and varies with the seed, so that tiny worlds reach every branch.
    pub fn new(seed: u64, indexes: Indexes) -> Self {
        let (world, rng) = (World::random(seed), &mut Rng::with_seed(seed));
        let options = BuildOptions::new()
            .indexes(indexes)
            .page_size(if rng.u8(..4) == 0 { 4096 } else { 1024 })
            .voronoi_rho(rng.usize(1..6))
            .voronoi_threshold([0_usize, 2, 8, 1000][rng.usize(..4)])
            .gtree_fanout(rng.usize(2..6))
            .gtree_leaf(rng.usize(1..20))
            .makr_parts(rng.usize(1..6))
            .sif_cuts(rng.usize(..4))
            .sif_cut_share([0.1, 1.0][rng.usize(..2)])
            .sif_exact_cuts(rng.bool())
            .npd_fragments(rng.usize(1..=16))
            .npd_max_radius(f64::from(rng.u8(..20)))
            .label_bytes([0_usize, 20, 30, 45, 70, 100_000][rng.usize(..6)]);
        let folder = tempfile::tempdir().expect("a scratch folder");
        let path = folder.path().join("world.wayside");
        world.builder(options.clone()).and_then(|builder| builder.write(&path)).expect("the world builds");
        Self { seed, oracle: Oracle::new(&world), world, db: open_for_reading(path, seed), options, folder }
    }

    pub fn path(&self) -> PathBuf {
        self.folder.path().join("world.wayside")
    }

    /// The same case after a few transactions of every kind of change.
    #[must_use]
    pub fn changed(self, rng: &mut Rng) -> Self {
        let (path, Self { seed, mut world, db, options, folder, .. }) = (self.path(), self);
        drop(db);
        let db = Database::open_with(&path, &OpenOptions::new().write(true)).expect("it opens for writing");
        for _ in 0..rng.usize(1..5) {
            let mut transaction = db.transaction().expect("a transaction starts");
            let most = if rng.u8(..4) == 0 { 120 } else { 12 };
            (0..rng.usize(1..most))
                .try_for_each(|_| change(&mut world, &mut transaction, rng))
                .expect("a change is taken");
            transaction.commit().expect("it commits");
        }
        drop(db);
        Self { seed, oracle: Oracle::new(&world), world, db: open_for_reading(path, seed), options, folder }
    }

    /// A location that the oracle knows: a probe, a place or a vertex.
    pub fn location(&self, rng: &mut Rng) -> Location {
        let World { probes, places, vertices, .. } = &self.world;
        match rng.u8(..4) {
            0 if !places.is_empty() => Location::place(&places[rng.usize(..places.len())].id),
            1 => Location::Vertex(vertices[rng.usize(..vertices.len())].0),
            _ => probes[rng.usize(..probes.len())].clone(),
        }
    }

    /// Up to `most` distinct words, now and then one that only changes bring, or that no place has.
    pub fn words(&self, rng: &mut Rng, most: usize) -> Vec<String> {
        let mut words = Vec::new();
        for _ in 0..rng.usize(1..=most) {
            let word = ["nowhere", NEW_WORDS[0], NEW_WORDS[1]]
                .get(rng.usize(..24))
                .copied()
                .unwrap_or_else(|| World::random_word(rng));
            words.extend((!words.iter().any(|own| own == word)).then(|| word.to_owned()));
        }
        words
    }

    /// The reachable places that `keep` passes, as (cost, place), by cost and then id.
    pub fn by_cost(&self, from: &Location, keep: impl Fn(&ModelPlace) -> bool) -> Vec<(f64, &ModelPlace)> {
        let kept = self.world.places.iter().filter(|place| keep(place));
        let mut found: Vec<_> =
            kept.filter_map(|place| Some((self.oracle.cost(from, &place.location)?, place))).collect();
        found.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.id.cmp(&b.1.id)));
        found
    }
}

const NEW_WORDS: [&str; 2] = ["bakery", "cafes"];

fn open_for_reading(path: PathBuf, seed: u64) -> Database {
    let options = match seed % 4 {
        0 => OpenOptions::new().mmap(true),
        1 => OpenOptions::new().pool(PoolSize::Pages(2)),
        2 => OpenOptions::new(),
        _ => OpenOptions::new().pool(PoolSize::Pages(16)),
    };
    Database::open_with(path, &options).expect("it opens")
}

fn change(world: &mut World, transaction: &mut Transaction<'_>, rng: &mut Rng) -> wayside::Result<()> {
    let mut fresh = world.random_place(rng);
    let kind = rng.u8(..8);
    if kind < 3 || world.places.is_empty() {
        transaction.insert(&fresh.to_place())?;
        world.places.push(fresh);
        return Ok(());
    }
    let at = rng.usize(..world.places.len());
    let place = &mut world.places[at];
    match kind {
        3 => transaction.delete(&world.places.swap_remove(at).id),
        4 => {
            fresh.id.clone_from(&place.id);
            *place = fresh;
            transaction.put(&place.to_place())
        }
        5 => {
            place.location = fresh.location;
            transaction.move_place(&place.id, &place.location)
        }
        6 => {
            let word = NEW_WORDS.get(rng.usize(..4)).copied().unwrap_or_else(|| World::random_word(rng));
            *place.words.entry(word.to_owned()).or_default() += 1;
            transaction.add_word(&place.id, word)
        }
        _ => place.words.pop_first().map_or(Ok(()), |(word, _)| transaction.drop_word(&place.id, &word)),
    }
}
