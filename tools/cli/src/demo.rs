//! `wayside demo`. Every step is run from the very command line that it prints.

use std::borrow::Cow;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use clap::{Args, Parser};
use wayside::{BuildOptions, Database, Error, Indexes};
use wayside_import::{Import, Input};

use crate::command::Cli;
use crate::load;
use crate::output::{clean, say};

pub const SAMPLE: &[u8] = include_bytes!("../sample/helsinki.osm.pbf");
pub const SAMPLE_NAME: &str = "helsinki.osm.pbf";
const STATION: &str = "60.1707,24.9414";
const MARKET: &str = "60.1675,24.9525";

/// A title, a command, and what follows the database's name.
const STEPS: &[(&str, &str, &[&str])] = &[
    ("The cafés nearest to the railway station, on foot", "nearest", &["cafe", "--from", STATION, "-k", "5"]),
    ("A misspelt word, and where the pages went", "nearest", &["pharmcy", "--from", STATION, "-k", "3", "--explain"]),
    (
        "An everyday name, a condition and a time",
        "nearest",
        &[
            "coffee",
            "shops",
            "--from",
            STATION,
            "-k",
            "3",
            "--where",
            "wheelchair = yes",
            "--open-at",
            "2027-01-08T08:00",
        ],
    ),
    ("From the station to the market square", "distance", &["--from", STATION, "--to", MARKET]),
    (
        "The same walk, past a pharmacy, an ATM and a bakery",
        "route",
        &["--from", STATION, "--to", MARKET, "--via", "pharmacy", "--via", "atm", "--via", "bakery"],
    ),
    (
        "Sushi that is near, but not all on one street",
        "diverse",
        &["sushi", "--from", STATION, "--radius", "1km", "-k", "4", "--lambda", "0.4"],
    ),
    (
        "Streets close to a supermarket and away from pubs",
        "cover",
        &["near(supermarket, 300m) and not near(pub, 150m)"],
    ),
];

#[derive(Args)]
pub struct DemoArgs {
    /// Where to keep the sample database. One left by an earlier demo is used again
    #[arg(short, long, value_name = "DB", default_value = "helsinki.wayside")]
    output: PathBuf,

    /// Import the sample again, over whatever file is there
    #[arg(long)]
    force: bool,

    /// Serve the sample as a map instead of printing queries
    #[cfg(feature = "serve")]
    #[arg(long)]
    serve: bool,

    /// The port for --serve; 0 takes any free one [default: 8080]
    #[cfg(feature = "serve")]
    #[arg(long, requires = "serve")]
    port: Option<u16>,
}

pub fn run(args: DemoArgs) -> Result<()> {
    let is_flag_like = args.output.as_os_str().as_encoded_bytes().starts_with(b"-");
    let path = if is_flag_like { Path::new(".").join(&args.output) } else { args.output };
    if path.is_dir() {
        bail!("{} is a folder; give -o the name of a file", path.display());
    }
    if args.force || !path.exists() {
        import_sample(&path, args.force)?;
    } else if !holds_sample(&path)? {
        bail!(
            "{} exists and is not the sample; choose another name with -o, or replace it with --force",
            path.display()
        );
    }
    #[cfg(feature = "serve")]
    if args.serve {
        let port = args.port.map(|port| format!("--port={port}"));
        return run_command("serve", &path, port.as_deref().as_slice());
    }

    say(format!("Central Helsinki is in {}. © OpenStreetMap contributors, ODbL.", clean(&path.to_string_lossy())))?;
    for (title, command, rest) in STEPS {
        say(format!("\n# {title}\n$ {}", command_line(command, &path, rest)))?;
        run_command(command, &path, rest)?;
    }
    if cfg!(feature = "serve") {
        say(format!("\n# To see all this on a map\n$ {}", command_line("serve", &path, &[])))?;
    }
    Ok(())
}

fn holds_sample(path: &Path) -> Result<bool> {
    match Database::open(path) {
        Ok(database) => Ok(database.info().metadata.get("source").is_some_and(|source| source.contains(SAMPLE_NAME))),
        // It may well be the sample, and --force is no way past a lock.
        Err(error @ Error::Locked) => bail!("{}: {error}; choose another name with -o", path.display()),
        Err(_) => Ok(false),
    }
}

fn import_sample(path: &Path, force: bool) -> Result<()> {
    let options = BuildOptions::new().indexes(Indexes::all()).overwrite(force);
    load::with_progress(Import::new([Input::bytes(SAMPLE_NAME, SAMPLE)]).options(options)).run(path)?;
    Ok(())
}

fn run_command(command: &str, path: &Path, rest: &[&str]) -> Result<()> {
    let start = [OsStr::new("wayside"), OsStr::new(command), path.as_os_str()];
    Cli::try_parse_from(start.into_iter().chain(rest.iter().map(OsStr::new)))?.run()
}

/// Names the program as it was called, since it may not be on the `PATH`.
fn command_line(command: &str, path: &Path, rest: &[&str]) -> String {
    let program = std::env::args_os().next().unwrap_or("wayside".into());
    let start = [&*program.to_string_lossy(), command, &path.to_string_lossy()].map(String::from);
    let words: Vec<_> = start.iter().map(String::as_str).chain(rest.iter().copied()).map(quote).collect();
    clean(&words.join(" ")).into_owned()
}

fn quote(word: &str) -> Cow<'_, str> {
    if word.chars().all(|character| character.is_alphanumeric() || "-_./,:".contains(character)) {
        return word.into();
    }
    format!("'{}'", word.replace('\'', r"'\''")).into()
}
