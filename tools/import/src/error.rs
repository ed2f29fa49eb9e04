use std::io;

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Everything that can go wrong in an import.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Error {
    /// The operating system refused a read or a write.
    #[error("{file}: {source}")]
    #[non_exhaustive]
    Io { file: String, source: io::Error },

    /// A file is malformed, ambiguous or past a limit.
    #[error("{file}{}: {message}", line.map(|line| format!(", line {line}")).unwrap_or_default())]
    #[non_exhaustive]
    File { file: String, line: Option<u64>, message: String },

    /// The settings, or the inputs taken together, make no sense.
    #[error("{message}")]
    #[non_exhaustive]
    Setting { message: String },

    /// The database could not be built, or the import was cancelled.
    #[error(transparent)]
    Database(#[from] wayside::Error),
}

impl Error {
    /// A stable name for the kind of error, from the same set as [`wayside::Error::kind`].
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Io { .. } => "io",
            Self::File { .. } | Self::Setting { .. } => "invalid_input",
            Self::Database(cause) => cause.kind(),
        }
    }

    pub(crate) fn setting(message: impl Into<String>) -> Self {
        Self::Setting { message: message.into() }
    }
}

/// Whether the library refused something for a reason that is no fault of the input, so that no row is to blame.
pub(crate) fn stops_import(cause: &wayside::Error) -> bool {
    use wayside::Error::{Cancelled, Io, MemoryBudget, TempFolder, TimedOut};
    matches!(cause, Io { .. } | Cancelled | TimedOut | MemoryBudget { .. } | TempFolder { .. })
}

/// Passes on a refusal that stops the import, and gives any other to `blame`.
pub(crate) fn or_blame(outcome: wayside::Result<()>, blame: impl FnOnce(wayside::Error) -> Result<()>) -> Result<()> {
    outcome.or_else(|cause| if stops_import(&cause) { Err(cause.into()) } else { blame(cause) })
}

/// Text from a file, made safe and short enough for a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// Text with its control characters spelled out, so that it does nothing to a terminal.
pub(crate) fn printable(text: &str) -> String {
    text.chars().map(|c| if c.is_control() { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// `1 row`, `2 rows`.
pub(crate) fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
