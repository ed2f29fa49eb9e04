//! What the operating system says of memory and temporary files. Only Linux tells of memory.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// Reads the process's resident size.
pub(super) struct Gauge(Option<File>);

impl Gauge {
    pub fn new() -> Self {
        Self(File::open("/proc/self/statm").ok())
    }

    #[cfg(target_os = "linux")]
    pub fn resident_bytes(&self) -> Option<u64> {
        let mut line = [0; 128];
        let len = std::os::unix::fs::FileExt::read_at(self.0.as_ref()?, &mut line, 0).ok()?;
        let pages: u64 = str::from_utf8(&line[..len]).ok()?.split(' ').nth(1)?.parse().ok()?;
        Some(pages * rustix::param::page_size() as u64)
    }

    #[cfg(not(target_os = "linux"))]
    pub fn resident_bytes(&self) -> Option<u64> {
        self.0.as_ref().and(None)
    }
}

/// The bytes that this process could still take, within the machine and every control group around it.
pub(super) fn available_bytes() -> Option<u64> {
    available_under(Path::new("/"))
}

fn available_under(root: &Path) -> Option<u64> {
    let read = |path: &str| fs::read_to_string(root.join(path)).unwrap_or_default();
    let mut rooms: Vec<u64> = field(&read("proc/meminfo"), "MemAvailable:").map(|kib| kib << 10).into_iter().collect();
    for line in read("proc/self/cgroup").lines() {
        let [_, controllers, group] = line.splitn(3, ':').collect::<Vec<_>>()[..] else { continue };
        let files = match controllers {
            "" => &CGROUP_V2,
            _ if controllers.split(',').any(|name| name == "memory") => &CGROUP_V1,
            _ => continue,
        };
        // A container sees its own group at the mount's root, which is the last of the ancestors.
        let groups = Path::new(group.trim_start_matches('/')).ancestors();
        rooms.extend(groups.filter_map(|group| files.room(&root.join(files.mount).join(group))));
    }
    rooms.into_iter().min()
}

/// Where one version of control groups keeps its figures.
struct CgroupFiles {
    mount: &'static str,
    limits: &'static [&'static str],
    /// The field of `memory.stat` for memory that the system cannot take back.
    anonymous: &'static str,
}

const CGROUP_V1: CgroupFiles =
    CgroupFiles { mount: "sys/fs/cgroup/memory", limits: &["memory.limit_in_bytes"], anonymous: "total_rss" };
const CGROUP_V2: CgroupFiles =
    CgroupFiles { mount: "sys/fs/cgroup", limits: &["memory.max", "memory.high"], anonymous: "anon" };

impl CgroupFiles {
    fn room(&self, group: &Path) -> Option<u64> {
        let read = |name: &str| fs::read_to_string(group.join(name)).unwrap_or_default();
        let limit = self.limits.iter().filter_map(|name| read(name).trim().parse::<u64>().ok()).min()?;
        Some(limit.saturating_sub(field(&read("memory.stat"), self.anonymous).unwrap_or(0)))
    }
}

/// The number after `name`, at the start of a line.
fn field(text: &str, name: &str) -> Option<u64> {
    let mut words = text.lines().map(str::split_whitespace).find(|words| words.clone().next() == Some(name))?;
    words.nth(1)?.parse().ok()
}

/// The system's temporary folder, unless that is itself held in memory and `/var/tmp` is not.
pub(super) fn default_folder() -> PathBuf {
    let usual = std::env::temp_dir();
    let on_disk = Path::new("/var/tmp");
    let is_better = is_in_memory(&usual) && !is_in_memory(on_disk) && tempfile::tempfile_in(on_disk).is_ok();
    if is_better { on_disk.to_owned() } else { usual }
}

#[cfg(target_os = "linux")]
fn is_in_memory(folder: &Path) -> bool {
    const TMPFS_MAGIC: rustix::fs::FsWord = 0x0102_1994;
    rustix::fs::statfs(folder).is_ok_and(|system| system.f_type == TMPFS_MAGIC)
}

#[cfg(not(target_os = "linux"))]
fn is_in_memory(_: &Path) -> bool {
    false
}

/// Lengthens a file to at least `len` bytes, by writing them. A write to a mapped hole could not report a full disk.
///
/// The system caches a file in pieces of the size that it was written in, and a touch maps a whole piece. These are
/// large enough to make faults cheap, and small enough that random touches do not outrun the governor.
pub(super) fn allocate(mut file: &File, len: u64) -> io::Result<()> {
    let piece = vec![0; 64 << 10];
    let old_len = file.seek(SeekFrom::End(0))?;
    (old_len..len).step_by(piece.len()).try_for_each(|_| file.write_all(&piece))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn available_with(files: &[(&str, &str)]) -> Option<u64> {
        let root = tempfile::tempdir().unwrap();
        for (path, text) in files {
            let path = root.path().join(path);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
        available_under(root.path())
    }

    #[test]
    fn the_tightest_limit_decides_what_is_available() {
        let machine = ("proc/meminfo", "MemTotal: 9000 kB\nMemAvailable:   8000 kB\n");
        assert_eq!(available_with(&[]), None);
        assert_eq!(available_with(&[machine]), Some(8000 << 10));
        let nested = [
            machine,
            ("proc/self/cgroup", "0::/pod/job\n"),
            ("sys/fs/cgroup/pod/job/memory.max", "max\n"),
            ("sys/fs/cgroup/pod/memory.max", "5000\n"),
            ("sys/fs/cgroup/pod/memory.stat", "anon_thp 7\nanon 1000\nfile 3000\n"),
        ];
        assert_eq!(available_with(&nested), Some(4000));
        let container = [
            machine,
            ("proc/self/cgroup", "5:cpu:/\n4:memory:/docker/abc\n"),
            ("sys/fs/cgroup/memory/memory.limit_in_bytes", "7000\n"),
        ];
        assert_eq!(available_with(&container), Some(7000));
    }
}
