use std::collections::BTreeMap;
use std::sync::Arc;

use wayside_storage::*;

const OWNER: Owner = Owner(1);

fn page_size() -> PageSize {
    PageSize::new(1024).unwrap()
}

fn file(write: impl FnOnce(&mut StructureWriter<'_, '_>) -> Result<()>) -> Arc<MemoryDevice> {
    let device = Arc::new(MemoryDevice::default());
    let mut writer = FileWriter::new(&*device, page_size(), Interrupt::default());
    writer.structure("test", 1, write).unwrap();
    writer.finish(&[]).unwrap();
    device
}

fn open(device: Arc<MemoryDevice>, pool: usize) -> Snapshot {
    Store::open(device, |_, _| pool).unwrap()
}

fn parts(snapshot: &Snapshot) -> Parts<'_> {
    snapshot.structure("test", 1, OWNER).unwrap().unwrap()
}

fn reader(snapshot: &Snapshot) -> Reader<'_> {
    Reader::new(snapshot, Interrupt::default())
}

fn query_reader(snapshot: &Snapshot) -> Reader<'_> {
    let mut reader = reader(snapshot);
    reader.use_lasting_table();
    reader
}

fn random_bytes(rng: &mut fastrand::Rng, most: usize) -> Vec<u8> {
    (0..rng.usize(..=most)).map(|_| rng.u8(..4)).collect()
}

fn entries(tree: Tree, snapshot: &Snapshot, start: &[u8]) -> BTreeMap<Vec<u8>, Vec<u8>> {
    let mut found = BTreeMap::new();
    let mut keep = |key: &[u8], value: Cursor<'_>| Ok(found.insert(key.to_vec(), value.rest().to_vec()).is_none());
    tree.scan(&query_reader(snapshot), start, &mut keep).unwrap();
    found
}

#[test]
fn packed_records_come_back_whatever_their_size() {
    for (seed, longest) in [(1, 0), (2, 30), (3, 1100), (4, 5000)] {
        let mut rng = fastrand::Rng::with_seed(seed);
        let records: Vec<_> = (0..700).map(|_| random_bytes(&mut rng, longest)).collect();
        let mut offsets = Vec::new();
        let device = file(|out| {
            out.table(|table| records.iter().try_for_each(|record| table.push(record).map(drop)))?;
            offsets = out.extent(|extent| records.iter().map(|record| extent.push(record)).collect())?;
            out.array(offsets.iter().copied())?;
            out.listed_table(|table| records.iter().try_for_each(|record| table.push(record).map(drop)))
        });
        let snapshot = open(device, 2);
        let (mut parts, reader) = (parts(&snapshot), reader(&snapshot));
        let (table, extent, array) = (parts.table().unwrap(), parts.extent().unwrap(), parts.array::<u64>().unwrap());
        let listed = parts.table().unwrap();
        let mut held = None;
        for (number, record) in (0..).zip(&records) {
            assert_eq!(*listed.get(&reader, number).unwrap(), **record);
            assert_eq!(*table.get(&reader, number).unwrap(), **record);
            let page = table.page_with(&reader, number).unwrap();
            assert_eq!(page.record(number).unwrap().rest(), record);
            assert_eq!(page.record(page.first()).unwrap().rest(), records[page.first() as usize]);
            assert_eq!(*table.get_near(&reader, &mut held, number).unwrap(), **record);
            assert_eq!(*extent.read(&reader, array.get(&reader, number).unwrap(), record.len()).unwrap(), **record);
        }
        let mut seen = Vec::new();
        array.for_each(&reader, 100..600, |_, offset| seen.push(offset)).unwrap();
        assert_eq!(seen, offsets[100..600]);
        assert!(
            table.get(&reader, 700).is_err() && listed.get(&reader, 700).is_err() && array.get(&reader, 700).is_err()
        );
    }
}

#[test]
fn a_bulk_loaded_tree_equals_a_btreemap() {
    let mut rng = fastrand::Rng::with_seed(5);
    let model: BTreeMap<_, _> = (0..5000).map(|_| (random_bytes(&mut rng, 40), random_bytes(&mut rng, 60))).collect();
    let snapshot = open(file(|out| out.tree(&model)), 4);
    let (tree, reader) = (parts(&snapshot).tree().unwrap(), reader(&snapshot));
    tree.check(&reader).unwrap();
    assert_eq!(entries(tree, &snapshot, &[]), model);
    for _ in 0..500 {
        let key = random_bytes(&mut rng, 6);
        let floor = tree.floor(&reader, &key).unwrap().map(|(key, _)| key.to_vec());
        assert_eq!(floor.as_ref(), model.range(..=key).next_back().map(|(key, _)| key));
    }
}

#[test]
fn commits_equal_a_btreemap_and_leave_old_snapshots_alone() {
    for seed in 0..6 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let device = file(|_| Ok(()));
        let mut writer = Writer::new(open(device.clone(), 8)).unwrap();
        let mut model = BTreeMap::new();
        let mut kept = Vec::new();
        for round in 0..80 {
            let mut batch = Batch::new(page_size());
            let shrinking = round % 40 > 22;
            for _ in 0..rng.usize(..150) {
                let key = random_bytes(&mut rng, [7, 255][seed as usize % 2]);
                if shrinking || rng.u8(..4) == 0 {
                    let key = model.range(key.clone()..).next().map_or(key, |(key, _)| Vec::clone(key));
                    model.remove(&key);
                    batch.delete(key);
                } else {
                    let value = random_bytes(&mut rng, [20, 750][seed as usize / 3]);
                    model.insert(key.clone(), value.clone());
                    batch.put(key, value);
                }
            }
            writer.commit(batch, Vec::new()).unwrap();
            let (snapshot, start) = (writer.current().clone(), random_bytes(&mut rng, 3));
            let tree = snapshot.changes(OWNER);
            tree.check(&reader(&snapshot)).unwrap();
            assert_eq!(entries(tree, &snapshot, &start), model.clone().split_off(&start));
            assert_eq!(tree.get(&reader(&snapshot), &start).unwrap().as_deref(), model.get(&start).map(Vec::as_slice));
            kept.extend((round % 30 == 10).then(|| (snapshot, model.clone())));
        }
        kept.push((open(device, 8), model));
        for (snapshot, model) in kept {
            assert_eq!(entries(snapshot.changes(OWNER), &snapshot, &[]), model);
        }
    }
}

#[test]
fn long_values_are_replaced_whole_and_their_pages_reused() {
    let device = file(|_| Ok(()));
    let mut sizes = Vec::new();
    for (round, len) in [9000, 0, 758, 10, 1516].into_iter().cycle().take(40).enumerate() {
        let mut writer = Writer::new(open(device.clone(), 8)).unwrap();
        let (mut batch, value) = (Batch::new(page_size()), vec![round as u8; len]);
        batch.delete_prefix(&writer.current().changes(OWNER), &reader(writer.current()), b"key").unwrap();
        batch.put_long(b"key", &value);
        writer.commit(batch, Vec::new()).unwrap();
        let snapshot = writer.current();
        assert_eq!(*snapshot.changes(OWNER).get_long(&reader(snapshot), b"key").unwrap().unwrap(), *value);
        sizes.push(snapshot.page_count());
    }
    assert_eq!(sizes[9], sizes[39]);
}

#[test]
fn the_pool_is_exact_lru_across_readers() {
    let device = file(|out| out.array(0..255 * 200_u32));
    for capacity in [1, 2, 16, 100, 190, 1000] {
        let snapshot = Store::open_read_only(device.clone(), |_, _| capacity).unwrap();
        let mut rng = fastrand::Rng::with_seed(capacity as u64);
        let mut model: Vec<u32> = Vec::new();
        for _ in 0..200 {
            let (mut reader, mut expected) = (reader(&snapshot), Count::default());
            if rng.u8(..3) > 0 {
                reader.use_lasting_table();
            }
            let most = [10, 2000][rng.usize(..2)];
            for _ in 0..rng.usize(1..most) {
                let spread = rng.u32(1..=200);
                let page = 3 + rng.u32(..spread);
                reader.page(OWNER, page).unwrap();
                expected.requests += 1;
                expected.reads += u64::from(!model.contains(&page));
                model.retain(|&other| other != page);
                model.insert(0, page);
                model.truncate(capacity);
            }
            assert_eq!(reader.counts().collect::<Vec<_>>(), [(OWNER, expected)]);
        }
    }
}

#[test]
fn threads_never_see_what_a_reused_page_held_before() {
    for capacity in [3, 1000] {
        let mut writer = Writer::new(open(file(|_| Ok(())), capacity)).unwrap();
        let latest = std::sync::Mutex::new(Some((0_u8, writer.current().clone())));
        let read_until_done = || {
            while let Some((round, snapshot)) = { latest.lock().unwrap().clone() } {
                let found = entries(snapshot.changes(OWNER), &snapshot, &[]);
                assert_eq!(found.len(), if round == 0 { 0 } else { 40 });
                assert!(found.values().all(|value| *value == [round; 100]));
                std::thread::yield_now();
            }
        };
        std::thread::scope(|scope| {
            for _ in 0..3 {
                scope.spawn(read_until_done);
            }
            for round in 1..=200 {
                let mut batch = Batch::new(page_size());
                (0..40).for_each(|key| batch.put(vec![key], vec![round; 100]));
                writer.commit(batch, Vec::new()).unwrap();
                *latest.lock().unwrap() = Some((round, writer.current().clone()));
                std::thread::yield_now();
            }
            *latest.lock().unwrap() = None;
        });
    }
}

#[test]
fn a_table_that_has_missed_thousands_of_evictions_starts_afresh() {
    let snapshot = open(file(|out| out.array(0..255 * 5000_u32)), 5000);
    for _ in 0..2 {
        let reader = query_reader(&snapshot);
        for page in 3..5003 {
            reader.page(OWNER, page).unwrap();
        }
        assert_eq!(reader.counts().collect::<Vec<_>>(), [(OWNER, Count { requests: 5000, reads: 5000 })]);
        snapshot.store().clear();
    }
}

#[test]
fn foreign_newer_cut_and_moved_pages_are_told_apart() {
    let good = file(|out| out.array(0..1000_u32)).to_vec();
    let open = |bytes: Vec<u8>| Store::open(Arc::new(MemoryDevice::new(bytes)), |_, _| 4);
    assert!(matches!(open(Vec::new()), Err(Error::Foreign)));
    assert!(matches!(open(b"id,name\n1,cafe\n".repeat(500)), Err(Error::Foreign)));
    for len in [10, 2000, good.len() - 1] {
        assert!(matches!(open(good[..len].to_vec()), Err(Error::Truncated { .. })));
    }
    let mut newer = good.clone();
    newer[8] = 2;
    assert!(matches!(open(newer), Err(Error::Newer { part: "format", found: 2, supported: 1 })));
    let mut moved = good;
    moved.copy_within(3 * 1024..4 * 1024, 4 * 1024);
    let snapshot = open(moved).unwrap();
    assert!(matches!(reader(&snapshot).page(OWNER, 4), Err(Error::Damaged { page: 4, .. })));
}

#[test]
fn numbers_of_every_width_come_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    for greatest in [0, 255, 256, 1 << 23, 1 << 33, 1 << 55, u64::MAX] {
        let written: Vec<u64> = (0..2500).map(|_| rng.u64(..=greatest)).chain([greatest]).collect();
        let snapshot = open(file(|out| out.numbers(greatest, written.iter().copied())), 2);
        let numbers = parts(&snapshot).numbers().unwrap();
        let reader = reader(&snapshot);
        let indexes: Vec<u32> = (0..numbers.len()).collect();
        let mut gathered = Vec::new();
        numbers.gather(&reader, &indexes, |number| gathered.push(number)).unwrap();
        assert_eq!(gathered, written);
        assert!(indexes.iter().all(|&index| numbers.get(&reader, index).unwrap() == written[index as usize]));
        assert!(numbers.get(&reader, numbers.len()).is_err());
    }
}

#[test]
fn a_tree_with_its_root_in_the_catalog_agrees_with_a_map_at_any_height() {
    let mut rng = fastrand::Rng::with_seed(1);
    for count in [0, 1, 300, 5000] {
        let model: BTreeMap<_, _> =
            (0..count).map(|_| (random_bytes(&mut rng, 12), random_bytes(&mut rng, 90))).collect();
        let snapshot = open(file(|out| out.listed_tree(&model)), 2);
        let tree = parts(&snapshot).listed_tree().unwrap();
        let reader = reader(&snapshot);
        tree.check(&reader).unwrap();
        for _ in 0..200 {
            let key = random_bytes(&mut rng, 6);
            assert_eq!(tree.get(&reader, &key).unwrap().map(|value| value.to_vec()).as_ref(), model.get(&key));
            let floor = tree.floor(&reader, &key).unwrap().map(|(key, _)| key.to_vec());
            assert_eq!(floor.as_ref(), model.range(..=key.clone()).next_back().map(|(key, _)| key));
            let mut scanned = Vec::new();
            let keep = |found: &[u8], _: Cursor<'_>| {
                scanned.push(found.to_vec());
                Ok(())
            };
            tree.scan_while(&reader, &key, |found| found.starts_with(&key), keep).unwrap();
            assert!(scanned.iter().eq(model.keys().filter(|found| found.starts_with(&key))));
        }
    }
}
