//! An experiment's results as tables, for the terminal and for the report.

use std::io::Write;

use anyhow::Result;

use super::claims;
use super::numbers::figure;
use super::results::{Outcome, Results, Row, Trial};
use crate::output::{Table, bytes, grouped};

/// A table's text. A title that starts with `>` heads a column of numbers.
pub struct Grid {
    titles: Vec<&'static str>,
    pub rows: Vec<Vec<String>>,
}

impl Grid {
    /// Each title, and whether its column holds numbers.
    pub fn columns(&self) -> impl Iterator<Item = (&'static str, bool)> {
        self.titles.iter().map(|title| (title.trim_start_matches('>'), title.starts_with('>')))
    }

    /// Each trial's rows, the first of them led by what tells the trial from the others.
    fn new(outcome: &Outcome, titles: &[&'static str], rows_of: impl Fn(&Trial) -> Vec<Vec<String>>) -> Self {
        let mut rows = Vec::new();
        let one_setting = only_setting(outcome).is_some();
        for trial in &outcome.trials {
            let mut lead = vec![trial.label.clone(), if one_setting { String::new() } else { trial.setting() }];
            for row in rows_of(trial) {
                rows.push([std::mem::replace(&mut lead, vec![String::new(); 2]), row].concat());
            }
        }
        Self { titles: [&[outcome.parameter.unwrap_or_default(), "reading"], titles].concat(), rows }
    }

    fn print(&self, out: &mut impl Write) -> Result<()> {
        let add = |table: Table, (title, is_number)| if is_number { table.right(title) } else { table.left(title) };
        let mut table = self.columns().fold(Table::default(), add);
        for row in &self.rows {
            table.push(row);
        }
        if !self.rows.is_empty() {
            table.write(out)?;
            writeln!(out)?;
        }
        Ok(())
    }
}

fn only_setting(outcome: &Outcome) -> Option<String> {
    let first = outcome.trials.first()?.setting();
    outcome.trials.iter().all(|trial| trial.setting() == first).then_some(first)
}

/// What all of an experiment's rows share.
pub fn conditions(outcome: &Outcome) -> String {
    let queries = outcome.trials.first().map(|trial| crate::output::counted(trial.queries as u64, "query", "queries"));
    let parts = [Some(outcome.subtitle.clone()), queries, only_setting(outcome), Some(outcome.pinned())];
    parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}

pub fn methods(outcome: &Outcome) -> Grid {
    let titles = [
        "method",
        ">requests",
        ">reads",
        ">mean µs",
        ">median µs",
        ">p99 µs",
        ">results",
        ">cost/best",
        ">from disk",
        "stopped",
    ];
    let cells = |row: &Row| {
        let mut cells = vec![row.method.to_owned()];
        if let Some(figures) = &row.figures {
            cells.extend([figures.pages.requests, figures.pages.reads].map(figure));
            cells.extend([figures.mean_micros, figures.median_micros, figures.p99_micros].map(figure));
            cells.push(figure(figures.results));
            cells.push(figures.cost_ratio.map(figure).unwrap_or_default());
            cells.push(figures.disk_bytes.map(|mean| bytes(mean as u64)).unwrap_or_default());
        }
        cells.resize(titles.len() - 1, String::new());
        cells.push(row.stopped.as_ref().map(|why| format!("after {}: {why}", row.answered)).unwrap_or_default());
        cells
    };
    Grid::new(outcome, &titles, |trial| trial.methods.iter().map(cells).collect())
}

/// A row for each file or set of shards that was built.
pub fn builds(outcome: &Outcome) -> Grid {
    let mut rows: Vec<Vec<String>> = Vec::new();
    for trial in &outcome.trials {
        for (kind, build) in [("file", &trial.file), ("shards", &trial.shards)] {
            let Some(build) = build else { continue };
            let indexes: Vec<_> =
                build.index_bytes.iter().map(|(name, &size)| format!("{name} {}", bytes(size))).collect();
            let row = vec![
                trial.label.clone(),
                kind.to_owned(),
                grouped(build.vertices),
                grouped(build.places),
                figure(build.seconds),
                bytes(build.bytes),
                indexes.join(", "),
            ];
            match rows.iter_mut().find(|earlier| earlier[1..] == row[1..]) {
                // Several values share this file, so the row belongs to none of them.
                Some(earlier) if earlier[0] != row[0] => earlier[0].clear(),
                Some(_) => {}
                None => rows.push(row),
            }
        }
    }
    let parameter = outcome.parameter.unwrap_or_default();
    Grid { titles: vec![parameter, "built", ">vertices", ">places", ">build s", ">size", "indexes"], rows }
}

pub fn details(outcome: &Outcome) -> Grid {
    let lines = |row: &Row| {
        let Some(figures) = &row.figures else { return Vec::new() };
        let (mut structures, mut counters) = (figures.by_structure.iter(), figures.counters.iter());
        let line = |at| {
            let method = if at == 0 { row.method } else { "" };
            let pages =
                structures.next().map(|(&name, pages)| [name.into(), figure(pages.requests), figure(pages.reads)]);
            let work = counters.next().map(|(name, &count)| [name.replace('_', " "), figure(count)]);
            [&[method.to_owned()][..], &pages.unwrap_or_default(), &work.unwrap_or_default()].concat()
        };
        (0..figures.by_structure.len().max(figures.counters.len())).map(line).collect()
    };
    let titles = ["method", "structure", ">requests", ">reads", "work", ">count"];
    Grid::new(outcome, &titles, |trial| trial.methods.iter().flat_map(lines).collect())
}

pub fn planner(outcome: &Outcome) -> Grid {
    let titles = ["auto chose", "leanest", ">reads ×", ">time ×", "fastest", ">time ×", ""];
    let row = |trial: &Trial| {
        let (verdict, auto) = (trial.auto.as_ref()?, trial.methods.first()?.figures.as_ref()?);
        let chosen: Vec<_> = auto.chosen.iter().map(|(method, count)| format!("{method} {count}")).collect();
        Some(vec![
            chosen.join(", "),
            verdict.leanest.to_owned(),
            verdict.reads_over_leanest.map_or("∞".into(), |ratio| format!("{ratio:.2}")),
            format!("{:.2}", verdict.time_over_leanest),
            verdict.fastest.to_owned(),
            format!("{:.2}", verdict.time_over_fastest),
            if verdict.holds { "" } else { "auto loses" }.to_owned(),
        ])
    };
    Grid::new(outcome, &titles, |trial| row(trial).into_iter().collect())
}

pub fn print(out: &mut impl Write, outcome: &Outcome, with_details: bool) -> Result<()> {
    writeln!(out, "{}: {}\n", outcome.title, conditions(outcome))?;
    methods(outcome).print(out)?;
    if with_details {
        details(outcome).print(out)?;
    }
    builds(outcome).print(out)?;
    planner(outcome).print(out)
}

pub fn print_findings(out: &mut impl Write, results: &Results) -> Result<()> {
    for paper in results.papers() {
        writeln!(out, "\n{}", claims::of(paper).name)?;
        for finding in results.findings.iter().filter(|finding| finding.paper == paper) {
            writeln!(out, "  {} ({})", finding.claim, finding.source)?;
            writeln!(out, "    {}. {}", finding.support.name(), finding.measured.join("\n    "))?;
        }
    }
    Ok(())
}
