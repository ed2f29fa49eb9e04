//! Transactions, compaction, snapshots and locks.

use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use wayside::*;
use wayside_tests::{Case, FIRST_TURN_SEED, World, for_each_case};

fn writable(case: Case) -> (Database, World, tempfile::TempDir) {
    let (path, Case { db, world, folder, .. }) = (case.path(), case);
    drop(db);
    (Database::open_with(path, &OpenOptions::new().write(true)).unwrap(), world, folder)
}

fn ids_with(snapshot: &Snapshot, from: &Location, word: &str) -> Vec<String> {
    let found = snapshot.query(&Nearest::new(from.clone()).words([word]).k(10_000)).unwrap();
    found.answer.results.into_iter().map(|found| found.id).collect()
}

#[test]
fn every_world_passes_check_and_keeps_its_places() {
    for_each_case(300..340, Indexes::all(), |case, _| {
        let (report, info) = (case.db.check().unwrap(), case.db.info());
        assert_eq!((report.problems, report.warnings), (Vec::new(), Vec::new()));
        assert_eq!(info.structures.iter().map(|structure| structure.pages).sum::<u64>(), info.pages);
        assert_eq!(info.places, case.world.places.len() as u64);
        for place in &case.world.places {
            assert_eq!(case.db.snapshot().place(&place.id).unwrap().unwrap().keywords, place.to_place().keywords);
        }
    });
}

#[test]
fn compaction_gives_the_bytes_of_a_fresh_import_on_any_number_of_threads() {
    for seed in (340..364).chain(FIRST_TURN_SEED..FIRST_TURN_SEED + 10) {
        let case = Case::new(seed, Indexes::all()).changed(&mut fastrand::Rng::with_seed(seed));
        let (path, options) = (case.path(), case.options.clone());
        let (db, world, folder) = writable(case);
        assert_eq!(db.compact().unwrap().pending_changes, 0);
        let fresh = folder.path().join("fresh.wayside");
        world.builder(options.threads(1 + seed as usize % 4)).unwrap().write(&fresh).unwrap();
        assert!(std::fs::read(fresh).unwrap() == std::fs::read(path).unwrap(), "seed {seed}");
        assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}

#[test]
fn a_failed_call_or_a_rollback_changes_nothing() {
    let (db, world, _folder) = writable(Case::new(15, Indexes::default()));
    let (here, known) = (Location::Vertex(world.vertices[0].0), &world.places[0].id);
    let mut transaction = db.transaction().unwrap();
    let kinds = [
        transaction.insert(&Place::new(known, here.clone())),
        transaction.delete("nobody"),
        transaction.put(&Place::new(known, Location::Vertex(-999))),
        transaction.move_place(known, &Location::at(1.0, 2.0)),
        transaction.add_word(known, " "),
        transaction.add_word(known, &"x".repeat(limits::WORD_BYTES + 1)),
        transaction.put(&Place::new("", here.clone())),
    ];
    let expected = [
        "duplicate_place",
        "unknown_place",
        "unknown_vertex",
        "no_road_nearby",
        "invalid_input",
        "limit",
        "invalid_input",
    ];
    assert_eq!(kinds.map(|outcome| outcome.unwrap_err().kind()), expected);
    assert_eq!(transaction.commit().unwrap().pages_written, 0);

    let mut transaction = db.transaction().unwrap();
    transaction.put(&Place::new("new", here.clone()).keywords(["zebra"])).unwrap();
    transaction.roll_back();
    assert_eq!((db.info().pending_changes, ids_with(&db.snapshot(), &here, "zebra").len()), (0, 0));
}

#[test]
fn a_transaction_sees_its_own_changes_and_keeps_long_places_whole() {
    let (db, world, _folder) = writable(Case::new(15, Indexes::default()));
    let here = Location::Vertex(world.vertices[3].0);
    let long = Place::new("a", here.clone()).name("Zebra").attribute("notes", "é".repeat(9000));
    let mut transaction = db.transaction().unwrap();
    transaction.insert(&long).unwrap();
    transaction.insert(&Place::new("b", Location::place("a")).keywords(["zebra"])).unwrap();
    transaction.insert(&Place::new("c", here.clone()).keywords(["zebra"])).unwrap();
    transaction.delete("c").unwrap();
    transaction.commit().unwrap();
    for _ in 0..2 {
        assert_eq!(ids_with(&db.snapshot(), &here, "zebra"), ["a", "b"]);
        assert_eq!(db.snapshot().place("a").unwrap(), Some(long.clone()));
        db.compact().unwrap();
    }
}

#[test]
fn steady_churn_does_not_grow_the_file() {
    let (db, mut world, _folder) = writable(Case::new(23, Indexes::default()));
    let (rng, mut pages) = (&mut fastrand::Rng::with_seed(1), Vec::new());
    for round in 0..300 {
        let mut transaction = db.transaction().unwrap();
        for id in 0..5 {
            let mut place = world.random_place(rng).to_place().name(format!("fleeting{round}"));
            place.id = format!("churn{id}");
            transaction.put(&place).unwrap();
        }
        transaction.commit().unwrap();
        pages.push(db.info().structures.last().unwrap().pages);
    }
    assert!(pages[299] <= pages[149] + pages[149] / 8, "{pages:?}");
    assert_eq!(db.check().unwrap().problems, [""; 0]);
}

#[test]
fn readers_keep_a_consistent_snapshot_beside_a_writer() {
    fn shared<T: Send + Sync>(value: T) -> T {
        value
    }
    let case = Case::new(31, Indexes::default());
    let (path, Case { db, world, folder: _folder, .. }) = (case.path(), case);
    drop(db);
    let db = shared(Database::open_with(path, &OpenOptions::new().write(true).pool(PoolSize::Pages(16))).unwrap());
    let (here, is_done) = (Location::Vertex(world.vertices[0].0), AtomicBool::new(false));
    let replace = |round: usize| {
        let mut transaction = db.transaction().unwrap();
        for twin in ["a", "b"] {
            transaction.put(&Place::new(format!("{twin}{round}"), here.clone()).keywords(["twin"])).unwrap();
            round.checked_sub(1).inspect(|last| transaction.delete(&format!("{twin}{last}")).unwrap());
        }
        transaction.commit().unwrap();
    };
    replace(0);
    let first = shared(db.snapshot());
    std::thread::scope(|threads| {
        for _ in 0..2 {
            threads.spawn(|| {
                while !is_done.load(Ordering::Relaxed) {
                    let snapshot = db.snapshot();
                    let twins = ids_with(&snapshot, &here, "twin");
                    assert!(twins.len() == 2 && twins[0][1..] == twins[1][1..], "{twins:?}");
                    std::thread::sleep(Duration::from_millis(1));
                    assert_eq!(ids_with(&snapshot, &here, "twin"), twins);
                }
            });
        }
        (1..40).for_each(replace);
        db.compact().unwrap();
        (40..80).for_each(replace);
        is_done.store(true, Ordering::Relaxed);
    });
    assert_eq!(ids_with(&first, &here, "twin"), ["a0", "b0"]);
    assert_eq!(ids_with(&db.snapshot(), &here, "twin"), ["a79", "b79"]);
}

#[test]
fn a_file_has_one_writer_or_many_readers() {
    let case = Case::new(2, Indexes::default());
    let (path, write) = (case.path(), OpenOptions::new().write(true));
    assert!(Database::open(&path).is_ok());
    assert_eq!(case.db.transaction().unwrap_err().kind(), "read_only");
    assert_eq!(Database::open_with(&path, &write).unwrap_err().kind(), "locked");

    let (writer, world, _folder) = writable(case);
    writer.compact().unwrap();
    assert_eq!(Database::open(&path).unwrap_err().kind(), "locked");
    let replacing = world.builder(BuildOptions::new().overwrite(true)).unwrap().write(&path);
    assert_eq!(replacing.unwrap_err().kind(), "locked");
    std::thread::scope(|threads| {
        let waiting = threads.spawn(|| Database::open_with(&path, &write.clone().wait(Duration::from_secs(60))));
        std::thread::sleep(Duration::from_millis(30));
        drop(writer);
        assert!(waiting.join().unwrap().is_ok());
    });
}

#[test]
fn a_thread_is_not_left_to_wait_for_its_own_transaction() {
    let case = wayside_tests::Case::new(1, Indexes::default());
    let copy = case.folder.path().join("copy.wayside");
    std::fs::copy(case.path(), &copy).unwrap();
    let db = Database::open_with(&copy, &OpenOptions::new().write(true)).unwrap();
    let open = db.transaction().unwrap();
    assert!(db.transaction().unwrap_err().to_string().contains("already has a transaction"));
    assert_eq!(db.compact().unwrap_err().kind(), "invalid_request");
    drop(open);
    assert_eq!(db.transaction().unwrap().commit().unwrap().pages_written, 0);
}
