//! A small database whose answers can be worked out by eye, and a way to run the binary beside it.

use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

/// A street 1–2–3–4–5 south of the equator with 100 between junctions, and a one-way road 6→7 apart from it.
const ROADS: &str = "p sp 7 9\n\
    a 1 2 100\na 2 1 100\na 2 3 100\na 3 2 100\na 3 4 100\na 4 3 100\na 4 5 100\na 5 4 100\na 6 7 50\n";
const COORDINATES: &str = "p aux sp co 7\n\
    v 1 18400000 -33900000\nv 2 18401000 -33900000\nv 3 18402000 -33900000\nv 4 18403000 -33900000\n\
    v 5 18404000 -33900000\nv 6 18400000 -33950000\nv 7 18401000 -33950000\n";
const PLACES: &str = "id,name,keywords,vertex,phone\n\
    a,Aalto,cafe,2,+358 9 123\n\
    b,Boulevard,cafe;bakery,4,\n\
    c,Corner,pharmacy,3,\n\
    d,=SUM(A1),odd,5,\n\
    e,\"red\u{1b}[31m\u{9b}0m\u{202e}flip\",odd,5,\n";

pub struct Town(TempDir);

pub struct Outcome {
    pub code: i32,
    pub out: String,
    pub err: String,
}

impl Town {
    pub fn empty() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder with the database `db` in it.
    pub fn new() -> Self {
        let town = Self::empty();
        town.write("town.gr", ROADS);
        town.write("town.co", COORDINATES);
        town.write("places.csv", PLACES);
        town.ok("import town.gr town.co --places places.csv -o db");
        town
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// The arguments are split at spaces, except between single quotes.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_wayside"));
        for (index, part) in line.split('\'').enumerate() {
            if index % 2 == 1 {
                command.arg(part)
            } else {
                command.args(part.split_whitespace())
            };
        }
        command.current_dir(self.0.path()).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn feed(&self, line: &str, input: &[u8]) -> Outcome {
        let mut child = self.command(line).spawn().unwrap();
        let mut stdin = child.stdin.take().unwrap();
        let output = std::thread::scope(|scope| {
            scope.spawn(move || stdin.write_all(input));
            child.wait_with_output().unwrap()
        });
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { code: output.status.code().unwrap(), out: text(output.stdout), err: text(output.stderr) }
    }

    pub fn run(&self, line: &str) -> Outcome {
        self.feed(line, b"")
    }

    #[track_caller]
    pub fn ok(&self, line: &str) -> String {
        let outcome = self.run(line);
        assert_eq!(outcome.code, 0, "{line}: {}", outcome.err);
        outcome.out
    }

    #[track_caller]
    pub fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.ok(line)).unwrap()
    }

    /// The ids that a search finds, joined by spaces.
    #[track_caller]
    pub fn ids(&self, line: &str) -> String {
        let response = self.json(&format!("{line} --format json"));
        let results = response["results"].as_array().unwrap();
        results.iter().map(|place| place["id"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    }

    #[track_caller]
    pub fn fails(&self, line: &str, code: i32, message: &str) {
        let outcome = self.run(line);
        assert_eq!((outcome.code, outcome.out.as_str()), (code, ""), "{line}: {}", outcome.err);
        assert!(outcome.err.contains(message), "{line}: {}", outcome.err);
    }
}
