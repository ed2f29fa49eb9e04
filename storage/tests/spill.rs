//! One test, since it measures the whole process.

use wayside_storage::{Budget, Error, SpillVec};

const MIB: u64 = 1 << 20;

#[test]
fn arrays_spill_and_lose_nothing() {
    they_behave_like_vectors_wherever_they_live();
    a_failed_folder_is_reported_and_loses_nothing();
    #[cfg(target_os = "linux")]
    resident_memory_keeps_to_the_limit();
}

fn they_behave_like_vectors_wherever_they_live() {
    let folder = tempfile::tempdir().unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    // No budget; a file at once; ordinary memory and then a file; ordinary memory throughout.
    for (limit, ends_in_file) in [(None, false), (Some(64), true), (Some(128), true), (Some(4096), false)] {
        let budget = limit.map(|limit| Budget::new(Some(limit * MIB), Some(folder.path())).unwrap());
        let _within = budget.as_ref().map(Budget::enter);
        let mut array = SpillVec::new();
        let mut model: Vec<(u64, u8)> = Vec::new();
        while model.len() < 400_000 {
            let item = (rng.u64(..), rng.u8(..4));
            let count = rng.usize(..30_000);
            match rng.u8(..7) {
                0 => assert_eq!(array.pop(), model.pop()),
                1 => {
                    array.push(item);
                    model.push(item);
                }
                2 => {
                    array.truncate(array.len().saturating_sub(count));
                    model.truncate(model.len().saturating_sub(count));
                }
                3 => {
                    array.resize(array.len() + count, item);
                    model.resize(model.len() + count, item);
                }
                4 => {
                    array.retain(|(number, _)| number % 64 != item.0 % 64);
                    model.retain(|(number, _)| number % 64 != item.0 % 64);
                }
                _ => {
                    // The first half has a known length, and the second has not.
                    let numbers = 0..count as u64;
                    let items = numbers.clone().chain(numbers.filter(|at| at % 3 > 0)).map(|at| (at, item.1));
                    array.extend(items.clone());
                    model.extend(items);
                }
            }
            assert!(array[..] == model[..]);
        }
        assert_eq!(array.is_in_file(), ends_in_file, "{limit:?}");
        array.dedup_by_key(|item| item.1);
        model.dedup_by_key(|item| item.1);
        assert!(array.clone()[..] == model[..]);
        #[cfg(unix)]
        assert_eq!(folder.path().read_dir().unwrap().count(), 0);
    }
}

fn a_failed_folder_is_reported_and_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().to_owned();
    let budget = Budget::new(Some(64 * MIB), Some(&path)).unwrap();
    let _within = budget.enter();
    folder.close().unwrap();
    budget.check().unwrap();
    let array: SpillVec<u64> = (0..MIB).collect();
    assert!(array.iter().copied().eq(0..MIB));
    assert!(matches!(Budget::check_current(), Err(Error::TempFolder(fault)) if fault.path == path));
}

#[cfg(target_os = "linux")]
fn resident_memory_keeps_to_the_limit() {
    const LIMIT: u64 = 256 * MIB;
    let status = |name: &str| -> u64 {
        let text = std::fs::read_to_string("/proc/self/status").unwrap();
        let line = text.lines().find(|line| line.starts_with(name)).unwrap();
        line.split_whitespace().nth(1).unwrap().parse::<u64>().unwrap() << 10
    };
    let before = status("VmRSS:");
    let budget = Budget::new(Some(LIMIT), None).unwrap();
    let _within = budget.enter();
    let numbers = || {
        let mut rng = fastrand::Rng::with_seed(1);
        (0..2 * LIMIT / 8).map(move |_| rng.u64(..))
    };
    let array: SpillVec<u64> = numbers().collect();
    assert!(array.iter().copied().eq(numbers()));
    assert!(status("VmHWM:") < before + LIMIT, "{} MiB", status("VmHWM:") / MIB);
}
