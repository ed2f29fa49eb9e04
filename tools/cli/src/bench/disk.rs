//! Drops files from the operating system's cache, and counts the bytes that then come from the disk.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result, ensure};

/// Files that can be sent back to the disk.
pub struct Disk {
    files: Vec<File>,
}

impl Disk {
    /// Tries it on each file. A file system in memory accepts the advice and keeps the file, and its times must not
    /// pass for a disk's.
    pub fn open<'a>(paths: impl IntoIterator<Item = &'a Path>) -> Result<Self> {
        let mut files = Vec::new();
        for path in paths {
            let file = open_and_try(path).with_context(|| format!("--cold-disk cannot work on {}", path.display()))?;
            files.push(file);
        }
        Ok(Self { files })
    }

    pub fn drop_cache(&self) -> io::Result<()> {
        self.files.iter().try_for_each(drop_cache)
    }
}

fn open_and_try(path: &Path) -> Result<File> {
    let mut file = File::open(path)?;
    // The system keeps any page that it has not yet written out.
    if cfg!(target_os = "linux") {
        file.sync_data()?;
    }
    drop_cache(&file)?;
    let before = bytes_read()?;
    file.read_exact(&mut [0])?;
    ensure!(
        bytes_read()? > before,
        "reading it did not reach a disk. Its file system may be in memory or remote, or another process may have it \
         mapped. Keep the database on a local disk, and TMPDIR too if files are built"
    );
    Ok(file)
}

/// The bytes that storage has delivered to this process so far, read-ahead included.
pub fn bytes_read() -> Result<u64> {
    const UNCOUNTED: &str = "this system does not count a process's disk reads in /proc/self/io";
    let counts = fs::read_to_string("/proc/self/io").context(UNCOUNTED)?;
    let count = counts.lines().find_map(|line| line.strip_prefix("read_bytes:"));
    count.and_then(|count| count.trim().parse().ok()).context(UNCOUNTED)
}

#[cfg(target_os = "linux")]
fn drop_cache(file: &File) -> io::Result<()> {
    Ok(rustix::fs::fadvise(file, 0, None, rustix::fs::Advice::DontNeed)?)
}

#[cfg(not(target_os = "linux"))]
fn drop_cache(_: &File) -> io::Result<()> {
    Err(io::Error::other("only Linux can drop one file from its cache; --cold empties Wayside's pool alone"))
}
