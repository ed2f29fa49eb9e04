use std::borrow::Cow;
use std::fmt::{self, Display};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use wayside_storage::SpillVec;

use crate::error::printable;
use crate::monitor::Monitor;
use crate::spilled::check_folder;
use crate::{Error, Result, limits};

pub(crate) type Stream = Box<dyn BufRead + Send + Sync>;

/// Something to read: a path, `-` for standard input, or bytes in memory.
#[derive(Clone)]
pub struct Input {
    path: PathBuf,
    bytes: Option<Shared>,
}

#[derive(Clone)]
enum Shared {
    Given(Arc<Cow<'static, [u8]>>),
    Piped(Arc<SpillVec<u8>>),
}

impl AsRef<[u8]> for Shared {
    fn as_ref(&self) -> &[u8] {
        match self {
            Self::Given(bytes) => bytes,
            Self::Piped(bytes) => bytes,
        }
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self { path: path.as_ref().to_owned(), bytes: None }
    }
}

impl fmt::Debug for Input {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(formatter)
    }
}

/// Formats that people try by mistake, by their first bytes.
const FOREIGN: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a zip archive or a workbook; unpack it, or save the sheet as CSV"),
    (b"\xD0\xCF\x11\xE0", "an Excel workbook; save the sheet as CSV"),
    (b"\xFD7zXZ", "compressed with xz; unpack it, or use gzip or bzip2"),
    (b"\x28\xB5\x2F\xFD", "compressed with zstd; unpack it, or use gzip or bzip2"),
    (b"SQLite format 3", "a GeoPackage or SQLite file; export the layer as CSV, or as GeoJSON if it holds places"),
    (b"\0\0\x27\x0A", "a shapefile; export it as CSV, or as GeoJSON if it holds places"),
    (b"PAR1\x15", "a Parquet file; export it as CSV"),
];

impl Input {
    /// Bytes in memory. `name` stands for them in messages and in the database's `source`.
    pub fn bytes(name: impl Into<PathBuf>, bytes: impl Into<Cow<'static, [u8]>>) -> Self {
        Self { path: name.into(), bytes: Some(Shared::Given(Arc::new(bytes.into()))) }
    }

    /// The same input in a form that can be opened many times.
    pub(crate) fn reopenable(&self) -> Result<Self> {
        if self.bytes.is_some() {
            return Ok(self.clone());
        }
        let (name, mut pipe): (&Path, Box<dyn Read>) = if self.path == Path::new("-") {
            (Path::new("standard input"), Box::new(io::stdin()))
        } else if fs::metadata(&self.path).map_err(|cause| self.io(cause))?.is_file() {
            return Ok(self.clone());
        } else {
            (&self.path, Box::new(File::open(&self.path).map_err(|cause| self.io(cause))?))
        };
        let mut bytes = SpillVec::new();
        let mut buffer = Vec::new();
        while pipe.by_ref().take(1 << 16).read_to_end(&mut buffer).map_err(|cause| self.io(cause))? > 0 {
            bytes.extend(buffer.drain(..));
            check_folder()?;
            if bytes.len() > limits::PIPE_BYTES {
                return Err(self.error(format!("a pipe may carry {} bytes; save it as a file", limits::PIPE_BYTES)));
            }
        }
        Ok(Self { path: name.to_owned(), bytes: Some(Shared::Piped(Arc::new(bytes))) })
    }

    /// In bytes, before decompression.
    pub(crate) fn length(&self) -> Result<u64> {
        match &self.bytes {
            Some(bytes) => Ok(bytes.as_ref().len() as u64),
            None => Ok(fs::metadata(&self.path).map_err(|cause| self.io(cause))?.len()),
        }
    }

    /// The content, decompressed.
    pub(crate) fn open(&self, monitor: &Monitor) -> Result<Stream> {
        let inner: Box<dyn Read + Send + Sync> = match &self.bytes {
            Some(bytes) => Box::new(Cursor::new(bytes.clone())),
            None => Box::new(File::open(&self.path).map_err(|cause| self.io(cause))?),
        };
        let total = self.length()?;
        let mut stream = buffered(MonitoredReader { inner, monitor: monitor.clone(), done: 0, total });
        let start = stream.fill_buf().map_err(|cause| self.io(cause))?;
        if let Some((_, what)) = FOREIGN.iter().find(|(magic, _)| start.starts_with(magic)) {
            return Err(self.error(format!("this is {what}")));
        }
        Ok(match start {
            [0x1F, 0x8B, ..] => buffered(flate2::bufread::MultiGzDecoder::new(stream)),
            [b'B', b'Z', b'h', b'1'..=b'9', ..] => buffered(bzip2::bufread::MultiBzDecoder::new(stream)),
            _ => stream,
        })
    }

    /// The first bytes of the content.
    pub(crate) fn head(&self) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        self.open(&Monitor::default())?.take(4096).read_to_end(&mut head).map_err(|cause| self.io(cause))?;
        Ok(head)
    }

    /// The name without its folder.
    pub(crate) fn file_name(&self) -> String {
        printable(&self.path.file_name().unwrap_or(self.path.as_os_str()).to_string_lossy())
    }

    /// The lower-case extension under any compression.
    pub(crate) fn extension(&self) -> String {
        let name = self.file_name().to_lowercase();
        let name = name.trim_end_matches(".gz").trim_end_matches(".bz2");
        name.rsplit_once('.').map_or("", |(_, extension)| extension).to_owned()
    }

    /// Refuses an output that would replace this input.
    pub(crate) fn protect_from(&self, output: &Path) -> Result<()> {
        match (&self.bytes, fs::canonicalize(&self.path), fs::canonicalize(output)) {
            (None, Ok(input), Ok(output)) if input == output => {
                Err(self.error("this is an input, so it cannot also be the output"))
            }
            _ => Ok(()),
        }
    }

    pub(crate) fn label(&self) -> String {
        printable(&self.path.to_string_lossy())
    }

    pub(crate) fn error(&self, message: impl Display) -> Error {
        Error::File { file: self.label(), line: None, message: printable(&message.to_string()) }
    }

    pub(crate) fn error_at(&self, line: u64, message: impl Display) -> Error {
        Error::File { file: self.label(), line: Some(line), message: printable(&message.to_string()) }
    }

    pub(crate) fn io(&self, cause: io::Error) -> Error {
        match cause.downcast::<Error>() {
            Ok(error) => error,
            Err(cause) => match cause.kind() {
                ErrorKind::UnexpectedEof => self.error("the file is truncated"),
                ErrorKind::InvalidData | ErrorKind::InvalidInput => self.error(format!("the file is damaged: {cause}")),
                _ => Error::Io { file: self.label(), source: cause },
            },
        }
    }
}

pub(crate) fn buffered(reader: impl Read + Send + Sync + 'static) -> Stream {
    Box::new(BufReader::with_capacity(1 << 16, reader))
}

/// Reports the bytes taken from the file itself, whose total is known even when it is compressed.
struct MonitoredReader {
    inner: Box<dyn Read + Send + Sync>,
    monitor: Monitor,
    done: u64,
    total: u64,
}

impl Read for MonitoredReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.done += count as u64;
        self.monitor.report(self.done, self.total).map_err(io::Error::other)?;
        Ok(count)
    }
}
