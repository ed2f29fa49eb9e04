use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Shutdown, TcpStream};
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

#[test]
fn the_format_of_highest_quality_is_sent() {
    let town = Town::new();
    let server = Server::start(&town, "");
    let (json, geojson, refused) = ("content-type: application/json", "content-type: application/geo+json", " 406 ");
    for (accept, expected) in [
        ("*/*", json),
        ("text/html", json),
        ("application/geo+json;q=0", json),
        ("application/geo+json; Q=0.000, */*", json),
        ("application/geo+json;q=0.5, application/json", json),
        ("application/geo+json;q=0.5, application/*;q=0.6", json),
        ("application/geo+json;q=many", json),
        ("application/geo+json-seq", json),
        ("application/geo+json;profile=\"a,b\";q=0", json),
        ("application/json, Application/Geo+JSON", geojson),
        ("application/json;q=0, */*", geojson),
        ("application/json;q=0.1\r\nAccept: application/geo+json;q=0.2", geojson),
        ("application/json;q=0", refused),
        ("text/html, */*;q=0", refused),
    ] {
        let headers = format!("Host: localhost\r\nAccept: {accept}\r\nContent-Length: {}", CAFES.len());
        let (_, head, _) = server.send("POST /v1/query", &headers, CAFES);
        assert!(head.contains(expected), "{accept}: {head}");
    }
}

/// Sends the head of a query whose body has `length` bytes.
fn begin_query(server: &Server, start: &str, length: usize) -> TcpStream {
    let mut stream = TcpStream::connect(&server.address).unwrap();
    write!(stream, "{start}\r\nHost: localhost\r\nContent-Length: {length}\r\n\r\n").unwrap();
    stream
}

/// Sends `body`, closes the sending side and reads the reply.
fn finish_query(mut stream: TcpStream, body: &[u8]) -> String {
    stream.write_all(body).unwrap();
    stream.shutdown(Shutdown::Write).unwrap();
    std::io::read_to_string(stream).unwrap()
}

#[test]
fn a_client_that_half_closes_is_answered() {
    let town = Town::new();
    let server = Server::start(&town, "");
    let request = r#"{"op":"nearest","from":{"vertex":1.0},"k":1.0}"#;
    let utf16: Vec<u8> = request.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for body in [request.as_bytes(), &utf16] {
        let reply = finish_query(begin_query(&server, "POST /v1/query HTTP/1.1", body.len()), body);
        assert!(reply.starts_with("HTTP/1.1 200") && reply.contains("Aalto"), "{reply}");
    }
    let reply = finish_query(begin_query(&server, "POST /v1/query HTTP/1.1", 1000), request.as_bytes());
    assert!(reply.starts_with("HTTP/1.1 400") && reply.contains("cut short"), "{reply}");
}

#[cfg(target_os = "linux")]
#[test]
fn a_large_reply_is_streamed() {
    use crate::large::{LITTLE_MEMORY, large_matrix, peak_memory};

    let town = Town::new();
    let server = Server::start(&town, "--max-results 1000000 --threads 1 --timeout 5min");
    let matrix = large_matrix();
    // HTTP/1.0 has no chunk sizes to take out of the reply.
    let mut slow = begin_query(&server, "POST /v1/query?format=geojson HTTP/1.0", matrix.len());
    slow.write_all(matrix.as_bytes()).unwrap();
    slow.peek(&mut [0]).unwrap();
    assert_eq!(server.call("POST /v1/query", CAFES).0, 200, "an unread reply must not hold the only thread");
    let reply = finish_query(slow, b"");
    assert_eq!(reply.matches("\"trip\"").count(), 1_000_000);
    assert!(reply.ends_with("}\n") && peak_memory(&server.child) < LITTLE_MEMORY);
}

#[cfg(unix)]
mod stopping {
    use super::*;

    fn signal(server: &Server, name: &str) {
        let kill = format!("kill -{name} {}", server.child.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    /// A query that has yet to send its body when the server has closed its port.
    fn query_in_flight(server: &Server, name: &str) -> TcpStream {
        let stream = begin_query(server, "POST /v1/query HTTP/1.1\r\nExpect: 100-continue", CAFES.len());
        stream.peek(&mut [0]).unwrap();
        signal(server, name);
        while TcpStream::connect(&server.address).is_ok() {
            std::thread::sleep(std::time::Duration::from_millis(20));
        }
        stream
    }

    #[test]
    fn a_request_in_flight_is_answered_and_an_idle_client_is_not_waited_for() {
        let town = Town::new();
        for name in ["TERM", "INT"] {
            let mut server = Server::start(&town, "");
            let _idle = TcpStream::connect(&server.address).unwrap();
            let reply = finish_query(query_in_flight(&server, name), CAFES.as_bytes());
            assert!(reply.contains("200 OK") && reply.contains("Boulevard"), "{reply}");
            assert_eq!(server.child.wait().unwrap().code(), Some(0));
        }
    }

    #[test]
    fn a_second_signal_stops_at_once() {
        let town = Town::new();
        let mut server = Server::start(&town, "");
        let _unfinished = query_in_flight(&server, "TERM");
        signal(&server, "TERM");
        assert_eq!(server.child.wait().unwrap().code(), Some(1));
    }
}
