use std::io;
use std::path::{Path, PathBuf};

use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::api::{Coordinate, Index, Method};

/// A result whose error is [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Everything that can go wrong. It serialises as `{"kind": ..., "message": ...}`.
///
/// ```
#[doc = crate::api::example::street!()]
/// let error = db.query(&Nearest::new(Location::Vertex(99))).unwrap_err();
/// assert_eq!((error.kind(), error.to_string().as_str()), ("unknown_vertex", "the network has no vertex 99"));
/// # Ok::<(), Error>(())
/// ```
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's message explains its fields")]
pub enum Error {
    /// The operating system refused a read or a write. If the file has changed all the same, the message says so.
    #[error("{}{source}", path.as_ref().map(|path| format!("{}: ", path.display())).unwrap_or_default())]
    #[non_exhaustive]
    Io { path: Option<PathBuf>, source: io::Error },

    /// The file is something other than a database.
    #[error("not a Wayside database")]
    NotADatabase,

    /// The file, or a part of it, was written by a later release.
    #[error("the file uses {part} version {found}, and this release reads up to version {supported}; upgrade Wayside")]
    #[non_exhaustive]
    NewerFormat { part: String, found: u32, supported: u32 },

    /// The file is shorter than its last commit says.
    #[error("the file is truncated: it has {found} bytes and needs {expected}")]
    #[non_exhaustive]
    Truncated { found: u64, expected: u64 },

    /// A page failed its checksum or holds something impossible.
    #[error("the file is damaged at page {page}: {cause}")]
    #[non_exhaustive]
    Damaged { page: u32, cause: &'static str },

    /// Another process holds the file in a way that rules this use out.
    #[error("the database is in use by another process (one writer or many readers at a time)")]
    Locked,

    /// A database that is open for writing was inherited through `fork`, or its file was moved, replaced or deleted.
    #[error("{cause}; open the file again")]
    #[non_exhaustive]
    Stale { cause: &'static str },

    /// A change was asked of a database that was opened for reading.
    #[error("the database was opened read-only")]
    ReadOnly,

    /// A request has a missing, unknown or impossible field.
    #[error("{message}")]
    #[non_exhaustive]
    InvalidRequest { message: String },

    /// A filter or a coverage expression is malformed. `column` counts characters from 1.
    #[error("{message} at column {column} of {expression:?}")]
    #[non_exhaustive]
    Syntax { message: String, expression: String, column: usize },

    /// A road, a place or a build setting is impossible.
    #[error("{message}")]
    #[non_exhaustive]
    InvalidInput { message: String },

    /// Something is past one of the documented limits.
    #[error("{what} is past the limit of {limit}")]
    #[non_exhaustive]
    Limit { what: String, limit: u64 },

    /// The memory budget is too small for `what`, and `least` would do. Both are in bytes.
    #[error(
        "a memory budget of {} MiB is too small for {what}; the least that will do is {} MiB",
        budget >> 20,
        least.div_ceil(1 << 20)
    )]
    #[non_exhaustive]
    MemoryBudget { what: String, budget: u64, least: u64 },

    /// The folder for temporary files is full, or takes no files.
    #[error(
        "the temporary folder {} {}: {source}",
        path.display(),
        if is_full(source) { "is full; free some space or choose another" } else { "cannot be used" }
    )]
    #[non_exhaustive]
    TempFolder { path: PathBuf, source: io::Error },

    /// The network has no such vertex.
    #[error("the network has no vertex {id}")]
    #[non_exhaustive]
    UnknownVertex { id: i64 },

    /// The network has no such arc.
    #[error("the network has no road from vertex {from} to vertex {to}")]
    #[non_exhaustive]
    UnknownEdge { from: i64, to: i64 },

    /// The database has no such place.
    #[error("the database has no place {id:?}")]
    #[non_exhaustive]
    UnknownPlace { id: String },

    /// Two places were given one id.
    #[error("the place id {id:?} is used twice")]
    #[non_exhaustive]
    DuplicatePlace { id: String },

    /// No road lies within the snapping limit. `swapped` is true if one would with latitude and longitude exchanged.
    #[error(
        "no road within {max_snap} m of {point}{}",
        if *swapped { "; latitude and longitude look swapped (latitude comes first)" } else { "" }
    )]
    #[non_exhaustive]
    NoRoadNearby { point: Coordinate, max_snap: f64, swapped: bool },

    /// The method needs an index that the file was built without.
    #[error("method {method} needs the {index} index; import with --indexes default,{index} or --indexes all")]
    #[non_exhaustive]
    MissingIndex { method: Method, index: Index },

    /// Shards are missing, come from different builds, or cannot answer this request.
    #[error("{message}")]
    #[non_exhaustive]
    Shard { message: String },

    /// The work ran past the time that its [`Control`](crate::Control) allows.
    #[error("the query ran past its time limit")]
    TimedOut,

    /// The work was stopped through its [`Control`](crate::Control).
    #[error("cancelled")]
    Cancelled,
}

fn is_full(cause: &io::Error) -> bool {
    matches!(cause.kind(), io::ErrorKind::StorageFull | io::ErrorKind::QuotaExceeded)
}

impl Error {
    /// A stable name for the kind of error, as JSON responses give it.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Io { .. } => "io",
            Self::NotADatabase => "not_a_database",
            Self::NewerFormat { .. } => "newer_format",
            Self::Truncated { .. } => "truncated",
            Self::Damaged { .. } => "damaged",
            Self::Locked => "locked",
            Self::Stale { .. } => "stale",
            Self::ReadOnly => "read_only",
            Self::InvalidRequest { .. } => "invalid_request",
            Self::Syntax { .. } => "syntax",
            Self::InvalidInput { .. } => "invalid_input",
            Self::Limit { .. } => "limit",
            Self::MemoryBudget { .. } => "memory_budget",
            Self::TempFolder { .. } => "temp_folder",
            Self::UnknownVertex { .. } => "unknown_vertex",
            Self::UnknownEdge { .. } => "unknown_edge",
            Self::UnknownPlace { .. } => "unknown_place",
            Self::DuplicatePlace { .. } => "duplicate_place",
            Self::NoRoadNearby { .. } => "no_road_nearby",
            Self::MissingIndex { .. } => "missing_index",
            Self::Shard { .. } => "shard",
            Self::TimedOut => "timed_out",
            Self::Cancelled => "cancelled",
        }
    }

    pub(crate) fn invalid_request(message: impl Into<String>) -> Self {
        Self::InvalidRequest { message: message.into() }
    }

    pub(crate) fn invalid_input(message: impl Into<String>) -> Self {
        Self::InvalidInput { message: message.into() }
    }

    /// Refuses `count` when it is past `limit`.
    pub(crate) fn check_limit(what: &str, count: usize, limit: usize) -> Result<()> {
        if count > limit {
            return Err(Self::Limit { what: format!("{what} ({count})"), limit: limit as u64 });
        }
        Ok(())
    }

    /// Names the file in an I/O error that does not yet.
    pub(crate) fn at(self, file: &Path) -> Self {
        match self {
            Self::Io { path: None, source } => Self::Io { path: Some(file.to_owned()), source },
            other => other,
        }
    }
}

impl From<io::Error> for Error {
    fn from(source: io::Error) -> Self {
        Self::Io { path: None, source }
    }
}

// For `?` inside this crate. The type is an inner crate's, and no part of the API.
#[doc(hidden)]
impl From<wayside_storage::Error> for Error {
    #[cold]
    fn from(cause: wayside_storage::Error) -> Self {
        use wayside_storage::Error as Stored;
        match cause {
            Stored::Io(source) => source.into(),
            Stored::Foreign => Self::NotADatabase,
            Stored::Newer { part, found, supported } => Self::NewerFormat { part: part.to_owned(), found, supported },
            Stored::Truncated { found, expected } => Self::Truncated { found, expected },
            Stored::Damaged { page, cause } => Self::Damaged { page, cause },
            Stored::Locked => Self::Locked,
            Stored::Stale(cause) => Self::Stale { cause },
            Stored::Unfinished { source, state } => io::Error::new(source.kind(), format!("{source}; {state}")).into(),
            Stored::Limit { what, limit } => Self::Limit { what: what.to_owned(), limit },
            Stored::Budget(short) => Self::MemoryBudget { what: short.what, budget: short.budget, least: short.least },
            Stored::TempFolder(fault) => Self::TempFolder { path: fault.path, source: fault.source },
            Stored::TimedOut => Self::TimedOut,
            Stored::Cancelled => Self::Cancelled,
        }
    }
}

impl Serialize for Error {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut fields = serializer.serialize_struct("Error", 2)?;
        fields.serialize_field("kind", self.kind())?;
        fields.serialize_field("message", &self.to_string())?;
        fields.end()
    }
}
