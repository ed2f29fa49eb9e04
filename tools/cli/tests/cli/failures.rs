use std::io::Write;

use wayside::{Database, OpenOptions};

use crate::town::Town;

#[test]
fn wrong_usage_exits_2() {
    let town = Town::new();
    for (line, message) in [
        ("nearest db cafe", "--from"),
        ("nearest db --from here", "not a location"),
        ("nearest db --from vertex:1 --pool 2% --mmap", "--mmap"),
        ("nearest db --from vertex:1 --method alt", "choose from"),
        ("within db --from vertex:1 --radius -5", "at least 0"),
        ("within db --from vertex:1 --radius 10min", "bare number"),
        ("ranked db cafe --from vertex:1 --score blend --alpha 2", "alpha"),
        ("nearest db --from vertex:1 --filter 'cafe and )'", "  cafe and )\n           ^"),
        ("batch db --threads 0", "threads must be from 1 to 1024"),
        ("import town.gr -o new --threads 1025", "threads must be from 1 to 1024"),
        ("import town.gr -o new --page-size 1000", "power of two"),
        ("put db places.csv --encoding morse", "unknown encoding"),
        ("shard db -o shards --fragments 0", "fragments must be from 1"),
        ("nearest db --from edge:1,2,101", "off the road"),
        ("info db --wait soon", "30s"),
    ] {
        town.fails(line, 2, message);
    }
}

#[test]
fn failures_exit_1_and_name_the_file() {
    let town = Town::new();
    let bytes = std::fs::read(town.path("db")).unwrap();
    town.write("short", &bytes[..bytes.len() - 1]);
    for (line, message) in [
        ("info missing", "error: missing: "),
        ("info places.csv", "places.csv: not a Wayside database"),
        ("info short", "short: the file is truncated"),
        ("nearest db --from vertex:99", "db: the network has no vertex 99"),
        ("nearest db --from 18.4,-33.9", "swapped"),
        ("nearest db --from -33.901,18.4 --max-snap 50m", "no road within 50 m"),
        ("distance db --from vertex:1 --to vertex:2 --method gtree", "--indexes"),
    ] {
        town.fails(line, 1, message);
    }
}

#[test]
fn a_written_file_is_named_as_text() {
    let town = Town::new();
    for command in ["import", "generate"] {
        let out = town.ok(&format!("{command} town.gr -o red\u{1b}[31m"));
        assert!(out.contains("red\\u{1b}[31m") && !out.contains('\u{1b}'), "{out:?}");
    }
}

#[test]
fn check_finds_a_flipped_bit() {
    let town = Town::new();
    assert!(town.ok("check db").starts_with("ok: "));
    let mut bytes = std::fs::read(town.path("db")).unwrap();
    let page = bytes.len() / 4096 / 2;
    bytes[page * 4096 + 7] ^= 1;
    town.write("db", bytes);
    let outcome = town.run("check db");
    assert_eq!(outcome.code, 1);
    assert!(format!("{}{}", outcome.out, outcome.err).contains(&format!("page {page}")), "{}", outcome.out);
}

#[test]
fn a_locked_file_is_refused_or_waited_for() {
    let town = Town::new();
    let writer = Database::open_with(town.path("db"), &OpenOptions::new().write(true)).unwrap();
    town.fails("info db", 1, "--wait");
    let mut waiting = town.command("info db --wait 1min").spawn().unwrap();
    std::thread::sleep(std::time::Duration::from_millis(200));
    assert!(waiting.try_wait().unwrap().is_none());
    drop(writer);
    assert!(waiting.wait_with_output().unwrap().status.success());
}

#[test]
fn a_closed_pipe_is_quiet() {
    let town = Town::new();
    for line in ["nearest db --from vertex:1 --format csv", "info db", "batch db --threads 2", "completions zsh", "-h"]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut child = town.command(line).stdout(writer).spawn().unwrap();
        // Standard input stays open, so batch has to stop by itself.
        let mut stdin = child.stdin.take().unwrap();
        while child.try_wait().unwrap().is_none() {
            // Another test's child may hold the pipe for a moment after its fork, so one write is not always enough.
            let _ = stdin.write_all(b"{\"op\":\"nearest\",\"from\":{\"vertex\":1}}\n");
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), String::from_utf8_lossy(&output.stderr)), (Some(0), "".into()), "{line}");
    }
}

#[test]
fn advice_is_given_only_where_it_works() {
    let town = Town::new();
    town.ok("shard db -o shards --fragments 2");
    let far = "'from(-33.92,18.4, 100)'";
    town.fails(&format!("cover db {far}"), 1, "--max-snap allows a wider gap");
    town.ok(&format!("cover db {far} --max-snap 5km"));
    town.fails(&format!("cover shards {far}"), 1, "shards allow no wider gap");

    town.fails("demo -o shards", 1, "is a folder");
    let _writer = Database::open_with(town.path("db"), &OpenOptions::new().write(true)).unwrap();
    let outcome = town.run("demo -o db");
    assert!(outcome.err.contains("in use") && !outcome.err.contains("--force"), "{}", outcome.err);
}
