use std::io::{self, BufRead, BufReader, BufWriter, Write};

use unicode_width::UnicodeWidthStr;

use super::clean;
use super::spool::Spool;

/// A cell wider than this pushes its own row out of line instead of widening every row.
const WIDEST_COLUMN: usize = 60;

/// Aligned columns for a terminal. A column with nothing in it is left out.
pub struct Table {
    columns: Vec<Column>,
    /// The widths are known last, so rows wait here: a line each, with a tab after every cell. Clean text has neither.
    rows: BufWriter<Spool>,
    /// Why a row could not be kept. `write` reports it.
    failure: Option<io::Error>,
}

struct Column {
    title: String,
    right_aligned: bool,
    /// The width of the widest cell, or `None` while all are empty.
    widest_cell: Option<usize>,
}

impl Default for Table {
    fn default() -> Self {
        Self { columns: Vec::new(), rows: BufWriter::new(Spool::default()), failure: None }
    }
}

impl Table {
    /// Adds a column of text.
    pub fn left(self, title: &str) -> Self {
        self.column(title, false)
    }

    /// Adds a column of numbers.
    pub fn right(self, title: &str) -> Self {
        self.column(title, true)
    }

    fn column(mut self, title: &str, right_aligned: bool) -> Self {
        self.columns.push(Column { title: clean(title).into_owned(), right_aligned, widest_cell: None });
        self
    }

    /// Adds a row. Cells missing from its end are empty.
    pub fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut line = String::new();
        for (column, cell) in self.columns.iter_mut().zip(cells) {
            let cell = clean(cell.as_ref());
            if !cell.is_empty() {
                column.widest_cell = column.widest_cell.max(Some(cell.width()));
            }
            line.push_str(&cell);
            line.push('\t');
        }
        line.push('\n');
        if self.failure.is_none() {
            self.failure = self.rows.write_all(line.as_bytes()).err();
        }
    }

    pub fn write(self, out: &mut impl Write) -> io::Result<()> {
        if let Some(failure) = self.failure {
            return Err(failure);
        }
        let rows = BufReader::new(self.rows.into_inner()?.into_reader()?);
        let columns = &self.columns;
        let widths: Vec<Option<usize>> = columns.iter().map(Column::width).collect();
        if columns.iter().any(|column| column.widest_cell.is_some() && !column.title.is_empty()) {
            write_row(out, columns, &widths, columns.iter().map(|column| column.title.as_str()))?;
        }
        for row in rows.lines() {
            write_row(out, columns, &widths, row?.split('\t'))?;
        }
        Ok(())
    }
}

impl Column {
    /// `None` if the column is left out.
    fn width(&self) -> Option<usize> {
        Some(self.widest_cell?.max(self.title.width()).min(WIDEST_COLUMN))
    }
}

fn write_row<'a>(
    out: &mut impl Write,
    columns: &[Column],
    widths: &[Option<usize>],
    cells: impl Iterator<Item = &'a str>,
) -> io::Result<()> {
    let mut line = String::new();
    for ((column, width), cell) in columns.iter().zip(widths).zip(cells) {
        let Some(width) = width else { continue };
        let padding = " ".repeat(width.saturating_sub(cell.width()));
        line.extend(if column.right_aligned { [&padding, cell, "  "] } else { [cell, &padding, "  "] });
    }
    writeln!(out, "{}", line.trim_end())
}
