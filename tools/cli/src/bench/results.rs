//! What was measured. Its JSON form is the output of `--format json`.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;
use wayside::{Info, Method};

use super::accounting::{Cache, MAPPED};
use super::contender::SHARDS;
use super::findings::Finding;
use super::numbers::figure;
use super::suites::Suite;
use crate::output::bytes;

/// The planner should read no more than this many times the fewest pages, unless it is faster for it.
const PAGES_ALLOWED: f64 = 1.2;

#[derive(Serialize)]
pub struct Results {
    pub version: &'static str,
    pub file: String,
    /// Absent for a replay.
    pub seed: Option<u64>,
    pub database: Info,
    pub experiments: Vec<Outcome>,
    /// Only under `--papers`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub findings: Vec<Finding>,
}

/// One experiment's results.
#[derive(Default, Serialize)]
pub struct Outcome {
    pub title: String,
    /// Only under `--papers`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub paper: Option<Suite>,
    /// The one that is swept.
    pub parameter: Option<&'static str>,
    pub fixed: BTreeMap<&'static str, f64>,
    pub trials: Vec<Trial>,
    /// The fixed parameters in words.
    #[serde(skip)]
    pub subtitle: String,
    /// The counter to chart.
    #[serde(skip)]
    pub counter: Option<&'static str>,
}

impl Outcome {
    /// Such as `pinned sif, sif-p`, or nothing.
    pub fn pinned(&self) -> String {
        let names: BTreeSet<&str> = self.trials.iter().flat_map(|trial| &trial.pinned).map(String::as_str).collect();
        if names.is_empty() { String::new() } else { format!("pinned {}", Vec::from_iter(names).join(", ")) }
    }
}

/// One workload under one setting, by every method.
#[derive(Serialize)]
pub struct Trial {
    /// Of the swept parameter.
    pub value: Option<f64>,
    #[serde(skip)]
    pub label: String,
    pub pool: String,
    pub cache: Cache,
    /// The structures that were held in memory.
    pub pinned: Vec<String>,
    /// The file that was built for it, if the user's own did not serve.
    pub file: Option<Build>,
    /// The shards that were written for it, all together.
    pub shards: Option<Build>,
    pub queries: usize,
    pub methods: Vec<Row>,
    pub auto: Option<Verdict>,
}

impl Trial {
    pub fn setting(&self) -> String {
        format!("{}{}, {}", self.pool, if self.pool == MAPPED { "" } else { " pool" }, self.cache.name())
    }

    /// What a sweep built for this trial. Shards come first, as their file is the same throughout.
    pub fn build(&self) -> Option<&Build> {
        self.shards.as_ref().or(self.file.as_ref())
    }
}

#[derive(Clone, Serialize)]
pub struct Build {
    /// From roads and places in memory to a finished file.
    pub seconds: f64,
    pub bytes: u64,
    /// The size of each optional index. Shards give none.
    pub index_bytes: BTreeMap<&'static str, u64>,
    pub vertices: u64,
    pub places: u64,
}

/// A cost that a paper compares.
#[derive(Clone, Copy)]
pub enum Metric {
    Time,
    Reads,
    /// Reads of the diversified search paper's indexes, without the roads and places that all its methods read.
    KeywordIndexReads,
    Counter(&'static str),
    CostRatio,
    IndexBytes(&'static str),
}

impl Metric {
    pub fn name(self) -> String {
        match self {
            Self::Time => "Mean time".into(),
            Self::Reads => "Pages read".into(),
            Self::KeywordIndexReads => "Index pages read".into(),
            Self::Counter(name) => name[..1].to_uppercase() + &name[1..].replace('_', " "),
            Self::CostRatio => "Route cost over the best".into(),
            Self::IndexBytes(index) => format!("Size of {index}"),
        }
    }

    pub fn show(self, amount: f64) -> String {
        match self {
            Self::Time => format!("{} µs", figure(amount)),
            Self::IndexBytes(_) => bytes(amount as u64),
            _ => figure(amount),
        }
    }

    /// Its mean for a request, if it has one.
    pub fn of(self, figures: &Figures) -> Option<f64> {
        match self {
            Self::Time => Some(figures.mean_micros),
            Self::Reads => Some(figures.pages.reads),
            Self::KeywordIndexReads => {
                let indexes = figures.by_structure.iter().filter(|(name, _)| is_keyword_index(name));
                Some(indexes.fold(0.0, |sum, (_, pages)| sum + pages.reads))
            }
            Self::Counter(name) => figures.counters.get(name).copied(),
            Self::CostRatio => figures.cost_ratio,
            Self::IndexBytes(_) => None,
        }
    }
}

pub fn is_keyword_index(structure: &str) -> bool {
    ["ir", "if", "sif", "sif-p", "sif-g"].contains(&structure)
}

#[derive(Serialize)]
pub struct Row {
    pub method: &'static str,
    pub exact: bool,
    /// The figures are over this many of the first requests.
    pub answered: usize,
    /// Why it did not answer them all.
    pub stopped: Option<String>,
    #[serde(flatten)]
    pub figures: Option<Figures>,
    #[serde(skip)]
    pub samples: Vec<Sample>,
}

/// One request's costs.
#[derive(Clone, Copy, Default)]
pub struct Sample {
    pub reads: f64,
    pub keyword_index_reads: f64,
    pub micros: f64,
}

/// Means for a request, but for the percentiles and `chosen`.
#[derive(Serialize)]
pub struct Figures {
    #[serde(flatten)]
    pub pages: Pages,
    pub mean_micros: f64,
    pub median_micros: f64,
    pub p99_micros: f64,
    pub results: f64,
    /// An approximate route's cost over the best.
    pub cost_ratio: Option<f64>,
    /// From a cold disk, what the operating system read for a request, read-ahead included.
    pub disk_bytes: Option<f64>,
    pub by_structure: BTreeMap<&'static str, Pages>,
    pub counters: BTreeMap<&'static str, f64>,
    /// How many requests each method answered, which tells what `auto` chose.
    pub chosen: BTreeMap<&'static str, usize>,
}

#[derive(Clone, Copy, Default, Serialize)]
pub struct Pages {
    pub requests: f64,
    pub reads: f64,
}

/// How `auto` fares against the exact methods that answered at least as many requests, over its own requests.
#[derive(Serialize)]
pub struct Verdict {
    /// The method that read the fewest pages; the fastest of them if several did.
    pub leanest: &'static str,
    /// Absent if only the leanest read nothing.
    pub reads_over_leanest: Option<f64>,
    pub time_over_leanest: f64,
    pub fastest: &'static str,
    pub time_over_fastest: f64,
    /// Whether it reads few enough pages, or is faster than the leanest.
    pub holds: bool,
}

impl Verdict {
    pub fn of(rows: &[Row]) -> Option<Self> {
        let auto = rows.iter().find(|row| row.method == Method::Auto.name() && row.answered > 0)?;
        let total = |row: &Row| {
            let samples = &row.samples[..auto.answered];
            Total {
                method: row.method,
                reads: samples.iter().map(|sample| sample.reads).sum(),
                micros: samples.iter().map(|sample| sample.micros).sum(),
            }
        };
        let is_rival = |row: &&Row| row.exact && ![auto.method, SHARDS].contains(&row.method);
        let mut rivals: Vec<Total> =
            rows.iter().filter(is_rival).filter(|row| row.answered >= auto.answered).map(total).collect();
        rivals.sort_by(|a, b| a.micros.total_cmp(&b.micros));
        let fastest = rivals.first()?;
        let leanest = rivals.iter().min_by(|a, b| a.reads.total_cmp(&b.reads))?;
        let auto = total(auto);
        let reads_over_leanest = if auto.reads == leanest.reads { 1.0 } else { auto.reads / leanest.reads };
        Some(Self {
            leanest: leanest.method,
            reads_over_leanest: reads_over_leanest.is_finite().then_some(reads_over_leanest),
            time_over_leanest: auto.micros / leanest.micros,
            fastest: fastest.method,
            time_over_fastest: auto.micros / fastest.micros,
            holds: reads_over_leanest <= PAGES_ALLOWED || auto.micros < leanest.micros,
        })
    }
}

/// A method's costs, summed over the requests that `auto` answered.
struct Total {
    method: &'static str,
    reads: f64,
    micros: f64,
}

impl Results {
    /// Those that were rerun, in order.
    pub fn papers(&self) -> Vec<Suite> {
        let mut papers = Vec::new();
        for paper in self.experiments.iter().filter_map(|outcome| outcome.paper) {
            if !papers.contains(&paper) {
                papers.push(paper);
            }
        }
        papers
    }

    /// One sentence on `auto` over the whole run, if it had rivals.
    pub fn summary(&self) -> Option<String> {
        let trials = self.experiments.iter().flat_map(|outcome| &outcome.trials);
        let verdicts: Vec<bool> = trials.filter_map(|trial| Some(trial.auto.as_ref()?.holds)).collect();
        let held = verdicts.iter().filter(|&&holds| holds).count();
        let all = verdicts.len();
        (all > 0).then(|| {
            format!(
                "On {held} of {all} workloads, auto read at most {} times the pages of the leanest forced method or was \
                 faster than it.",
                figure(PAGES_ALLOWED)
            )
        })
    }
}

#[test]
fn auto_holds_by_pages_or_by_time_against_exact_rivals_that_kept_up() {
    let row = |method, answered, reads, micros| {
        let samples = vec![Sample { reads, micros, ..Sample::default() }; answered];
        Row { method, exact: method != "gmp", answered, stopped: None, figures: None, samples }
    };
    let verdict = |reads, micros| {
        let others =
            [row("ine", 3, 10.0, 50.0), row("scan", 2, 40.0, 20.0), row("sif", 1, 1.0, 1.0), row("gmp", 2, 1.0, 1.0)];
        Verdict::of(&others.into_iter().chain([row("auto", 2, reads, micros)]).collect::<Vec<_>>()).unwrap()
    };
    let losing = verdict(13.0, 60.0);
    assert_eq!((losing.leanest, losing.reads_over_leanest, losing.time_over_leanest), ("ine", Some(1.3), 1.2));
    assert_eq!((losing.fastest, losing.time_over_fastest, losing.holds), ("scan", 3.0, false));
    assert!(verdict(12.0, 60.0).holds && verdict(13.0, 49.0).holds);
}
