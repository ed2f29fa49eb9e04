//! A release's driver, as a process of its own.

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use wayside_benches::Result;

const RELEASE_1: &str = "c3df0ae";
const DRIVER: &str = include_str!("driver.rs");

pub struct Release {
    process: Child,
    answers: BufReader<ChildStdout>,
}

impl Release {
    pub fn current() -> Result<Self> {
        Self::start(Command::new(std::env::current_exe()?).arg("--driver"))
    }

    /// Takes release 1 from git into `folder`, unless it is there, and builds the driver as one of its examples.
    pub fn first(folder: &Path) -> Result<Self> {
        if !folder.join("Cargo.toml").exists() {
            fs::create_dir_all(folder)?;
            let archive = folder.join("release-1.tar");
            let repository = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
            run(Command::new("git").current_dir(repository).args(["archive", RELEASE_1, "--output"]).arg(&archive))?;
            run(Command::new("tar").current_dir(folder).arg("-xf").arg(&archive))?;
        }
        let examples = folder.join("tools/import/examples");
        let source = examples.join("beside.rs");
        if fs::read_to_string(&source).ok().as_deref() != Some(DRIVER) {
            fs::create_dir_all(examples)?;
            fs::write(source, DRIVER)?;
        }
        let build = "build --quiet --release --target-dir target --package wayside-import --example beside";
        run(Command::new("cargo").current_dir(folder).args(build.split(' ')))?;
        Self::start(&mut Command::new(folder.join("target/release/examples/beside")))
    }

    fn start(command: &mut Command) -> Result<Self> {
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let answers = BufReader::new(process.stdout.take().ok_or("the driver has no output")?);
        Ok(Self { process, answers })
    }

    pub fn ask(&mut self, command: &[&str]) -> Result<Vec<f64>> {
        writeln!(self.process.stdin.as_mut().ok_or("the driver has no input")?, "{}", command.join("\t"))?;
        let mut answer = String::new();
        if self.answers.read_line(&mut answer)? == 0 {
            return Err(format!("the driver failed at {command:?}").into());
        }
        Ok(answer.split_whitespace().map(str::parse).collect::<std::result::Result<_, _>>()?)
    }
}

impl Drop for Release {
    fn drop(&mut self) {
        // Waiting closes the driver's input, which ends it.
        let _ = self.process.wait();
    }
}

fn run(command: &mut Command) -> Result<()> {
    let status = command.status().map_err(|cause| format!("cannot run {command:?}: {cause}"))?;
    if status.success() { Ok(()) } else { Err(format!("{command:?}: {status}").into()) }
}
