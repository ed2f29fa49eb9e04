//! CSV that a spreadsheet shows as it is.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::Write;

use anyhow::Result;
use wayside::Found;

use super::escape::{is_active, spell_out};
use super::spool::Spool;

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

impl<'a> Cell<'a> {
    fn into_text(self) -> Cow<'a, str> {
        match self {
            Self::Text(text) => as_text(text),
            Self::Whole(number) => number.to_string().into(),
            Self::Number(number) => number.map_or("".into(), |number| number.to_string().into()),
        }
    }
}

/// Writes rows as they come, which takes columns that are known beforehand.
pub fn write_rows<'a, const N: usize>(
    out: &mut impl Write,
    titles: [&str; N],
    rows: impl Iterator<Item = [Cell<'a>; N]>,
) -> Result<()> {
    let mut writer = csv::Writer::from_writer(out);
    writer.write_record(titles)?;
    for row in rows {
        writer.write_record(row.map(Cell::into_text).iter().map(|cell| cell.as_bytes()))?;
    }
    Ok(writer.flush()?)
}

/// Places: fixed columns, then one for each attribute that any row has, then the gap.
///
/// The header is known last, so the rows are held back. Until then each has its gap in front.
pub struct Sheet {
    titles: Vec<String>,
    fixed: usize,
    attribute_columns: BTreeMap<String, usize>,
    rows: csv::Writer<Spool>,
}

impl Sheet {
    pub fn new<'a>(titles: impl IntoIterator<Item = &'a str>) -> Self {
        let titles: Vec<String> = titles.into_iter().map(String::from).collect();
        let rows = csv::WriterBuilder::new().flexible(true).from_writer(Spool::default());
        Self { fixed: titles.len(), titles, attribute_columns: BTreeMap::new(), rows }
    }

    pub fn push<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>) -> Result<()> {
        self.push_with(cells, &Found::default())
    }

    /// Adds a row of these cells, and the place's attributes and gap.
    pub fn push_with<'a>(&mut self, cells: impl IntoIterator<Item = Cell<'a>>, place: &Found) -> Result<()> {
        let mut row: Vec<Cow<str>> = Vec::with_capacity(self.fixed);
        for cell in cells {
            row.push(cell.into_text());
        }
        for (key, value) in &place.attributes {
            let column = self.attribute_column(key);
            row.resize(row.len().max(column + 1), "".into());
            row[column] = as_text(value);
        }
        self.rows.write_field(Cell::Number(place.gap).into_text().as_bytes())?;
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

    /// An attribute called `gap` keeps its title, since scripts may read it by that name.
    fn gap_title(&self) -> String {
        let mut title = String::from("gap");
        while self.titles.contains(&title) {
            title.insert_str(0, "road_");
        }
        title
    }

    pub fn write(self, out: &mut impl Write) -> Result<()> {
        let gap_title = self.gap_title();
        let rows = self.rows.into_inner().map_err(|error| error.into_error())?.into_reader()?;
        let mut rows = csv::ReaderBuilder::new().flexible(true).has_headers(false).from_reader(rows);
        let mut writer = csv::Writer::from_writer(out);
        writer.write_record(self.titles.iter().chain([&gap_title]))?;
        let mut row = csv::ByteRecord::new();
        while rows.read_byte_record(&mut row)? {
            while row.len() <= self.titles.len() {
                row.push_field(b"");
            }
            let gap = &row[0];
            writer.write_record(row.iter().skip(1).chain([gap]))?;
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
