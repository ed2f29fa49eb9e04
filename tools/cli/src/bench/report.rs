//! The results as one page that needs no other file and runs no script.

use std::fmt::Write;

use anyhow::Result;

use super::findings::{Finding, Support};
use super::results::{Outcome, Results};
use super::suites::Suite;
use super::tables::{self, Grid};
use super::{claims, gallery};
use crate::output::{bytes, clean, counted};

pub fn page(results: &Results) -> Result<String> {
    let info = &results.database;
    let papers = results.papers();
    let subject = match papers[..] {
        [] => "Wayside benchmark:".to_owned(),
        [paper] => format!("{}, rerun on", claims::of(paper).name),
        _ => "The papers, rerun on".to_owned(),
    };
    let title = format!("{subject} {}", escape(&results.file));
    let mut page = String::new();
    write!(
        page,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>{title}</title>\n<style>\n{}</style>\n<h1>{title}</h1>\n",
        include_str!("report.css")
    )?;
    writeln!(
        page,
        "<p>{}, {} and {} in {}, with pages of {} bytes and costs in <code>{}</code>. Wayside {}{}.</p>",
        counted(info.vertices, "vertex", "vertices"),
        counted(info.places, "place", "places"),
        counted(info.words, "word", "words"),
        bytes(info.pages * info.page_size),
        info.page_size,
        info.unit,
        results.version,
        results.seed.map_or(String::new(), |seed| format!(", seed {seed}"))
    )?;
    let summary = results.summary().unwrap_or_default();
    writeln!(page, "<p>No two exact methods disagreed. {summary}</p>")?;
    page += "<p class=\"faint\">Figures are means for one query, and lower is better. A hollow point or a starred name \
             marks a method that stopped early, whose figures cover only the queries that it answered.</p>\n";
    if papers.is_empty() {
        experiments(&mut page, results)?;
    } else {
        overview(&mut page, results)?;
        for paper in papers {
            paper_section(&mut page, paper, results)?;
        }
    }
    for (key, value) in ["source", "licence"].iter().filter_map(|&key| info.metadata.get_key_value(key)) {
        writeln!(page, "<p class=\"faint\">Data {key}: {}</p>", escape(value))?;
    }
    Ok(page + "</html>\n")
}

fn experiments(page: &mut String, results: &Results) -> Result<()> {
    *page += "<nav>";
    for (number, outcome) in results.experiments.iter().enumerate() {
        write!(page, "<a href=\"#e{number}\">{}</a>", escape(&outcome.title))?;
    }
    *page += "</nav>\n";
    for (number, outcome) in results.experiments.iter().enumerate() {
        writeln!(page, "<section id=\"e{number}\">\n<h2>{}</h2>", escape(&outcome.title))?;
        experiment(page, outcome)?;
        *page += "</section>\n";
    }
    Ok(())
}

fn experiment(page: &mut String, outcome: &Outcome) -> Result<()> {
    writeln!(page, "<p class=\"faint\">{}</p>", escape(&tables::conditions(outcome)))?;
    for row in gallery::of(outcome)? {
        *page += "<div class=\"charts\">\n";
        page.extend(row.into_iter().map(|chart| chart.svg));
        *page += "</div>\n";
    }
    let auto_loses = outcome.trials.iter().flat_map(|trial| &trial.auto).any(|verdict| !verdict.holds);
    table(page, "Pages and times", &tables::methods(outcome), false)?;
    table(page, "Structures and counters", &tables::details(outcome), false)?;
    table(page, "Build times and sizes", &tables::builds(outcome), false)?;
    table(page, "Auto against the forced methods", &tables::planner(outcome), auto_loses)
}

/// Each paper's headline claim beside its measurement.
fn overview(page: &mut String, results: &Results) -> Result<()> {
    *page += "<h2>The headlines</h2>\n<p class=\"faint\">Most gains grow with the data, so a small network understates \
              them. A claim holds here if the gain is as large as the paper says, or at least 10% where it \
              gives no size. Page counts repeat from run to run; times depend on the machine and its load.</p>\n";
    for paper in results.papers() {
        if let Some(headline) = results.findings.iter().find(|finding| finding.paper == paper) {
            let link = format!("<a href=\"#{}\">{}</a>", paper.name(), claims::of(paper).name);
            finding_card(page, &link, headline, claims::of(paper).methods)?;
        }
    }
    Ok(())
}

fn paper_section(page: &mut String, paper: Suite, results: &Results) -> Result<()> {
    let about = claims::of(paper);
    writeln!(page, "<section id=\"{}\">\n<h2>{}</h2>", paper.name(), about.name)?;
    writeln!(page, "<p>{} <span class=\"faint\">By {}.</span></p>", about.subject, about.authors)?;
    let chart = gallery::headline(paper, &results.experiments)?.map(|chart| chart.svg).unwrap_or_default();
    write!(page, "<div class=\"charts\">{chart}<div><p><b>Methods.</b> {}</p>", about.methods)?;
    writeln!(page, "<p><b>The paper's setting and ours.</b> {}</p></div></div>", about.setting)?;
    for finding in results.findings.iter().filter(|finding| finding.paper == paper) {
        finding_card(page, "The paper", finding, "")?;
    }
    *page += "<h3>Experiments</h3>\n";
    for outcome in results.experiments.iter().filter(|outcome| outcome.paper == Some(paper)) {
        writeln!(page, "<details class=\"experiment\"><summary>{}</summary>", escape(&outcome.title))?;
        experiment(page, outcome)?;
        *page += "</details>\n";
    }
    Ok(writeln!(page, "</section>")?)
}

fn finding_card(page: &mut String, heading: &str, finding: &Finding, footnote: &str) -> Result<()> {
    let class = match finding.support {
        Support::Holds => "holds",
        Support::SmallerGain => "partly",
        Support::Level | Support::Reversed => "fails",
        Support::NotMeasured => "faint",
    };
    write!(page, "<div class=\"finding\"><div><b>{heading}</b> <span class=\"faint\">{}</span>", finding.source)?;
    write!(page, "<p>{}</p><p class=\"faint\"><small>{footnote}</small></p></div>", finding.claim)?;
    write!(page, "<div><b class=\"{class}\">{}</b>", finding.support.name())?;
    for line in &finding.measured {
        write!(page, "<p>{}</p>", escape(line))?;
    }
    Ok(writeln!(page, "</div></div>")?)
}

/// A column with nothing in it is left out.
fn table(page: &mut String, caption: &str, grid: &Grid, is_open: bool) -> Result<()> {
    if grid.rows.is_empty() {
        return Ok(());
    }
    let is_used = |at: usize| grid.rows.iter().any(|row| !row[at].is_empty());
    let columns: Vec<_> = grid.columns().enumerate().filter(|&(at, _)| is_used(at)).collect();
    let class = |is_number| if is_number { " class=\"n\"" } else { "" };
    write!(page, "<details{}><summary>{caption}</summary>\n<table><tr>", if is_open { " open" } else { "" })?;
    for &(_, (title, is_number)) in &columns {
        write!(page, "<th{}>{title}", class(is_number))?;
    }
    for row in &grid.rows {
        *page += if row[columns[0].0].is_empty() { "\n<tr>" } else { "\n<tr class=\"first\">" };
        for &(at, (_, is_number)) in &columns {
            write!(page, "<td{}>{}", class(is_number), escape(&row[at]))?;
        }
    }
    Ok(writeln!(page, "\n</table></details>")?)
}

/// For text between tags.
fn escape(text: &str) -> String {
    clean(text).replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;")
}
