//! `wayside info` and `wayside check`.

use std::io::{self, Write};

use anyhow::{Result, bail};
use clap::{Args, ValueEnum};
use wayside::{Info, Unit};

use crate::memory::MemoryArgs;
use crate::open::{OpenArgs, Source, about};
use crate::output::{self, Table, bytes, clean, cost, counted, grouped};
use crate::shard;

#[derive(Args)]
pub struct InspectArgs {
    /// How to print the report
    #[arg(long, value_enum, default_value_t = ReportFormat::Table)]
    format: ReportFormat,

    #[command(flatten)]
    open: OpenArgs,
}

#[derive(Args)]
pub struct CheckArgs {
    #[command(flatten)]
    inspect: InspectArgs,

    #[command(flatten)]
    budget: MemoryArgs,
}

#[derive(Clone, Copy, ValueEnum)]
enum ReportFormat {
    Table,
    Json,
}

pub fn info(args: InspectArgs) -> Result<()> {
    let source = args.open.source()?;
    output::to_stdout(|out| {
        Ok(match (&source, args.format) {
            (Source::Database(database), ReportFormat::Table) => write_info(out, &database.info()),
            (Source::Database(database), ReportFormat::Json) => output::write_json_line(out, &database.info()),
            (Source::Shards(shards), ReportFormat::Table) => shard::write_info(out, shards.info()),
            (Source::Shards(shards), ReportFormat::Json) => output::write_json_line(out, shards.info()),
        }?)
    })
}

fn write_info(out: &mut impl Write, info: &Info) -> io::Result<()> {
    let mut facts = Table::default().left("").left("");
    let mut fact = |name: &str, value: String| facts.push([name, &value]);
    for (key, value) in &info.metadata {
        fact(key, value.clone());
    }
    let direction = if info.directed { "directed" } else { "undirected" };
    fact("vertices", grouped(info.vertices));
    fact("edges", format!("{} ({}, {direction})", grouped(info.edges), counted(info.arcs, "arc", "arcs")));
    fact("places", format!("{} with {}", grouped(info.places), counted(info.words, "word", "different words")));
    if info.pending_changes > 0 {
        fact("changes", format!("{} since the last import or compact", grouped(info.pending_changes)));
    }
    let unit = match info.unit {
        Unit::Metres => "metres",
        Unit::Seconds => "seconds",
        _ => "the input's own weights",
    };
    fact("costs", format!("{unit}, in steps of {}", info.resolution));
    fact("extent", format!("about {}", cost(info.extent, info.unit)));
    if let Some([south_west, north_east]) = info.bounds {
        fact("bounds", format!("{south_west} to {north_east} ({})", info.space));
    }
    let indexes: Vec<&str> = info.indexes.iter().map(|index| index.name()).collect();
    fact("indexes", if indexes.is_empty() { "none".into() } else { indexes.join(", ") });
    fact("clustering", format!("{:.1}% of arcs stay inside a page", info.arcs_inside_page * 100.0));
    let (size, pages) = (bytes(info.pages * info.page_size), counted(info.pages, "page", "pages"));
    fact("file", format!("{size}: {pages} of {} bytes, format {}", info.page_size, info.format));
    facts.write(out)?;

    let mut structures = Table::default().left("structure").right("pages").right("size").right("share");
    for structure in info.structures.iter().filter(|structure| structure.pages > 0) {
        let share = format!("{:.1}%", structure.pages as f64 * 100.0 / info.pages as f64);
        structures.push([&structure.name, &grouped(structure.pages), &bytes(structure.pages * info.page_size), &share]);
    }
    writeln!(out)?;
    structures.write(out)
}

pub fn check(CheckArgs { inspect: args, budget }: CheckArgs) -> Result<()> {
    let path = &args.open.path;
    let report = args.open.source()?.check(&budget.maintenance_options()).map_err(|error| about(path, error))?;
    let written = output::to_stdout(|out| {
        if let ReportFormat::Json = args.format {
            return Ok(output::write_json_line(out, &report)?);
        }
        output::warn(&report.warnings);
        for problem in &report.problems {
            writeln!(out, "{}", clean(problem))?;
        }
        if report.problems.is_empty() {
            writeln!(out, "ok: {} checked", counted(report.pages_checked, "page", "pages"))?;
        }
        Ok(())
    });
    // Damage comes first, so that a closed pipe cannot turn it into success.
    if !report.problems.is_empty() {
        bail!("{} is damaged: {}", path.display(), counted(report.problems.len() as u64, "problem", "problems"));
    }
    written
}
