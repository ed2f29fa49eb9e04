//! Shards answer alone, their union is the whole, and nothing partial passes for it.

use std::fmt::Debug;

use wayside::*;
use wayside_tests::for_each_case;

use super::model::Formula;
use super::town;

fn coverage(response: Response) -> Coverage {
    let Answer::Coverage(coverage) = response.answer else { panic!("not a coverage") };
    coverage
}

#[track_caller]
fn assert_refused<T: Debug>(result: Result<T>, cause: &str) {
    assert!(matches!(&result, Err(Error::Shard { message, .. }) if message.contains(cause)), "{result:?}");
}

/// Asks each shard by itself, and sends its part as bytes.
fn parts(alone: &[Shards], request: &Request) -> Vec<Part> {
    let sent = alone.iter().map(|shard| shard.part(request, &Control::new()).unwrap().to_bytes());
    sent.map(|bytes| Part::from_bytes(&bytes).unwrap()).collect()
}

fn open_each(info: &ShardInfo) -> Vec<Shards> {
    info.files.iter().map(|file| Shards::open(&file.path).unwrap()).collect()
}

#[test]
fn the_union_of_any_number_of_shards_is_the_whole() {
    for_each_case(100..132, "none".parse().unwrap(), |case, rng| {
        let (folder, radius) = (tempfile::tempdir().unwrap(), rng.u32(..16));
        let options = ShardOptions::new(rng.usize(1..=case.world.vertices.len().min(16))).max_radius(f64::from(radius));
        let alone = open_each(&case.db.write_shards(folder.path(), &options).unwrap());
        let together = Shards::open_with(folder.path(), &OpenOptions::new().pool(PoolSize::Pages(8))).unwrap();
        assert_eq!(together.check().unwrap().problems, [""; 0]);
        for _ in 0..12 {
            let formula = Formula::random(case, rng, radius, 2);
            let request = Request::from(Cover::new(formula.to_string()).geometry(true));
            let (whole, found) = (case.db.query(&request).unwrap(), together.query(&request).unwrap());
            assert_eq!((&found.answer, &found.spelling), (&whole.answer, &whole.spelling), "{formula}");
            formula.assert_is(case, &coverage(found));
            let mut parts = parts(&alone, &request);
            rng.shuffle(&mut parts);
            assert_eq!(Part::unite(parts).unwrap().answer, whole.answer, "{formula}");
        }
    });
}

#[test]
fn a_shard_reads_words_and_coordinates_as_the_whole_database_does() {
    let folder = tempfile::tempdir().unwrap();
    let (path, rng) = (folder.path().join("db"), &mut fastrand::Rng::with_seed(1));
    drop(town(&path, 40, BuildOptions::new().max_snap(60.0)));
    let db = Database::open_with(&path, &OpenOptions::new().write(true)).unwrap();
    let mut transaction = db.transaction().unwrap();
    transaction.insert(&Place::new("far", Location::Vertex(1599)).category("gyms")).unwrap();
    transaction.commit().unwrap();
    let info = db.write_shards(folder.path().join("shards"), &ShardOptions::new(9).max_radius(150.0)).unwrap();
    assert_eq!(info.files.iter().map(|file| file.vertices).sum::<u64>(), 1600);
    assert!(info.files.iter().all(|file| (133..=222).contains(&file.vertices)), "{info:?}");

    // The shard of "gyms" has no "gym" anywhere near, and must not take one for a misspelling of the other.
    let mut exprs =
        ["near(gym, 100)", "near(gim, 100)", "near(gym~1, 100)", "near(qqqqqq, 1)"].map(String::from).to_vec();
    exprs.extend(["vertex:5000", "place:nobody", "edge:0,1599,1", "0.01,50.01"].map(|from| format!("from({from}, 9)")));
    exprs.extend((0..300).map(|_| format!("from({},{}, 150)", 49.999 + rng.f64() * 0.037, rng.f64() * 0.057 - 0.001)));
    let alone = open_each(&info);
    for expr in exprs {
        let request = Request::from(Cover::new(&expr).typos(Typos::Auto));
        let outcome = |result: Result<Response>| {
            result.map(|found| (found.answer, found.snap, found.spelling)).map_err(|cause| cause.to_string())
        };
        assert_eq!(outcome(Part::unite(parts(&alone, &request))), outcome(db.query(&request)), "{expr}");
    }
    let everything = Request::from(Cover::new("not near(nowhere, 0)"));
    for (shard, file) in alone.iter().zip(&info.files) {
        let part = coverage(shard.query(&everything).unwrap());
        assert_eq!((part.vertices.len() as u64, part.places.len() as u64), (file.vertices, file.places));
    }
}

#[test]
fn shards_written_one_by_one_and_at_once_are_the_same_files() {
    let folder = tempfile::tempdir().unwrap();
    let (db, apart) = (town(&folder.path().join("db"), 12, BuildOptions::new()), folder.path().join("apart"));
    let info = db.write_shards(folder.path().join("whole"), &ShardOptions::new(4).threads(1_usize)).unwrap();
    std::thread::scope(|scope| {
        for only in [0_usize, 1, 2, 3, 1] {
            let (db, apart) = (&db, &apart);
            scope.spawn(move || db.write_shards(apart, &ShardOptions::new(4).only(only)).unwrap());
        }
    });
    let opened = Shards::open(&apart).unwrap();
    assert_eq!((&opened.info().build, opened.info().max_radius), (&info.build, 4000.0));
    for (one, other) in info.files.iter().zip(&opened.info().files) {
        assert!(std::fs::read(&one.path).unwrap() == std::fs::read(&other.path).unwrap());
    }
    assert!(Shards::holds(&apart) && Shards::holds(&info.files[2].path));
    assert!(!Shards::holds(folder.path()) && !Shards::holds(folder.path().join("db")));
}

#[test]
fn a_check_names_the_damaged_shard() {
    let folder = tempfile::tempdir().unwrap();
    let (db, shards) = (town(&folder.path().join("db"), 8, BuildOptions::new()), folder.path().join("shards"));
    let info = db.write_shards(&shards, &ShardOptions::new(3)).unwrap();
    let mut bytes = std::fs::read(&info.files[1].path).unwrap();
    bytes[5 * db.info().page_size as usize + 9] ^= 1;
    std::fs::write(&info.files[1].path, bytes).unwrap();
    let problems = Shards::open(&shards).unwrap().check().unwrap().problems;
    assert!(matches!(&problems[..], [only] if only.contains("fragment-1.shard") && only.contains("page 5")));
}

#[test]
fn what_would_be_a_partial_answer_is_an_error() {
    let folder = tempfile::tempdir().unwrap();
    let (db, options) = (town(&folder.path().join("db"), 8, BuildOptions::new()), ShardOptions::new(3));
    let (first, second) = (folder.path().join("first"), folder.path().join("second"));
    let info = db.write_shards(&first, &options.clone().max_radius(Radius::metres(300.0))).unwrap();
    let other = db.write_shards(&second, &options).unwrap();
    let ask = |expr: &str| Request::from(Cover::new(expr));

    let shards = Shards::open(&first).unwrap();
    assert_refused(shards.query(&ask("near(nowhere, 1) and near(gym, 301)")), "past the 300");
    assert_refused(shards.query(&Nearest::new(Location::Vertex(0)).into()), "only cover");
    let bounded = shards.query_with(&ask("near(shop, 300)"), &Control::new().max_results(40_usize));
    assert!(matches!(bounded, Err(Error::Limit { .. })));
    drop(shards);

    let own = parts(&open_each(&info), &ask("near(gym, 300)"));
    let unite_with = |last: &Part| Part::unite([&own[0], &own[1], last].map(Part::clone));
    assert!(unite_with(&own[2]).is_ok());
    assert_refused(Part::unite([]), "no parts");
    assert_refused(Part::unite([own[0].clone(), own[2].clone()]), "fragment 1 is missing");
    assert_refused(unite_with(&own[1]), "twice");
    assert_refused(unite_with(&parts(&open_each(&other), &ask("near(gym, 300)"))[2]), "different builds");
    assert_refused(unite_with(&parts(&open_each(&info), &ask("near(gym, 200)"))[2]), "different requests");
    assert_refused(Part::from_bytes(&own[0].to_bytes()[..40]), "damaged");

    assert_refused(Shards::open(folder.path().join("db")), "not a shard");
    assert_refused(Database::open(&info.files[0].path), "shard");
    assert_refused(Shards::open(folder.path()), "not a folder of shards");
    assert_refused(db.write_shards(&first, &options), "different build");
    std::fs::copy(&info.files[0].path, &info.files[1].path).unwrap();
    assert_refused(Shards::open(&first), "holds fragment 0");
    std::fs::copy(&other.files[1].path, &info.files[1].path).unwrap();
    assert_refused(Shards::open(&first), "different builds");
    std::fs::remove_file(&info.files[1].path).unwrap();
    assert_refused(Shards::open(&first), "fragment-1.shard is missing");

    db.write_shards(&first, &ShardOptions::new(2).overwrite(true)).unwrap();
    assert_eq!((Shards::open(&first).unwrap().info().fragments, std::fs::read_dir(&first).unwrap().count()), (2, 3));
    for impossible in [ShardOptions::new(0), ShardOptions::new(65), ShardOptions::new(2).only(2_usize)] {
        assert!(matches!(db.write_shards(folder.path().join("none"), &impossible), Err(Error::InvalidInput { .. })));
    }
}
