//! The results as one page that needs no other file and runs no script.

use std::fmt::Write;

use anyhow::Result;

use super::gallery;
use super::results::Results;
use super::tables::{self, Grid};
use crate::output::{bytes, clean, counted};

pub fn page(results: &Results) -> Result<String> {
    let (info, file) = (&results.database, escape(&results.file));
    let mut page = String::new();
    write!(
        page,
        "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n\
         <meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n\
         <title>Wayside benchmark: {file}</title>\n<style>\n{}</style>\n<h1>Wayside benchmark: {file}</h1>\n",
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
             marks a method that stopped early, whose figures cover only the queries that it answered.</p>\n<nav>";
    for (number, outcome) in results.experiments.iter().enumerate() {
        write!(page, "<a href=\"#e{number}\">{}</a>", escape(&outcome.title))?;
    }
    page += "</nav>\n";
    for (number, outcome) in results.experiments.iter().enumerate() {
        let (title, conditions) = (escape(&outcome.title), escape(&tables::conditions(outcome)));
        writeln!(page, "<section id=\"e{number}\">\n<h2>{title}</h2>\n<p class=\"faint\">{conditions}</p>")?;
        for row in gallery::of(outcome)? {
            page += "<div class=\"charts\">\n";
            page.extend(row.into_iter().map(|chart| chart.svg));
            page += "</div>\n";
        }
        let auto_loses = outcome.trials.iter().flat_map(|trial| &trial.auto).any(|verdict| !verdict.holds);
        table(&mut page, "Pages and times", &tables::methods(outcome), false)?;
        table(&mut page, "Structures and counters", &tables::details(outcome), false)?;
        table(&mut page, "Auto against the forced methods", &tables::planner(outcome), auto_loses)?;
        page += "</section>\n";
    }
    for (key, value) in ["source", "licence"].iter().filter_map(|&key| info.metadata.get_key_value(key)) {
        writeln!(page, "<p class=\"faint\">Data {key}: {}</p>", escape(value))?;
    }
    Ok(page + "</html>\n")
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
