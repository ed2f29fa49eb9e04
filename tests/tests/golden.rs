//! Files and JSON of every released format keep working. Never change a golden file to make this pass.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};
use wayside::*;

const FOLDERS: [&str; 3] = ["format-1", "format-1-revised", "format-1-hubs"];

fn golden(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("golden").join(name)
}

/// Every recorded field must still be there with its value. New fields may join them.
fn holds(recorded: &Value, found: &Value) -> bool {
    match (recorded, found) {
        (Value::Object(recorded), Value::Object(found)) => recorded.iter().all(|(name, value)| {
            // These describe the work done, or are for people, so only their kind is promised.
            let may_vary = [
                "micros",
                "requests",
                "reads",
                "by_structure",
                "method",
                "why",
                "counters",
                "adjacency_pages",
                "message",
            ];
            found.get(name).is_some_and(|own| match may_vary.contains(&name.as_str()) {
                true => std::mem::discriminant(value) == std::mem::discriminant(own),
                false => holds(value, own),
            })
        }),
        (Value::Array(recorded), Value::Array(found)) => {
            recorded.len() == found.len() && recorded.iter().zip(found).all(|(recorded, found)| holds(recorded, found))
        }
        (Value::Number(a), Value::Number(b)) => (a.as_f64().unwrap() - b.as_f64().unwrap()).abs() < 1e-9,
        _ => recorded == found,
    }
}

/// The exact methods that a file has the indexes for.
fn exact_methods(db: &Database) -> impl Fn(Method) -> bool + use<> {
    let has_hubs = db.info().indexes.contains(&Index::Hubs);
    move |method| match method {
        Method::Lmp1 | Method::Lmp2 | Method::Gmp => false,
        Method::Hubs => has_hubs,
        _ => true,
    }
}

/// Asks each recorded request as it was written, and by each method that `is_tried`.
fn replay(name: &str, is_tried: impl Fn(Method) -> bool, answer: impl Fn(&Request) -> Result<Response>) {
    for line in std::fs::read_to_string(golden(name)).unwrap().lines() {
        let recorded: Value = serde_json::from_str(line).unwrap();
        let request = Request::from_json(&recorded["request"].to_string()).unwrap();
        let forced =
            request.methods().iter().filter(|&&method| is_tried(method)).map(|&method| request.clone().method(method));
        for request in forced.chain([request.clone()]) {
            let found = answer(&request).map_or_else(|cause| json!({"error": cause}), |response| json!(response));
            assert!(
                holds(&recorded["response"], &found),
                "{request:?}\nrecorded {}\nfound {found}",
                recorded["response"]
            );
        }
    }
}

#[test]
fn golden_databases_give_their_recorded_answers_and_can_be_changed() {
    for name in FOLDERS.iter().flat_map(|folder| [format!("{folder}/fresh"), format!("{folder}/pending")]) {
        let (folder, answers) = (tempfile::tempdir().unwrap(), format!("{name}.jsonl"));
        let copy = folder.path().join("copy.wayside");
        std::fs::write(&copy, std::fs::read(golden(&format!("{name}.wayside"))).unwrap()).unwrap();
        for options in [OpenOptions::new().mmap(true), OpenOptions::new().write(true)] {
            let db = Database::open_with(&copy, &options).unwrap();
            assert_eq!(db.check().unwrap().problems, [""; 0]);
            replay(&answers, exact_methods(&db), |request| db.query(request));
        }
        let db = Database::open_with(&copy, &OpenOptions::new().write(true)).unwrap();
        let mut transaction = db.transaction().unwrap();
        transaction.add_word("p1", "later").unwrap();
        transaction.commit().unwrap();
        let mut transaction = db.transaction().unwrap();
        transaction.drop_word("p1", "later").unwrap();
        transaction.commit().unwrap();
        replay(&answers, exact_methods(&db), |request| db.query(request));
        assert!(db.compact().unwrap().indexes.contains(&Index::Hubs));
        assert_eq!(db.check().unwrap().problems, [""; 0]);
        replay(&answers, exact_methods(&db), |request| db.query(request));
    }
}

#[test]
fn golden_shards_give_their_recorded_answers() {
    for folder in FOLDERS {
        let shards = Shards::open(golden(&format!("{folder}/shards"))).unwrap();
        replay(&format!("{folder}/shards.jsonl"), |_| false, |request| shards.query(request));
    }
}

#[test]
fn the_golden_files_hold_every_structure() {
    let infos = FOLDERS.map(|folder| Database::open(golden(&format!("{folder}/pending.wayside"))).unwrap().info());
    // These two live in the catalog, and the golden shards hold the second.
    for structure in wayside_index::Structure::ALL.iter().filter(|own| !["network", "shard"].contains(&own.name())) {
        let mut stored = infos.iter().flat_map(|info| &info.structures);
        assert!(stored.any(|own| own.name == structure.name() && own.pages > 0), "{structure:?}");
    }
}

#[test]
fn a_changed_value_or_a_lost_field_is_noticed() {
    let recorded = json!({"results": [{"id": "a", "cost": 1.0}], "micros": 3.0});
    assert!(holds(&recorded, &json!({"results": [{"id": "a", "cost": 1, "new": true}], "micros": 9.0})));
    assert!(!holds(&recorded, &json!({"results": [{"id": "a", "cost": 2.0}], "micros": 3.0})));
    assert!(!holds(&recorded, &json!({"results": [{"id": "a", "cost": 1.0}]})));
}

#[test]
fn a_newer_structure_is_refused_by_name_and_an_unknown_one_is_only_read_past() {
    let open = |name: &[u8], options: OpenOptions| {
        let mut bytes = std::fs::read(golden("format-1/fresh.wayside")).unwrap();
        let at = bytes.windows(8).rposition(|window| window == b"\x06labels\x01").unwrap();
        bytes[at + 1..at + 8].copy_from_slice(name);
        wayside_storage::seal((at / 1024) as u32, &mut bytes[at / 1024 * 1024..][..1024]);
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), bytes).unwrap();
        Database::open_with(file.path(), &options)
    };
    assert!(open(b"labels\x63", OpenOptions::new()).unwrap_err().to_string().contains("labels version 99"));
    let db = open(b"future\x01", OpenOptions::new()).unwrap();
    replay("format-1/fresh.jsonl", |_| false, |request| db.query(request));
    assert_eq!(open(b"future\x01", OpenOptions::new().write(true)).unwrap_err().kind(), "newer_format");
}

#[test]
fn the_first_files_gain_interpreted_words_conditions_and_gaps() {
    let db = Database::open(golden("format-1/pending.wayside")).unwrap();
    let request = Nearest::new(Location::at(50.0042, 8.0061));
    let plain = db.query(&request.clone().words(["pharmacy"])).unwrap().answer.results;
    assert_eq!(db.query(&request.clone().words(["chemists"]).interpret(true)).unwrap().answer.results, plain);
    // The streets are about 100 m apart.
    assert!(plain.iter().all(|found| found.gap.is_some_and(|gap| gap > 0.0 && gap < 60.0)), "{plain:?}");
    let response = db.query(&request.condition("phone = 18 or has fax")).unwrap();
    assert_eq!((response.answer.results.len(), &response.answer.results[0].id[..]), (1, "p18"));
    assert!(matches!(&response.notes[..], [note] if note.contains("fax")));

    let shards = Shards::open(golden("format-1/shards")).unwrap();
    let cover = Cover::new("near(harbour, 120m)");
    let interpreted = shards.query(&cover.clone().interpret(true).into()).unwrap();
    assert_eq!(interpreted.answer, shards.query(&cover.into()).unwrap().answer);
    assert!(interpreted.notes[0].contains("as written"));
}
