//! Tasks that run at once for one query count just the reads that the device sees.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::Duration;

use wayside_storage::{Device, FileDevice, Interrupt, Owner, Reader, Store};

/// Its reads are slow, so that tasks meet on a page.
struct CountingDevice {
    file: FileDevice,
    reads: AtomicU64,
}

impl Device for CountingDevice {
    fn size(&self) -> io::Result<u64> {
        self.file.size()
    }

    fn read_at(&self, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
        self.reads.fetch_add(1, Ordering::Relaxed);
        std::thread::sleep(Duration::from_millis(1));
        self.file.read_at(offset, buffer)
    }

    fn write_at(&self, offset: u64, bytes: &[u8]) -> io::Result<()> {
        self.file.write_at(offset, bytes)
    }

    fn sync(&self) -> io::Result<()> {
        self.file.sync()
    }
}

#[test]
fn a_read_that_a_task_counts_is_a_read_of_the_device() {
    const TASKS: usize = 4;
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("town.wayside");
    super::write_town(&path);
    // The tasks ask for the same 20 pages twice. A share of 16 pages has lost each by then, and a share of 25 has not.
    // A pool that holds the whole file is not divided.
    for (pool, expected) in [(64, 4 * 40), (100, 4 * 20), (100_000, 20)] {
        let file = FileDevice(std::fs::File::open(&path).unwrap());
        let device = Arc::new(CountingDevice { file, reads: AtomicU64::new(0) });
        let snapshot = Store::open_read_only(device.clone(), |_, _| pool).unwrap();
        device.reads.store(0, Ordering::Relaxed);
        let task = || {
            let mut reader = Reader::new(&snapshot, Interrupt::default());
            reader.become_task(TASKS);
            for page in (10..30).chain(10..30) {
                reader.page(Owner(0), page).unwrap();
            }
            reader.counts().map(|(_, count)| count.reads).sum::<u64>()
        };
        let counted: u64 = std::thread::scope(|scope| {
            [(); TASKS].map(|()| scope.spawn(task)).into_iter().map(|thread| thread.join().unwrap()).sum()
        });
        assert_eq!(counted, device.reads.load(Ordering::Relaxed));
        assert_eq!(counted, expected, "{pool} pages");
    }
}
