//! Places from CSV, TSV, GeoJSON and GeoJSON lines.

mod collection;
mod features;
mod geojson;
mod location_columns;
mod nested;
mod text_columns;

use std::fmt::{self, Display};
use std::vec;

use geojson::GeoJson;
use location_columns::LocationColumns;
use text_columns::TextColumns;
use wayside::{Place, Space};

use crate::error::{counted, quoted};
use crate::monitor::Monitor;
use crate::table::{BadRows, Header, Layout, Parsed, PointRules, Row, RowCount, Table};
use crate::text::{Text, is_json};
use crate::{Error, Input, Result, TableOptions};

/// Streams the places of a table or a GeoJSON file. It ends after its first error.
///
/// A feature with a null geometry is skipped, and counted in the [`warnings`](Self::warnings).
///
/// ```
/// use wayside_import::{Input, PlaceReader, TableOptions};
///
/// let file = Input::bytes("cafes.csv", "Name;Lat;Lon\nAalto;60,168;24,947\n".as_bytes());
/// let places = PlaceReader::open(file, &TableOptions::default())?.collect::<Result<Vec<_>, _>>()?;
/// assert_eq!((places[0].id.as_str(), places[0].name.as_str()), ("1", "Aalto"));
/// # Ok::<(), wayside_import::Error>(())
/// ```
pub struct PlaceReader {
    source: Source,
    /// The warnings that opening the file gave.
    early_warnings: Vec<String>,
    pub(crate) rules: PointRules,
    pub(crate) bad_rows: BadRows,
    pub(crate) without_geometry: RowCount,
    /// Rows read, good or bad.
    pub(crate) rows: u64,
    /// The numbers that earlier files without ids have used up.
    pub(crate) numbered_before: u64,
    /// Where the last place starts.
    pub(crate) line: u64,
    has_numbered: bool,
    is_done: bool,
}

enum Source {
    Table(Box<PlaceTable>),
    GeoJson(Box<GeoJson>),
}

struct PlaceTable {
    table: Table,
    location: LocationColumns,
    text: TextColumns,
    /// Rows that were read ahead.
    parsed: vec::IntoIter<Parsed<Outcome>>,
}

/// What came of one row or feature.
enum Outcome {
    Place(Place),
    /// GeoJSON allows this, so it is no bad row.
    NoGeometry,
    Bad(String),
}

impl PlaceReader {
    /// Opens the file and reads its header.
    pub fn open(input: impl Into<Input>, options: &TableOptions) -> Result<Self> {
        let input = input.into().reopenable()?;
        let monitor = Monitor::default();
        let text = Text::detected(&input, options.encoding.as_deref(), &monitor)?;
        let mut reader = Self::from_text(&text, options, &monitor)?;
        for (flag, name) in options.point_columns() {
            if reader.header().is_none_or(|header| header.named(name).is_none()) {
                let message = format!("{flag} was ignored, since there is no column {} of coordinates", quoted(name));
                reader.early_warnings.push(input.error(message).to_string());
            }
        }
        Ok(reader)
    }

    pub(crate) fn from_text(text: &Text, options: &TableOptions, monitor: &Monitor) -> Result<Self> {
        let head = text.head()?;
        let source = if is_json(&head) {
            Source::GeoJson(Box::new(GeoJson::open(text, options, monitor)?))
        } else if text.input.extension().contains("json") && head.contains("\"geometry\"") {
            return Err(text.input.error("this is not GeoJSON, which has nothing before its first { or ["));
        } else {
            Source::Table(Box::new(PlaceTable::open(text, options, monitor)?))
        };
        Ok(Self {
            source,
            early_warnings: text.warning.iter().cloned().collect(),
            rules: PointRules::default(),
            bad_rows: BadRows::new(&text.input, options.skip_bad_rows),
            without_geometry: RowCount::default(),
            rows: 0,
            numbered_before: 0,
            line: 0,
            has_numbered: false,
            is_done: false,
        })
    }

    /// Says what the network's coordinates are, so that impossible ones are caught. Otherwise the headers decide.
    #[must_use]
    pub fn space(mut self, space: Space) -> Self {
        self.rules.space = Some(space);
        self
    }

    /// False if places get their row's number for want of an id. For GeoJSON this covers the features read so far.
    pub fn has_ids(&self) -> bool {
        match &self.source {
            Source::Table(places) => places.text.id.is_some(),
            Source::GeoJson(_) => !self.has_numbered,
        }
    }

    /// Treats the last place as a bad row: an error with its file and line, unless bad rows are skipped.
    pub fn reject(&mut self, cause: impl Display) -> Result<()> {
        self.bad_rows.reject(self.line, cause)
    }

    /// What the user should know of the rows so far: a guessed encoding, short rows and skipped ones.
    pub fn warnings(&self) -> Vec<String> {
        let about_file = |message: String| self.bad_rows.input.error(message).to_string();
        let mut warnings = self.early_warnings.clone();
        warnings.extend(match &self.source {
            Source::Table(places) => places.table.warnings(),
            Source::GeoJson(features) => features.warnings(),
        });
        if let Some(line) = self.without_geometry.first_line {
            let features = counted(self.without_geometry.count, "feature");
            warnings.push(about_file(format!("skipped {features} with no geometry, the first on line {line}")));
        }
        warnings.extend(self.bad_rows.warning());
        if self.is_done && self.rows == 0 {
            warnings.push(about_file("the file has no places".to_owned()));
        }
        warnings
    }

    /// `None` for GeoJSON.
    pub(crate) fn header(&self) -> Option<&Header> {
        match &self.source {
            Source::Table(places) => Some(&places.table.layout.header),
            Source::GeoJson(_) => None,
        }
    }

    /// The error for a file whose places lie by the roads only with their coordinates exchanged.
    pub(crate) fn swapped(&self) -> Error {
        let advice = match &self.source {
            Source::Table(places) => {
                places.location.point.map(|point| point.swap_advice(&places.table.layout.header, self.rules))
            }
            Source::GeoJson(_) => None,
        };
        let advice = advice.unwrap_or("latitude and longitude look swapped; GeoJSON gives longitude first".to_owned());
        self.bad_rows.input.error(format!("most places are far from any road, and {advice}"))
    }

    fn next_place(&mut self) -> Result<Option<Place>> {
        while let Some((line, outcome)) = self.source.next(self.rules)? {
            self.line = line;
            self.rows += 1;
            match outcome {
                Outcome::Place(mut place) => {
                    if place.id.is_empty() {
                        place.id = (self.numbered_before + self.rows).to_string();
                        self.has_numbered = true;
                    }
                    return Ok(Some(place));
                }
                Outcome::NoGeometry => self.without_geometry.add(line),
                Outcome::Bad(cause) => self.reject(cause)?,
            }
        }
        self.bad_rows.require_a_good_one(self.rows)?;
        Ok(None)
    }
}

impl fmt::Debug for PlaceReader {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("PlaceReader").field("input", &self.bad_rows.input).finish_non_exhaustive()
    }
}

impl Source {
    /// The next row's line, and what came of it.
    fn next(&mut self, rules: PointRules) -> Result<Option<(u64, Outcome)>> {
        match self {
            Self::Table(places) => places.next(rules),
            Self::GeoJson(features) => features.next(rules.space),
        }
    }
}

impl PlaceTable {
    fn open(text: &Text, options: &TableOptions, monitor: &Monitor) -> Result<Self> {
        let fits = |header: &Header| LocationColumns::find(header, options).is_ok();
        let mut table = Table::open(text, options, monitor, fits)?;
        let location = LocationColumns::find(&table.layout.header, options).map_err(|cause| table.error(cause))?;
        let taken = location.columns();
        let text = TextColumns::find(&table.layout.header, options, &taken).map_err(|cause| table.error(cause))?;
        table.learn_decimal_mark(&taken)?;
        Ok(Self { table, location, text, parsed: vec::IntoIter::default() })
    }

    fn next(&mut self, rules: PointRules) -> Result<Option<(u64, Outcome)>> {
        if self.parsed.len() == 0 {
            let parse = |layout: &Layout, row: &Row| {
                let location = row.check().and_then(|()| self.location.read(layout, row, rules));
                let place = location.and_then(|location| self.text.place(&row.cells, location));
                place.map_or_else(Outcome::Bad, Outcome::Place)
            };
            self.parsed = self.table.next_parsed(parse)?.into_iter();
        }
        Ok(self.parsed.next().map(|row| self.table.accept(row)))
    }
}

impl Iterator for PlaceReader {
    type Item = Result<Place>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.is_done {
            return None;
        }
        let next = self.next_place().transpose();
        self.is_done = !matches!(next, Some(Ok(_)));
        next
    }
}
