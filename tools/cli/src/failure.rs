//! What the user sees when a command fails, and the exit status: 1 for a failure, 2 for wrong usage.

use std::error::Error;
use std::process::ExitCode;
use std::{fmt, io};

use unicode_width::UnicodeWidthStr;

use crate::output::{clean, note};

/// How much of a malformed expression is shown on each side of the fault.
const CONTEXT_CHARS: usize = 60;

/// An error in what was typed rather than in a file.
#[derive(Debug)]
pub struct Usage(pub String);

impl fmt::Display for Usage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl Error for Usage {}

impl Usage {
    /// Shows the expression with a mark under `column`, which counts characters from 1.
    pub fn syntax(message: &str, expression: &str, column: usize) -> Self {
        let fault = column.saturating_sub(1);
        let before: String = expression.chars().take(fault).skip(fault.saturating_sub(CONTEXT_CHARS)).collect();
        let after: String = expression.chars().skip(fault).take(CONTEXT_CHARS).collect();
        let (before, after) = (clean(&before), clean(&after));
        Self(format!("{message} at column {column}\n  {before}{after}\n  {}^", " ".repeat(before.width())))
    }
}

pub fn report(error: &anyhow::Error) -> ExitCode {
    if error.chain().any(is_closed_pipe) {
        return ExitCode::SUCCESS;
    }
    note(format_args!("error: {}", describe(error)));
    let is_setting = matches!(error.downcast_ref(), Some(wayside_import::Error::Setting { .. }));
    ExitCode::from(if is_setting || error.is::<Usage>() { 2 } else { 1 })
}

/// The error and its causes, less those that it already quotes.
pub fn describe(error: &anyhow::Error) -> String {
    error.chain().skip(1).map(ToString::to_string).fold(error.to_string(), |message, cause| {
        if message.contains(&cause) { message } else { format!("{message}: {cause}") }
    })
}

/// Prints clap's help, or its complaint, which may quote what was typed.
pub fn report_usage(error: &clap::Error) -> ExitCode {
    if error.use_stderr() {
        note(error.render().to_string().trim_end());
        return ExitCode::from(2);
    }
    error.print().map_or_else(|error| report(&error.into()), |()| ExitCode::SUCCESS)
}

/// Whether the reader has had enough, as `head` does.
fn is_closed_pipe(error: &(dyn Error + 'static)) -> bool {
    let io_error = match error.downcast_ref::<csv::Error>().map(csv::Error::kind) {
        Some(csv::ErrorKind::Io(error)) => Some(error),
        _ => error.downcast_ref::<io::Error>(),
    };
    io_error.is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
