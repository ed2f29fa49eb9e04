//! `wayside bench`: compares methods on generated or replayed workloads, in pages and in time.

mod agree;
mod args;
mod chart;
mod contender;
mod corpus;
mod gallery;
mod lab;
mod measure;
mod numbers;
mod plan;
mod recipe;
mod replay;
mod report;
mod results;
mod sheet;
mod suites;
mod tables;
mod workload;

use std::fs;
use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result, ensure};
pub use args::BenchArgs;
use args::Format;
use corpus::Corpus;
use lab::{Lab, Workload};
use recipe::{Experiment, Parameter};
use results::{Outcome, Results};
use wayside::Database;

use crate::failure::Usage;
use crate::open::about;
use crate::output::{self, to_stdout, write_json_line};

const DEFAULT_QUERIES: usize = 100;

pub fn run(args: BenchArgs) -> Result<()> {
    let database = Database::open_with(&args.path, &args.access.options()).map_err(|error| about(&args.path, error))?;
    let experiments = match &args.replay {
        Some(path) => replayed(path, &args)?,
        None => generated(&database, &args)?,
    };
    if args.print_requests {
        let mut requests = experiments.iter().flat_map(|(_, workloads)| workloads).flat_map(|one| &one.requests);
        return to_stdout(|out| Ok(requests.try_for_each(|request| write_json_line(out, request))?));
    }
    prepare_files(&args)?;

    let mut results = Results {
        version: env!("CARGO_PKG_VERSION"),
        file: args.path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        seed: args.replay.is_none().then_some(args.seed),
        database: database.info(),
        experiments: Vec::new(),
    };
    let mut lab = Lab::new(&args);
    for (mut outcome, workloads) in experiments {
        for workload in workloads {
            outcome.trials.extend(lab.run(&database, &workload).with_context(|| workload.name.clone())?);
        }
        if outcome.trials.is_empty() {
            output::note(format_args!("left out: {}, which none of --methods answers", outcome.title));
            continue;
        }
        if args.format == Format::Table {
            to_stdout(|out| tables::print(out, &outcome, args.explain))?;
        }
        results.experiments.push(outcome);
    }
    ensure!(!results.experiments.is_empty(), Usage("none of --methods answers these requests".into()));
    write_files(&args, &results)?;
    to_stdout(|out| match args.format {
        Format::Table => Ok(results.summary().map_or(Ok(()), |summary| writeln!(out, "{summary}"))?),
        Format::Csv => sheet::write(out, &results),
        Format::Json => Ok(write_json_line(out, &results)?),
    })
}

/// An experiment's empty outcome, and the workloads that will fill it.
type Planned = (Outcome, Vec<Workload>);

fn replayed(path: &Path, args: &BenchArgs) -> Result<Vec<Planned>> {
    let plan = |(name, requests): (String, _)| {
        let outcome = Outcome { title: name.clone(), subtitle: "replayed".into(), ..Outcome::default() };
        (outcome, vec![Workload { name, value: None, requests, methods: &[], shards: None }])
    };
    Ok(replay::read(path, args.queries)?.into_iter().map(plan).collect())
}

/// Everything is generated first, so that a workload that the data cannot give fails before the long part.
fn generated(database: &Database, args: &BenchArgs) -> Result<Vec<Planned>> {
    let experiments = plan::experiments(args, &database.info())?;
    let corpus = Corpus::read(database)?;
    let plan = |mut experiment: Experiment| {
        plan::fit_to_data(&mut experiment, &corpus);
        let (title, fixed) = (experiment.title(), experiment.fixed(&corpus.info));
        let swept = experiment.sweep.as_ref().map(|sweep| sweep.0);
        let mut workloads = Vec::new();
        for (value, recipe) in experiment.points() {
            let value = swept.zip(value).map(|(parameter, value)| (value, parameter.label(value)));
            let name = value.as_ref().map_or(title.clone(), |(_, label)| format!("{title} at {label}"));
            let count = args.queries.unwrap_or(DEFAULT_QUERIES);
            let requests = workload::generate(&corpus, &recipe, count, args.seed).with_context(|| name.clone())?;
            let shards = recipe.count(Parameter::Fragments).map(|fragments| (fragments, recipe.radius(&corpus.info)));
            workloads.push(Workload { name, value, requests, methods: experiment.methods, shards });
        }
        let described =
            fixed.iter().map(|(parameter, &value)| format!("{} {}", parameter.name(), parameter.label(value)));
        let outcome = Outcome {
            title,
            parameter: swept.map(Parameter::name),
            subtitle: described.collect::<Vec<_>>().join(", "),
            fixed: fixed.iter().map(|(parameter, &value)| (parameter.name(), value)).collect(),
            counter: experiment.recipe.counter(),
            trials: Vec::new(),
        };
        Ok((outcome, workloads))
    };
    experiments.into_iter().map(plan).collect()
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
        for outcome in &results.experiments {
            for chart in gallery::of(outcome)?.into_iter().flatten() {
                let path = folder.join(chart.name).with_extension("svg");
                fs::write(&path, chart.svg).with_context(|| cannot_write(&path))?;
            }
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
