//! Tables as people save them: any separator, a title above the header, empty rows, decimal commas.

mod bad_rows;
mod find_header;
mod header;
mod layout;
mod numbers;
mod options;
mod points;
mod records;

use std::collections::VecDeque;

pub(crate) use bad_rows::BadRows;
use find_header::{Candidate, find_header, looks_like_data};
pub(crate) use header::{GEOMETRY, Header, Role};
use layout::Fit;
pub(crate) use layout::Layout;
use numbers::Numbers;
pub(crate) use numbers::{is_null, is_number};
pub use options::TableOptions;
pub(crate) use points::{PointColumns, PointRules};
use records::{RawRows, Records};
pub(crate) use records::{Row, trim};

use crate::error::counted;
use crate::monitor::Monitor;
use crate::pipeline::Pipeline;
use crate::text::Text;
use crate::{Error, Result};

/// Rows searched for the decimal mark.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 4 << 20;

pub(crate) struct Table {
    pub layout: Layout,
    pub header_line: u64,
    text: Text,
    records: Records,
    ahead: VecDeque<Row>,
    pipeline: Pipeline<RawRows>,
    is_mark_set: bool,
    short_rows: RowCount,
    /// Rows above the header that were skipped as notes, though they have a number in them.
    doubtful_notes: RowCount,
}

/// What was made of a row.
pub(crate) struct Parsed<T> {
    line: u64,
    fit: Fit,
    value: T,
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

    fn add_if_short<T>(&mut self, row: &Parsed<T>) {
        if row.fit == Fit::Short {
            self.add(row.line);
        }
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
            layout: Layout {
                header: Header::new(names),
                numbers: Numbers::new(options.decimal_mark, separator),
                width,
            },
            header_line,
            text: text.clone(),
            records,
            ahead,
            pipeline: Pipeline::new(),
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
            columns.iter().for_each(|&column| self.layout.numbers.observe(row.cell(column)));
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
            match self.layout.fit(&mut row) {
                Fit::NoData => continue,
                Fit::Short => self.short_rows.add(row.line),
                Fit::Data => {}
            }
            return Ok(Some(row));
        }
    }

    /// What `parse` makes of the next rows of data, on every core. Empty at the end. Do not mix this with `next_row`.
    pub fn next_parsed<T: Send>(&mut self, parse: impl Fn(&Layout, &Row) -> T + Sync) -> Result<Vec<Parsed<T>>> {
        let Self { layout, text, records, ahead, pipeline, .. } = self;
        let parse_row = |mut row: Row| {
            let fit = layout.fit(&mut row);
            (fit != Fit::NoData).then(|| Parsed { line: row.line, fit, value: parse(layout, &row) })
        };
        let parse_batch = |rows: RawRows| rows.decode(text).filter_map(parse_row).collect::<Vec<_>>();
        let mut parsed: Vec<_> = ahead.drain(..).filter_map(parse_row).collect();
        while parsed.is_empty() {
            let batches = pipeline.next_round(|| records.next_batch(), parse_batch)?;
            if batches.is_empty() {
                break;
            }
            batches.into_iter().for_each(|batch| parsed.extend(batch));
        }
        Ok(parsed)
    }

    /// Counts a row towards the warnings, and gives its line and its value.
    pub fn accept<T>(&mut self, row: Parsed<T>) -> (u64, T) {
        self.short_rows.add_if_short(&row);
        (row.line, row.value)
    }

    /// Runs `parse` on each remaining row of data, on every core. `take` gets what it returns, in order, with its line.
    pub fn for_each<T: Send>(
        &mut self,
        parse: impl Fn(&Layout, &Row) -> T + Sync,
        mut take: impl FnMut(u64, T) -> Result<()> + Send,
    ) -> Result<()> {
        let mut short_rows = RowCount::default();
        let mut rows = self.next_parsed(&parse)?;
        while !rows.is_empty() {
            let take_row = |row: Parsed<T>| {
                short_rows.add_if_short(&row);
                take(row.line, row.value)
            };
            let (taken, next) = rayon::join(|| rows.into_iter().try_for_each(take_row), || self.next_parsed(&parse));
            taken?;
            rows = next?;
        }
        self.short_rows = short_rows;
        Ok(())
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
