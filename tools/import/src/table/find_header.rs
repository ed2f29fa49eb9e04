//! Finds a table's separator, and its header among titles and notes.

use std::cmp::Reverse;

use super::numbers::is_number;
use super::records::Records;
use super::{Header, Row, TableOptions};
use crate::geometry::is_geometry;
use crate::monitor::Monitor;
use crate::text::Text;
use crate::{Error, Result};

/// Rows searched for the header.
const HEADER_ROWS: usize = 50;

/// An early row, as one separator splits it.
#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub separator: u8,
    pub line: u64,
    cells: usize,
    filled: usize,
    /// Whether it names the columns that the caller needs.
    fits: bool,
    looks_like_data: bool,
}

/// Whether a row has a number or a geometry in it.
pub(super) fn looks_like_data(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_number(cell) || is_geometry(cell))
}

/// The first row that `fits`, or failing that the likeliest one to complain about.
pub(super) fn find_header(text: &Text, options: &TableOptions, fits: impl Fn(&Header) -> bool) -> Result<Candidate> {
    let mut rows = Vec::new();
    let mut failure = None;
    for separator in separators(options)? {
        // Under the wrong separator, good quotes look stray. So an error counts only if no row was read at all.
        if let Err(cause) = read_early_rows(text, separator, &fits, &mut rows) {
            failure = Some(cause);
        }
    }
    rows.sort_by_key(|row| (row.line, Reverse(row.filled)));

    let candidates = || rows.iter().filter(|row| !continues_a_table(row, &rows));
    let mut fitting = candidates().filter(|row| row.fits);
    if let Some(mut header) = fitting.next() {
        for later in fitting {
            if is_title_above(header, later, &rows) {
                header = later;
            }
        }
        return Ok(*header);
    }
    let likeliest = candidates().min_by_key(|row| Reverse((row.filled > 1 && !row.looks_like_data, row.filled)));
    likeliest.copied().ok_or_else(|| failure.unwrap_or_else(|| text.input.error("the file is empty")))
}

fn separators(options: &TableOptions) -> Result<Vec<u8>> {
    match options.separator {
        Some(c) if c.is_ascii() && !matches!(c, '"' | '\n' | '\r') => Ok(vec![c as u8]),
        Some(other) => Err(Error::setting(format!("{other:?} cannot separate cells"))),
        None => Ok(b",;\t|".to_vec()),
    }
}

fn read_early_rows(
    text: &Text,
    separator: u8,
    fits: impl Fn(&Header) -> bool,
    rows: &mut Vec<Candidate>,
) -> Result<()> {
    let mut records = Records::open(text, separator, &Monitor::default())?;
    for _ in 0..HEADER_ROWS {
        let Some(row) = records.next()? else { break };
        rows.push(Candidate {
            separator,
            line: row.line,
            cells: row.cells.len(),
            filled: row.filled(),
            looks_like_data: looks_like_data(&row),
            fits: fits(&Header::new(row.cells)),
        });
    }
    Ok(())
}

/// Whether the row's line is data below a row at least as wide. Data may hold a word such as `point` by chance.
fn continues_a_table(row: &Candidate, rows: &[Candidate]) -> bool {
    let has_header = |data: &Candidate| {
        rows.iter()
            .any(|above| above.separator == data.separator && above.line < data.line && above.filled >= data.filled)
    };
    rows.iter().any(|split| split.line == row.line && split.looks_like_data && split.filled > 1 && has_header(split))
}

/// A title such as `Shops by lat, lon` fits too. It differs from a header in having no rows of its own.
fn is_title_above(first: &Candidate, later: &Candidate, rows: &[Candidate]) -> bool {
    let is_own_row = |row: &Candidate| {
        let is_between = row.separator == first.separator && first.line < row.line && row.line <= later.line;
        is_between && (row.looks_like_data || (row.cells == first.cells && first.filled > 2))
    };
    first.line < later.line && first.filled <= later.filled && !rows.iter().any(is_own_row)
}
