//! Sets each claim beside what this run measured.

use serde::Serialize;

use super::claims::{self, Claim, Point};
use super::numbers::figure;
use super::results::{Metric, Outcome, Row, Sample, Trial};
use super::suites::Suite;
use crate::output::counted;

/// Two costs within this factor of each other count as level.
const LEVEL: f64 = 1.1;
/// The few queries that a slow method finishes are its easiest, so a verdict needs one in this many.
const LEAST_SHARE: usize = 5;

#[derive(Serialize)]
pub struct Finding {
    pub paper: Suite,
    pub claim: &'static str,
    pub source: &'static str,
    /// The baseline's cost over the challenger's, if both were measured and it is finite.
    pub ratio: Option<f64>,
    pub support: Support,
    /// The figures in words. The first line decides, and any other gives the pages read.
    pub measured: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Support {
    Holds,
    SmallerGain,
    Level,
    Reversed,
    NotMeasured,
}

impl Support {
    fn of(ratio: f64, claimed: Option<f64>) -> Self {
        if ratio >= claimed.unwrap_or(LEVEL) {
            Self::Holds
        } else if ratio >= LEVEL {
            Self::SmallerGain
        } else if ratio > 1.0 / LEVEL {
            Self::Level
        } else {
            Self::Reversed
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Holds => "Holds here",
            Self::SmallerGain => "A smaller gain here",
            Self::Level => "About level here",
            Self::Reversed => "Reversed here",
            Self::NotMeasured => "Not measured",
        }
    }
}

pub fn of(paper: Suite, outcomes: &[Outcome]) -> Vec<Finding> {
    claims::of(paper).claims.iter().map(|claim| judge(paper, claim, outcomes)).collect()
}

pub fn experiment_of<'a>(paper: Suite, claim: &Claim, outcomes: &'a [Outcome]) -> Option<&'a Outcome> {
    outcomes.iter().find(|outcome| outcome.paper == Some(paper) && outcome.title == claim.experiment)
}

fn judge(paper: Suite, claim: &Claim, outcomes: &[Outcome]) -> Finding {
    let outcome = experiment_of(paper, claim, outcomes);
    let mut finding = Finding {
        paper,
        claim: claim.text,
        source: claim.source,
        ratio: None,
        support: Support::NotMeasured,
        measured: Vec::new(),
    };
    // The first setting is the paper's own. The last reads pages, if any does.
    let decisive = outcome.and_then(|outcome| compare(claim, claim.metric, outcome, outcome.trials.first()?));
    let Some(decisive) = decisive else {
        let (challenger, baseline) = (claim.challenger.method, claim.baseline.method);
        finding.measured.push(format!(
            "It needs {challenger} and {baseline} in \"{}\". The flags or the data left one out, or --time-limit stopped it.",
            claim.experiment
        ));
        return finding;
    };
    finding.ratio = Some(decisive.ratio).filter(|ratio| ratio.is_finite());
    finding.support = Support::of(decisive.ratio, claim.factor);
    finding.measured.push(decisive.sentence);
    if matches!(claim.metric, Metric::Time | Metric::KeywordIndexReads) {
        let pages = outcome.and_then(|outcome| compare(claim, Metric::Reads, outcome, outcome.trials.last()?));
        finding.measured.extend(pages.map(|pages| pages.sentence));
    }
    finding
}

struct Comparison {
    ratio: f64,
    sentence: String,
}

/// Under the same setting as `like`.
fn compare(claim: &Claim, metric: Metric, outcome: &Outcome, like: &Trial) -> Option<Comparison> {
    let find = |point: &Point| -> Option<(&Trial, &Row)> {
        let trial =
            outcome.trials.iter().find(|trial| trial.value == point.value && trial.setting() == like.setting())?;
        Some((trial, trial.methods.iter().find(|row| row.method == point.method)?))
    };
    let (challenger_trial, challenger) = find(&claim.challenger)?;
    let (baseline_trial, baseline) = find(&claim.baseline)?;
    // A method that stopped early is compared only on the requests that both answered.
    let shared = challenger.answered.min(baseline.answered);
    if shared * LEAST_SHARE < like.queries {
        return None;
    }
    let challenger_cost = cost(metric, challenger_trial, challenger, shared)?;
    let baseline_cost = cost(metric, baseline_trial, baseline, shared)?;
    let ratio = if challenger_cost == baseline_cost { 1.0 } else { baseline_cost / challenger_cost };

    let position = |trial: &Trial| outcome.parameter.map(|parameter| format!("{parameter} {}", trial.label));
    let mut conditions = Vec::new();
    let mut names = [challenger.method.to_owned(), baseline.method.to_owned()];
    if claim.challenger.value == claim.baseline.value {
        conditions.extend(position(challenger_trial));
    } else {
        names = [challenger_trial, baseline_trial].map(|trial| position(trial).unwrap_or_default());
    }
    if !matches!(metric, Metric::IndexBytes(_) | Metric::CostRatio) {
        conditions.push(like.setting());
        conditions.push(match shared < like.queries {
            true => format!("the {shared} of {} queries that both answered in time", like.queries),
            false => counted(shared as u64, "query", "queries"),
        });
    }
    let mut sentence = format!(
        "{}: {} for {} against {} for {}",
        metric.name(),
        metric.show(challenger_cost),
        names[0],
        metric.show(baseline_cost),
        names[1]
    );
    if ratio.is_finite() && ratio > 0.0 && (ratio - 1.0).abs() >= 0.01 {
        let (times, direction) = if ratio >= 1.0 { (ratio, "lower") } else { (1.0 / ratio, "higher") };
        sentence += &format!(", {direction} by a factor of {}", figure(times));
    }
    if !conditions.is_empty() {
        sentence += &format!(" ({})", conditions.join("; "));
    }
    Some(Comparison { ratio, sentence: sentence + "." })
}

/// The mean over the first `count` requests.
fn cost(metric: Metric, trial: &Trial, row: &Row, count: usize) -> Option<f64> {
    let mean = |part: fn(&Sample) -> f64| row.samples[..count].iter().map(part).sum::<f64>() / count as f64;
    match metric {
        Metric::IndexBytes(index) => Some(*trial.file.as_ref()?.index_bytes.get(index)? as f64),
        _ if count == 0 => None,
        Metric::Time => Some(mean(|sample| sample.micros)),
        Metric::Reads => Some(mean(|sample| sample.reads)),
        Metric::KeywordIndexReads => Some(mean(|sample| sample.keyword_index_reads)),
        // These are kept only as means, which compare only if they are over the same requests.
        Metric::Counter(_) | Metric::CostRatio if row.answered != count => None,
        Metric::Counter(_) => Some(metric.of(row.figures.as_ref()?).unwrap_or(0.0)),
        Metric::CostRatio => metric.of(row.figures.as_ref()?),
    }
}

#[test]
fn support_depends_on_the_size_that_the_paper_claims() {
    let ratios = [12.0, 4.0, 1.05, 0.95, 0.5];
    use Support::*;
    assert_eq!(ratios.map(|ratio| Support::of(ratio, Some(10.0))), [Holds, SmallerGain, Level, Level, Reversed]);
    assert_eq!(ratios.map(|ratio| Support::of(ratio, None)), [Holds, Holds, Level, Level, Reversed]);
}
