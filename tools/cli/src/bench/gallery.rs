//! Chooses an experiment's charts.

use std::collections::BTreeMap;

use anyhow::Result;
use plotters::style::RGBColor;

use super::chart::{self, Bar, Heading, Line};
use super::results::{Figures, Metric, Outcome, Row, Trial};
use super::suites::Suite;
use super::{claims, findings};

const COLOURS: [u32; 11] =
    [0xd55e00, 0x0072b2, 0x009e73, 0xe69f00, 0xcc79a7, 0x56b4e9, 0x7b3294, 0x8c6d31, 0xb2c225, 0xa50f2d, 0x9aa5b1];

pub struct Chart {
    /// Fit to be a file's name, and unique in a run.
    pub name: String,
    pub svg: String,
}

/// A row of charts for each panel, and one for the files that a sweep built.
pub fn of(outcome: &Outcome) -> Result<Vec<Vec<Chart>>> {
    let panels = panels(outcome);
    let mut rows: Vec<_> = panels.iter().map(Panel::charts).collect::<Result<_>>()?;
    if let Some(first) = panels.into_iter().next() {
        rows.push(Panel { setting: String::new(), ..first }.builds()?);
    }
    rows.retain(|row| !row.is_empty());
    Ok(rows)
}

/// The chart of a paper's first claim, named after the paper.
pub fn headline(paper: Suite, outcomes: &[Outcome]) -> Result<Option<Chart>> {
    let about = claims::of(paper);
    let claim = &about.claims[0];
    let Some(outcome) = findings::experiment_of(paper, claim, outcomes) else { return Ok(None) };
    let unit = if matches!(claim.metric, Metric::Time) { " in µs" } else { "" };
    let title = format!("{}: {}{unit}", about.name, claim.metric.name().to_lowercase());
    let chart = panels(outcome)[0].compare("", &title, |figures| claim.metric.of(figures))?;
    Ok(chart.map(|chart| Chart { name: paper.name(), ..chart }))
}

/// One for each setting, or for cold and warm if only the pool varies.
fn panels(outcome: &Outcome) -> Vec<Panel<'_>> {
    let by_pool =
        outcome.parameter.is_none() && outcome.trials.iter().any(|trial| trial.pool != outcome.trials[0].pool);
    let mut panels: Vec<Panel<'_>> = Vec::new();
    for trial in &outcome.trials {
        let setting = if by_pool { trial.cache.name().to_owned() } else { trial.setting() };
        match panels.iter_mut().find(|panel| panel.setting == setting) {
            Some(panel) => panel.trials.push(trial),
            None => panels.push(Panel { outcome, setting, by_pool, trials: vec![trial] }),
        }
    }
    panels
}

/// The trials along one axis.
struct Panel<'a> {
    outcome: &'a Outcome,
    setting: String,
    by_pool: bool,
    trials: Vec<&'a Trial>,
}

impl Panel<'_> {
    fn charts(&self) -> Result<Vec<Chart>> {
        let mut charts = vec![
            self.compare("reads", "Pages read per query", |figures| Some(figures.pages.reads))?,
            self.compare("time", "Mean time in µs", |figures| Some(figures.mean_micros))?,
            self.structures()?,
            self.compare("median", "Median time in µs", |figures| Some(figures.median_micros))?,
            self.compare("cost-ratio", "Route cost over the best", |figures| figures.cost_ratio)?,
        ];
        if let Some(counter) = self.outcome.counter {
            let title = format!("{} per query", Metric::Counter(counter).name());
            charts.push(self.compare(counter, &title, |figures| figures.counters.get(counter).copied())?);
        }
        Ok(charts.into_iter().flatten().collect())
    }

    /// Index sizes and build times, if each trial has a build of its own.
    fn builds(&self) -> Result<Vec<Chart>> {
        let builds: Vec<_> = self.trials.iter().filter_map(|trial| trial.build()).collect();
        // Trials that share a file share its one timing.
        if builds.iter().all(|build| build.seconds == builds[0].seconds) {
            return Ok(Vec::new());
        }
        let whole = builds.iter().map(|build| Some((build.bytes as f64 / 1024.0, true)));
        let mut sizes = vec![Line { name: "everything", colour: colour(COLOURS.len() - 1), points: whole.collect() }];
        for (position, &index) in builds[0].index_bytes.keys().enumerate() {
            let kibibytes = builds.iter().map(|build| Some((*build.index_bytes.get(index)? as f64 / 1024.0, true)));
            sizes.push(Line { name: index, colour: colour(position % COLOURS.len()), points: kibibytes.collect() });
        }
        let seconds = builds.iter().map(|build| Some((build.seconds, true)));
        let times = vec![Line { name: "build", colour: colour(1), points: seconds.collect() }];
        let ticks: Vec<String> = self.trials.iter().map(|trial| self.tick(trial)).collect();
        let mut charts = Vec::new();
        for (name, title, lines) in [("size", "Size in KiB", sizes), ("build-time", "Build time in s", times)] {
            charts.push(self.chart(name, chart::lines(&self.heading(title), self.axis(), &ticks, &lines)?));
        }
        Ok(charts)
    }

    fn axis(&self) -> &'static str {
        if self.by_pool { "pool" } else { self.outcome.parameter.unwrap_or_default() }
    }

    fn tick(&self, trial: &Trial) -> String {
        if self.by_pool { trial.pool.clone() } else { trial.label.clone() }
    }

    fn heading(&self, title: &str) -> Heading {
        let pinned = self.outcome.pinned();
        let parts = [&self.outcome.title, &self.outcome.subtitle, &self.setting, &pinned];
        let parts: Vec<&str> = parts.into_iter().filter(|part| !part.is_empty()).map(String::as_str).collect();
        Heading { title: title.to_owned(), subtitle: parts.join("; ") }
    }

    fn chart(&self, metric: &str, svg: String) -> Chart {
        let name = format!("{} {} {metric}", self.outcome.title, self.setting.replace('%', "pct"));
        let words: Vec<_> = name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
        Chart { name: words.join("-"), svg }
    }

    /// Lines, or bars if there is one trial. There is no chart of nothing but zeros.
    fn compare(&self, name: &str, title: &str, metric: impl Fn(&Figures) -> Option<f64>) -> Result<Option<Chart>> {
        let line = |method: &'static str| {
            let point = |trial: &&Trial| {
                let row = trial.methods.iter().find(|row| row.method == method)?;
                Some((metric(row.figures.as_ref()?)?, row.stopped.is_none()))
            };
            Line { name: method, colour: method_colour(method), points: self.trials.iter().map(point).collect() }
        };
        let mut lines: Vec<Line> = self.trials[0].methods.iter().map(|row| line(row.method)).collect();
        lines.retain(|line| line.points.iter().any(Option::is_some));
        if !lines.iter().flat_map(|line| &line.points).flatten().any(|point| point.0 > 0.0) {
            return Ok(None);
        }
        let svg = if self.trials.len() == 1 {
            let bar = |line: &Line| {
                line.points[0].map(|(value, whole)| Bar {
                    name: line.name,
                    is_whole: whole,
                    amount: value,
                    parts: vec![(line.colour, value)],
                })
            };
            chart::bars(&self.heading(title), &lines.iter().filter_map(bar).collect::<Vec<_>>(), &[])?
        } else {
            let ticks: Vec<String> = self.trials.iter().map(|trial| self.tick(trial)).collect();
            chart::lines(&self.heading(title), self.axis(), &ticks, &lines)?
        };
        Ok(Some(self.chart(name, svg)))
    }

    /// Where each method's reads go in the middle trial. They are shares, as methods differ by orders of magnitude.
    fn structures(&self) -> Result<Option<Chart>> {
        let trial = self.trials[(self.trials.len() - 1) / 2];
        let measured = trial.methods.iter().filter_map(|row| Some((row, row.figures.as_ref()?)));
        let rows: Vec<_> = measured.filter(|(_, figures)| figures.pages.reads > 0.0).collect();
        let share = |figures: &Figures, name: &str| {
            figures.by_structure.get(name).map_or(0.0, |pages| 100.0 * pages.reads / figures.pages.reads)
        };
        let mut weights = BTreeMap::new();
        for (_, figures) in &rows {
            for &name in figures.by_structure.keys() {
                *weights.entry(name).or_insert(0.0) += share(figures, name);
            }
        }
        let mut names: Vec<&str> = weights.keys().copied().filter(|name| weights[name] > 0.0).collect();
        names.sort_by(|a, b| weights[b].total_cmp(&weights[a]));
        let rest = names.split_off(names.len().min(COLOURS.len() - 1));
        let mut key = structure_colours(&names);
        let bar = |&(row, figures): &(&Row, &Figures)| {
            let others = (colour(COLOURS.len() - 1), rest.iter().map(|name| share(figures, name)).sum());
            let parts = key.iter().map(|&(name, colour)| (colour, share(figures, name))).chain([others]);
            Bar {
                name: row.method,
                is_whole: row.stopped.is_none(),
                amount: figures.pages.reads,
                parts: parts.collect(),
            }
        };
        let bars: Vec<Bar> = rows.iter().map(bar).collect();
        if bars.is_empty() {
            return Ok(None);
        }
        if !rest.is_empty() {
            key.push(("others", colour(COLOURS.len() - 1)));
        }
        let at =
            if self.trials.len() > 1 { format!(", at {} {}", self.axis(), self.tick(trial)) } else { String::new() };
        let heading = self.heading(&format!("Reads: % by structure, and total{at}"));
        Ok(Some(self.chart("structures", chart::bars(&heading, &bars, &key)?)))
    }
}

fn colour(at: usize) -> RGBColor {
    let [_, red, green, blue] = COLOURS[at].to_be_bytes();
    RGBColor(red, green, blue)
}

/// The usual structures keep their colours from chart to chart, and the others take what is left.
fn structure_colours<'a>(names: &[&'a str]) -> Vec<(&'a str, RGBColor)> {
    const USUAL: [&str; COLOURS.len() - 1] =
        ["adjacency", "labels", "gtree", "ch", "landmarks", "points", "kspin", "vertex-ids", "dictionary", "postings"];
    let mut free = (0..USUAL.len()).filter(|&at| !names.contains(&USUAL[at]));
    let mut position = |name| USUAL.iter().position(|&usual| usual == name).or_else(|| free.next());
    names.iter().map(|&name| (name, colour(position(name).unwrap_or(USUAL.len())))).collect()
}

/// A method has one colour in every chart, which no method of the same requests shares.
fn method_colour(method: &str) -> RGBColor {
    match method {
        "auto" => RGBColor(0x11, 0x11, 0x11),
        "ine" | "dijkstra" | "seq" | "per-full" | "expand" => colour(0),
        "ks-labels" | "labels" | "com" | "dp" | "npd" => colour(1),
        "gtree" | "gmp" | "shards" => colour(2),
        "ks-ch" | "ch" | "per-partial" => colour(3),
        "ks-gtree" | "alt" | "lmp1" => colour(4),
        "sif" | "lmp2" => colour(5),
        "sif-p" => colour(6),
        "if" => colour(7),
        "sif-g" => colour(8),
        "ir" => colour(9),
        "hubs" => RGBColor(0x00, 0x4d, 0x40),
        _ => colour(10),
    }
}
