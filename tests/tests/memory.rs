//! A budget of memory changes no byte of a file, and one that is too small is refused with one that will do.

use std::fs;
use std::path::Path;
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use wayside::*;
use wayside_tests::{FIRST_TURN_SEED, World};

/// Large enough for the arrays of roads, arcs, places and words to spill.
const WIDTH: i64 = 40;
const VERTICES: i64 = 60_000;
const PLACES: i64 = 20_000;

/// A long strip of streets with sparse ids, shapes, one-way roads and turn rules.
fn strip(options: &BuildOptions) -> Result<Network> {
    let mut rng = Rng::with_seed(1);
    let mut network = Network::with_budget(Unit::Metres, Space::Degrees, options)?;
    let id = |vertex: i64| vertex * 7919 % 1_000_003;
    for vertex in 0..VERTICES {
        network.add_vertex(id(vertex), point(vertex, 0.0))?;
        for other in [vertex - 1, vertex - WIDTH] {
            if other >= 0 && (other % WIDTH == vertex % WIDTH || vertex % WIDTH > 0 && rng.bool()) {
                let mut road = Road::two_way(id(other), id(vertex), rng.u8(1..100).into());
                road.reverse_cost = road.reverse_cost.filter(|_| rng.u8(..20) > 0);
                network.add_road(road.shape([point(vertex, -0.3)]).destination_only(rng.u16(..500) == 0))?;
            }
        }
        if vertex > 2 * WIDTH && rng.u8(..100) == 0 {
            network.forbid_turn(ForbiddenTurn::new([vertex - 2 * WIDTH, vertex - WIDTH, vertex].map(id)))?;
        }
    }
    Ok(network)
}

fn point(vertex: i64, shift: f64) -> Coordinate {
    Coordinate::new(((vertex % WIDTH) as f64 + shift) / 1000.0, ((vertex / WIDTH) as f64 + shift) / 1000.0)
}

fn import(options: BuildOptions, path: &Path) -> Result<Vec<u8>> {
    let mut rng = Rng::with_seed(2);
    let place = |number: i64| {
        let words = [format!("common{}", rng.u8(..3)), format!("rare{}", rng.u32(..50_000))];
        Place::new(format!("p{number}"), point(rng.i64(0..VERTICES), rng.f64())).keywords(words)
    };
    let places: Vec<Place> = (0..PLACES).map(place).collect();
    let mut builder = Builder::new(strip(&options)?, options.overwrite(true))?;
    builder.add_places(&places).into_iter().collect::<Result<()>>()?;
    builder.write(path)?;
    Ok(fs::read(path)?)
}

fn least_of<T>(refused: Result<T>) -> u64 {
    match refused.map(drop) {
        Err(Error::MemoryBudget { least, .. }) => least,
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_least_budget_gives_the_same_files_as_any_other() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("strip.wayside");
    let expected = import(BuildOptions::new().memory(1_u64 << 34).threads(3_usize), &path).unwrap();
    let early = least_of(BuildOptions::new().memory(1_u64).check_memory(VERTICES as usize, 0, PLACES as usize, 0));
    // The turn rules, which that estimate did not know of, take a little more.
    let least = least_of(import(BuildOptions::new().memory(early), &path));
    assert!(import(BuildOptions::new().memory(least).threads(1_usize), &path).unwrap() == expected);

    let db = Database::open_with(&path, &OpenOptions::new().write(true)).unwrap();
    let within = |bytes: u64| MaintenanceOptions::new().memory(bytes);
    let least = least_of(db.compact_using(&within(1)));
    db.compact_using(&within(least)).unwrap();
    assert!(fs::read(&path).unwrap() == expected);
    let least = least_of(db.check_using(&within(1)));
    assert_eq!(db.check_using(&within(least)).unwrap().problems, [""; 0]);

    let shards = |name: &str, bytes: u64| {
        db.write_shards(folder.path().join(name), &ShardOptions::new(2).memory(bytes))?;
        Ok::<_, Error>(fs::read(folder.path().join(name).join("fragment-1.shard"))?)
    };
    assert!(shards("least", least_of(shards("refused", 1))).unwrap() == shards("ample", 1 << 34).unwrap());
}

#[test]
fn an_optional_index_that_does_not_fit_is_named() {
    let check = |options: BuildOptions| options.check_memory(10_000_000, 0, 0, 0);
    let least = least_of(check(BuildOptions::new().memory(1_u64)));
    check(BuildOptions::new().memory(least)).unwrap();
    let with_gtree = BuildOptions::new().indexes(Indexes::default().with(Index::Gtree));
    let refusal = check(with_gtree.clone().memory(least)).unwrap_err();
    assert!(refusal.to_string().contains("the gtree index"), "{refusal}");
    check(with_gtree.memory(least_of::<()>(Err(refusal)))).unwrap();
}

#[test]
fn a_temporary_folder_that_fails_is_named() {
    let folder = tempfile::tempdir().unwrap();
    let options = BuildOptions::new().memory(110_u64 << 20).temp_dir(folder.path());
    let network = strip(&options).unwrap();
    let name = folder.path().display().to_string();
    folder.close().unwrap();
    for error in [Builder::new(network, options.clone()).unwrap_err(), strip(&options).unwrap_err()] {
        assert!(error.kind() == "temp_folder" && error.to_string().contains(&name), "{error}");
    }
}

#[test]
fn places_added_together_fare_as_if_added_in_turn() {
    let mut network = Network::new(Unit::Metres, Space::Abstract);
    network.add_road(Road::two_way(1, 2, 10.0)).unwrap();
    let mut builder = Builder::new(network, BuildOptions::new()).unwrap();
    let at_a = || Location::Place("a".to_owned());
    let places = [("b", at_a()), ("a", Location::Vertex(3)), ("a", Location::Vertex(1)), ("b", at_a()), ("a", at_a())];
    let outcomes = builder.add_places(&places.map(|(id, location)| Place::new(id, location)));
    let kinds: Vec<_> = outcomes.iter().map(|outcome| outcome.as_ref().map_or_else(Error::kind, |()| "ok")).collect();
    assert_eq!(kinds, ["unknown_place", "unknown_vertex", "ok", "ok", "duplicate_place"]);
}

/// Compacts the file, and says whether that copied the road indexes.
fn compact(db: &Database, rebuild: bool) -> bool {
    let stages = Arc::new(Mutex::new(Vec::new()));
    let seen = stages.clone();
    let options = MaintenanceOptions::new().rebuild(rebuild).on_progress(move |at| seen.lock().unwrap().push(at.stage));
    db.compact_using(&options).unwrap();
    let stages = stages.lock().unwrap();
    stages.contains(&"copying road indexes") && !stages.contains(&"landmarks") && !stages.contains(&"distance labels")
}

#[test]
fn compaction_copies_the_road_indexes_and_writes_what_an_import_would() {
    let folder = tempfile::tempdir().unwrap();
    let [changed, fresh] = ["changed", "fresh"].map(|name| folder.path().join(name));
    let choices = ["default", "all", "none", "kspin", "ch,kspin", "hubs", "labels,makr"];
    for seed in (0..56).chain(FIRST_TURN_SEED..FIRST_TURN_SEED + 14) {
        let mut world = World::random(seed);
        let mut options = BuildOptions::new().overwrite(true).page_size(1024).voronoi_threshold(2_usize);
        options.indexes = choices[seed as usize % choices.len()].parse().unwrap();
        options.label_bytes = [None, Some(1), Some(24)][seed as usize % 3];
        world.builder(options.clone()).unwrap().write(&changed).unwrap();

        let db = Database::open_with(&changed, &OpenOptions::new().write(true)).unwrap();
        let mut transaction = db.transaction().unwrap();
        for _ in 0..20 {
            let place = world.random_place(&mut Rng::with_seed(seed + world.places.len() as u64));
            transaction.put(&place.to_place()).unwrap();
            world.places.push(place);
        }
        transaction.commit().unwrap();
        world.builder(options).unwrap().write(&fresh).unwrap();
        for rebuild in [false, true] {
            assert_eq!(compact(&db, rebuild), !rebuild, "seed {seed}");
            assert!(fs::read(&changed).unwrap() == fs::read(&fresh).unwrap(), "seed {seed}");
        }
    }
}

#[test]
fn compaction_rebuilds_a_road_index_that_is_damaged() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("world");
    let info = World::random(7).builder(BuildOptions::new()).unwrap().write(&path).unwrap();
    let sound = fs::read(&path).unwrap();
    let before_labels = info.structures.iter().take_while(|structure| structure.name != "labels");
    let mut damaged = sound.clone();
    damaged[before_labels.map(|structure| structure.pages as usize).sum::<usize>() * 4096] ^= 1;
    fs::write(&path, damaged).unwrap();

    let db = Database::open_with(&path, &OpenOptions::new().write(true)).unwrap();
    assert!(db.check().unwrap().problems[0].starts_with("labels"));
    assert!(!compact(&db, false));
    assert!(fs::read(&path).unwrap() == sound);
}
