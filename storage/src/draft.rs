//! A new file that takes its name only once it is whole.

use std::fs::File;
use std::io;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use tempfile::TempPath;

use crate::lock::try_lock;
use crate::{Access, Device, Error, Result, WriteLockedFile, open_locked, ownership, rename};

/// A file being written. Dropped unpublished, it leaves nothing.
pub trait Draft {
    fn device(&self) -> Arc<dyn Device>;

    /// Gives the synced file its name, atomically and durably. After [`Error::Unfinished`] it has the name, and after
    /// any other error nothing has changed.
    fn publish(self: Box<Self>) -> Result<()>;
}

/// What a draft may take the name from.
enum Replaces {
    Nothing,
    AnyFile,
    /// Any file that has no writer, whose commits would be lost.
    AnyIdleFile,
    /// This file, whose write lock the caller holds.
    Only(Arc<dyn Device>),
}

pub struct DraftFile {
    device: Arc<WriteLockedFile>,
    /// `None` where the system offers files with no name, which even a killed process cannot leave behind.
    temporary: Option<TempPath>,
    replaces: Replaces,
}

impl DraftFile {
    /// The file stays write-locked for as long as its device lives.
    pub fn create(target: &Path, overwrite: bool) -> Result<Self> {
        Self::new(target, if overwrite { Replaces::AnyIdleFile } else { Replaces::Nothing })
    }

    /// For a kind of file that is never changed. A lock on the old one can only be that of a twin draft, just published.
    pub fn create_unchanging(target: &Path, overwrite: bool) -> Result<Self> {
        Self::new(target, if overwrite { Replaces::AnyFile } else { Replaces::Nothing })
    }

    /// A new version of `old`, the write-locked file at `target`.
    pub fn succeeding(target: &Path, old: Arc<dyn Device>) -> Result<Self> {
        Self::new(target, Replaces::Only(old))
    }

    fn new(target: &Path, replaces: Replaces) -> Result<Self> {
        let existing = std::fs::metadata(target).ok();
        if let Some(old) = &existing {
            if matches!(replaces, Replaces::Nothing) {
                return Err(io::Error::new(io::ErrorKind::AlreadyExists, "already exists").into());
            }
            if !old.is_file() {
                return Err(io::Error::other("exists and is not a regular file").into());
            }
        }
        // Asked now to spare the work, and again when it is done.
        replaces.claim(target)?;
        // Replace what a symbolic link points at, not the link.
        let target = if existing.is_some() { target.canonicalize()? } else { std::path::absolute(target)? };
        let (file, temporary) = create_in(folder_of(&target))?;
        let keeps_owner_in = existing.is_none() || ownership::copy(&target, &file)?;
        if !keeps_owner_in && matches!(replaces, Replaces::Only(_)) {
            let message = "a new file would shut this one's owner out; do this as the owner or as root";
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, message).into());
        }
        // Where locks are unsupported nobody can open the file for writing, so a failure here endangers nothing.
        let _ = try_lock(&file, Access::Write);
        Ok(Self { device: Arc::new(WriteLockedFile::new(file, target)), temporary, replaces })
    }
}

impl Replaces {
    /// Fails unless what is at `target` may be replaced. While the file that it returns is open, no writer can start.
    fn claim(&self, target: &Path) -> Result<Option<File>> {
        match self {
            Self::Nothing | Self::AnyFile => Ok(None),
            Self::AnyIdleFile => match open_locked(target, Access::Read, Duration::ZERO) {
                Err(Error::Locked) => Err(Error::Locked),
                other => Ok(other.ok()),
            },
            Self::Only(old) if old.has_its_name()? => Ok(None),
            Self::Only(_) => Err(Error::DISPLACED),
        }
    }
}

impl Draft for DraftFile {
    fn device(&self) -> Arc<dyn Device> {
        self.device.clone()
    }

    fn publish(self: Box<Self>) -> Result<()> {
        let file = self.device.file();
        let target = self.device.path();
        let folder = folder_of(target);
        let mut temporary = match self.temporary {
            Some(path) => path,
            None => temporary_names().make_in(folder, |path| nameless::link(file, path))?.into_temp_path(),
        };
        let claim = self.replaces.claim(target)?;
        // Windows may refuse to rename over a file that is open, so there the claim ends a moment early.
        let _claim = claim.filter(|_| !cfg!(windows));
        if matches!(self.replaces, Replaces::Nothing) {
            temporary.persist_noclobber(target).map_err(|failure| failure.error)?;
        } else {
            rename::replace(&temporary, target)?;
            temporary.disable_cleanup(true);
        }
        rename::sync_folder(folder, file).map_err(Error::unsynced_name)
    }
}

/// An empty file, and its temporary name if it needs one.
fn create_in(folder: &Path) -> io::Result<(File, Option<TempPath>)> {
    if let Some(file) = nameless::create(folder) {
        return Ok((file, None));
    }
    let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
    let (file, path) = temporary_names().make_in(folder, create)?.into_parts();
    Ok((file, Some(path)))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().unwrap_or(path)
}

fn temporary_names() -> tempfile::Builder<'static, 'static> {
    let mut names = tempfile::Builder::new();
    names.prefix(".wayside-");
    names
}

#[cfg(target_os = "linux")]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::os::fd::AsRawFd;
    use std::path::Path;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    fn handle(file: &File) -> String {
        format!("/proc/self/fd/{}", file.as_raw_fd())
    }

    pub fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::RDWR | OFlags::CLOEXEC;
        let file = File::from(rustix::fs::open(folder, flags, Mode::from_raw_mode(0o666)).ok()?);
        Path::new(&handle(&file)).exists().then_some(file)
    }

    pub fn link(file: &File, path: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, handle(file), CWD, path, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod nameless {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn create(_: &Path) -> Option<File> {
        None
    }

    pub fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
