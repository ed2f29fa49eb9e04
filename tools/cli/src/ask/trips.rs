//! The commands about the way between locations.

use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use wayside::{Distance, Location, Matrix, Route};

use super::{AskArgs, ConditionArgs, GapArgs, ReadingArgs, origins};
use crate::load::TableArgs;
use crate::output::Labels;

#[derive(Args)]
pub struct DistanceArgs {
    /// Where to start: LAT,LON, vertex:ID or place:ID
    #[arg(long, value_name = "LOC", allow_hyphen_values = true)]
    from: Location,

    /// Where to end
    #[arg(long, value_name = "LOC", allow_hyphen_values = true)]
    to: Location,

    #[command(flatten)]
    gaps: GapArgs,

    #[command(flatten)]
    ask: AskArgs,
}

impl DistanceArgs {
    pub fn run(self) -> Result<()> {
        let labels = Labels { from: vec![self.from.to_string()], to: vec![self.to.to_string()] };
        self.ask.answer(Distance::new(self.from, self.to).off_road(self.gaps.off_road), &labels)
    }
}

#[derive(Args)]
pub struct MatrixArgs {
    /// An origin: LAT,LON, vertex:ID or place:ID. Repeat it for more
    #[arg(long, value_name = "LOC", allow_hyphen_values = true, required_unless_present = "from_file")]
    from: Vec<Location>,

    /// A destination. Repeat it for more
    #[arg(long, value_name = "LOC", allow_hyphen_values = true, required_unless_present = "to_file")]
    to: Vec<Location>,

    /// A table of origins, read like a places file
    #[arg(long, value_name = "FILE")]
    from_file: Option<PathBuf>,

    /// A table of destinations
    #[arg(long, value_name = "FILE")]
    to_file: Option<PathBuf>,

    #[command(flatten)]
    gaps: GapArgs,

    #[command(flatten)]
    ask: AskArgs,

    #[command(flatten)]
    table: TableArgs,
}

impl MatrixArgs {
    pub fn run(self) -> Result<()> {
        let source = self.ask.open.source()?;
        let side = |typed: Vec<Location>, file: Option<PathBuf>| -> Result<(Vec<String>, Vec<Location>)> {
            let typed = typed.into_iter().map(|location| (location.to_string(), location));
            let mut rows = origins::read(file.as_deref(), &self.table, &source)?;
            if self.table.options().skip_bad_rows {
                rows = origins::keep_on_network(rows, &source)?;
            }
            Ok(typed.chain(rows).unzip())
        };
        let (from_labels, from) = side(self.from, self.from_file)?;
        let (to_labels, to) = side(self.to, self.to_file)?;
        let request = Matrix::new(from, to).off_road(self.gaps.off_road);
        self.ask.answer_from(&source, request, &Labels { from: from_labels, to: to_labels })
    }
}

#[derive(Args)]
pub struct RouteArgs {
    /// Where to start: LAT,LON, vertex:ID or place:ID
    #[arg(long, value_name = "LOC", allow_hyphen_values = true)]
    from: Location,

    /// Where to end; the start again for a round trip
    #[arg(long, value_name = "LOC", allow_hyphen_values = true)]
    to: Location,

    /// Stop at a place with this word. Repeat it for more stops
    #[arg(long, value_name = "WORD")]
    via: Vec<String>,

    /// Make the stops in the order given
    #[arg(long)]
    ordered: bool,

    /// How many routes with different stops to return
    #[arg(short, long, default_value_t = 1, allow_negative_numbers = true)]
    k: usize,

    #[command(flatten)]
    reading: ReadingArgs,

    #[command(flatten)]
    conditions: ConditionArgs,

    /// Include the road's shape in JSON; GeoJSON always has it
    #[arg(long)]
    geometry: bool,

    #[command(flatten)]
    ask: AskArgs,
}

impl RouteArgs {
    pub fn run(self) -> Result<()> {
        let mut request = Route::new(self.from, self.to).via(self.via).ordered(self.ordered).k(self.k);
        request.typos = self.reading.typos;
        request.interpret = self.reading.interpret();
        request.condition = self.conditions.condition;
        request.open_at = self.conditions.open_at;
        self.ask.answer(request.geometry(self.geometry), &Labels::default())
    }
}
