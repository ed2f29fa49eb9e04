//! `--memory` and `--temp-dir`. Memory is measured only on Linux.

use std::fmt::Write as _;
use std::fs;
use std::io::Write as _;
use std::process::Command;

use crate::town::Town;

/// Enough that several arrays are too large for the least budget's ordinary memory.
const VERTICES: usize = 30_000;
const IMPORT: &str = "import edges.csv nodes.csv --two-way --places shops.csv --temp-dir scratch";

/// A ladder of roads with a shop at every tenth junction, and an empty folder `scratch`.
fn ladder() -> Town {
    let mut nodes = "id,lat,lon\n".to_owned();
    let mut edges = "source,target,length_m\n".to_owned();
    let mut shops = "id,name,lat,lon\n".to_owned();
    for id in 0..VERTICES {
        let point = format!("{},{}", (id % 2) as f64 / 1000.0, (id / 2) as f64 / 1000.0);
        writeln!(nodes, "{id},{point}").unwrap();
        for next in [id + 2, id | 1].into_iter().filter(|&next| next != id && next < VERTICES) {
            writeln!(edges, "{id},{next},{}", 100 + id % 37).unwrap();
        }
        if id % 10 == 0 {
            writeln!(shops, "s{id},shop w{},{point}", id % 97).unwrap();
        }
    }
    let town = Town::empty();
    town.write("nodes.csv", nodes);
    town.write("edges.csv", edges);
    town.write("shops.csv", shops);
    fs::create_dir(town.path("scratch")).unwrap();
    town
}

/// The least budget that the command names when it is given far too little, in MiB.
#[track_caller]
fn least_budget(town: &Town, line: &str) -> u64 {
    let outcome = town.run(&format!("{line} --memory 1MiB"));
    assert_eq!(outcome.code, 1, "{line}: {}", outcome.err);
    let (_, rest) = outcome.err.split_once("the least that will do is ").expect(&outcome.err);
    rest.split_once(" MiB").unwrap().0.parse().unwrap()
}

fn names_in(town: &Town, folder: &str) -> Vec<String> {
    let entries = fs::read_dir(town.path(folder)).unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_least_budget_will_do_and_gives_the_same_bytes() {
    let town = ladder();
    let least = least_budget(&town, &format!("{IMPORT} -o tight"));
    town.fails(&format!("{IMPORT} -o tight --memory {}MiB", least - 1), 1, &format!("will do is {least} MiB"));
    assert!(!town.path("tight").exists());

    town.ok(&format!("{IMPORT} -o tight --memory {least}MiB --threads 3"));
    town.ok(&format!("{IMPORT} -o roomy --threads 1"));
    assert!(fs::read(town.path("tight")).unwrap() == fs::read(town.path("roomy")).unwrap());
    assert_eq!(names_in(&town, "scratch"), [""; 0]);
}

#[test]
fn compact_check_and_shard_name_a_budget_that_will_do() {
    let town = Town::new();
    town.ok("delete db a");
    fs::copy(town.path("db"), town.path("roomy")).unwrap();
    for line in ["compact db", "check db", "shard db --fragments 2 -o shards", "check shards"] {
        let least = least_budget(&town, line);
        town.fails(&format!("{line} --temp-dir absent"), 1, "the temporary folder absent cannot be used");
        town.ok(&format!("{line} --memory {least}MiB"));
    }
    town.ok("compact roomy --threads 1");
    assert!(fs::read(town.path("db")).unwrap() == fs::read(town.path("roomy")).unwrap());
}

#[test]
fn dimacs_is_refused_by_its_first_line() {
    let town = Town::empty();
    town.write("big.gr", format!("p sp 200000 400000\n{}", "this is never read\n".repeat(30_000)));
    town.fails("import big.gr -o db --memory 10MiB", 1, "the least that will do is");
    town.fails("import big.gr -o db --memory 100GiB", 1, "line 2");

    // A count that the file is too short for is a fault of the file.
    town.write("short.gr", "p sp 900000000 1900000000\na 1 2 3\n");
    town.fails("import short.gr -o db --memory 512MiB", 1, "truncated");
}

#[test]
fn a_size_has_a_unit_or_counts_bytes() {
    let town = Town::new();
    for size in ["2GiB", "1.5G", "900MB", "1073741824"] {
        town.ok(&format!("check db --memory {size}"));
    }
    for size in ["0", "50%", "9pages", "much"] {
        town.fails(&format!("check db --memory {size}"), 2, "such as 512MiB");
    }
    town.ok("check db --memory 1GiB --mmap");
}

#[test]
fn a_temporary_folder_with_no_room_stops_the_import() {
    let town = ladder();
    town.fails("import edges.csv -o db --temp-dir absent", 1, "the temporary folder absent cannot be used");

    // A limit on the size of files stands in for a full disk. It must not pass for a bad row.
    let least = least_budget(&town, &format!("{IMPORT} -o db"));
    let script = format!("trap '' XFSZ; ulimit -f 100; exec \"$0\" {IMPORT} -o db --skip-bad-rows --memory {least}MiB");
    let mut shell = Command::new("sh");
    let output =
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_wayside")]).current_dir(town.path("")).output().unwrap();
    let message = String::from_utf8(output.stderr).unwrap();
    assert_eq!(output.status.code(), Some(1), "{message}");
    assert!(message.contains("the temporary folder scratch") && message.contains("--temp-dir"), "{message}");
    assert_eq!(names_in(&town, ""), ["edges.csv", "nodes.csv", "scratch", "shops.csv"]);
}

#[test]
fn a_killed_import_leaves_nothing_in_the_temporary_folder() {
    let town = Town::empty();
    fs::create_dir(town.path("scratch")).unwrap();
    let mut child = town.command("import - -o db --memory 100MiB --temp-dir scratch").spawn().unwrap();
    // By the time that this has gone through the pipe, most of it has spilled.
    child.stdin.as_mut().unwrap().write_all("a 1 2 3\n".repeat(2 << 20).as_bytes()).unwrap();

    let scratch = town.path("scratch").canonicalize().unwrap();
    let open_files = fs::read_dir(format!("/proc/{}/fd", child.id())).unwrap();
    let mut targets = open_files.filter_map(|entry| fs::read_link(entry.ok()?.path()).ok());
    let has_spilled = targets.any(|target| target.starts_with(&scratch));
    child.kill().unwrap();
    child.wait().unwrap();
    assert!(has_spilled);
    assert_eq!(names_in(&town, "scratch"), [""; 0]);
    assert_eq!(names_in(&town, ""), ["scratch"]);
}
