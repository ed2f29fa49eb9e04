//! The query commands: each turns its flags into one request and prints the response.

mod origins;
mod places;
mod trips;

use std::io::{self, Write};

use anyhow::Result;
use clap::Args;
use wayside::{Cover, Method, Request, Typos};

pub use places::{DiverseArgs, NearestArgs, RankedArgs, WithinArgs};
pub use trips::{DistanceArgs, MatrixArgs, RouteArgs};

use crate::open::{OpenArgs, Source, blame};
use crate::output::{self, Format, Labels};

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

    fn answer(&self, request: impl Into<Request>, labels: &Labels) -> Result<()> {
        self.answer_from(&self.open.source()?, request, labels)
    }

    fn answer_from(&self, source: &Source, request: impl Into<Request>, labels: &Labels) -> Result<()> {
        let response = source.query(&self.complete(request)).map_err(|error| blame(&self.open.path, error))?;
        output::note_reading(&response);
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
struct TypoArgs {
    /// The edits allowed in each word; auto corrects only words that no place has
    #[arg(long, value_name = "N|auto", default_value = "auto")]
    typos: Typos,
}

#[derive(Args)]
pub struct CoverArgs {
    #[command(flatten)]
    ask: AskArgs,

    /// near(WORD, RADIUS) and from(LOC, RADIUS), combined with and, or, not and brackets
    expr: String,

    #[command(flatten)]
    spelling: TypoArgs,

    /// Include the stretches of road in JSON; GeoJSON always has them
    #[arg(long)]
    geometry: bool,
}

impl CoverArgs {
    pub fn run(self) -> Result<()> {
        self.ask.answer(Cover::new(self.expr).typos(self.spelling.typos).geometry(self.geometry), &Labels::default())
    }
}
