//! `wayside shard`.

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use wayside::{Radius, ShardInfo, ShardOptions};

use crate::memory::MemoryArgs;
use crate::open::{OpenArgs, blame, parse_threads};
use crate::output::{self, Table, bytes, clean, cost, counted, grouped};

#[derive(Args)]
pub struct ShardArgs {
    /// The folder for the manifest and the shard files
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,

    /// How many fragments to cut the network into
    #[arg(long, value_name = "N")]
    fragments: usize,

    /// The greatest radius that the shards will answer [default: 40 mean edge costs]
    #[arg(long, value_name = "RADIUS", allow_hyphen_values = true)]
    max_radius: Option<Radius>,

    /// Write only this fragment, counted from 0, so that others can be built elsewhere
    #[arg(long, value_name = "I")]
    only: Option<usize>,

    /// Replace the shards of a different build
    #[arg(long)]
    force: bool,

    /// Threads to build with [default: every core]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,

    #[command(flatten)]
    open: OpenArgs,

    #[command(flatten)]
    budget: MemoryArgs,
}

pub fn run(args: ShardArgs) -> Result<()> {
    let mut options = ShardOptions::new(args.fragments).overwrite(args.force);
    options.max_radius = args.max_radius;
    options.only = args.only;
    options.threads = args.threads;
    options.memory = args.budget.memory;
    options.temp_dir = args.budget.temp_dir;
    let database = args.open.database()?;
    let info = database.write_shards(&args.output, &options).map_err(|error| blame(&args.open.path, error))?;
    output::to_stdout(|out| Ok(write_info(out, &info)?))
}

pub fn write_info(out: &mut impl Write, info: &ShardInfo) -> io::Result<()> {
    let (fragments, radius) =
        (counted(info.fragments as u64, "fragment", "fragments"), cost(info.max_radius, info.unit));
    writeln!(out, "{} of {fragments} of build {}, for radii up to {radius}", info.files.len(), clean(&info.build))?;
    if let Some(licence) = info.metadata.get("licence") {
        writeln!(out, "{}", clean(licence))?;
    }
    let mut files = Table::default().left("file").right("vertices").right("places").right("portals").right("size");
    for file in &info.files {
        let path = file.path.display().to_string();
        files.push([path, grouped(file.vertices), grouped(file.places), grouped(file.portals), bytes(file.bytes)]);
    }
    files.write(out)
}
