//! Pages with valid checksums and wrong contents.

use std::path::Path;

use fastrand::Rng;
use wayside::*;
use wayside_storage::seal;

use super::{npd_only, town};

const PAGE: usize = 1024;

fn write_changed(path: &Path, sound: &[u8], at: usize, change: u8) {
    let mut bytes = sound.to_vec();
    bytes[at] ^= change;
    seal((at / PAGE) as u32, &mut bytes[at / PAGE * PAGE..][..PAGE]);
    std::fs::write(path, bytes).unwrap();
}

#[test]
fn check_finds_wrong_boundaries_portals_and_costs() {
    let (folder, options) =
        (tempfile::tempdir().unwrap(), BuildOptions::new().indexes(npd_only()).page_size(PAGE as _));
    let path = folder.path().join("db");
    let db = town(&path, 4, options.npd_fragments(2));
    assert_eq!(db.check().unwrap().problems, [""; 0]);
    let structures = db.info().structures;
    let first: u64 = structures.iter().take_while(|own| own.name != "npd").map(|own| own.pages).sum();
    let pages = structures.iter().find(|own| own.name == "npd").unwrap().pages;
    drop(db);

    let (sound, mut problems) = (std::fs::read(&path).unwrap(), String::new());
    for at in (first as usize * PAGE..(first + pages) as usize * PAGE).filter(|&at| sound[at] != 0) {
        write_changed(&path, &sound, at, 1);
        problems.extend(Database::open(&path).unwrap().check().unwrap().problems);
    }
    for cause in ["leave a gap", "wrong portals", "wrong cost"] {
        assert!(problems.contains(cause), "{cause}");
    }
}

#[test]
fn a_shard_with_wrong_contents_causes_no_panic() {
    let (folder, rng) = (tempfile::tempdir().unwrap(), &mut Rng::with_seed(1));
    let db = town(&folder.path().join("db"), 8, BuildOptions::new().page_size(PAGE as _));
    let info = db.write_shards(folder.path().join("shards"), &ShardOptions::new(3).only(1_usize)).unwrap();
    let (path, mut refused) = (&info.files[0].path, 0);
    let sound = std::fs::read(path).unwrap();
    let used: Vec<usize> = (0..sound.len()).filter(|&at| sound[at] != 0).collect();
    let expr = "near(shop, 150) and not near(gym~1, 450) or from(50.001,0.002, 650) or near(\"shop gym\", 1)";
    let request = Request::from(Cover::new(expr).geometry(true));
    for _ in 0..1500 {
        write_changed(path, &sound, used[rng.usize(..used.len())], [1, 0x80, rng.u8(1..)][rng.usize(..3)]);
        refused += u32::from(Shards::open(path).and_then(|shard| shard.query(&request)).is_err());
    }
    assert!(refused > 100, "only {refused} changes were noticed");
}
