//! Tests that put a simulated disk under the database: its read counts, and every way that a write can fail.

mod disk;

use std::sync::Arc;

use disk::{Disk, Fault};
use fastrand::Rng;
use wayside_storage::Device;

use crate::*;

const SIDE: i64 = 9;
const POWER_LOSSES: usize = 8;

fn place(number: i64, word: &str) -> Place {
    Place::new(format!("p{number}"), Location::Vertex(number * 7 % (SIDE * SIDE))).keywords(["shop", word])
}

fn builder(indexes: Indexes) -> Builder {
    let mut network = Network::new(Unit::Metres, Space::Degrees);
    for id in 0..SIDE * SIDE {
        network.add_vertex(id, Coordinate::new((id / SIDE) as f64 / 1000.0, (id % SIDE) as f64 / 1000.0)).unwrap();
        for other in [(id % SIDE > 0).then(|| id - 1), (id >= SIDE).then(|| id - SIDE)].into_iter().flatten() {
            network.add_road(Road::two_way(id, other, (100 + id * other % 17) as f64)).unwrap();
        }
    }
    let options = BuildOptions::new().page_size(1024).voronoi_threshold(4_usize).indexes(indexes);
    let mut builder = Builder::new(network, options).unwrap();
    (0..20).for_each(|number| builder.add_place(&place(number, "old")).unwrap());
    builder
}

fn open(device: Arc<dyn Device>, write: bool) -> Result<Database> {
    Database::on_device(device, &OpenOptions::new().write(write).pool(PoolSize::Pages(16)))
}

/// Adds places with a word of their own, and removes one.
fn commit(db: &Database, round: i64) -> Result<()> {
    let mut transaction = db.transaction()?;
    (0..8).try_for_each(|at| transaction.put(&place(100 + round * 5 + at, &format!("new{round}"))))?;
    transaction.delete(&format!("p{round}"))?;
    transaction.commit().map(drop)
}

type Contents = Vec<Found>;

/// What a sound database holds.
fn contents(device: Arc<dyn Device>) -> Contents {
    let db = open(device, false).unwrap();
    assert_eq!(db.check().unwrap().problems, [""; 0]);
    db.query(&Nearest::new(Location::Vertex(0)).words(["shop"]).k(1000).method(Method::KsCh)).unwrap().answer.results
}

/// The bytes and contents of the database after each of the first `rounds` commits.
fn history(rounds: i64) -> Vec<(Vec<u8>, Contents)> {
    let disk = Disk::new(None);
    builder(Indexes::default()).write_to(disk.draft()).unwrap();
    let db = open(disk.database(), true).unwrap();
    let state = |round: i64| {
        (round > 0).then(|| commit(&db, round - 1).unwrap());
        (disk.after_power_loss(&mut Rng::with_seed(0)).unwrap().to_vec(), contents(disk.database()))
    };
    (0..=rounds).map(state).collect()
}

/// Runs `work` on a disk that fails its first operation, then its second, and so on, and then on ever less full disks.
/// `verify` is told whether the work succeeded.
fn for_each_fault(database: Option<&[u8]>, work: impl Fn(&Disk) -> Result<()>, mut verify: impl FnMut(&Disk, bool)) {
    let size = database.map_or(0, <[u8]>::len) as u64;
    let kinds: [&dyn Fn(usize) -> Fault; 3] =
        [&Fault::Crash, &Fault::Once, &|step| Fault::Full(size + step as u64 * 1500)];
    for kind in kinds {
        for step in 0.. {
            let disk = Disk::new(database);
            disk.arm(kind(step));
            let outcome = work(&disk);
            assert_eq!(outcome.is_err(), disk.has_failed(), "{:?} gave {outcome:?}", kind(step));
            disk.arm(Fault::None);
            verify(&disk, outcome.is_ok());
            if outcome.is_ok() {
                break;
            }
        }
    }
}

#[test]
fn reported_reads_are_real_reads_and_opening_takes_few() {
    assert_reads_are_real(PoolSize::Pages(16));
    assert_reads_are_real(PoolSize::Percent(100.0));
}

fn assert_reads_are_real(pool: PoolSize) {
    let disk = Disk::new(None);
    builder(Indexes::all()).write_to(disk.draft()).unwrap();
    commit(&open(disk.database(), true).unwrap(), 0).unwrap();
    let before = disk.reads();
    let db = Database::on_device(disk.database(), &OpenOptions::new().pool(pool)).unwrap();
    assert!(disk.reads() - before <= 16 && db.info().pages > 64);

    let (from, to) = (Location::at(0.0012, 0.0035), Location::place("p3"));
    let requests: [Request; 8] = [
        Distance::new(from.clone(), to.clone()).into(),
        Route::new(from.clone(), to.clone()).geometry(true).into(),
        Route::new(from.clone(), to).via(["old", "new0"]).into(),
        Nearest::new(from.clone()).words(["shap~1"]).into(),
        Within::new(from.clone(), 500.0).words(["shop", "old"]).into(),
        Ranked::new(from.clone()).words(["shop", "new0"]).into(),
        Diverse::new(from, 900.0).words(["shop"]).k(4).into(),
        Cover::new("near(old, 150) and not near(new0, 100)").into(),
    ];
    for (request, &method) in
        requests.iter().flat_map(|request| request.methods().iter().map(move |method| (request, method)))
    {
        db.clear_pool();
        for is_cold in [true, false] {
            let before = disk.reads();
            let io = db.query(&request.clone().method(method)).unwrap().io;
            assert_eq!(io.reads, disk.reads() - before, "{method}");
            assert_eq!(io.reads, io.by_structure.iter().map(|structure| structure.reads).sum::<u64>());
            assert!(io.reads <= io.requests && (io.reads > 0 || !is_cold));
        }
    }
}

#[test]
fn a_commit_is_whole_or_absent_whatever_fails() {
    let (history, rng) = (history(5), &mut Rng::with_seed(1));
    // The first commit grows the file; the last reuses pages and rebuilds a word's index.
    for round in [0, 4] {
        let ((bytes, before), (_, after)) = (&history[round], &history[round + 1]);
        let work = |disk: &Disk| commit(&open(disk.database(), true)?, round as i64);
        for_each_fault(Some(bytes), work, |disk, returned| {
            let survivors = (0..POWER_LOSSES).map(|_| disk.after_power_loss(rng).unwrap() as Arc<dyn Device>);
            for found in survivors.chain([disk.database()]).map(contents) {
                assert!(found == *after || found == *before && !returned);
            }
        });
    }
}

#[test]
fn a_writer_goes_on_after_a_fault_or_refuses_to() {
    let (history, rng) = (history(4), &mut Rng::with_seed(2));
    for step in 0.. {
        let disk = Disk::new(Some(&history[2].0));
        let db = open(disk.database(), true).unwrap();
        disk.arm(Fault::Once(step));
        if commit(&db, 2).is_ok() {
            break;
        }
        if commit(&db, 2).is_err() {
            // The slot may be half written. A new writer mends it, and only then reuses pages.
            let db = open(disk.database(), true).unwrap();
            (db.snapshot().place("p2").unwrap().is_some()).then(|| commit(&db, 2).unwrap());
        }
        assert_eq!(contents(disk.after_power_loss(rng).unwrap()), history[3].1);
    }
}

#[test]
fn a_second_crash_during_recovery_loses_nothing() {
    let (history, rng) = (history(4), &mut Rng::with_seed(3));
    for torn in [1, 2] {
        let mut bytes = history[3].0.clone();
        bytes[torn * 1024 + 3] ^= 1;
        let db = open(Disk::new(Some(&bytes)).database(), false).unwrap();
        assert_eq!(db.check().unwrap().warnings.len(), 1);
        for_each_fault(
            Some(&bytes),
            |disk| commit(&open(disk.database(), true)?, 3),
            |disk, returned| {
                let found = contents(disk.after_power_loss(rng).unwrap());
                assert!(found == history[4].1 || found == history[3].1 && !returned);
            },
        );
    }
}

#[test]
fn an_import_leaves_the_old_file_or_the_whole_new_one() {
    let (history, rng) = (history(1), &mut Rng::with_seed(4));
    for old in [None, Some(&history[1])] {
        let work = |disk: &Disk| builder(Indexes::default()).write_to(disk.draft()).map(drop);
        for_each_fault(old.map(|(bytes, _)| &bytes[..]), work, |disk, returned| {
            for _ in 0..POWER_LOSSES {
                let found = disk.after_power_loss(rng).map(|device| contents(device));
                assert!(
                    found.as_ref() == Some(&history[0].1) || found.as_ref() == old.map(|(_, old)| old) && !returned
                );
            }
        });
    }
}

#[test]
fn a_compaction_keeps_the_contents_whatever_fails() {
    let (history, rng) = (history(2), &mut Rng::with_seed(5));
    let work = |disk: &Disk| {
        open(disk.database(), true)?.compact_into(&MaintenanceOptions::new(), |_| Ok(disk.draft())).map(drop)
    };
    for_each_fault(Some(&history[2].0), work, |disk, returned| {
        for _ in 0..POWER_LOSSES {
            let device = disk.after_power_loss(rng).unwrap();
            assert!(!returned || open(device.clone(), false).unwrap().info().pending_changes == 0);
            assert_eq!(contents(device), history[2].1);
        }
    });
}

#[test]
fn a_failed_commit_says_which_state_the_file_holds() {
    let history = history(1);
    let mut messages = std::collections::BTreeSet::new();
    for step in 0.. {
        let disk = Disk::new(Some(&history[0].0));
        let db = open(disk.database(), true).unwrap();
        disk.arm(Fault::Once(step));
        let Err(error) = commit(&db, 0) else { break };
        let message = error.to_string();
        let says_changed = message.contains("holds the changes");
        assert_eq!(contents(disk.database()), history[usize::from(says_changed)].1, "{message}");
        assert_eq!(db.snapshot().place("p0").unwrap().is_none(), says_changed, "{message}");
        if says_changed {
            // It must not rebuild the file from a state that it is unsure of.
            assert!(db.compact_into(&MaintenanceOptions::new(), |_| Ok(disk.draft())).is_err());
        }
        messages.insert(message);
    }
    for expected in ["a loss of power may undo them", "only the commit's spare copy failed", "does not hold"] {
        assert!(messages.iter().any(|message| message.contains(expected)), "{expected} is not in {messages:?}");
    }
}

#[test]
fn a_failed_import_or_compaction_says_when_the_new_file_is_in_place() {
    let history = history(1);
    let import = |disk: &Disk| builder(Indexes::default()).write_to(disk.draft());
    let compact =
        |disk: &Disk| open(disk.database(), true)?.compact_into(&MaintenanceOptions::new(), |_| Ok(disk.draft()));
    for work in [&import as &dyn Fn(&Disk) -> Result<Info>, &compact] {
        let mut times_in_place = 0;
        for step in 0.. {
            let disk = Disk::new(Some(&history[1].0));
            disk.arm(Fault::Once(step));
            let Err(error) = work(&disk) else { break };
            let is_new = open(disk.database(), false).unwrap().info().pending_changes == 0;
            assert_eq!(error.to_string().contains("the new file is in place"), is_new, "{error}");
            times_in_place += usize::from(is_new);
        }
        assert_eq!(times_in_place, 1);
    }
}
