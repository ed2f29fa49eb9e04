//! The commands whose answer is a list of places.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use clap::builder::{PossibleValuesParser, TypedValueParser};
use wayside::{Diverse, Location, Match, Nearest, Radius, Ranked, Request, Score, Within};

use super::{AskArgs, ConditionArgs, GapArgs, ReadingArgs, origins};
use crate::load::TableArgs;
use crate::open::parse_threads;
use crate::output::Labels;

/// The flags that every search for places has.
#[derive(Args)]
#[command(about = None, long_about = None)]
struct SearchArgs {
    #[command(flatten)]
    ask: AskArgs,

    /// The words to look for; WORD~2 allows two edits. With none, every place matches
    #[arg(value_name = "WORD")]
    words: Vec<String>,

    #[command(flatten)]
    reading: ReadingArgs,

    #[command(flatten)]
    conditions: ConditionArgs,

    #[command(flatten)]
    gaps: GapArgs,

    /// Include the way to each place in JSON and GeoJSON
    #[arg(long)]
    geometry: bool,
}

impl SearchArgs {
    fn answer(&self, request: impl Into<Request>) -> Result<()> {
        self.ask.answer(request, &Labels::default())
    }
}

/// The request with the flags of a [`SearchArgs`] set. The four searches have these fields alike, but share no trait.
macro_rules! with_search_flags {
    ($request:expr, $search:expr) => {{
        let search: &SearchArgs = $search;
        let mut request = $request.words(&search.words);
        request.typos = search.reading.typos;
        request.interpret = search.reading.interpret();
        request.condition = search.conditions.condition.clone();
        request.open_at = search.conditions.open_at.clone();
        request.off_road = search.gaps.off_road;
        request.geometry(search.geometry)
    }};
}

#[derive(Args)]
struct MatchArgs {
    /// Whether a place needs all the words or any
    #[arg(long = "match", value_name = "MATCH", default_value_t)]
    #[arg(value_parser = PossibleValuesParser::new(["all", "any"]).try_map(|name| name.parse::<Match>()))]
    matching: Match,
}

#[derive(Args)]
pub struct NearestArgs {
    /// Where to start: LAT,LON, vertex:ID or place:ID
    #[arg(long, value_name = "LOC", allow_hyphen_values = true, required_unless_present = "from_file")]
    from: Option<Location>,

    /// Answer for every origin in this table, which is read like a places file
    #[arg(long, value_name = "FILE", conflicts_with = "from")]
    from_file: Option<PathBuf>,

    /// How many places to return
    #[arg(short, long, default_value_t = 10, allow_negative_numbers = true)]
    k: usize,

    /// The greatest cost: 500m, 1.5km, 10min, or a number in the database's unit
    #[arg(long, allow_hyphen_values = true)]
    radius: Option<Radius>,

    #[command(flatten)]
    words: MatchArgs,

    /// A further expression on words, such as 'thai and (takeaway or restaurant)'
    #[arg(long, value_name = "EXPR")]
    filter: Option<String>,

    /// Consider only the places with these ids
    #[arg(long, value_name = "ID,...", value_delimiter = ',')]
    among: Option<Vec<String>>,

    /// Threads for --from-file [default: every core]
    #[arg(long, value_name = "N", value_parser = parse_threads)]
    threads: Option<usize>,

    #[command(flatten)]
    search: SearchArgs,

    #[command(flatten)]
    table: TableArgs,
}

impl NearestArgs {
    pub fn run(self) -> Result<()> {
        if let Some(from) = &self.from {
            return self.search.answer(self.request(from.clone()));
        }
        let source = self.search.ask.open.source()?;
        let origins = origins::read(self.from_file.as_deref(), &self.table, &source)?;
        origins::answer_all(&self.search.ask, source, &origins, self.threads, |from| self.request(from))
    }

    fn request(&self, from: Location) -> Nearest {
        let mut request = with_search_flags!(Nearest::new(from), &self.search);
        request.radius = self.radius;
        request.filter = self.filter.clone();
        request.among = self.among.clone();
        request.matching(self.words.matching).k(self.k)
    }
}

#[derive(Args)]
pub struct WithinArgs {
    /// Where to start: LAT,LON, vertex:ID or place:ID
    #[arg(long, value_name = "LOC", allow_hyphen_values = true)]
    from: Location,

    /// The greatest cost: 500m, 1.5km, 10min, or a number in the database's unit
    #[arg(long, allow_hyphen_values = true)]
    radius: Radius,

    #[command(flatten)]
    words: MatchArgs,

    #[command(flatten)]
    search: SearchArgs,
}

impl WithinArgs {
    pub fn run(self) -> Result<()> {
        let request = Within::new(self.from, self.radius).matching(self.words.matching);
        self.search.answer(with_search_flags!(request, &self.search))
    }
}

#[derive(Args)]
pub struct RankedArgs {
    /// Where to start: LAT,LON, vertex:ID or place:ID
    #[arg(long, value_name = "LOC", allow_hyphen_values = true)]
    from: Location,

    /// How many places to return
    #[arg(short, long, default_value_t = 10, allow_negative_numbers = true)]
    k: usize,

    /// ratio divides cost by text similarity, lowest first; blend adds nearness to text, highest first
    #[arg(long, default_value_t)]
    #[arg(value_parser = PossibleValuesParser::new(["ratio", "blend"]).try_map(|name| name.parse::<Score>()))]
    score: Score,

    /// The weight of nearness in a blend, from 0 to 1
    #[arg(long, default_value_t = 0.5, allow_negative_numbers = true)]
    alpha: f64,

    /// The cost at which a blend's nearness falls to 0 [default: the network's extent]
    #[arg(long, value_name = "RADIUS", allow_hyphen_values = true)]
    scale: Option<Radius>,

    #[command(flatten)]
    search: SearchArgs,
}

impl RankedArgs {
    pub fn run(self) -> Result<()> {
        let mut request = Ranked::new(self.from).k(self.k).score(self.score).alpha(self.alpha);
        request.scale = self.scale;
        self.search.answer(with_search_flags!(request, &self.search))
    }
}

#[derive(Args)]
pub struct DiverseArgs {
    /// Where to start: LAT,LON, vertex:ID or place:ID
    #[arg(long, value_name = "LOC", allow_hyphen_values = true)]
    from: Location,

    /// The greatest cost: 500m, 1.5km, 10min, or a number in the database's unit
    #[arg(long, allow_hyphen_values = true)]
    radius: Radius,

    /// How many places to return
    #[arg(short, long, default_value_t = 10, allow_negative_numbers = true)]
    k: usize,

    /// The weight of nearness against spread, from 0 to 1
    #[arg(long, default_value_t = 0.8, allow_negative_numbers = true)]
    lambda: f64,

    #[command(flatten)]
    search: SearchArgs,
}

impl DiverseArgs {
    pub fn run(self) -> Result<()> {
        let request = Diverse::new(self.from, self.radius).k(self.k).lambda(self.lambda);
        self.search.answer(with_search_flags!(request, &self.search))
    }
}
