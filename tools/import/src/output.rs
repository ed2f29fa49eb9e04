use std::io::{self, Write};
use std::path::{Path, PathBuf};

use wayside_storage::{Draft, DraftFile};

use crate::error::printable;
use crate::{Error, Result};

/// Refuses an output that could not be written, before any work is spent on it.
pub(crate) fn check(path: &Path, overwrite: bool) -> Result<()> {
    let refuse = |kind, cause: &str| Err(failure(path, io::Error::new(kind, cause)));
    if path.is_dir() {
        return refuse(io::ErrorKind::IsADirectory, "this is a folder; name a file to write");
    }
    if !overwrite && path.symlink_metadata().is_ok() {
        return refuse(io::ErrorKind::AlreadyExists, "the file exists already; use --force to replace it");
    }
    if !folder_of(path).is_dir() {
        return refuse(io::ErrorKind::NotFound, "its folder does not exist");
    }
    tempfile::tempfile_in(folder_of(path)).map(drop).map_err(|cause| failure(path, cause))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

pub(crate) fn failure(path: &Path, cause: io::Error) -> Error {
    cause.downcast::<Error>().unwrap_or_else(|source| Error::Io { file: printable(&path.to_string_lossy()), source })
}

/// A file that gets its name only once it is whole, as a database does.
pub(crate) struct NewFile {
    draft: DraftFile,
    path: PathBuf,
    length: u64,
}

impl NewFile {
    pub fn create(path: &Path, overwrite: bool) -> Result<Self> {
        let draft = DraftFile::create(path, overwrite).map_err(|cause| failure(path, io::Error::other(cause)))?;
        Ok(Self { draft, path: path.to_owned(), length: 0 })
    }

    pub fn publish(self) -> Result<()> {
        let synced = self.draft.device().sync();
        let published = synced.and_then(|()| Box::new(self.draft).publish().map_err(io::Error::other));
        published.map_err(|cause| failure(&self.path, cause))
    }
}

impl Write for NewFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.draft.device().write_at(self.length, bytes)?;
        self.length += bytes.len() as u64;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
