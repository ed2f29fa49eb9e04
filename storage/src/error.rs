use std::io;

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
    #[error("{what} is past the limit of {limit}")]
    Limit { what: &'static str, limit: u64 },
    #[error("past the deadline")]
    TimedOut,
    #[error("cancelled")]
    Cancelled,
}

impl Error {
    #[cold]
    pub fn damaged(page: u32, cause: &'static str) -> Self {
        Self::Damaged { page, cause }
    }
}
