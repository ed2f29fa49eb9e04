//! Splits text into rows and cells.
//!
//! This is stricter than the `csv` crate, which lets a stray quote swallow the rows after it without a word.

use std::ops::Range;

use crate::monitor::Monitor;
use crate::pipeline::Piece;
use crate::text::{Lines, Text};
use crate::{Error, Result, limits};

const BATCH_BYTES: usize = 1 << 16;

/// One row, its cells trimmed.
pub(crate) struct Row {
    /// The line on which it starts.
    pub line: u64,
    pub cells: Vec<String>,
    /// Why it cannot be used, if it cannot.
    pub problem: Option<String>,
    /// Whether a line end follows it.
    pub is_complete: bool,
}

impl Row {
    /// Empty if the row is too short to have this column.
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Its problem, as an error.
    pub fn check(&self) -> Result<(), String> {
        self.problem.clone().map_or(Ok(()), Err)
    }

    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// Rows whose cells have been found, but not yet decoded. Only the finding needs the rows before them.
#[derive(Default)]
pub(super) struct RawRows {
    bytes: Vec<u8>,
    cells: Vec<RawCell>,
    rows: Vec<RawRow>,
}

struct RawCell {
    /// Without its quotes.
    bytes: Range<usize>,
    is_quoted: bool,
}

struct RawRow {
    line: u64,
    cells: Range<usize>,
    is_complete: bool,
}

impl RawRows {
    /// The rows that have something in them.
    pub fn decode(&self, text: &Text) -> impl Iterator<Item = Row> {
        let rows = self.rows.iter().map(move |row| self.decode_row(row, text));
        rows.filter(|row| row.problem.is_some() || row.filled() > 0)
    }

    fn decode_row(&self, raw: &RawRow, text: &Text) -> Row {
        let cells = Vec::with_capacity(raw.cells.len());
        let mut row = Row { line: raw.line, cells, problem: None, is_complete: raw.is_complete };
        for RawCell { bytes, is_quoted } in &self.cells[raw.cells.clone()] {
            match text.check(&self.bytes[bytes.clone()]).map(trim) {
                Ok(cell) if *is_quoted => row.cells.push(cell.replace("\"\"", "\"")),
                Ok(cell) => row.cells.push(cell.to_owned()),
                Err(problem) => {
                    row.cells.push(char::REPLACEMENT_CHARACTER.to_string());
                    row.problem = Some(problem);
                }
            }
        }
        row
    }
}

impl Piece for RawRows {
    fn size(&self) -> usize {
        self.bytes.len() + size_of_val(self.cells.as_slice())
    }
}

pub(super) struct Records {
    text: Text,
    lines: Lines,
    separator: u8,
    /// The row that is being split.
    raw: Vec<u8>,
    /// An error that comes after the last batch.
    failure: Option<Error>,
}

impl Records {
    pub fn open(text: &Text, separator: u8, monitor: &Monitor) -> Result<Self> {
        Ok(Self { text: text.clone(), lines: text.lines(monitor)?, separator, raw: Vec::new(), failure: None })
    }

    /// The next row that has something in it.
    pub fn next(&mut self) -> Result<Option<Row>> {
        loop {
            let mut rows = RawRows::default();
            if !self.split_next(&mut rows)? {
                return Ok(None);
            }
            if let Some(row) = rows.decode(&self.text).next() {
                return Ok(Some(row));
            }
        }
    }

    /// The next rows, for another thread to decode.
    pub fn next_batch(&mut self) -> Result<Option<RawRows>> {
        let mut rows = RawRows::default();
        while self.failure.is_none() && rows.size() < BATCH_BYTES {
            match self.split_next(&mut rows) {
                Ok(true) => {}
                Ok(false) => break,
                Err(cause) => self.failure = Some(cause),
            }
        }
        if rows.rows.is_empty() { self.failure.take().map_or(Ok(None), Err) } else { Ok(Some(rows)) }
    }

    /// Adds a row to `rows`; false at the end of the file.
    fn split_next(&mut self, rows: &mut RawRows) -> Result<bool> {
        if !self.lines.advance()? {
            return Ok(false);
        }
        let line = self.lines.number();
        let first_cell = rows.cells.len();
        let offset = rows.bytes.len();
        self.raw.clear();
        self.raw.extend_from_slice(self.lines.bytes());
        let mut start = 0;
        while start <= self.raw.len() {
            let (end, inside_quotes) = match self.quoted_cell(start, line)? {
                Some((open, close, end)) => (end, Some(open + 1..close)),
                None => (self.next_separator(start), None),
            };
            let is_quoted = inside_quotes.is_some();
            let cell = inside_quotes.unwrap_or(start..end);
            rows.cells.push(RawCell { bytes: offset + cell.start..offset + cell.end, is_quoted });
            if rows.cells.len() - first_cell > limits::COLUMNS {
                return Err(self.lines.error(format!("the row is past the limit of {} columns", limits::COLUMNS)));
            }
            start = end + 1;
        }
        rows.bytes.extend_from_slice(&self.raw);
        rows.rows.push(RawRow { line, cells: first_cell..rows.cells.len(), is_complete: self.lines.is_complete() });
        Ok(true)
    }

    /// If the cell at `start` is quoted: where its quotes are and where it ends. Takes in more lines as needed.
    fn quoted_cell(&mut self, start: usize, line: u64) -> Result<Option<(usize, usize, usize)>> {
        let open = self.skip_blanks(start);
        if self.raw.get(open) != Some(&b'"') {
            return Ok(None);
        }
        let mut at = open + 1;
        let first_line = self.lines.number();
        loop {
            let Some(close) = memchr::memchr(b'"', &self.raw[at..]).map(|offset| at + offset) else {
                if self.raw.len() > limits::LINE_BYTES || !self.lines.advance()? {
                    let message = "a quote opens here and is never closed; it is stray, or the file is truncated";
                    return Err(self.text.input.error_at(line, message));
                }
                at = self.raw.len();
                self.raw.push(b'\n');
                self.raw.extend_from_slice(self.lines.bytes());
                continue;
            };
            if self.raw.get(close + 1) == Some(&b'"') {
                at = close + 2;
                continue;
            }
            let end = self.skip_blanks(close + 1);
            if self.raw.get(end).is_none_or(|&byte| byte == self.separator) {
                return Ok(Some((open, close, end)));
            }
            if self.lines.number() == first_line {
                // As in `"Best" Burgers`: the quotes belong to the text.
                return Ok(None);
            }
            let message = format!("a stray quote opens here and runs into line {}", self.lines.number());
            return Err(self.text.input.error_at(line, message));
        }
    }

    fn skip_blanks(&self, from: usize) -> usize {
        from + self.raw[from..].iter().take_while(|&&byte| byte == b' ' && byte != self.separator).count()
    }

    fn next_separator(&self, from: usize) -> usize {
        memchr::memchr(self.separator, &self.raw[from..]).map_or(self.raw.len(), |offset| from + offset)
    }
}

/// Drops the blanks and invisible marks that exports and pasting leave around a value.
pub(crate) fn trim(cell: &str) -> &str {
    cell.trim_matches(|c: char| {
        c.is_whitespace() || matches!(c, '\0' | '\u{FEFF}' | '\u{200B}' | '\u{200E}' | '\u{200F}')
    })
}
