//! The query commands: each turns its flags into one request and prints the response.

mod origins;
mod places;
mod trips;
mod words;

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use wayside::{Cover, Method, Request, Response};

pub use places::{DiverseArgs, NearestArgs, RankedArgs, WithinArgs};
pub use trips::{DistanceArgs, MatrixArgs, RouteArgs};
pub use words::fill_bare_interpret;
use words::{ConditionArgs, ReadingArgs};

use crate::open::{OpenArgs, Source, blame};
use crate::output::{self, FarGaps, Format, Labels};

#[derive(Args)]
struct AskArgs {
    #[command(flatten)]
    open: OpenArgs,

    /// How to print the answer
    #[arg(long, value_enum, default_value_t = Format::Table, help_heading = "Answer")]
    format: Format,

    /// Force one algorithm; all exact ones give the same answer
    #[arg(long, default_value_t, help_heading = "Answer")]
    method: Method,

    /// Add why the method was chosen, its work, and pages by structure
    #[arg(long, help_heading = "Answer")]
    explain: bool,
}

impl AskArgs {
    fn complete(&self, request: impl Into<Request>) -> Request {
        let request = request.into().method(self.method).explain(self.explain);
        if self.format == Format::Geojson { for_geojson(request) } else { request }
    }

    /// JSON and GeoJSON hold the readings and the gaps themselves.
    fn needs_notes(&self) -> bool {
        matches!(self.format, Format::Table | Format::Csv)
    }

    fn note_reading(&self, response: &Response) {
        output::note_spelling(response);
        if self.needs_notes() {
            output::note_meanings(response);
        }
    }

    fn warn_of(&self, far_gaps: &FarGaps) {
        if self.needs_notes() {
            far_gaps.warn();
        }
    }

    fn answer(&self, request: impl Into<Request>, labels: &Labels) -> Result<()> {
        self.answer_from(&self.open.source()?, request, labels)
    }

    fn answer_from(&self, source: &Source, request: impl Into<Request>, labels: &Labels) -> Result<()> {
        let request = self.complete(request);
        let response = source.query(&request).map_err(|error| blame(&self.open.path, error))?;
        self.note_reading(&response);
        let mut far_gaps = FarGaps::default();
        far_gaps.add(&request, &response);
        self.warn_of(&far_gaps);
        output::to_stdout(|out| {
            match self.format {
                Format::Table => {
                    output::write_table(out, &response, labels)?;
                    output::write_work(out, &response)?;
                }
                Format::Json => output::write_json_line(out, &response)?,
                Format::Geojson => {
                    let (space, licence) = source.space_and_licence();
                    output::write_json_line(out, &response.as_geojson(space, licence.as_deref()))?;
                }
                Format::Csv => {
                    output::write_sheet(out, &response, labels)?;
                    if self.explain {
                        out.flush()?;
                        output::write_work(&mut io::stderr(), &response)?;
                    }
                }
            }
            Ok(())
        })
    }
}

/// Asks for shapes where the GeoJSON would be blank without them.
pub fn for_geojson(request: Request) -> Request {
    if matches!(request, Request::Route(_) | Request::Cover(_)) { request.geometry(true) } else { request }
}

#[derive(Args)]
struct GapArgs {
    /// Add the straight line between each end and its road: its length, or the time to walk it
    #[arg(long)]
    off_road: bool,
}

#[derive(Args)]
pub struct CoverArgs {
    #[command(flatten)]
    ask: AskArgs,

    /// near(WORD, RADIUS) and from(LOC, RADIUS), combined with and, or, not and brackets
    expr: String,

    #[command(flatten)]
    reading: ReadingArgs,

    /// Include the stretches of road in JSON; GeoJSON always has them
    #[arg(long)]
    geometry: bool,
}

impl CoverArgs {
    pub fn run(self) -> Result<()> {
        let request = Cover::new(self.expr).typos(self.reading.typos).interpret(self.reading.interpret());
        self.ask.answer(request.geometry(self.geometry), &Labels::default())
    }
}
