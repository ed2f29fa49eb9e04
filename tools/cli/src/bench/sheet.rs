//! The results as CSV: a row for each method in each trial. No cell holds text from the data.

use std::collections::BTreeSet;
use std::io::Write;

use anyhow::Result;
use wayside::Method;

use super::contender::SHARDS;
use super::results::{Figures, Results};

const WORKLOAD: [&str; 10] =
    ["experiment", "parameter", "value", "pool", "cache", "queries", "method", "exact", "answered", "stopped"];
const FIGURES: [&str; 7] = ["requests", "reads", "mean_micros", "median_micros", "p99_micros", "results", "cost_ratio"];
const VERDICT: [&str; 6] =
    ["leanest", "reads_over_leanest", "time_over_leanest", "fastest", "time_over_fastest", "holds"];
/// These come after the columns that depend on the methods, so that those keep their positions.
const EXTRAS: [&str; 8] =
    ["paper", "pinned", "disk_bytes", "build_seconds", "file_bytes", "index_bytes", "vertices", "places"];

pub fn write(out: &mut impl Write, results: &Results) -> Result<()> {
    let rows = results.experiments.iter().flat_map(|outcome| &outcome.trials).flat_map(|trial| &trial.methods);
    let varying: BTreeSet<_> = rows.flat_map(|row| &row.figures).flat_map(breakdown).map(|cell| cell.0).collect();
    let mut writer = csv::Writer::from_writer(out);
    let mut titles = [&WORKLOAD[..], &FIGURES, &VERDICT].concat();
    titles.extend(varying.iter().map(String::as_str));
    titles.extend(EXTRAS);
    writer.write_record(&titles)?;
    for outcome in &results.experiments {
        for trial in &outcome.trials {
            for row in &trial.methods {
                let mut fields = serde_json::to_value(row)?;
                let verdict = serde_json::to_value(trial.auto.as_ref().filter(|_| row.method == Method::Auto.name()))?;
                fields["experiment"] = outcome.title.clone().into();
                fields["parameter"] = outcome.parameter.into();
                fields["value"] = trial.value.into();
                fields["pool"] = trial.pool.clone().into();
                fields["cache"] = serde_json::to_value(trial.cache)?;
                fields["queries"] = trial.queries.into();
                fields["paper"] = serde_json::to_value(outcome.paper)?;
                fields["pinned"] = trial.pinned.join(" ").into();
                let build = if row.method == SHARDS { &trial.shards } else { &trial.file };
                if let Some(build) = build {
                    fields["build_seconds"] = build.seconds.into();
                    fields["file_bytes"] = build.bytes.into();
                    fields["index_bytes"] = build.index_bytes.values().copied().reduce(|a, b| a + b).into();
                    fields["vertices"] = build.vertices.into();
                    fields["places"] = build.places.into();
                }
                if let Some(figures) = &row.figures {
                    for title in &varying {
                        fields[title] = 0.into();
                    }
                    for (title, mean) in breakdown(figures) {
                        fields[title] = mean.into();
                    }
                }
                for title in VERDICT {
                    fields[title] = verdict[title].clone();
                }
                let cells = titles.iter().map(|title| &fields[title]);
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
