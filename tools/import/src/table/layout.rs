//! What a table's first rows settle for all the others.

use super::numbers::Numbers;
use super::{Header, Row};
use crate::error::quoted;

/// A table's header and decimal mark, by which any thread can read any row.
pub(crate) struct Layout {
    pub header: Header,
    pub(super) numbers: Numbers,
    /// Columns up to the last that has a name.
    pub(super) width: usize,
}

/// How a row compares with the header.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Fit {
    /// A comment, or the header again.
    NoData,
    /// Its missing cells count as empty.
    Short,
    Data,
}

impl Layout {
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

    /// Sets the problem of a row that cannot be read by this header.
    pub(super) fn fit(&self, row: &mut Row) -> Fit {
        let is_comment = row.cell(0).starts_with('#') && row.filled() == 1;
        if is_comment || row.cells == self.header.names {
            return Fit::NoData;
        }
        let found = row.cells.len();
        let width = self.width;
        if row.cells.iter().skip(self.header.names.len()).any(|cell| !cell.is_empty()) {
            row.problem = Some(format!("the row has {found} cells and the header {width}; is a separator unquoted?"));
        } else if is_total(row.cell(0)) && self.header.key(0).ends_with("id") {
            row.problem = Some("this looks like a row of totals".to_owned());
        } else if found < width && !row.is_complete {
            row.problem = Some(format!("the last row has {found} of {width} cells; the file looks truncated"));
        } else if found < width {
            return Fit::Short;
        }
        Fit::Data
    }
}

fn is_total(cell: &str) -> bool {
    ["total", "totals", "grand total", "sum"].iter().any(|label| cell.trim_end_matches(':').eq_ignore_ascii_case(label))
}
