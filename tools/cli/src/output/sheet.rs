//! CSV that a spreadsheet shows as it is.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{Seek, Write};

use anyhow::Result;
use tempfile::SpooledTempFile;

use super::escape::{is_active, spell_out};

/// Rows past this many bytes wait in a temporary file.
const BYTES_IN_MEMORY: usize = 32 << 20;

pub enum Cell<'a> {
    Text(&'a str),
    Whole(i64),
    Number(Option<f64>),
}

impl From<f64> for Cell<'_> {
    fn from(number: f64) -> Self {
        Self::Number(Some(number))
    }
}

/// Fixed columns, then one for each attribute that any row has. The header is known last, so the rows are held back.
pub struct Sheet {
    titles: Vec<String>,
    fixed: usize,
    attribute_columns: BTreeMap<String, usize>,
    rows: csv::Writer<SpooledTempFile>,
}

impl Sheet {
    pub fn new<'a>(titles: impl IntoIterator<Item = &'a str>) -> Self {
        let titles: Vec<String> = titles.into_iter().map(String::from).collect();
        let rows = csv::WriterBuilder::new().flexible(true).from_writer(SpooledTempFile::new(BYTES_IN_MEMORY));
        Self { fixed: titles.len(), titles, attribute_columns: BTreeMap::new(), rows }
    }

    pub fn push<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> Result<()> {
        self.push_with(cells, &BTreeMap::new())
    }

    pub fn push_with<'a>(
        &mut self,
        cells: impl IntoIterator<Item = Cell<'a>>,
        attributes: &BTreeMap<String, String>,
    ) -> Result<()> {
        let mut row: Vec<Cow<str>> = Vec::with_capacity(self.fixed);
        row.extend(cells.into_iter().map(|cell| match cell {
            Cell::Text(text) => as_text(text),
            Cell::Whole(number) => number.to_string().into(),
            Cell::Number(number) => number.map_or("".into(), |number| number.to_string().into()),
        }));
        for (key, value) in attributes {
            let column = self.attribute_column(key);
            row.resize(row.len().max(column + 1), "".into());
            row[column] = as_text(value);
        }
        Ok(self.rows.write_record(row.iter().map(|cell| cell.as_bytes()))?)
    }

    fn attribute_column(&mut self, key: &str) -> usize {
        if let Some(&column) = self.attribute_columns.get(key) {
            return column;
        }
        let mut title = as_text(key).into_owned();
        while self.titles.contains(&title) {
            title.insert_str(0, "place_");
        }
        self.attribute_columns.insert(key.into(), self.titles.len());
        self.titles.push(title);
        self.titles.len() - 1
    }

    pub fn write(self, out: &mut impl Write) -> Result<()> {
        let mut rows = self.rows.into_inner().map_err(|error| error.into_error())?;
        rows.rewind()?;
        let mut rows = csv::ReaderBuilder::new().flexible(true).has_headers(false).from_reader(rows);
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(&self.titles)?;
        let mut row = csv::ByteRecord::new();
        while rows.read_byte_record(&mut row)? {
            (row.len()..self.titles.len()).for_each(|_| row.push_field(b""));
            writer.write_byte_record(&row)?;
        }
        Ok(writer.flush()?)
    }
}

/// Puts an apostrophe before what a spreadsheet would run as a formula. A plain negative number is none.
fn as_text(text: &str) -> Cow<'_, str> {
    let shown = spell_out(text, |character| is_active(character) && character != '\n');
    let is_negative_number = text.starts_with('-') && text.parse::<f64>().is_ok_and(f64::is_finite);
    if shown.trim_start().starts_with(['=', '+', '-', '@']) && !is_negative_number {
        return format!("'{shown}").into();
    }
    shown
}
