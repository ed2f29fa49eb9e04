//! What was measured. Its JSON form is the output of `--format json`.

use std::collections::BTreeMap;

use serde::Serialize;
use wayside::{Info, Method};

use super::contender::SHARDS;
use super::numbers::figure;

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
}

/// One experiment's results.
#[derive(Default, Serialize)]
pub struct Outcome {
    pub title: String,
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

/// One workload, read one way, by every method.
#[derive(Serialize)]
pub struct Trial {
    /// Of the swept parameter.
    pub value: Option<f64>,
    #[serde(skip)]
    pub label: String,
    pub pool: String,
    pub cache: &'static str,
    pub queries: usize,
    pub methods: Vec<Row>,
    pub auto: Option<Verdict>,
}

impl Trial {
    pub fn setting(&self) -> String {
        format!("{}{}, {}", self.pool, if self.pool == "mmap" { "" } else { " pool" }, self.cache)
    }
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

#[derive(Clone, Copy)]
pub struct Sample {
    pub reads: f64,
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
            let add =
                |sum: Sample, one: &Sample| Sample { reads: sum.reads + one.reads, micros: sum.micros + one.micros };
            (row.method, row.samples[..auto.answered].iter().fold(Sample { reads: 0.0, micros: 0.0 }, add))
        };
        let is_rival = |row: &&Row| row.exact && ![auto.method, SHARDS].contains(&row.method);
        let mut rivals: Vec<_> =
            rows.iter().filter(is_rival).filter(|row| row.answered >= auto.answered).map(total).collect();
        rivals.sort_by(|a, b| a.1.micros.total_cmp(&b.1.micros));
        let (&(fastest, fast), (_, own)) = (rivals.first()?, total(auto));
        let &(leanest, lean) = rivals.iter().min_by(|a, b| a.1.reads.total_cmp(&b.1.reads))?;
        let reads_over_leanest = if own.reads == lean.reads { 1.0 } else { own.reads / lean.reads };
        Some(Self {
            leanest,
            reads_over_leanest: reads_over_leanest.is_finite().then_some(reads_over_leanest),
            time_over_leanest: own.micros / lean.micros,
            fastest,
            time_over_fastest: own.micros / fast.micros,
            holds: reads_over_leanest <= PAGES_ALLOWED || own.micros < lean.micros,
        })
    }
}

impl Results {
    /// One sentence on `auto` over the whole run, if it had rivals.
    pub fn summary(&self) -> Option<String> {
        let trials = self.experiments.iter().flat_map(|outcome| &outcome.trials);
        let verdicts: Vec<bool> = trials.filter_map(|trial| Some(trial.auto.as_ref()?.holds)).collect();
        let (held, all) = (verdicts.iter().filter(|&&holds| holds).count(), verdicts.len());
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
        let samples = vec![Sample { reads, micros }; answered];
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
