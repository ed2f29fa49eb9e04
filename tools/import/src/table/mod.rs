//! Tables as people save them: any separator, a title above the header, empty rows, decimal commas.

mod bad_rows;
mod find_header;
mod header;
mod numbers;
mod options;
mod points;
mod records;

use std::collections::VecDeque;

pub(crate) use bad_rows::BadRows;
use find_header::{Candidate, find_header, looks_like_data};
pub(crate) use header::{GEOMETRY, Header, Role};
use numbers::Numbers;
pub(crate) use numbers::{is_null, is_number};
pub use options::TableOptions;
pub(crate) use points::{PointColumns, PointRules};
use records::Records;
pub(crate) use records::{Row, trim};

use crate::error::{counted, quoted};
use crate::monitor::Monitor;
use crate::text::Text;
use crate::{Error, Result};

/// Rows searched for the decimal mark.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 4 << 20;

pub(crate) struct Table {
    pub header: Header,
    pub header_line: u64,
    text: Text,
    records: Records,
    ahead: VecDeque<Row>,
    numbers: Numbers,
    is_mark_set: bool,
    /// Columns up to the last that has a name.
    width: usize,
    short_rows: RowCount,
    /// Rows above the header that were skipped as notes, though they have a number in them.
    doubtful_notes: RowCount,
}

/// Counts rows of one kind, for a warning.
#[derive(Default)]
pub(crate) struct RowCount {
    pub count: u64,
    pub first_line: Option<u64>,
}

impl RowCount {
    pub fn add(&mut self, line: u64) {
        self.count += 1;
        self.first_line.get_or_insert(line);
    }
}

impl Table {
    /// Reads up to the header: the first row that `fits`, or failing that the likeliest one to complain about.
    pub fn open(
        text: &Text,
        options: &TableOptions,
        monitor: &Monitor,
        fits: impl Fn(&Header) -> bool,
    ) -> Result<Self> {
        if let Some(other) = options.decimal_mark.filter(|mark| !matches!(mark, '.' | ',')) {
            return Err(Error::setting(format!("the decimal mark is '.' or ',', not {other:?}")));
        }
        let Candidate { separator, line: header_line, .. } = find_header(text, options, fits)?;
        let mut records = Records::open(text, separator, monitor)?;
        let mut above = Vec::new();
        let mut names = Vec::new();
        while let Some(row) = records.next()? {
            if row.line >= header_line {
                names = row.cells;
                break;
            }
            if row.filled() > 1 && looks_like_data(&row) {
                above.push(row);
            }
        }
        let width = names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1);
        let mut ahead = VecDeque::new();
        let mut doubtful_notes = RowCount::default();
        for mut row in above {
            // Sorting a sheet can move its header down. A row that is as full as the header is no title.
            if row.filled() >= width.max(3) && !row.cell(0).starts_with('#') {
                row.problem = Some(format!("this looks like data, but stands above the header on line {header_line}"));
                ahead.push_back(row);
            } else {
                doubtful_notes.add(row.line);
            }
        }
        Ok(Self {
            width,
            header: Header::new(names),
            header_line,
            text: text.clone(),
            records,
            ahead,
            numbers: Numbers::new(options.decimal_mark, separator),
            is_mark_set: options.decimal_mark.is_some(),
            short_rows: RowCount::default(),
            doubtful_notes,
        })
    }

    /// Looks ahead in these numeric columns, to learn whether `1,234` is near one or past a thousand.
    pub fn learn_decimal_mark(&mut self, columns: &[usize]) -> Result<()> {
        let mut bytes = 0;
        while !self.is_mark_set && self.ahead.len() < SAMPLE_ROWS && bytes < SAMPLE_BYTES {
            let Some(row) = self.records.next()? else { break };
            columns.iter().for_each(|&column| self.numbers.observe(row.cell(column)));
            bytes += row.cells.iter().map(|cell| cell.len() + size_of::<String>()).sum::<usize>();
            self.ahead.push_back(row);
        }
        Ok(())
    }

    /// The next row of data. One that does not fit the header comes with its problem set.
    pub fn next_row(&mut self) -> Result<Option<Row>> {
        loop {
            let next = self.ahead.pop_front().map_or_else(|| self.records.next(), |row| Ok(Some(row)))?;
            let Some(mut row) = next else { return Ok(None) };
            let is_comment = row.cell(0).starts_with('#') && row.filled() == 1;
            if is_comment || row.cells == self.header.names {
                continue;
            }
            let found = row.cells.len();
            let width = self.width;
            if row.cells.iter().skip(self.header.names.len()).any(|cell| !cell.is_empty()) {
                row.problem =
                    Some(format!("the row has {found} cells and the header {width}; is a separator unquoted?"));
            } else if is_total(row.cell(0)) && self.header.key(0).ends_with("id") {
                row.problem = Some("this looks like a row of totals".to_owned());
            } else if found < width && !row.is_complete {
                row.problem = Some(format!("the last row has {found} of {width} cells; the file looks truncated"));
            } else if found < width {
                self.short_rows.add(row.line);
            }
            return Ok(Some(row));
        }
    }

    /// Reads one cell, naming its column in any complaint.
    pub fn parse<T>(&self, row: &Row, column: usize, read: impl Fn(&str) -> Result<T, String>) -> Result<T, String> {
        read(row.cell(column)).map_err(|cause| format!("column {}: {cause}", quoted(&self.header.names[column])))
    }

    pub fn float(&self, row: &Row, column: usize) -> Result<f64, String> {
        self.parse(row, column, |cell| self.numbers.float(cell))
    }

    pub fn integer(&self, row: &Row, column: usize) -> Result<i64, String> {
        self.parse(row, column, |cell| self.numbers.integer(cell))
    }

    /// An error on the header's line.
    pub fn error(&self, message: String) -> Error {
        self.text.input.error_at(self.header_line, message)
    }

    /// What the user should know of the rows so far.
    pub fn warnings(&self) -> Vec<String> {
        let mut messages = Vec::new();
        if let Some(line) = self.doubtful_notes.first_line {
            let rows = counted(self.doubtful_notes.count, "row");
            messages.push(format!("skipped {rows} above the header that could be data, the first on line {line}"));
        }
        if let Some(line) = self.short_rows.first_line {
            let rows = counted(self.short_rows.count, "row");
            messages.push(format!("{rows} had too few cells, the first on line {line}"));
        }
        messages.into_iter().map(|message| self.text.input.error(message).to_string()).collect()
    }
}

fn is_total(cell: &str) -> bool {
    ["total", "totals", "grand total", "sum"].iter().any(|label| cell.trim_end_matches(':').eq_ignore_ascii_case(label))
}
