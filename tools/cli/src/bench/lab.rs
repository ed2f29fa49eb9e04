//! Puts one workload through every method, under every setting.

use std::collections::BTreeSet;
use std::path::Path;
use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish};
use wayside::{Database, Error, Shards};

use super::accounting::{Cache, Setting};
use super::agree::Referee;
use super::args::{BenchArgs, Named};
use super::contender::Contender;
use super::disk::Disk;
use super::files::{BuiltShards, FileMaker};
use super::measure::{Conditions, measure};
use super::results::{Row, Trial, Verdict};
use super::schedule::Workload;
use crate::open::about;
use crate::output::note;

pub struct Lab<'a> {
    args: &'a BenchArgs,
    /// The user's file.
    path: &'a Path,
    maker: FileMaker<'a>,
    /// Methods that the file has no index for, so that each is noted only once.
    missing: BTreeSet<&'static str>,
}

impl<'a> Lab<'a> {
    pub fn new(args: &'a BenchArgs, path: &'a Path, source: &'a Database) -> Self {
        Self { args, path, maker: FileMaker::new(source, args.seed), missing: BTreeSet::new() }
    }

    pub fn run(&mut self, workload: &Workload, settings: &[Setting]) -> Result<Vec<Trial>> {
        if workload.methods.is_empty() {
            return Ok(Vec::new());
        }
        let progress = ProgressBar::new_spinner().with_finish(ProgressFinish::AndClear);
        progress.set_message(format!("{}: building", workload.name));
        let file = workload.file.as_ref().map(|spec| self.maker.file(spec)).transpose()?;
        let path = file.map_or(self.path, |file| &file.path).to_owned();
        let build = file.map(|file| file.build.clone());
        let open = |options| Database::open_with(&path, options).map_err(|error| about(&path, error));
        let plain_options = self.args.access.options();
        let shards = match &workload.shards {
            Some(options) => Some(BuiltShards::write(&open(&plain_options)?, options)?),
            None => None,
        };
        let shard_paths: Vec<&Path> = shards.iter().flat_map(BuiltShards::paths).collect();

        let mut trials = Vec::new();
        let mut referee = Referee::default();
        for Setting { pool, options, cache } in settings {
            let database = open(options)?;
            let mut contenders: Vec<_> =
                workload.methods.iter().map(|&method| Contender::Method(&database, method)).collect();
            if shards.is_some() {
                let opened = shard_paths.iter().map(|path| Shards::open_with(path, options));
                contenders.push(Contender::Shards(opened.collect::<Result<_, _>>()?));
            }
            // An approximate answer is judged against the exact ones before it.
            contenders.sort_by_key(|contender| !contender.is_exact());
            let disk = match cache {
                Cache::ColdDisk => Some(Disk::open(shard_paths.iter().copied().chain([path.as_path()]))?),
                Cache::Cold | Cache::Warm => None,
            };
            let conditions = Conditions { cache: *cache, disk, time_limit: self.time_limit() };
            let rows = self.rows(workload, &contenders, &conditions, &mut referee, &progress)?;
            let structures = database.info().structures.into_iter().map(|structure| structure.name);
            trials.push(Trial {
                value: workload.value,
                label: workload.label.clone(),
                pool: pool.clone(),
                cache: *cache,
                pinned: structures.filter(|name| options.pin.contains(name)).collect(),
                file: build.clone(),
                shards: shards.as_ref().map(|shards| shards.build.clone()),
                queries: workload.requests.len(),
                auto: Verdict::of(&rows),
                methods: rows,
            });
        }
        Ok(trials)
    }

    fn time_limit(&self) -> Duration {
        let is_small_run = self.args.path.is_none();
        self.args.time_limit.unwrap_or(Duration::from_millis(if is_small_run { 500 } else { 2000 }))
    }

    fn rows(
        &mut self,
        workload: &Workload,
        contenders: &[Contender<'_>],
        conditions: &Conditions,
        referee: &mut Referee,
        progress: &ProgressBar,
    ) -> Result<Vec<Row>> {
        let mut rows = Vec::new();
        for contender in contenders {
            let name = contender.name();
            progress.set_message(format!("{}: {name}", workload.name));
            let is_named =
                self.args.methods.iter().any(|named| matches!(named, Named::One(method) if method.name() == name));
            match measure(contender, &workload.requests, conditions, referee) {
                Err(error) if !is_named && matches!(error.downcast_ref(), Some(Error::MissingIndex { .. })) => {
                    if self.missing.insert(name) {
                        progress.suspend(|| note(format_args!("left out: {error}")));
                    }
                }
                row => rows.push(row?),
            }
        }
        Ok(rows)
    }
}
