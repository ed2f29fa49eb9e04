//! The results as CSV: a row for each method in each trial. No cell holds text from the data.

use std::collections::BTreeSet;
use std::io::Write;

use anyhow::Result;
use wayside::Method;

use super::results::{Figures, Results};

const WORKLOAD: [&str; 10] =
    ["experiment", "parameter", "value", "pool", "cache", "queries", "method", "exact", "answered", "stopped"];
const FIGURES: [&str; 7] = ["requests", "reads", "mean_micros", "median_micros", "p99_micros", "results", "cost_ratio"];
const VERDICT: [&str; 6] =
    ["leanest", "reads_over_leanest", "time_over_leanest", "fastest", "time_over_fastest", "holds"];

pub fn write(out: &mut impl Write, results: &Results) -> Result<()> {
    let rows = results.experiments.iter().flat_map(|outcome| &outcome.trials).flat_map(|trial| &trial.methods);
    let varying: BTreeSet<_> = rows.flat_map(|row| &row.figures).flat_map(breakdown).map(|cell| cell.0).collect();
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(
        [&WORKLOAD[..], &FIGURES, &VERDICT].concat().into_iter().chain(varying.iter().map(|title| &**title)),
    )?;
    for outcome in &results.experiments {
        for trial in &outcome.trials {
            for row in &trial.methods {
                let mut fields = serde_json::to_value(row)?;
                let verdict = serde_json::to_value(trial.auto.as_ref().filter(|_| row.method == Method::Auto.name()))?;
                fields["experiment"] = outcome.title.clone().into();
                fields["parameter"] = outcome.parameter.into();
                fields["value"] = trial.value.into();
                fields["pool"] = trial.pool.clone().into();
                fields["cache"] = trial.cache.into();
                fields["queries"] = trial.queries.into();
                if let Some(figures) = &row.figures {
                    varying.iter().for_each(|title| fields[title] = 0.into());
                    breakdown(figures).for_each(|(title, mean)| fields[title] = mean.into());
                }
                let own = WORKLOAD.iter().chain(&FIGURES).map(|title| &fields[title]);
                let cells = own
                    .chain(VERDICT.iter().map(|title| &verdict[title]))
                    .chain(varying.iter().map(|title| &fields[title]));
                writer.write_record(cells.map(|cell| match cell {
                    serde_json::Value::Null => String::new(),
                    serde_json::Value::String(text) => text.clone(),
                    other => other.to_string(),
                }))?;
            }
        }
    }
    Ok(writer.flush()?)
}

/// The columns that depend on the methods: `reads.adjacency`, `counter.candidates` and the like.
fn breakdown(figures: &Figures) -> impl Iterator<Item = (String, f64)> {
    let pages = figures.by_structure.iter().flat_map(|(name, pages)| {
        [(format!("requests.{name}"), pages.requests), (format!("reads.{name}"), pages.reads)]
    });
    pages.chain(figures.counters.iter().map(|(name, &mean)| (format!("counter.{name}"), mean)))
}
