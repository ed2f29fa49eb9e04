//! Writing answers and messages. Text from a file or a request passes through here, and so stays text.

mod answer;
mod chunks;
mod escape;
mod gaps;
mod json;
mod numbers;
mod reading;
mod sheet;
mod spool;
mod table;
mod work;

use std::fmt::Display;
use std::io::{self, BufWriter, StdoutLock, Write};

use anyhow::Result;
use clap::ValueEnum;

pub use answer::{Labels, place_cells, place_row, place_sheet, place_table, write_sheet, write_table};
pub use chunks::Chunks;
pub use escape::clean;
pub use gaps::FarGaps;
pub use json::{ErrorBody, write_json_line};
pub use numbers::{bytes, cost, counted, grouped};
pub use reading::{note_meanings, note_spelling};
pub use sheet::Cell;
pub use table::Table;
pub use work::write_work;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Json,
    Geojson,
    Csv,
}

/// Runs `write` on buffered standard output, and reports a failure to flush it.
pub fn to_stdout<T>(write: impl FnOnce(&mut BufWriter<StdoutLock<'static>>) -> Result<T>) -> Result<T> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    let value = write(&mut out)?;
    out.flush()?;
    Ok(value)
}

/// Writes a message to standard error. If that is closed there is nobody left to tell.
pub fn note(message: impl Display) {
    let mut stderr = io::stderr().lock();
    for line in message.to_string().lines() {
        let _ = writeln!(stderr, "{}", clean(line));
    }
}

pub fn warn(warnings: &[String]) {
    warnings.iter().for_each(|warning| note(format_args!("warning: {warning}")));
}

/// Writes one line to standard output.
pub fn say(line: impl Display) -> Result<()> {
    to_stdout(|out| Ok(writeln!(out, "{line}")?))
}
