//! Tables as people save them: any separator, a title above the header, empty rows, decimal commas.

mod bad_rows;
mod header;
mod numbers;
mod options;
mod points;
mod records;

use std::cmp::Reverse;
use std::collections::VecDeque;

pub(crate) use bad_rows::BadRows;
pub(crate) use header::{GEOMETRY, Header, Role};
use numbers::Numbers;
pub(crate) use numbers::is_null;
pub use options::TableOptions;
pub(crate) use points::PointColumns;
use records::Records;
pub(crate) use records::{Row, trim};

use crate::error::{counted, quoted};
use crate::text::Text;
use crate::watch::Watch;
use crate::{Error, Result};

/// Rows searched for the header.
const HEADER_ROWS: usize = 50;
/// Rows, and bytes, searched for the decimal mark.
const SAMPLE: (usize, usize) = (2000, 4 << 20);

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
    /// How many rows had too few cells, and the first one's line.
    short_rows: Option<(u64, u64)>,
}

impl Table {
    /// Reads up to the header: the widest early row that `fits`, or failing that the likeliest one to complain about.
    pub fn open(text: &Text, options: &TableOptions, watch: &Watch, fits: impl Fn(&Header) -> bool) -> Result<Self> {
        if let Some(other) = options.decimal_mark.filter(|mark| !matches!(mark, '.' | ',')) {
            return Err(Error::setting(format!("the decimal mark is '.' or ',', not {other:?}")));
        }
        let (separator, header_line) = find_header(text, options, fits)?;
        let mut records = Records::open(text, separator, watch)?;
        let mut names = Vec::new();
        while let Some(row) = records.next()? {
            if row.line >= header_line {
                names = row.cells;
                break;
            }
        }
        Ok(Self {
            width: names.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last + 1),
            header: Header::new(names),
            header_line,
            text: text.clone(),
            records,
            ahead: VecDeque::new(),
            numbers: Numbers::new(options.decimal_mark, separator),
            is_mark_set: options.decimal_mark.is_some(),
            short_rows: None,
        })
    }

    /// Looks ahead in these numeric columns, to learn whether `1,234` is near one or past a thousand.
    pub fn learn_decimal_mark(&mut self, columns: &[usize]) -> Result<()> {
        let mut bytes = 0;
        while !self.is_mark_set && self.ahead.len() < SAMPLE.0 && bytes < SAMPLE.1 {
            let Some(row) = self.records.next()? else { break };
            columns.iter().for_each(|&column| self.numbers.observe(row.cell(column)));
            bytes += row.cells.iter().map(|cell| cell.len() + size_of::<String>()).sum::<usize>();
            self.ahead.push_back(row);
        }
        Ok(())
    }

    /// The next row of data. One that does not fit the header comes with its flaw set.
    pub fn next_row(&mut self) -> Result<Option<Row>> {
        loop {
            let next = self.ahead.pop_front().map_or_else(|| self.records.next(), |row| Ok(Some(row)))?;
            let Some(mut row) = next else { return Ok(None) };
            let is_comment = row.cell(0).starts_with('#') && row.filled() == 1;
            if is_comment || row.cells == self.header.names {
                continue;
            }
            let (found, width) = (row.cells.len(), self.width);
            if row.cells.iter().skip(self.header.names.len()).any(|cell| !cell.is_empty()) {
                row.flaw = Some(format!("the row has {found} cells and the header {width}; is a separator unquoted?"));
            } else if is_total(row.cell(0)) && self.header.key(0).ends_with("id") {
                row.flaw = Some("this looks like a row of totals".to_owned());
            } else if found < width && !row.is_complete {
                row.flaw = Some(format!("the last row has {found} of {width} cells; the file looks truncated"));
            } else if found < width {
                self.short_rows.get_or_insert((0, row.line)).0 += 1;
            }
            return Ok(Some(row));
        }
    }

    /// Reads one cell, naming its column in any complaint.
    pub fn parse<T>(&self, row: &Row, column: usize, read: impl Fn(&str) -> Result<T, String>) -> Result<T, String> {
        read(row.cell(column)).map_err(|cause| format!("column {}: {cause}", quoted(&self.header.names[column])))
    }

    pub fn real(&self, row: &Row, column: usize) -> Result<f64, String> {
        self.parse(row, column, |cell| self.numbers.real(cell))
    }

    pub fn whole(&self, row: &Row, column: usize) -> Result<i64, String> {
        self.parse(row, column, |cell| self.numbers.whole(cell))
    }

    /// Blames the header.
    pub fn fault(&self, message: String) -> Error {
        self.text.input.fault_at(self.header_line, message)
    }

    pub fn short_rows_warning(&self) -> Option<String> {
        let (count, line) = self.short_rows?;
        let message = format!("{} had too few cells, the first on line {line}", counted(count, "row"));
        Some(self.text.input.fault(message).to_string())
    }
}

fn is_total(cell: &str) -> bool {
    ["total", "totals", "grand total", "sum"].iter().any(|label| cell.trim_end_matches(':').eq_ignore_ascii_case(label))
}

/// The separator, and the header's line.
fn find_header(text: &Text, options: &TableOptions, fits: impl Fn(&Header) -> bool) -> Result<(u8, u64)> {
    let separators = match options.separator {
        Some(c) if c.is_ascii() && !matches!(c, '"' | '\n' | '\r') => vec![c as u8],
        Some(other) => return Err(Error::setting(format!("{other:?} cannot separate cells"))),
        None => b",;\t|".to_vec(),
    };
    let (mut candidates, mut failure) = (Vec::new(), None);
    for separator in separators {
        let mut records = Records::open(text, separator, &Watch::default())?;
        for _ in 0..HEADER_ROWS {
            // Under the wrong separator, good quotes look stray.
            let Ok(Some(row)) = records.next().map_err(|cause| failure = Some(cause)) else { break };
            let (filled, line) = (row.filled(), row.line);
            let has_number = row.cells.iter().any(|cell| cell.parse::<f64>().is_ok_and(f64::is_finite));
            let is_fit = fits(&Header::new(row.cells));
            candidates.push((Reverse((is_fit, filled > 1 && !has_number, filled)), line, separator));
            if is_fit && filled > 2 {
                break;
            }
        }
    }
    match candidates.into_iter().min_by_key(|&(merit, line, _)| (merit, line)) {
        Some((_, line, separator)) => Ok((separator, line)),
        None => Err(failure.unwrap_or_else(|| text.input.fault("the file is empty"))),
    }
}
