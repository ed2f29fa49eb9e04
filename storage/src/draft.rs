//! A new file that takes its name only once it is whole.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use tempfile::TempPath;

use crate::lock::try_lock;
use crate::{Access, Device, FileDevice, Result};

/// A file being written. Dropped unpublished, it leaves nothing.
pub trait Draft {
    fn device(&self) -> Arc<dyn Device>;
    /// Gives the synced file its name, atomically and durably.
    fn publish(self: Box<Self>) -> Result<()>;
}

pub struct DraftFile {
    device: Arc<FileDevice>,
    /// `None` where the system offers files with no name, which even a killed process cannot leave behind.
    temporary: Option<TempPath>,
    target: PathBuf,
    overwrite: bool,
}

impl DraftFile {
    /// The file stays write-locked for as long as its device lives.
    pub fn create(target: &Path, overwrite: bool) -> Result<Self> {
        let existing = std::fs::metadata(target).ok();
        match &existing {
            Some(_) if !overwrite => return Err(io::Error::new(io::ErrorKind::AlreadyExists, "already exists").into()),
            Some(old) if !old.is_file() => return Err(io::Error::other("exists and is not a regular file").into()),
            _ => {}
        }
        // Replace what a symbolic link points at, not the link.
        let target = if existing.is_some() { target.canonicalize()? } else { std::path::absolute(target)? };
        let (file, temporary) = match nameless::create(folder_of(&target)) {
            Some(file) => (file, None),
            None => {
                let create = |path: &Path| File::options().read(true).write(true).create_new(true).open(path);
                let (file, path) = temporary_names().make_in(folder_of(&target), create)?.into_parts();
                (file, Some(path))
            }
        };
        if let Some(old) = existing {
            file.set_permissions(old.permissions())?;
        }
        // Where locks are unsupported nobody can open the file for writing, so a failure here endangers nothing.
        let _ = try_lock(&file, Access::Write);
        Ok(Self { device: Arc::new(FileDevice(file)), temporary, target, overwrite })
    }
}

impl Draft for DraftFile {
    fn device(&self) -> Arc<dyn Device> {
        self.device.clone()
    }

    fn publish(self: Box<Self>) -> Result<()> {
        let folder = folder_of(&self.target);
        let temporary = match self.temporary {
            Some(path) => path,
            None => temporary_names().make_in(folder, |path| nameless::link(&self.device.0, path))?.into_temp_path(),
        };
        let renamed =
            if self.overwrite { temporary.persist(&self.target) } else { temporary.persist_noclobber(&self.target) };
        renamed.map_err(|failure| failure.error)?;
        if cfg!(unix) {
            File::open(folder)?.sync_all()?;
        }
        Ok(())
    }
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
