//! The commands, with their help.

use std::io::Write;

use anyhow::Result;
use clap::{CommandFactory, Parser, Subcommand};

use crate::{ask, batch, bench, demo, inspect, load, output, shard, update};

/// Find places by road, from one file that may be larger than memory.
#[derive(Parser)]
#[command(name = "wayside", bin_name = "wayside", version)]
#[command(after_help = "Start with `wayside demo`. `wayside COMMAND --help` gives a command's flags and an example.")]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

macro_rules! examples {
    ($($line:literal),*) => { concat!("Examples:", $("\n  ", $line),*) };
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is one for each run")]
enum Command {
    /// Import the built-in sample of central Helsinki and show a few queries
    #[command(after_help = examples!("wayside demo", "wayside demo -o sample.wayside"))]
    Demo(demo::DemoArgs),

    /// Build a database from a road network and places
    #[command(after_help = examples!(
        "wayside import malta.osm.pbf -o malta.wayside",
        "wayside import malta.osm.pbf --profile car --metric time -o malta-car.wayside",
        "wayside import ny.gr.gz ny.co.gz --places shops.csv --indexes all -o ny.wayside"
    ))]
    Import(load::ImportArgs),

    /// Find the matching places that cost least to reach
    #[command(after_help = examples!(
        "wayside nearest helsinki.wayside cafe --from 60.1699,24.9384 -k 5",
        "wayside nearest helsinki.wayside cash machine --interpret --from 60.1699,24.9384",
        "wayside nearest helsinki.wayside cafe --where 'wheelchair = yes' --open-at 2027-01-08T10:00 --from 60.17,24.94",
        "wayside nearest helsinki.wayside --filter 'restaurant and not pizza' --from 60.1699,24.9384",
        "wayside nearest helsinki.wayside pharmacy --from-file homes.csv -k 1 --format csv"
    ))]
    Nearest(ask::NearestArgs),

    /// Find every matching place within a radius
    #[command(after_help = examples!("wayside within helsinki.wayside hotel --from 60.1699,24.9384 --radius 400m"))]
    Within(ask::WithinArgs),

    /// Rank places by cost and text together
    #[command(after_help = examples!(
        "wayside ranked helsinki.wayside sushi restaurant --from 60.1699,24.9384",
        "wayside ranked helsinki.wayside sushi restaurant --from 60.1699,24.9384 --score blend --alpha 0.3"
    ))]
    Ranked(ask::RankedArgs),

    /// Choose places that are both near and spread out
    #[command(after_help = examples!(
        "wayside diverse helsinki.wayside cafe --from 60.1699,24.9384 --radius 1km -k 4 --lambda 0.3"
    ))]
    Diverse(ask::DiverseArgs),

    /// Find the cheapest way between two locations, with stops for some words
    #[command(after_help = examples!(
        "wayside route helsinki.wayside --from 60.1699,24.9384 --to 60.1675,24.9525 --via pharmacy --via atm",
        "wayside route helsinki.wayside --from 60.1699,24.9384 --to 60.1675,24.9525 --format geojson"
    ))]
    Route(ask::RouteArgs),

    /// Give the cost of the cheapest way between two locations
    #[command(after_help = examples!("wayside distance helsinki.wayside --from 60.1699,24.9384 --to 60.1675,24.9525"))]
    Distance(ask::DistanceArgs),

    /// Give the cost from each origin to each destination
    #[command(after_help = examples!(
        "wayside matrix helsinki.wayside --from 60.1699,24.9384 --from 60.1719,24.9414 --to 60.1675,24.9525",
        "wayside matrix helsinki.wayside --from-file homes.csv --to-file schools.csv --format csv"
    ))]
    Matrix(ask::MatrixArgs),

    /// Find the part of the network where an expression holds
    #[command(after_help = examples!(
        "wayside cover helsinki.wayside 'near(supermarket, 300m) and not near(pub, 100m)'",
        "wayside cover helsinki.wayside 'from(60.1699,24.9384, 500m)' --format geojson"
    ))]
    Cover(ask::CoverArgs),

    /// Answer JSON requests, one a line, from standard input
    #[command(after_help = examples!(
        r#"echo '{"op":"nearest","from":{"lat":60.17,"lon":24.94},"words":["cafe"]}' | wayside batch helsinki.wayside"#,
        "wayside batch helsinki.wayside --pool 2% --cold < requests.jsonl"
    ))]
    Batch(batch::BatchArgs),

    /// Serve a map and the JSON requests over HTTP
    #[cfg(feature = "serve")]
    #[command(after_help = examples!("wayside serve helsinki.wayside --port 8080"))]
    Serve(crate::serve::ServeArgs),

    /// Insert places, or replace them by id, in one transaction
    #[command(after_help = examples!("wayside put helsinki.wayside new-shops.csv"))]
    Put(update::PutArgs),

    /// Delete places in one transaction
    #[command(after_help = examples!(
        "wayside delete helsinki.wayside shop-1 shop-2",
        "wayside delete helsinki.wayside --ids closed.txt"
    ))]
    Delete(update::DeleteArgs),

    /// Fold the changes since the import into the packed indexes
    #[command(after_help = examples!("wayside compact helsinki.wayside"))]
    Compact(update::CompactArgs),

    /// Show a database's counts, source, licence and pages by structure
    #[command(after_help = examples!("wayside info helsinki.wayside"))]
    Info(inspect::InspectArgs),

    /// Verify every page and structure
    #[command(after_help = examples!("wayside check helsinki.wayside"))]
    Check(inspect::CheckArgs),

    /// Write fragments of the network that answer cover alone
    #[command(after_help = examples!(
        "wayside shard helsinki.wayside --fragments 4 --max-radius 500m -o shards",
        "wayside cover shards 'near(supermarket, 300m)'"
    ))]
    Shard(shard::ShardArgs),

    /// Compare methods in pages and time, on generated or replayed requests
    #[command(after_help = examples!(
        "wayside bench --papers",
        "wayside bench helsinki.wayside --gtree-fanout 2,4,8 --pin dictionary",
        "wayside bench helsinki.wayside --op nearest -k 1,10,50 --report nearest.html",
        "wayside bench helsinki.wayside --suite k-spin --mmap --format csv",
        "wayside bench helsinki.wayside --replay requests.jsonl --pool 1%,10% --cold --warm"
    ))]
    Bench(bench::BenchArgs),

    /// Make test data of any size: a network tiled and joined, and places with words w1, w2, ...
    #[command(after_help = examples!(
        "wayside generate ny.gr.gz ny.co.gz --tiles 10 --places 200000 -o big",
        "wayside import big.gr big.co --places big.places.csv -o big.wayside"
    ))]
    Generate(load::GenerateArgs),

    /// Print a script that completes commands and flags in a shell
    #[command(after_help = examples!("source <(wayside completions bash)"))]
    Completions {
        /// The shell to complete in
        shell: clap_complete::Shell,
    },
}

impl Cli {
    pub fn run(self) -> Result<()> {
        match self.command {
            Command::Demo(args) => demo::run(args),
            Command::Import(args) => load::import(args),
            Command::Nearest(args) => args.run(),
            Command::Within(args) => args.run(),
            Command::Ranked(args) => args.run(),
            Command::Diverse(args) => args.run(),
            Command::Route(args) => args.run(),
            Command::Distance(args) => args.run(),
            Command::Matrix(args) => args.run(),
            Command::Cover(args) => args.run(),
            Command::Batch(args) => batch::run(args),
            #[cfg(feature = "serve")]
            Command::Serve(args) => crate::serve::run(args),
            Command::Put(args) => update::put(args),
            Command::Delete(args) => update::delete(args),
            Command::Compact(args) => update::compact(args),
            Command::Info(args) => inspect::info(args),
            Command::Check(args) => inspect::check(args),
            Command::Shard(args) => shard::run(args),
            Command::Bench(args) => bench::run(args),
            Command::Generate(args) => load::generate(args),
            Command::Completions { shell } => {
                // The generator panics if it cannot write, so it gets a buffer.
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "wayside", &mut script);
                output::to_stdout(|out| Ok(out.write_all(&script)?))
            }
        }
    }
}
