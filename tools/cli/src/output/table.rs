use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

use super::clean;

/// A cell wider than this pushes its own row out of line instead of widening every row.
const WIDEST_COLUMN: usize = 60;

/// Aligned columns for a terminal. A column with nothing in it is left out.
#[derive(Default)]
pub struct Table {
    columns: Vec<Column>,
    rows: Vec<Vec<String>>,
}

struct Column {
    title: String,
    right_aligned: bool,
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
        self.columns.push(Column { title: clean(title).into_owned(), right_aligned });
        self
    }

    /// Adds a row. Cells missing from its end are empty.
    pub fn push(&mut self, cells: impl IntoIterator<Item = impl AsRef<str>>) {
        let mut row: Vec<String> = cells.into_iter().map(|cell| clean(cell.as_ref()).into_owned()).collect();
        row.resize(self.columns.len(), String::new());
        self.rows.push(row);
    }

    pub fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let titles: Vec<String> = self.columns.iter().map(|column| column.title.clone()).collect();
        let widths: Vec<(usize, usize)> = (0..titles.len())
            .filter(|&column| self.rows.iter().any(|row| !row[column].is_empty()))
            .map(|column| {
                let widest = self.rows.iter().chain([&titles]).map(|row| row[column].width()).max();
                (column, widest.unwrap_or(0).min(WIDEST_COLUMN))
            })
            .collect();
        let header = widths.iter().any(|&(column, _)| !titles[column].is_empty()).then_some(&titles);
        for row in header.into_iter().chain(&self.rows) {
            let mut line = String::new();
            for &(column, width) in &widths {
                let (cell, padding) = (row[column].as_str(), " ".repeat(width.saturating_sub(row[column].width())));
                line.extend(match self.columns[column].right_aligned {
                    true => [&padding, cell, "  "],
                    false => [cell, &padding, "  "],
                });
            }
            writeln!(out, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
