//! Large requests and answers take little memory. Linux tells a running process's peak.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::Child;

use serde_json::{Value, json};

use crate::town::Town;

const SIDE: usize = 1000;
/// Four times a matrix of `SIDE` by `SIDE`, or the longest request.
pub const LITTLE_MEMORY: usize = 64 << 20;

pub fn peak_memory(child: &Child) -> usize {
    let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap();
    line.trim_end_matches("kB").trim().parse::<usize>().unwrap() << 10
}

pub fn large_matrix() -> String {
    let side: Value = (0..SIDE).map(|row| json!({"vertex": row % 5 + 1})).collect();
    json!({"op": "matrix", "from": side, "to": side}).to_string()
}

#[test]
fn a_matrix_is_streamed_in_every_format() {
    let town = Town::new();
    town.write("side.csv", format!("vertex\n{}", "1\n2\n3\n4\n5\n".repeat(SIDE / 5)));
    for (format, byte, count) in
        [("geojson", b'F', SIDE * SIDE + 1), ("csv", b'\n', SIDE * SIDE + 1), ("table", b'\n', SIDE + 2)]
    {
        let line = format!("matrix db --from-file side.csv --to-file side.csv --format {format}");
        let mut child = town.command(&line).spawn().unwrap();
        let mut out = child.stdout.take().unwrap();
        // The rest does not fit in the pipe, so the process is still there to be measured.
        let mut text = vec![0; 4 << 20];
        out.read_exact(&mut text).unwrap();
        assert!(peak_memory(&child) < LITTLE_MEMORY, "{format}: {}", peak_memory(&child));
        out.read_to_end(&mut text).unwrap();
        assert!(child.wait().unwrap().success());
        assert_eq!(text.iter().filter(|&&found| found == byte).count(), count, "{format}");
    }
}

#[test]
fn batch_refuses_huge_values_in_little_memory() {
    let town = Town::new();
    let mut child = town.command("batch db").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for (field, item) in [("extra", "[0],"), ("radius", "[0],"), ("words", "\"a\",")] {
        let line = format!("{{\"{field}\":[{}0],\"op\":\"nearest\"}}\n", item.repeat(4_000_000));
        stdin.write_all(line.as_bytes()).unwrap();
        assert!(answers.next().unwrap().unwrap().contains(field));
        assert!(peak_memory(&child) < LITTLE_MEMORY, "{field}: {}", peak_memory(&child));
    }
    drop(stdin);
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn batch_threads_keep_large_answers_whole_and_in_order() {
    let town = Town::new();
    let mut input = Vec::new();
    for _ in 0..3 {
        writeln!(input, "{}\n{{}}", large_matrix()).unwrap();
    }
    let outcome = town.feed("batch db --threads 3", &input);
    let rows = |line| serde_json::from_str::<Value>(line).unwrap()["costs"].as_array().map(Vec::len);
    assert_eq!(outcome.out.lines().map(rows).collect::<Vec<_>>(), [Some(SIDE), None].repeat(3));
}
