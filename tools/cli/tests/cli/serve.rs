use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::Child;

use serde_json::{Value, json};

use crate::town::Town;

const CAFES: &str = r#"{"op":"nearest","from":{"vertex":1},"words":["cafe"]}"#;

struct Server {
    child: Child,
    address: String,
}

impl Server {
    fn start(town: &Town, flags: &str) -> Self {
        let mut child = town.command(&format!("serve db --port 0 {flags}")).spawn().unwrap();
        let banner = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
        let address = banner.split('/').nth(2).unwrap().to_owned();
        assert!(address.starts_with("127.0.0.1:"), "{banner}");
        Self { child, address }
    }

    /// The status, the head and the body of the reply.
    fn send(&self, start: &str, headers: &str, body: &str) -> (u16, String, String) {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        write!(stream, "{start} HTTP/1.1\r\nConnection: close\r\n{headers}\r\n\r\n{body}").unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        (head[9..12].parse().unwrap(), head.into(), body.into())
    }

    fn call(&self, start: &str, body: &str) -> (u16, Value) {
        let (status, _, body) = self.send(start, &format!("Host: localhost\r\nContent-Length: {}", body.len()), body);
        (status, serde_json::from_str(&body).unwrap())
    }

    #[track_caller]
    fn refuses(&self, start: &str, body: &str, status: u16, kind: &str) {
        let (got, reply) = self.call(start, body);
        assert_eq!((got, reply["error"]["kind"].as_str()), (status, Some(kind)), "{reply}");
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}

#[test]
fn it_answers_as_batch_does() {
    let town = Town::new();
    let server = Server::start(&town, "");
    let mut from_batch: Value = serde_json::from_str(&town.feed("batch db --cold", CAFES.as_bytes()).out).unwrap();
    from_batch["micros"].take();
    for _ in 0..2 {
        let (status, mut answer) = server.call("POST /v1/query?cold=true", CAFES);
        answer["micros"].take();
        assert_eq!((status, &answer), (200, &from_batch));
    }
    assert_eq!(server.call("GET /v1/info", ""), (200, town.json("info db --format json")));
    assert_eq!(server.call("POST /v1/query?format=geojson", CAFES).1["features"][1]["properties"]["id"], "b");
    let headers = format!("Host: localhost\r\nAccept: application/geo+json\r\nContent-Length: {}", CAFES.len());
    let (_, head, body) = server.send("POST /v1/query", &headers, CAFES);
    assert!(head.contains("content-type: application/geo+json") && body.contains("FeatureCollection"));
    assert_eq!(server.call("GET /map/words?prefix=Ca", "").1, json!([["cafe", 2]]));
}

#[test]
fn errors_have_their_status_codes() {
    let town = Town::new();
    let server = Server::start(&town, "--max-results 1");
    server.refuses("POST /v1/query", "{", 400, "invalid_request");
    server.refuses("POST /v1/query?format=xml", CAFES, 400, "invalid_request");
    server.refuses("POST /v1/query", &CAFES.replace('1', "99"), 422, "unknown_vertex");
    server.refuses("POST /v1/query", CAFES, 422, "limit");
    server.refuses("GET /v1/query", "", 405, "method_not_allowed");
    server.refuses("GET /v2", "", 404, "not_found");
    assert_eq!(server.send("POST /v1/query", "Host: localhost\r\nContent-Length: 1048577", "").0, 413);
    town.fails(&format!("serve db --port {}", &server.address[10..]), 1, "--port");
}

#[test]
fn on_loopback_only_local_names_are_served() {
    let town = Town::new();
    let server = Server::start(&town, "");
    for (host, status) in [
        (server.address.as_str(), 200),
        ("LOCALHOST:80", 200),
        ("[::1]:8080", 200),
        ("example.test", 403),
        ("localhost.example.test", 403),
        ("127.0.0.1.example.test", 403),
        ("example.test@localhost", 403),
        ("", 403),
    ] {
        let (got, head, _) = server.send("GET /", &format!("Host: {host}"), "");
        assert!(got == status && head.contains("content-security-policy: default-src 'self'"), "{host}: {head}");
    }
    assert_eq!(server.send("POST /v1/query", "Host: localhost\r\nSec-Fetch-Site: cross-site", "").0, 403);
}

#[test]
fn a_query_past_its_time_stops_and_frees_its_thread() {
    const LENGTH: usize = 100_000;
    let town = Town::empty();
    let arcs: String = (1..LENGTH).map(|from| format!("a {from} {} 1\n", from + 1)).collect();
    town.write("line.gr", format!("p sp {LENGTH} {}\n{arcs}", LENGTH - 1));
    town.ok("import line.gr --indexes none -o db");
    let server = Server::start(&town, "--timeout 200ms --threads 1 --max-results 1000000");
    // Left alone, this settles a hundred million vertices.
    let vertices = |first: usize| -> Value { (first..first + 1000).map(|vertex| json!({"vertex": vertex})).collect() };
    let slow = json!({"op": "matrix", "from": vertices(1), "to": vertices(LENGTH - 1000), "method": "dijkstra"});
    server.refuses("POST /v1/query", &slow.to_string(), 504, "timed_out");
    assert_eq!(
        server.call("POST /v1/query", r#"{"op":"distance","from":{"vertex":1},"to":{"vertex":3}}"#).1["cost"],
        2.0
    );
}
