//! The flags of `wayside bench`.

use std::path::PathBuf;
use std::str::FromStr;
use std::time::Duration;

use clap::builder::RangedU64ValueParser;
use clap::{Args, ValueEnum};
use wayside::{Info, Match, Method, PoolSize, Radius, Score, limits};

use super::recipe::{Draw, Op, Parameter};
use super::suites::Suite;
use crate::open::{AccessArgs, parse_duration};

/// The most requests in one workload.
pub const MOST_REQUESTS: usize = 1_000_000;

#[derive(Args)]
pub struct BenchArgs {
    /// The database file. Without one, --papers makes a small run on the built-in sample
    #[arg(value_name = "DB", required_unless_present = "papers")]
    pub path: Option<PathBuf>,

    /// Rerun the main experiments of all five papers, or of one --suite, on files built for them, and write a report
    #[arg(long, conflicts_with = "op", help_heading = "Workload")]
    pub papers: bool,

    /// The kinds of request to generate
    #[arg(long, value_delimiter = ',', default_value = "nearest", help_heading = "Workload")]
    pub op: Vec<Op>,

    /// Rerun one paper's query experiments
    #[arg(long, conflicts_with = "op", help_heading = "Workload")]
    pub suite: Option<Suite>,

    /// Replay JSON requests, one a line, as `batch` takes them; - is standard input
    #[arg(long, value_name = "FILE", help_heading = "Workload")]
    #[arg(conflicts_with_all = ["op", "suite", "papers", "Sweeps", "FileSweeps", "seed", "draw", "matching", "score"])]
    pub replay: Option<PathBuf>,

    /// Requests in each workload [default: 100, or all that are replayed]
    #[arg(long, value_name = "N", value_parser = between(1, MOST_REQUESTS), help_heading = "Workload")]
    pub queries: Option<usize>,

    /// The same seed and data give the same requests
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Workload")]
    pub seed: u64,

    /// How origins and words are chosen [default: as in the op's paper]
    #[arg(long, help_heading = "Workload")]
    pub draw: Option<Draw>,

    /// Whether a place needs all the words or any [default: all]
    #[arg(long = "match", value_name = "all|any", help_heading = "Workload")]
    pub matching: Option<Match>,

    /// The scoring rule of ranked [default: ratio]
    #[arg(long, value_name = "ratio|blend", help_heading = "Workload")]
    pub score: Option<Score>,

    /// The methods to compare, or all [default: all that the file has indexes for, or a suite's own]
    #[arg(long, visible_alias = "method", value_name = "NAME,...", value_delimiter = ',', help_heading = "Measuring")]
    pub methods: Vec<Named>,

    /// Pool sizes: 64MiB, 500pages, or 2% of the file [default: 2%]
    #[arg(long, value_name = "SIZE,...", value_delimiter = ',', value_parser = pool, help_heading = "Measuring")]
    pub pool: Vec<(String, PoolSize)>,

    /// Measure with the file mapped; with --pool, measure both
    #[arg(long, help_heading = "Measuring")]
    pub mmap: bool,

    /// Empty the pool before each request. This is the default, unless only --mmap is measured
    #[arg(long, help_heading = "Measuring")]
    pub cold: bool,

    /// Keep the pool between requests, after one pass to fill it; with --cold, measure both
    #[arg(long, help_heading = "Measuring")]
    pub warm: bool,

    /// Also drop the file from the operating system's cache before each request, so that reads reach the disk (Linux)
    #[arg(long, conflicts_with = "mmap", help_heading = "Measuring")]
    pub cold_disk: bool,

    /// Keep these structures in memory, outside the pool and never counted as reads; `wayside info` lists them
    #[arg(long, value_name = "NAME,...", value_delimiter = ',', help_heading = "Measuring")]
    pub pin: Vec<String>,

    /// Count as the suite's paper does: all in memory, or through a 2% pool with its structures pinned
    #[arg(long, requires = "suite", help_heading = "Measuring")]
    pub as_paper: bool,

    /// Stop a method after this long on one workload, and report the requests that it answered [default: 2s]
    #[arg(long, value_name = "TIME", value_parser = parse_duration, help_heading = "Measuring")]
    pub time_limit: Option<Duration>,

    /// How to print the results
    #[arg(long, default_value = "table", help_heading = "Output")]
    pub format: Format,

    /// Add pages by structure and the papers' counters to the table. CSV and JSON always have them
    #[arg(long, help_heading = "Output")]
    pub explain: bool,

    /// Also write one self-contained page of charts [default with --papers: wayside-papers.html]
    #[arg(long, value_name = "FILE.html", value_parser = html_path, help_heading = "Output")]
    pub report: Option<PathBuf>,

    /// Also write each chart as an SVG file into this folder; with --papers, one chart for each paper
    #[arg(long, value_name = "DIR", help_heading = "Output")]
    pub charts: Option<PathBuf>,

    /// Print the requests, one a line, instead of running them
    #[arg(long, conflicts_with_all = ["report", "charts", "format"], help_heading = "Output")]
    pub print_requests: bool,

    #[command(flatten)]
    pub access: AccessArgs,

    #[command(flatten)]
    pub sweeps: Sweeps,

    #[command(flatten)]
    pub file_sweeps: FileSweeps,
}

#[derive(Args)]
#[command(about = None, long_about = None, next_help_heading = "Sweeps (one value sets a parameter; a list sweeps it)")]
pub struct Sweeps {
    /// Results to ask for, or a matrix's side
    #[arg(short, long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, 5000))]
    pub k: Vec<usize>,

    /// Words in a request
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, limits::QUERY_WORDS - 1))]
    pub words: Vec<usize>,

    /// Places that have the first word, as a share of the vertices: 0.1% or 0.001
    #[arg(long, value_name = "SHARE,...", value_delimiter = ',', value_parser = share)]
    pub frequency: Vec<f64>,

    /// Radii: 500m, 10min, 40edges (mean edge costs), or 5% of the network's extent
    #[arg(long, value_name = "RADIUS,...", value_delimiter = ',')]
    pub radius: Vec<Reach>,

    /// The weight of nearness against spread in diverse
    #[arg(long, value_name = "X,...", value_delimiter = ',', value_parser = weight)]
    pub lambda: Vec<f64>,

    /// The weight of nearness in ranked; it implies --score blend
    #[arg(long, value_name = "X,...", value_delimiter = ',', value_parser = weight)]
    pub alpha: Vec<f64>,

    /// Edits allowed in each word
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(0, limits::EDITS))]
    pub typos: Vec<usize>,

    /// Cells between a trip's ends, on a 128 by 128 grid over the network
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(0, 127))]
    pub separation: Vec<usize>,

    /// Terms of a cover expression that are subtracted
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(0, limits::QUERY_WORDS))]
    pub subtractions: Vec<usize>,

    /// Also answer cover from this many shards, written to a temporary folder
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, 256))]
    pub fragments: Vec<usize>,
}

#[derive(Args)]
#[command(about = None, long_about = None, next_help_heading = "Sweeps that build a temporary file for each value")]
pub struct FileSweeps {
    /// Bytes in a page: a power of two from 1024 to 65536
    #[arg(long, value_name = "BYTES,...", value_delimiter = ',', value_parser = page_size)]
    page_size: Vec<usize>,

    /// Copies of the network, joined into one, with generated places
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, 100_000))]
    tiles: Vec<usize>,

    /// Generated places on each tile, instead of the file's own
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, limits::PLACES))]
    places: Vec<usize>,

    /// Words drawn for each generated place [default: 4]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, 100))]
    place_words: Vec<usize>,

    /// gtree: the children of a node
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(2, 64))]
    gtree_fanout: Vec<usize>,

    /// gtree: the most vertices in a leaf
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, 8192))]
    gtree_leaf: Vec<usize>,

    /// kspin: ρ, the most Voronoi cells in a leaf of a word's quadtree
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, 64))]
    voronoi_rho: Vec<usize>,

    /// kspin: a word at no more spots than this gets no Voronoi diagram [default: ρ, if that is set]
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(0, limits::PLACES))]
    voronoi_threshold: Vec<usize>,

    /// sif-p: the most cuts in one edge
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(0, 15))]
    sif_cuts: Vec<usize>,

    /// makr: the parts to cut the network into
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, 1024))]
    makr_parts: Vec<usize>,

    /// npd: the fragments of the index inside the file
    #[arg(long, value_name = "N,...", value_delimiter = ',', value_parser = between(1, 4096))]
    npd_fragments: Vec<usize>,
}

impl FileSweeps {
    pub fn lists(&self) -> [(Parameter, &[usize]); 11] {
        [
            (Parameter::PageSize, &self.page_size),
            (Parameter::Tiles, &self.tiles),
            (Parameter::Places, &self.places),
            (Parameter::PlaceWords, &self.place_words),
            (Parameter::GtreeFanout, &self.gtree_fanout),
            (Parameter::GtreeLeaf, &self.gtree_leaf),
            (Parameter::VoronoiRho, &self.voronoi_rho),
            (Parameter::VoronoiThreshold, &self.voronoi_threshold),
            (Parameter::SifCuts, &self.sif_cuts),
            (Parameter::MakrParts, &self.makr_parts),
            (Parameter::NpdFragments, &self.npd_fragments),
        ]
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Json,
}

/// A value of `--methods`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Named {
    All,
    One(Method),
}

impl FromStr for Named {
    type Err = wayside::Error;

    fn from_str(text: &str) -> wayside::Result<Self> {
        if text == "all" { Ok(Self::All) } else { text.parse().map(Self::One) }
    }
}

/// A radius, which may be relative to the network.
#[derive(Clone, Copy)]
pub enum Reach {
    Absolute(Radius),
    Edges(f64),
    Percent(f64),
}

impl Reach {
    /// In the database's unit.
    pub fn on(self, info: &Info) -> wayside::Result<f64> {
        let radius = match self {
            Self::Absolute(radius) => radius,
            Self::Edges(edges) => super::numbers::rounded(edges * info.mean_edge_cost).into(),
            Self::Percent(percent) => super::numbers::rounded(percent / 100.0 * info.extent).into(),
        };
        radius.in_unit(info.unit)
    }
}

impl FromStr for Reach {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let amount = |suffix| text.strip_suffix(suffix)?.parse().ok();
        let relative = amount("edges").map(Self::Edges).or(amount("%").map(Self::Percent));
        relative.or(text.parse().ok().map(Self::Absolute)).ok_or("write a radius such as 500m, 10min, 40edges or 5%")
    }
}

fn between(least: usize, most: usize) -> RangedU64ValueParser<usize> {
    RangedU64ValueParser::new().range(least as u64..=most as u64)
}

fn pool(text: &str) -> wayside::Result<(String, PoolSize)> {
    Ok((text.trim().trim_start_matches('+').to_owned(), text.parse()?))
}

fn page_size(text: &str) -> Result<usize, &'static str> {
    let is_allowed = |bytes: &usize| bytes.is_power_of_two() && (1024..=65536).contains(bytes);
    text.parse().ok().filter(is_allowed).ok_or("write a power of two from 1024 to 65536")
}

fn share(text: &str) -> Result<f64, &'static str> {
    let (number, whole) = text.strip_suffix('%').map_or((text, 1.0), |number| (number, 100.0));
    let share = number.parse::<f64>().ok().map(|number| number / whole);
    share.filter(|share| share.is_finite() && *share > 0.0).ok_or("write a share above 0, such as 0.1% or 0.001")
}

fn weight(text: &str) -> Result<f64, &'static str> {
    text.parse().ok().filter(|weight| (0.0..=1.0).contains(weight)).ok_or("write a number from 0 to 1")
}

/// The page replaces any file of its name, so a slip must not name a database.
fn html_path(text: &str) -> Result<PathBuf, &'static str> {
    let is_html = [".html", ".htm"].iter().any(|ending| text.to_ascii_lowercase().ends_with(ending));
    is_html.then(|| text.into()).ok_or("the report's name must end in .html")
}
