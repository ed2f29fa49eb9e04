//! Damaged files, hostile text, and a writer that is killed.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::time::Duration;

use fastrand::Rng;
use wayside::*;
use wayside_tests::fuzz::{self, SPECIMENS, Specimen};
use wayside_tests::{Case, World};

/// `WAYSIDE_FUZZ_ROUNDS` multiplies the seeded runs, for a longer search.
fn rounds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("WAYSIDE_FUZZ_ROUNDS").map_or(1, |times| times.parse().unwrap())
}

/// Whether `check` finds the file sound. Every query must give the right answer or say that the file is damaged.
fn is_sound_and_never_wrong(specimen: &Specimen, bytes: &[u8], answers: &[Answer], mmap: bool) -> bool {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(file.path(), bytes).unwrap();
    let db = match Database::open_with(file.path(), &OpenOptions::new().mmap(mmap)) {
        Ok(db) => db,
        Err(cause) => {
            assert!(["damaged", "truncated", "not_a_database", "newer_format"].contains(&cause.kind()), "{cause}");
            return false;
        }
    };
    let is_sound = db.check().unwrap().problems.is_empty();
    for (request, right) in specimen.requests.iter().zip(answers) {
        match db.query(request) {
            Ok(response) => assert_eq!(response.answer, *right),
            Err(cause) => assert!(cause.kind() == "damaged" && !is_sound, "{cause}"),
        }
    }
    is_sound
}

#[test]
fn a_flipped_bit_or_a_cut_tail_never_gives_a_wrong_answer() {
    let (specimen, rng) = (&SPECIMENS[0], &mut Rng::with_seed(1));
    let answers: Vec<_> =
        specimen.requests.iter().map(|request| specimen.db().query(request).unwrap().answer).collect();
    let (pages, mut noticed) = (specimen.bytes.len() / specimen.page_size, 0);
    for page in 0..pages {
        let mut bytes = specimen.bytes.clone();
        bytes[page * specimen.page_size + rng.usize(..specimen.page_size)] ^= 1 << rng.u8(..8);
        noticed += u64::from(!is_sound_and_never_wrong(specimen, &bytes, &answers, page % 2 == 0));
        assert!(!is_sound_and_never_wrong(
            specimen,
            &specimen.bytes[..rng.usize(..bytes.len())],
            &answers,
            page % 2 == 0
        ));
    }
    // Either commit slot stands in for the other; every other page in use must be missed.
    assert_eq!(noticed, specimen.db().check().unwrap().pages_checked - 2);
}

#[test]
fn check_names_each_structure_whose_contents_are_wrong() {
    let specimen = &SPECIMENS[0];
    let mut first = 0;
    for structure in specimen.db().info().structures {
        let pages = first..first + structure.pages as usize;
        first = pages.end;
        if pages.is_empty() || ["header", "catalog", "vertices"].contains(&structure.name.as_str()) {
            continue;
        }
        let mut bytes = specimen.bytes.clone();
        for number in pages {
            let page = &mut bytes[number * specimen.page_size..][..specimen.page_size];
            page[12..].iter_mut().for_each(|byte| *byte ^= 0x11);
            wayside_storage::seal(number as u32, page);
        }
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(file.path(), bytes).unwrap();
        let problems = Database::open(file.path()).unwrap().check().unwrap().problems;
        assert!(!problems.is_empty(), "damage to {} went unnoticed", structure.name);
    }
}

#[test]
fn pages_with_valid_checksums_and_wrong_contents_cause_no_panic() {
    for seed in rounds(600) {
        let rng = &mut Rng::with_seed(seed);
        let mut data = vec![rng.u8(..)];
        for _ in 0..rng.usize(1..4) {
            data.extend([
                rng.u8(..),
                rng.u8(..),
                if rng.bool() { 0 } else { rng.u8(..) },
                [0, 1, 0x7f, 0xff, rng.u8(..)][rng.usize(..5)],
            ]);
        }
        assert!(std::panic::catch_unwind(|| fuzz::pages(&data)).is_ok(), "seed {seed}: {data:?}");
    }
}

fn mutated(text: &str, rng: &mut Rng) -> Vec<u8> {
    const SCRAPS: [&str; 16] =
        ["(", ")", "\"", ",", "~", "~9", "-", "0", "1e308", "99999999999", "null", "[]", " not ", "é", "\u{0}", "\\"];
    let mut bytes = text.as_bytes().to_vec();
    for _ in 0..rng.usize(1..4) {
        let start = rng.usize(..=bytes.len());
        let end = (start + rng.usize(..4)).min(bytes.len());
        bytes.splice(start..end, SCRAPS.get(rng.usize(..20)).unwrap_or(&"").bytes());
    }
    bytes
}

#[test]
fn mangled_requests_and_expressions_cause_no_panic() {
    let expressions =
        ["cafe and (\"park bar\"~1 or not atm)", "near(cafe, 3) and not (from(vertex:2, 1.5) or from(60,25, 2km))"];
    for seed in rounds(10_000) {
        let (rng, requests) = (&mut Rng::with_seed(seed), &SPECIMENS[0].requests);
        let request = mutated(&serde_json::to_string(&requests[rng.usize(..requests.len())]).unwrap(), rng);
        let expression = mutated(expressions[rng.usize(..2)], rng);
        let outcome = std::panic::catch_unwind(|| (fuzz::request(&request), fuzz::expression(&expression)));
        assert!(outcome.is_ok(), "{} or {}", request.escape_ascii(), expression.escape_ascii());
    }
}

#[test]
fn mangled_input_files_cause_no_panic() {
    for seed in rounds(5000) {
        let rng = &mut Rng::with_seed(seed);
        let file = mutated(fuzz::TEXT_SAMPLES[seed as usize % fuzz::TEXT_SAMPLES.len()], rng);
        assert!(std::panic::catch_unwind(|| fuzz::text(&file)).is_ok(), "{}", file.escape_ascii());
    }
}

const VICTIM: &str = "WAYSIDE_KILL_TEST_FILE";

fn counter(db: &Database) -> u64 {
    let twins =
        ["first", "second"].map(|id| db.snapshot().place(id).unwrap().map_or(0, |place| place.name.parse().unwrap()));
    assert_eq!(twins[0], twins[1]);
    twins[0]
}

/// Commits, compacts and imports beside the file until it is killed, printing each commit that has returned.
fn write_for_ever(path: &str) -> ! {
    let db = Database::open_with(path, &OpenOptions::new().write(true)).unwrap();
    let (world, mut round) = (World::random(1), counter(&db));
    loop {
        round += 1;
        let mut transaction = db.transaction().unwrap();
        for (id, location) in ["first", "second"].into_iter().zip(&world.probes[round as usize % 8..]) {
            transaction.put(&Place::new(id, location.clone()).name(round.to_string()).keywords(["cafe"])).unwrap();
        }
        transaction.commit().unwrap();
        println!("\ncommitted {round}");
        match round % 5 {
            0 => drop(db.compact().unwrap()),
            1 => drop(
                world.builder(BuildOptions::new().overwrite(true)).unwrap().write(format!("{path}.import")).unwrap(),
            ),
            _ => {}
        }
    }
}

#[test]
fn a_killed_process_loses_no_commit_that_returned() {
    if let Ok(path) = std::env::var(VICTIM) {
        write_for_ever(&path);
    }
    let case = Case::new(1, Indexes::default());
    let (path, rng) = (case.folder.path().join("victim.wayside"), &mut Rng::with_seed(1));
    std::fs::copy(case.path(), &path).unwrap();
    for _ in rounds(25) {
        let mut command = Command::new(std::env::current_exe().unwrap());
        command.args(["a_killed_process", "--nocapture"]).env(VICTIM, &path).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let lines = BufReader::new(child.stdout.take().unwrap()).lines().map_while(Result::ok);
        let mut reports = lines.filter_map(|line| line.strip_prefix("committed ")?.parse::<u64>().ok());
        let first = reports.next().unwrap();
        std::thread::sleep(Duration::from_micros(rng.u64(..30_000)));
        child.kill().and_then(|()| child.wait()).unwrap();
        let returned = reports.last().unwrap_or(first);

        let db = Database::open_with(&path, &OpenOptions::new().wait(Duration::from_secs(10))).unwrap();
        assert_eq!(db.check().unwrap().problems, [""; 0]);
        assert!([returned, returned + 1].contains(&counter(&db)));
        match Database::open(path.with_extension("wayside.import")) {
            Ok(imported) => assert_eq!(imported.check().unwrap().problems, [""; 0]),
            Err(cause) => assert_eq!(cause.kind(), "io"),
        }
    }
}
