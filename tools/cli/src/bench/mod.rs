//! `wayside bench`: compares methods on generated or replayed workloads, in pages and in time.

mod accounting;
mod agree;
mod args;
mod chart;
mod claims;
mod contender;
mod corpus;
mod disk;
mod files;
mod findings;
mod gallery;
mod lab;
mod lineup;
mod measure;
mod numbers;
mod papers;
mod plan;
mod recipe;
mod replay;
mod report;
mod results;
mod schedule;
mod sheet;
mod suites;
mod tables;
mod workload;

use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
pub use args::BenchArgs;
use args::Format;
use disk::Disk;
use lab::Lab;
use results::Results;
use schedule::Scheduled;
use wayside::{BuildOptions, Database, Indexes, Info};
use wayside_import::{Import, Input};

use crate::demo::{SAMPLE, SAMPLE_NAME};
use crate::failure::Usage;
use crate::open::about;
use crate::output::{self, clean, to_stdout, write_json_line};

const PAPERS_REPORT: &str = "wayside-papers.html";

pub fn run(mut args: BenchArgs) -> Result<()> {
    if args.papers && !args.print_requests {
        args.report.get_or_insert(PathBuf::from(PAPERS_REPORT));
    }
    prepare_files(&args)?;
    if let Some(path) = &args.path {
        return run_on(path, &args);
    }
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("helsinki.wayside");
    let options = BuildOptions::new().indexes(Indexes::only([]));
    Import::new([Input::bytes(SAMPLE_NAME, SAMPLE)]).options(options).run(&path)?;
    run_on(&path, &args)
}

fn run_on(path: &Path, args: &BenchArgs) -> Result<()> {
    let database = Database::open_with(path, &args.access.options()).map_err(|error| about(path, error))?;
    // The library refuses a name that no file can have, and should do so before anything is built.
    if !args.pin.is_empty() {
        Database::open_with(path, &args.access.options().pin(&args.pin)).map_err(|error| Usage(error.to_string()))?;
    }
    if args.papers && !args.print_requests {
        output::note("drawing the workloads; each experiment then builds the files that it needs");
    }
    let schedule = match &args.replay {
        Some(requests) => schedule::replayed(requests, args)?,
        None => schedule::generated(&database, args)?,
    };
    let workloads = || schedule.iter().flat_map(|scheduled| &scheduled.workloads);
    if args.print_requests {
        let mut requests = workloads().flat_map(|workload| &workload.requests);
        return to_stdout(|out| Ok(requests.try_for_each(|request| write_json_line(out, request))?));
    }
    if workloads().all(|workload| workload.file.is_none()) {
        refuse_absent_pins(args, &database.info())?;
        if args.cold_disk {
            Disk::open([path])?;
        }
    }

    let mut results = Results {
        version: env!("CARGO_PKG_VERSION"),
        file: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        seed: args.replay.is_none().then_some(args.seed),
        database: database.info(),
        experiments: Vec::new(),
        findings: Vec::new(),
    };
    let mut lab = Lab::new(args, path, &database);
    for Scheduled { mut outcome, workloads } in schedule {
        let paper = outcome.paper.or(args.suite.filter(|_| args.as_paper));
        let settings = accounting::settings(args, paper);
        for workload in workloads {
            outcome.trials.extend(lab.run(&workload, &settings).with_context(|| workload.name.clone())?);
        }
        if outcome.trials.is_empty() {
            output::note(format_args!("left out: {}, which none of --methods answers", outcome.title));
            continue;
        }
        if args.format == Format::Table && (!args.papers || args.explain) {
            to_stdout(|out| tables::print(out, &outcome, args.explain))?;
        } else if let Some(paper) = outcome.paper {
            output::note(format_args!("measured {}: {}", claims::of(paper).name, outcome.title));
        }
        results.experiments.push(outcome);
    }
    ensure!(!results.experiments.is_empty(), Usage("none of --methods answers these requests".into()));
    for paper in results.papers() {
        results.findings.extend(findings::of(paper, &results.experiments));
    }
    write_files(args, &results)?;
    print(args, &results)
}

fn refuse_absent_pins(args: &BenchArgs, info: &Info) -> Result<()> {
    let mut names: Vec<&str> = info.structures.iter().map(|structure| structure.name.as_str()).collect();
    names.retain(|name| !["header", "catalog", "changes"].contains(name));
    for name in &args.pin {
        if !names.contains(&name.as_str()) {
            bail!(Usage(format!("cannot pin {name:?}; this file has {}", names.join(", "))));
        }
    }
    Ok(())
}

fn print(args: &BenchArgs, results: &Results) -> Result<()> {
    to_stdout(|out| match args.format {
        Format::Csv => sheet::write(out, results),
        Format::Json => Ok(write_json_line(out, results)?),
        Format::Table => {
            tables::print_findings(out, results)?;
            if let Some(summary) = results.summary() {
                writeln!(out, "{summary}")?;
            }
            if let Some(path) = args.report.as_ref().filter(|_| args.papers) {
                writeln!(out, "\nThe report, with every experiment, is {}", clean(&path.to_string_lossy()))?;
            }
            Ok(())
        }
    })
}

/// Finds out before measuring that the results will have somewhere to go.
fn prepare_files(args: &BenchArgs) -> Result<()> {
    let probe = |folder: &Path| tempfile::tempfile_in(Path::new(".").join(folder)).map(drop);
    if let Some(folder) = &args.charts {
        fs::create_dir_all(folder).and_then(|()| probe(folder)).with_context(|| cannot_write(folder))?;
    }
    if let Some(path) = &args.report {
        ensure!(!path.is_dir(), "{}: it is a folder", cannot_write(path));
        probe(path.parent().unwrap_or(path)).with_context(|| cannot_write(path))?;
    }
    Ok(())
}

fn write_files(args: &BenchArgs, results: &Results) -> Result<()> {
    if let Some(folder) = &args.charts {
        let mut charts = Vec::new();
        if args.papers {
            for paper in results.papers() {
                charts.extend(gallery::headline(paper, &results.experiments)?);
            }
        } else {
            for outcome in &results.experiments {
                charts.extend(gallery::of(outcome)?.into_iter().flatten());
            }
        }
        for chart in charts {
            let path = folder.join(chart.name).with_extension("svg");
            fs::write(&path, chart.svg).with_context(|| cannot_write(&path))?;
        }
    }
    if let Some(path) = &args.report {
        fs::write(path, report::page(results)?).with_context(|| cannot_write(path))?;
    }
    Ok(())
}

fn cannot_write(path: &Path) -> String {
    format!("cannot write {}", path.display())
}
