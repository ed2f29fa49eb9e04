use std::str::FromStr;
use std::time::Duration;

use crate::api::setters::setters;
use crate::api::{Error, Result};

/// How to open a database.
///
/// ```
#[doc = crate::api::example::street!()]
/// let small = Database::open_with(&path, &OpenOptions::new().pool("16pages".parse()?))?;
/// let mapped = Database::open_with(&path, &OpenOptions::new().mmap(true))?;
/// assert_eq!(small.info(), mapped.info());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct OpenOptions {
    /// The most that the page pool holds; 64 MiB unless set.
    pub pool: PoolSize,
    /// Whether to map the file instead of reading pages into the pool. It is faster, and read-only.
    ///
    /// If another program ignores the file's lock and truncates it, the operating system kills this process.
    pub mmap: bool,
    /// Whether places may be changed. It shuts other processes out while the database is open.
    pub write: bool,
    /// How long to wait for another process's lock; not at all unless set.
    pub wait: Duration,
    /// How far, in metres, a coordinate may be from the road; as at import unless set.
    pub max_snap: Option<f64>,
    /// Structures to read whole on opening and keep in memory, named as in [`Info`](crate::Info::structures).
    ///
    /// Their pages take no room in the pool and never count as reads. An index that this file lacks is passed over,
    /// and a name that no file can have is an error.
    pub pin: Vec<String>,
}

impl OpenOptions {
    /// Read-only, through a 64 MiB pool.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        pool: PoolSize,
        mmap: bool,
        write: bool,
        wait: Duration,
        max_snap: some f64,
        pin: list String,
    }
}

/// The size of the page pool. As text it is `64MiB`, `500pages` or `2%`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum PoolSize {
    /// This many bytes.
    Bytes(u64),
    /// This many pages.
    Pages(u64),
    /// This percentage of the file.
    Percent(f64),
}

impl Default for PoolSize {
    fn default() -> Self {
        Self::Bytes(64 << 20)
    }
}

impl PoolSize {
    /// The size in pages, at least one.
    pub(crate) fn pages(self, page_size: usize, file_pages: u32) -> usize {
        let pages = match self {
            Self::Bytes(bytes) => bytes / page_size as u64,
            Self::Pages(pages) => pages,
            Self::Percent(percent) => (f64::from(file_pages) * percent / 100.0).ceil() as u64,
        };
        usize::try_from(pages).unwrap_or(usize::MAX).max(1)
    }
}

impl FromStr for PoolSize {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let malformed = || Error::invalid_request(format!("{text:?} is not a pool size; write 64MiB, 500pages or 2%"));
        let number = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
        let amount: f64 = number.trim().parse().map_err(|_| malformed())?;
        if !(amount.is_finite() && amount > 0.0) {
            return Err(malformed());
        }
        let bytes = |unit: u64| Self::Bytes((amount * unit as f64) as u64);
        Ok(match text[number.len()..].to_ascii_lowercase().as_str() {
            "%" => Self::Percent(amount),
            "page" | "pages" => Self::Pages(amount as u64),
            "b" => bytes(1),
            "kb" => bytes(1_000),
            "mb" => bytes(1_000_000),
            "gb" => bytes(1_000_000_000),
            "k" | "kib" => bytes(1 << 10),
            "m" | "mib" => bytes(1 << 20),
            "g" | "gib" => bytes(1 << 30),
            _ => return Err(malformed()),
        })
    }
}
