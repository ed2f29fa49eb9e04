//! One writer or many readers between processes, by advisory file lock.

use std::fs::{File, Metadata, TryLockError};
use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

use crate::{Error, Result};

const RETRY: Duration = Duration::from_millis(10);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// Opens `path` and locks it until the file is dropped, waiting at most `wait`.
pub fn open_locked(path: &Path, access: Access, wait: Duration) -> Result<File> {
    // Opening a pipe would block, and a folder opens but cannot be read.
    if !std::fs::metadata(path)?.is_file() {
        return Err(Error::Foreign);
    }
    let start = Instant::now();
    loop {
        let file = File::options().read(true).write(access == Access::Write).open(path)?;
        if try_lock(&file, access)? {
            // A compaction may have renamed a new file over this one between opening and locking.
            if is_at(&file, path)? {
                return Ok(file);
            }
        } else if start.elapsed() >= wait {
            return Err(Error::Locked);
        } else {
            std::thread::sleep(RETRY);
        }
    }
}

pub(crate) fn try_lock(file: &File, access: Access) -> io::Result<bool> {
    match if access == Access::Write { file.try_lock() } else { file.try_lock_shared() } {
        Ok(()) => Ok(true),
        Err(TryLockError::WouldBlock) => Ok(false),
        // No writer can hold a file that cannot be locked, so reading it is safe.
        Err(TryLockError::Error(cause)) if access == Access::Read && cause.kind() == io::ErrorKind::Unsupported => {
            Ok(true)
        }
        Err(TryLockError::Error(cause)) => Err(cause),
    }
}

/// Whether `path` names the open `file`.
pub(crate) fn is_at(file: &File, path: &Path) -> io::Result<bool> {
    use io::ErrorKind::{NotADirectory, NotFound};
    match std::fs::metadata(path) {
        Ok(named) if named.is_file() => is_same_file(file, path, &named),
        Ok(_) => Ok(false),
        Err(cause) if matches!(cause.kind(), NotFound | NotADirectory) => Ok(false),
        Err(cause) => Err(cause),
    }
}

/// It opens nothing, so it works for a process that has since given up its right to open the file.
#[cfg(unix)]
fn is_same_file(file: &File, _: &Path, named: &Metadata) -> io::Result<bool> {
    use std::os::unix::fs::MetadataExt;
    let open = file.metadata()?;
    Ok(open.dev() == named.dev() && open.ino() == named.ino())
}

#[cfg(not(unix))]
fn is_same_file(file: &File, path: &Path, _: &Metadata) -> io::Result<bool> {
    use same_file::Handle;
    Ok(Handle::from_file(file.try_clone()?)? == Handle::from_path(path)?)
}
