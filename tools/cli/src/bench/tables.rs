//! An experiment's results as tables, for the terminal and for the report.

use std::io::Write;

use anyhow::Result;

use super::numbers::figure;
use super::results::{Figures, Outcome, Row, Trial};
use crate::output::Table;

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
        let (mut rows, one_setting) = (Vec::new(), only_setting(outcome).is_some());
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
        self.rows.iter().for_each(|row| table.push(row));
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
    let parts = [Some(outcome.subtitle.clone()), queries, only_setting(outcome)];
    parts.into_iter().flatten().filter(|part| !part.is_empty()).collect::<Vec<_>>().join("; ")
}

pub fn methods(outcome: &Outcome) -> Grid {
    let titles =
        ["method", ">requests", ">reads", ">mean µs", ">median µs", ">p99 µs", ">results", ">cost/best", "stopped"];
    let cells = |row: &Row| {
        let numbers = row.figures.as_ref().map_or([None; 7], |figures| {
            let Figures { pages, mean_micros, median_micros, p99_micros, results, cost_ratio, .. } = *figures;
            let known = [pages.requests, pages.reads, mean_micros, median_micros, p99_micros, results];
            std::array::from_fn(|at| known.get(at).copied().or(cost_ratio))
        });
        let stopped = row.stopped.as_ref().map(|why| format!("after {}: {why}", row.answered));
        let rest = numbers.into_iter().map(|number| number.map(figure)).chain([stopped]);
        [row.method.to_owned()].into_iter().chain(rest.map(Option::unwrap_or_default)).collect()
    };
    Grid::new(outcome, &titles, |trial| trial.methods.iter().map(cells).collect())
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
    planner(outcome).print(out)
}
