use std::io;
use std::path::PathBuf;

pub type Result<T, E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Io(#[from] io::Error),
    #[error("not a database")]
    Foreign,
    #[error("{part} has version {found}, past {supported}")]
    Newer { part: &'static str, found: u32, supported: u32 },
    #[error("the file has {found} bytes of {expected}")]
    Truncated { found: u64, expected: u64 },
    #[error("page {page}: {cause}")]
    Damaged { page: u32, cause: &'static str },
    #[error("locked by another process")]
    Locked,
    /// An open file that may no longer be used as it is.
    #[error("{0}")]
    Stale(&'static str),
    /// A write that failed after the file may have changed. `state` says what it now holds.
    #[error("{source}; {state}")]
    Unfinished { source: io::Error, state: &'static str },
    #[error("{what} is past the limit of {limit}")]
    Limit { what: &'static str, limit: u64 },
    #[error("{} needs {} bytes of memory", .0.what, .0.least)]
    Budget(Box<Shortfall>),
    #[error("{}: {}", .0.path.display(), .0.source)]
    TempFolder(Box<TempFolderFault>),
    #[error("past the deadline")]
    TimedOut,
    #[error("cancelled")]
    Cancelled,
}

/// A memory budget that is too small. Sizes are in bytes.
#[derive(Debug)]
pub struct Shortfall {
    pub what: String,
    pub budget: u64,
    pub least: u64,
}

#[derive(Debug)]
pub struct TempFolderFault {
    pub path: PathBuf,
    pub source: io::Error,
}

impl Error {
    pub(crate) const INHERITED: Self =
        Self::Stale("the database was opened for writing by the process that forked this one");
    pub(crate) const DISPLACED: Self = Self::Stale(
        "the file was moved, replaced or deleted while it was open, so these changes are not under its name",
    );

    /// For a new file that has its name, in a folder that could not be synced.
    pub fn unsynced_name(source: io::Error) -> Self {
        let state = "the new file is in place, but its folder could not be synced, so a loss of power may undo that";
        Self::Unfinished { source, state }
    }

    #[cold]
    pub fn damaged(page: u32, cause: &'static str) -> Self {
        Self::Damaged { page, cause }
    }
}
