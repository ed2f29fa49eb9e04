use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use wayside_import::Generator;

use super::TableArgs;
use super::importing::{protect, with_progress};
use super::network_args::NetworkArgs;
use crate::output::{self, clean, say};
use crate::progress;

#[derive(Args, Debug)]
pub struct GenerateArgs {
    /// Write PREFIX.gr, PREFIX.co and PREFIX.places.csv
    #[arg(short, long, value_name = "PREFIX")]
    output: PathBuf,
    /// Copies of the network
    #[arg(long, default_value_t = 1, value_name = "N")]
    tiles: usize,
    /// The most roads that join two neighbouring tiles
    #[arg(long, default_value_t = 16, value_name = "N")]
    joins: usize,
    /// Places [default: 3 for every 100 vertices]
    #[arg(long, value_name = "N")]
    places: Option<usize>,
    /// Distinct words to draw from
    #[arg(long, default_value_t = 10_000, value_name = "N")]
    vocabulary: usize,
    /// The mean number of words in a place
    #[arg(long, default_value_t = 4.0, value_name = "MEAN")]
    words_per_place: f64,
    /// Zipf's exponent; 0 makes all words equally frequent
    #[arg(long, default_value_t = 1.0, value_name = "S")]
    skew: f64,
    /// Another seed gives other places
    #[arg(long, default_value_t = 1, value_name = "N")]
    seed: u64,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    network: NetworkArgs,
    #[command(flatten)]
    tables: TableArgs,
}

pub fn generate(args: GenerateArgs) -> Result<()> {
    let inputs = args.network.inputs.clone();
    let (base, warnings) = with_progress(args.network.import(args.tables.options())).network_with_warnings()?;
    output::warn(&warnings);
    let generator = Generator::new(&base)
        .tiles(args.tiles)
        .joins(args.joins)
        .vocabulary(args.vocabulary)
        .words_per_place(args.words_per_place)
        .skew(args.skew)
        .seed(args.seed)
        .on_progress(progress::listener());
    let data = args.places.into_iter().fold(generator, Generator::places).build()?;
    output::warn(data.warnings());
    let (paths, vertices, places) = (data.paths(&args.output), data.vertex_count(), data.places().len());
    paths.iter().try_for_each(|path| protect(&inputs, path))?;
    data.write(&args.output, args.force)?;
    drop(data); // clears the progress bar
    let names: Vec<_> = paths.iter().map(|path| path.display().to_string()).collect();
    say(format_args!("Wrote {vertices} vertices and {places} places to {}", clean(&names.join(", "))))
}
