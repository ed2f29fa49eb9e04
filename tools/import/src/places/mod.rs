//! Places from CSV, TSV, GeoJSON and GeoJSON lines.

mod columns;
mod features;
mod geojson;

use std::fmt::{self, Display};

use columns::{LocationColumns, TextColumns};
use features::Features;
use wayside::{Place, Space};

use crate::table::{BadRows, Header, Table};
use crate::text::Text;
use crate::watch::Watch;
use crate::{Error, Input, Result, TableOptions};

/// Streams the places of a table or a GeoJSON file. It ends after its first error.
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
    encoding_warning: Option<String>,
    space: Option<Space>,
    pub(crate) bad_rows: BadRows,
    /// Rows read, good or bad.
    pub(crate) rows: u64,
    /// The numbers that earlier files without ids have used up.
    pub(crate) numbered_before: u64,
    /// Where the last place starts.
    line: u64,
    has_numbered: bool,
    is_done: bool,
}

enum Source {
    Table(Box<(Table, LocationColumns, TextColumns)>),
    GeoJson(Box<(Features, TableOptions)>),
}

impl PlaceReader {
    /// Opens the file and reads its header.
    pub fn open(input: impl Into<Input>, options: &TableOptions) -> Result<Self> {
        let (input, watch) = (input.into().rereadable()?, Watch::default());
        Self::watched(&Text::detected(&input, options.encoding.as_deref(), &watch)?, options, &watch)
    }

    pub(crate) fn watched(text: &Text, options: &TableOptions, watch: &Watch) -> Result<Self> {
        let head = text.head()?;
        let source = if is_json(&head) {
            Source::GeoJson(Box::new((Features::open(text, watch)?, options.clone())))
        } else if text.input.extension().contains("json") && head.contains("\"geometry\"") {
            return Err(text.input.fault("this is not GeoJSON, which has nothing before its first { or ["));
        } else {
            let fits = |header: &Header| LocationColumns::find(header, options).is_ok();
            let mut table = Table::open(text, options, watch, fits)?;
            let location = LocationColumns::find(&table.header, options).map_err(|cause| table.fault(cause))?;
            let taken = location.columns();
            let words = TextColumns::find(&table.header, options, &taken).map_err(|cause| table.fault(cause))?;
            table.learn_decimal_mark(&taken)?;
            Source::Table(Box::new((table, location, words)))
        };
        Ok(Self {
            source,
            encoding_warning: text.warning.clone(),
            space: None,
            bad_rows: BadRows::new(&text.input, options.skip_bad_rows),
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
        self.space = Some(space);
        self
    }

    /// False if places get their row's number for want of an id. For GeoJSON this covers the features read so far.
    pub fn has_ids(&self) -> bool {
        match &self.source {
            Source::Table(parts) => parts.2.id.is_some(),
            Source::GeoJson(_) => !self.has_numbered,
        }
    }

    /// Treats the last place as a bad row: an error with its file and line, unless bad rows are skipped.
    pub fn reject(&mut self, cause: impl Display) -> Result<()> {
        self.bad_rows.reject(self.line, cause)
    }

    /// What the user should know of the rows so far: a guessed encoding, short rows and skipped ones.
    pub fn warnings(&self) -> Vec<String> {
        let short_rows = match &self.source {
            Source::Table(parts) => parts.0.short_rows_warning(),
            Source::GeoJson(_) => None,
        };
        [self.encoding_warning.clone(), short_rows, self.bad_rows.warning()].into_iter().flatten().collect()
    }

    /// The error for a file whose places lie by the roads only with their coordinates exchanged.
    pub(crate) fn swapped(&self) -> Error {
        let advice = match &self.source {
            Source::Table(parts) => parts.1.point.map(|columns| columns.swap_advice(&parts.0.header)),
            Source::GeoJson(_) => None,
        };
        let advice = advice.unwrap_or("latitude and longitude look swapped; GeoJSON gives longitude first".to_owned());
        self.bad_rows.input.fault(format!("most places are far from any road, and {advice}"))
    }

    fn next_place(&mut self) -> Result<Option<Place>> {
        while let Some((line, outcome)) = self.source.next(self.space)? {
            self.line = line;
            self.rows += 1;
            match outcome {
                Ok(mut place) => {
                    if place.id.is_empty() {
                        place.id = (self.numbered_before + self.rows).to_string();
                        self.has_numbered = true;
                    }
                    return Ok(Some(place));
                }
                Err(cause) => self.reject(cause)?,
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
    fn next(&mut self, space: Option<Space>) -> Result<Option<(u64, Result<Place, String>)>> {
        Ok(match self {
            Self::Table(parts) => {
                let (table, location, words) = &mut **parts;
                table.next_row()?.map(|row| {
                    let location = row.flaw.clone().map_or_else(|| location.read(table, &row, space), Err);
                    (row.line, location.and_then(|location| words.place(&row.cells, location)))
                })
            }
            Self::GeoJson(parts) => (parts.0.next()?)
                .map(|(line, feature)| (line, feature.and_then(|feature| geojson::place(&feature, &parts.1, space)))),
        })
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

/// A table's title may start with a bracket too, so this looks at what follows it.
pub(crate) fn is_json(head: &str) -> bool {
    let mut marks = head.chars().filter(|&c| !c.is_whitespace() && c != '\u{1E}');
    matches!((marks.next(), marks.next()), (Some('{'), Some('"' | '}')) | (Some('['), Some('{' | ']')))
}
