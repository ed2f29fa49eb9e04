use std::fs;

use tempfile::TempDir;
use wayside::{BuildOptions, Location, Network, Space, Unit};
use wayside_import::{Generator, Import};

use crate::support::*;

/// Three roads from one junction, with their east end near the date line.
fn base() -> Network {
    let map = Map::default().node(10, 179_990.0, 0.0, "").node(20, 179_993.0, 1.0, "").node(30, 179_999.0, 0.5, "");
    let map = map.node(40, 179_994.0, 4.0, "").way(1, &[10, 20, 30], "highway=path").way(2, &[20, 40], "highway=path");
    map.import().network().unwrap()
}

#[test]
fn written_tiles_import_as_one_connected_network() {
    let folder = TempDir::new().unwrap();
    let (prefix, data) = (folder.path().join("big"), Generator::new(&base()).tiles(7).places(200).build().unwrap());
    data.write(&prefix, false).unwrap();
    let paths = data.paths(&prefix);
    let import = Import::new(&paths[..2]).places(&paths[2]);
    assert_eq!(import.read().unwrap().1, data.places().collect::<Vec<_>>());
    assert!(import.network().unwrap().vertices().eq(data.network().unwrap().vertices()));

    let built = build(&import);
    let info = &built.summary.info;
    assert_eq!((info.vertices, info.places, info.unit), (28, 200, Unit::Metres));
    assert!(info.metadata["licence"].contains("ODbL"));
    assert!((1..=28).all(|vertex| built.between(1, vertex).is_some()));
    assert_eq!(built.between(25, 27), built.between(1, 3));
    assert_near(built.between(1, 2), 3_f64.hypot(1.0) * STEP);

    assert_eq!(build(&Import::new(&paths[..1])).between(1, 28), built.between(1, 28));

    assert_fails(data.write(&prefix, false), &["big.gr", "--force"]);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 3);
}

#[test]
fn words_follow_zipfs_law() {
    let base = base();
    for skew in [0.0, 1.0, 2.0] {
        let data = Generator::new(&base).places(20_000).vocabulary(4).words_per_place(2.5).skew(skew).build().unwrap();
        let words: Vec<_> = data.places().flat_map(|place| place.keywords).collect();
        assert!(words.len().abs_diff(50_000) < 400);
        let total: f64 = (1..=4).map(|rank| f64::from(rank).powf(-skew)).sum();
        for rank in 1..=4 {
            let share = words.iter().filter(|word| **word == format!("w{rank}")).count() as f64 / words.len() as f64;
            assert!((share - f64::from(rank).powf(-skew) / total).abs() < 0.01, "rank {rank} at skew {skew}");
        }
    }
}

#[test]
fn the_seed_decides_the_places() {
    let base = base();
    let spots = |seed| -> Vec<Location> {
        Generator::new(&base).places(20).seed(seed).build().unwrap().places().map(|place| place.location).collect()
    };
    assert!(spots(1) == spots(1) && spots(1) != spots(2));
}

#[test]
fn any_number_of_threads_gives_the_same_bytes() {
    let folder = TempDir::new().unwrap();
    let data = Generator::new(&base()).tiles(300).places(500).build().unwrap();
    data.write(folder.path().join("big"), false).unwrap();
    let paths = data.paths(folder.path().join("big"));
    let bytes = [1_usize, 3].map(|threads| {
        let path = folder.path().join(threads.to_string());
        Import::new(&paths[..2]).places(&paths[2]).options(BuildOptions::new().threads(threads)).run(&path).unwrap();
        fs::read(path).unwrap()
    });
    assert!(bytes[0] == bytes[1]);
}

#[test]
fn impossible_settings_are_refused_at_once() {
    let base = base();
    assert_fails(Generator::new(&base).tiles(0).build(), &["tiles"]);
    assert_fails(Generator::new(&base).places(usize::MAX).build(), &["places", "2000000000"]);
    assert_fails(Generator::new(&base).vocabulary(0).build(), &["vocabulary"]);
    assert_fails(Generator::new(&base).skew(f64::NAN).build(), &["skew"]);
    assert_fails(Generator::new(&Network::new(Unit::Weight, Space::Abstract)).build(), &["vertices"]);
}
