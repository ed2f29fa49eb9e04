//! Puts one workload through every method, under every way of reading the file.

use std::collections::BTreeSet;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish};
use tempfile::TempDir;
use wayside::{Database, Error, Method, Request, ShardInfo, ShardOptions, Shards};

use super::agree::Referee;
use super::args::{BenchArgs, Named};
use super::contender::Contender;
use super::measure::measure;
use super::plan::{Setting, settings};
use super::results::{Trial, Verdict};
use crate::open::about;
use crate::output::note;

pub struct Workload {
    /// For the progress line.
    pub name: String,
    /// The swept parameter's value, and how to show it.
    pub value: Option<(f64, String)>,
    /// At least one, and all of a kind.
    pub requests: Vec<Request>,
    /// Those to compare unless the flags say otherwise. Empty means all.
    pub methods: &'static [Method],
    /// How many shards to compare too, and the radius that they must answer.
    pub shards: Option<(usize, f64)>,
}

pub struct Lab<'a> {
    args: &'a BenchArgs,
    settings: Vec<Setting>,
    /// Methods that the file has no index for, which are told of once.
    missing: BTreeSet<&'static str>,
}

impl<'a> Lab<'a> {
    pub fn new(args: &'a BenchArgs) -> Self {
        Self { args, settings: settings(args), missing: BTreeSet::new() }
    }

    pub fn run(&mut self, source: &Database, workload: &Workload) -> Result<Vec<Trial>> {
        let Self { args, settings, missing } = self;
        let methods = methods(args, workload);
        if methods.is_empty() {
            return Ok(Vec::new());
        }
        let progress = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        progress.set_message(workload.name.clone());
        let shards = workload.shards.map(|(fragments, radius)| write_shards(source, fragments, radius)).transpose()?;
        let (mut trials, mut referee) = (Vec::new(), Referee::default());
        for Setting { pool, options, cold } in &*settings {
            let database = Database::open_with(&args.path, options).map_err(|error| about(&args.path, error))?;
            let mut contenders: Vec<_> = methods.iter().map(|&method| Contender::Method(&database, method)).collect();
            if let Some((_, written)) = &shards {
                let opened = written.files.iter().map(|file| Shards::open_with(&file.path, options));
                contenders.push(Contender::Shards(opened.collect::<Result<_, _>>()?));
            }
            // An approximate answer is judged against the exact ones before it.
            contenders.sort_by_key(|contender| !contender.is_exact());
            let mut rows = Vec::new();
            for contender in &contenders {
                let name = contender.name();
                progress.set_message(format!("{}: {name}", workload.name));
                let is_named = args.methods.iter().any(|named| matches!(named, Named::One(own) if own.name() == name));
                match measure(contender, &workload.requests, *cold, args.time_limit, &mut referee) {
                    Err(error) if !is_named && matches!(error.downcast_ref(), Some(Error::MissingIndex { .. })) => {
                        if missing.insert(name) {
                            progress.suspend(|| note(format_args!("left out: {error}")));
                        }
                    }
                    row => rows.push(row?),
                }
            }
            let (value, label) = workload.value.clone().unzip();
            trials.push(Trial {
                value,
                label: label.unwrap_or_default(),
                pool: pool.clone(),
                cache: if *cold { "cold" } else { "warm" },
                queries: workload.requests.len(),
                auto: Verdict::of(&rows),
                methods: rows,
            });
        }
        Ok(trials)
    }
}

fn methods(args: &BenchArgs, workload: &Workload) -> Vec<Method> {
    let is_wanted = |method: &Method| match &args.methods[..] {
        [] => workload.methods.is_empty() || workload.methods.contains(method),
        named => named.contains(&Named::All) || named.contains(&Named::One(*method)),
    };
    let forced = workload.requests.first().map_or(&[][..], Request::methods);
    [Method::Auto].iter().chain(forced).copied().filter(is_wanted).collect()
}

fn write_shards(database: &Database, fragments: usize, radius: f64) -> Result<(TempDir, ShardInfo)> {
    let folder = tempfile::tempdir()?;
    let written = database.write_shards(folder.path(), &ShardOptions::new(fragments).max_radius(radius))?;
    Ok((folder, written))
}
