//! Turns experiments into workloads: the requests, the methods and the file for each point of a sweep.
//!
//! All are made before any is measured, so that a workload that the data cannot give fails before the long part.

use std::path::Path;

use anyhow::{Context, Result, bail};
use wayside::{Database, Info, Method, Request, ShardOptions};

use super::args::{BenchArgs, Named};
use super::corpus::Corpus;
use super::files::{BuiltFile, FileMaker, FileSpec};
use super::recipe::{Experiment, Parameter, Recipe};
use super::results::Outcome;
use super::{lineup, plan, replay, workload};
use crate::failure::Usage;

const DEFAULT_QUERIES: usize = 100;

/// An experiment's empty outcome, and the workloads that will fill it.
pub struct Scheduled {
    pub outcome: Outcome,
    pub workloads: Vec<Workload>,
}

#[derive(Default)]
pub struct Workload {
    /// For the progress line and for errors.
    pub name: String,
    /// The swept parameter's value.
    pub value: Option<f64>,
    pub label: String,
    /// At least one, and all of a kind.
    pub requests: Vec<Request>,
    pub methods: Vec<Method>,
    /// The file to build, unless the user's own serves.
    pub file: Option<FileSpec>,
    /// The shards to compare too.
    pub shards: Option<ShardOptions>,
}

pub fn replayed(path: &Path, args: &BenchArgs) -> Result<Vec<Scheduled>> {
    let mut schedule = Vec::new();
    for (name, requests) in replay::read(path, args.queries)? {
        let outcome = Outcome { title: name.clone(), subtitle: "replayed".into(), ..Outcome::default() };
        let methods = lineup::methods(args, &[], &requests[0]);
        schedule
            .push(Scheduled { outcome, workloads: vec![Workload { name, requests, methods, ..Workload::default() }] });
    }
    Ok(schedule)
}

pub fn generated(source: &Database, args: &BenchArgs) -> Result<Vec<Scheduled>> {
    let info = source.info();
    let experiments = plan::experiments(args, &info)?;
    let corpora = Corpora { maker: FileMaker::new(source, args.seed), source: Corpus::read(source)?, generated: None };
    let mut scheduler = Scheduler { args, info, corpora };
    let schedule: Vec<_> = experiments.into_iter().map(|one| scheduler.schedule(one)).collect::<Result<_>>()?;
    refuse_idle_index_settings(args, &schedule)?;
    Ok(schedule)
}

/// A setting of an index that no method uses would give a flat line that looks like a finding.
fn refuse_idle_index_settings(args: &BenchArgs, schedule: &[Scheduled]) -> Result<()> {
    let workloads = schedule.iter().flat_map(|scheduled| &scheduled.workloads);
    let files: Vec<&FileSpec> = workloads.filter_map(|workload| workload.file.as_ref()).collect();
    for (parameter, values) in args.file_sweeps.lists() {
        let Some(index) = parameter.tuned_index().filter(|_| !values.is_empty()) else { continue };
        if !files.iter().any(|file| file.values.contains_key(&parameter) && file.indexes.contains(&index)) {
            bail!(Usage(format!("--{} sets the {index} index, which none of these methods uses", parameter.name())));
        }
    }
    Ok(())
}

struct Scheduler<'a> {
    args: &'a BenchArgs,
    /// Of the user's file. Radii follow it and not a tiled copy, so that they stay the same along a sweep.
    info: Info,
    corpora: Corpora<'a>,
}

impl Scheduler<'_> {
    fn schedule(&mut self, mut experiment: Experiment) -> Result<Scheduled> {
        let corpus = self.corpora.of(&experiment.points()[0].1)?;
        plan::fit_to_data(&mut experiment, corpus);
        let title = experiment.title();
        let swept = experiment.swept();
        let mut workloads = Vec::new();
        for (value, recipe) in experiment.points() {
            let label = swept.zip(value).map(|(parameter, value)| parameter.label(value));
            let name = label.as_ref().map_or(title.clone(), |label| format!("{title} at {label}"));
            let workload = self.workload(&experiment, &recipe).with_context(|| name.clone())?;
            workloads.push(Workload { name, value, label: label.unwrap_or_default(), ..workload });
        }
        let fixed = experiment.fixed(&self.info);
        let mut conditions: Vec<String> = fixed
            .iter()
            .map(|(parameter, &value)| format!("{} {}", parameter.name(), parameter.label(value)))
            .collect();
        if workloads[0].file.as_ref().is_some_and(|file| file.generated_data().is_some()) {
            conditions.push("generated places".into());
        }
        let outcome = Outcome {
            title,
            paper: experiment.paper,
            parameter: swept.map(Parameter::name),
            subtitle: conditions.join(", "),
            fixed: fixed.iter().map(|(parameter, &value)| (parameter.name(), value)).collect(),
            counter: experiment.recipe.counter(),
            trials: Vec::new(),
        };
        Ok(Scheduled { outcome, workloads })
    }

    fn workload(&mut self, experiment: &Experiment, recipe: &Recipe) -> Result<Workload> {
        let args = self.args;
        let small_run = experiment.paper.filter(|_| args.path.is_none());
        let count = args.queries.unwrap_or(small_run.map_or(DEFAULT_QUERIES, |paper| paper.sample_queries()));
        let radius = recipe.radius(&self.info);
        let requests = workload::generate(self.corpora.of(recipe)?, recipe, radius, count, args.seed)?;

        let mut methods = lineup::methods(args, experiment.methods, &requests[0]);
        let mut file = FileSpec::of(recipe);
        if let Some(spec) = &mut file {
            let defaults = lineup::default_methods(spec, &self.info, &requests[0]);
            if args.methods.is_empty() && experiment.methods.is_empty() {
                methods.clone_from(&defaults);
            }
            // `auto` needs no index, but alone it should still have some to choose from.
            let is_auto_alone = args.methods == [Named::One(Method::Auto)];
            spec.indexes = lineup::indexes(if is_auto_alone { &defaults } else { &methods });
        }
        let shards = recipe.count(Parameter::Fragments).map(|count| ShardOptions::new(count).max_radius(radius));
        Ok(Workload { requests, methods, file, shards, ..Workload::default() })
    }
}

/// What requests are drawn from: the user's data, and the latest generated data.
struct Corpora<'a> {
    maker: FileMaker<'a>,
    source: Corpus,
    generated: Option<GeneratedCorpus>,
}

struct GeneratedCorpus {
    data: FileSpec,
    corpus: Corpus,
    _file: BuiltFile,
}

impl Corpora<'_> {
    fn of(&mut self, recipe: &Recipe) -> Result<&Corpus> {
        let Some(data) = FileSpec::of(recipe).and_then(|spec| spec.generated_data()) else { return Ok(&self.source) };
        let generated = match self.generated.take().filter(|generated| generated.data == data) {
            Some(generated) => generated,
            None => {
                let file = self.maker.build(&data)?;
                GeneratedCorpus { data, corpus: Corpus::read(&Database::open(&file.path)?)?, _file: file }
            }
        };
        Ok(&self.generated.insert(generated).corpus)
    }
}
