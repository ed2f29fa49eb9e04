//! A file under the exclusive lock, and the two events by which its writer can lose the right to it.
//!
//! - A forked child shares its parent's lock, so the lock cannot keep the two apart. The child knows nothing of the
//!   parent's later commits, and would read reused pages and write over live ones.
//! - A lock is on a file and not on its name. If the name comes to mean another file, nobody will see a commit again.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use crate::lock::is_at;
use crate::{Device, FileDevice};

pub struct WriteLockedFile {
    device: FileDevice,
    /// The name that the file has, or will have once it is published.
    path: PathBuf,
    /// The process that took the lock.
    process: u32,
}

impl WriteLockedFile {
    /// `file` must hold the exclusive lock, and `path` must not depend on the working folder.
    pub fn new(file: File, path: PathBuf) -> Self {
        Self { device: FileDevice(file), path, process: std::process::id() }
    }

    pub(crate) fn file(&self) -> &File {
        &self.device.0
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }
}

impl Device for WriteLockedFile {
    fn size(&self) -> io::Result<u64> {
        self.device.size()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.device.read_at(offset, buffer)
    }

    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.device.write_at(offset, bytes)
    }

    fn sync(&self) -> io::Result<()> {
        self.device.sync()
    }

    fn is_inherited(&self) -> bool {
        self.process != std::process::id()
    }

    fn has_its_name(&self) -> io::Result<bool> {
        is_at(self.file(), &self.path)
    }
}

impl Drop for WriteLockedFile {
    /// Closing alone would leave the lock held for as long as any forked child lives.
    fn drop(&mut self) {
        if !self.is_inherited() {
            // If this fails, closing the file still frees the lock.
            let _ = self.file().unlock();
        }
    }
}
