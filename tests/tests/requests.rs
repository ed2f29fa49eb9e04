//! How requests are read from JSON.

use wayside::{Diverse, Location, Matrix, Nearest, Ranked, Request, Route, Typos, limits};

#[track_caller]
fn assert_reads(json: &str, expected: impl Into<Request>) {
    let expected = expected.into();
    assert_eq!(Request::from_json(json).unwrap(), expected);
    assert_eq!(serde_json::from_str::<Request>(json).unwrap(), expected);
}

#[track_caller]
fn assert_refused(json: &str, kind: &str, words: &str) {
    let error = Request::from_json(json).unwrap_err();
    let message = error.to_string();
    assert!(error.kind() == kind && message.contains(words) && message.len() < 300, "{}: {message:.300}", error.kind());
}

#[test]
fn every_whole_number_may_be_written_as_a_float() {
    let from = || Location::Vertex(-7);
    let edge = Location::Edge { from: 1, to: 20, offset: 3.0 };
    assert_reads(
        r#"{"op":"nearest","from":{"vertex":-7.0},"k":2.0,"typos":1.0,"radius":50.0}"#,
        Nearest::new(from()).k(2).typos(Typos::Edits(1)).radius(50.0),
    );
    assert_reads(r#"{"op":"ranked","from":{"vertex":-7e0},"k":1e2,"scale":null}"#, Ranked::new(from()).k(100));
    assert_reads(r#"{"op":"diverse","from":{"vertex":-7.0},"radius":0.5,"k":3.00}"#, Diverse::new(from(), 0.5).k(3));
    assert_reads(
        r#"{"k":2.0,"from":{"vertex":-7.0},"to":{"edge":[1.0,2e1],"offset":3.0},"op":"route"}"#,
        Route::new(from(), edge).k(2),
    );
    assert_reads(
        r#"{"from":[{"vertex":-7.0},{"lat":60.0,"lon":24.5}],"\u006fp":"matrix","to":[{"vertex":9007199254740993}]}"#,
        Matrix::new([from(), Location::at(60.0, 24.5)], [Location::Vertex(9_007_199_254_740_993)]),
    );
}

#[test]
fn a_number_that_is_not_surely_whole_is_refused() {
    for (fields, words) in [
        (r#""k":2.5"#, "k: expected a whole number from 0, not 2.5"),
        (r#""k":-1.0"#, "k: expected a whole number from 0, not -1"),
        (r#""k":"2""#, "k: expected a whole number"),
        (r#""typos":0.5"#, "small whole number"),
        (r#""from":{"vertex":1.5}"#, "from: invalid type: floating point `1.5`"),
        (r#""from":{"edge":[1,2.5],"offset":0}"#, "2.5"),
        // As a float this is 9007199254740992, which is another vertex.
        (r#""from":{"vertex":9007199254740993.0}"#, "floating point"),
    ] {
        assert_refused(&format!(r#"{{"op":"nearest",{fields}}}"#), "invalid_request", words);
    }
}

#[test]
fn a_field_given_twice_or_text_left_over_is_refused() {
    for (json, words) in [
        (r#"{"op":"nearest","from":{"vertex":1},"op":"ranked"}"#, "duplicate field `op`"),
        (r#"{"op":"nearest","from":{"vertex":1},"k":1,"k":2}"#, "duplicate field `k`"),
        (r#"{"op":"nearest","from":{"vertex":1,"vertex":2}}"#, "duplicate field `vertex`"),
        (r#"{"op":"nearest","from":{"vertex":1}} {}"#, "trailing characters"),
        (r#"{"from":{"vertex":1}}"#, "missing field `op`"),
        (r#"["nearest"]"#, "a JSON object"),
    ] {
        assert_refused(json, "invalid_request", words);
    }
}

#[test]
fn a_huge_value_is_refused_for_what_it_is() {
    let list = format!("[{}0]", "0,".repeat(1 << 20));
    let deep = "[".repeat(1 << 20) + &"]".repeat(1 << 20);
    let text = format!("\"{}\"", "\\\"".repeat(1 << 20));
    let words = format!("[{}\"a\"]", "\"a\",".repeat(limits::QUERY_WORDS));
    for (field, value, kind, expected) in [
        ("extra", &list, "invalid_request", "unknown field `extra`"),
        ("extra", &deep, "invalid_request", "unknown field `extra`"),
        ("radius", &list, "invalid_request", "radius: the value has too many items"),
        ("typos", &deep, "invalid_request", "typos: the value is nested too deeply"),
        ("from", &deep, "invalid_request", "from: the value is nested too deeply"),
        ("k", &text, "limit", "the length of a string"),
        ("words", &words, "limit", "the number of words (257)"),
        ("via", &words, "limit", "the number of via words (257)"),
    ] {
        assert_refused(&format!(r#"{{"{field}":{value},"op":"nearest"}}"#), kind, expected);
    }
}

#[test]
fn a_long_request_of_short_values_is_read() {
    let request = Nearest::new(Location::Vertex(1)).among((0..200_000).map(|number| format!("\"{number}\\")));
    assert_reads(&serde_json::to_string(&Request::from(request.clone())).unwrap(), request);
}
