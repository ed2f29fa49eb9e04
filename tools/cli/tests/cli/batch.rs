use std::io::{BufRead, BufReader, Write};

use serde_json::{Value, json};

use crate::town::Town;

fn distance_to(vertex: usize) -> String {
    format!("{}\n", json!({"op": "distance", "from": {"vertex": 1}, "to": {"vertex": vertex}}))
}

fn parse(out: &str) -> Vec<Value> {
    out.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_bad_line_gets_an_error_and_the_rest_go_on() {
    let too_long = vec![b'x'; wayside::limits::REQUEST_BYTES + 10];
    let (first, last) = (format!("\u{feff}{}\r\n", distance_to(2).trim()), distance_to(3));
    let input =
        [first.as_bytes(), b"\n{\n\xff\xfe\n", &too_long, b"\n", distance_to(99).as_bytes(), last.trim().as_bytes()]
            .concat();
    let town = Town::new();
    for line in ["batch db", "batch db --threads 3"] {
        let outcome = town.feed(line, &input);
        let summary = |answer: &Value| answer.get("cost").unwrap_or(&answer["error"]["kind"]).clone();
        let got: Value = parse(&outcome.out).iter().map(summary).collect();
        assert_eq!(got, json!([100.0, "invalid_request", "invalid_request", "limit", "unknown_vertex", 200.0]));
        assert_eq!((outcome.code, outcome.err.as_str()), (1, "error: 4 of 6 requests failed\n"));
    }
}

#[test]
fn threads_keep_the_order() {
    let mut random = fastrand::Rng::with_seed(1);
    let vertices: Vec<usize> = (0..5000).map(|_| random.usize(1..=5)).collect();
    let input: String = vertices.iter().map(|&vertex| distance_to(vertex)).collect();
    let outcome = Town::new().feed("batch db --threads 4", input.as_bytes());
    let costs: Vec<_> = parse(&outcome.out).iter().map(|answer| answer["cost"].as_f64().unwrap()).collect();
    assert_eq!(costs, vertices.iter().map(|&vertex| (vertex - 1) as f64 * 100.0).collect::<Vec<_>>());
    assert_eq!(outcome.code, 0);
}

#[test]
fn cold_reads_the_same_pages_each_time() {
    let town = Town::new();
    let reads = |line| -> Vec<u64> {
        let answers = parse(&town.feed(line, distance_to(5).repeat(2).as_bytes()).out);
        answers.iter().map(|answer| answer["io"]["reads"].as_u64().unwrap()).collect()
    };
    let cold = reads("batch db --cold");
    assert!(cold[0] > 0 && cold[0] == cold[1], "{cold:?}");
    assert_eq!(reads("batch db")[1], 0);
}

#[test]
fn a_caller_may_wait_for_each_answer() {
    let town = Town::new();
    for line in ["batch db", "batch db --threads 2"] {
        let mut child = town.command(line).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for _ in 0..20 {
            // The start of the next line must not hold this one's answer back.
            stdin.write_all(format!("{} ", distance_to(3)).as_bytes()).unwrap();
            assert!(answers.next().unwrap().unwrap().starts_with("{\"cost\":200"));
        }
        drop(stdin);
        assert!(child.wait().unwrap().success());
    }
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn utf16_is_read_in_either_order_with_or_without_a_mark() {
    let town = Town::new();
    // In UTF-16, Ċ holds the byte of a line feed, and the last character takes two units.
    let unknown = json!({"op": "nearest", "from": {"place": "Ċ😀"}});
    for to_bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        for start in ["", "\u{feff}", "\u{feff}\r\n"] {
            let text = format!("{start}{}{unknown}\r\n", distance_to(3).repeat(500));
            let answers = parse(&town.feed("batch db", &utf16(&text, to_bytes)).out);
            assert!(answers[..500].iter().all(|answer| answer["cost"] == 200.0));
            assert_eq!(
                answers[500..],
                [json!({"error": {"kind": "unknown_place", "message": "the database has no place \"Ċ😀\""}})]
            );
        }
    }
    town.write("origins.csv", utf16("\u{feff}id,vertex\r\nkoti😀,1\r\n", u16::to_le_bytes));
    assert!(town.ok("nearest db --from-file origins.csv -k 1 --format csv").contains("koti😀,1,a,"));
}

#[test]
fn broken_utf16_fails_its_own_line_and_utf32_is_named() {
    let town = Town::new();
    let encode = |text: &str| utf16(text, u16::to_le_bytes);
    let half_a_pair = vec![0x3D, 0xD8];
    let start = encode(r#"{"op":"nearest","from":{"vertex":1},"words":["caf"#);
    let input = [start, half_a_pair, encode("\"]}\n"), encode(&distance_to(2)), vec![b'{']].concat();
    let answers = parse(&town.feed("batch db", &input).out);
    assert!(answers[0]["error"]["message"].as_str().unwrap().contains("UTF-16"));
    assert_eq!((&answers[1]["cost"], &answers[2]["error"]["kind"]), (&json!(100.0), &json!("invalid_request")));

    let utf32: Vec<u8> = distance_to(2).chars().flat_map(|character| u32::from(character).to_le_bytes()).collect();
    let outcome = town.feed("batch db", &utf32);
    assert!(outcome.code == 1 && outcome.err.contains("UTF-32"), "{}", outcome.err);
}

#[test]
fn a_caller_may_wait_for_each_answer_in_utf16() {
    let town = Town::new();
    let mut child = town.command("batch db").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
    for _ in 0..3 {
        stdin.write_all(&utf16(&distance_to(3), u16::to_le_bytes)).unwrap();
        assert!(answers.next().unwrap().unwrap().starts_with("{\"cost\":200"));
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}
