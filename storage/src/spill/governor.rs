//! A thread that releases mapped pages whenever the process's resident size nears its limit.

use std::sync::{Arc, Mutex, MutexGuard, Once, PoisonError, Weak};
use std::thread;
use std::time::Duration;

use memmap2::MmapRaw;

use super::system::Gauge;

/// This much of what the process holds at the start counts against the limit: the program's own code and data.
/// The rest belongs to whatever called it.
const PROGRAM_BYTES: u64 = 16 << 20;
/// On a busy machine, two threads have been seen to gain a third of this on the governor.
const WANTED_MARGIN: u64 = 128 << 20;
/// About the most that a thread can bring into a mapping in a microsecond. It says how long the governor may sleep.
const BYTES_PER_MICROSECOND: u64 = 32 << 10;
const SHORTEST_SLEEP: u64 = 250;
const LONGEST_SLEEP: u64 = 20_000;

pub(super) struct Governor {
    watched: Arc<Watched>,
    started: Once,
}

struct Watched {
    gauge: Gauge,
    /// The resident size at which pages are released.
    mark: u64,
    /// The same, between one step of the work and the next.
    low_mark: u64,
    /// The growth that is allowed between two releases, even above the mark. Without it, a caller whose other threads
    /// hold much memory would bring the work to a halt.
    least_growth: u64,
    maps: Mutex<Vec<Weak<MmapRaw>>>,
}

impl Governor {
    pub fn new(limit: u64) -> Self {
        let gauge = Gauge::new();
        let callers = gauge.resident_bytes().unwrap_or(0).saturating_sub(PROGRAM_BYTES);
        // The margin is for the pages that come in before the governor next gets to run.
        let margin = (limit / 3).max(WANTED_MARGIN.min(limit / 2));
        let mark = callers.saturating_add(limit - margin);
        let low_mark = callers.saturating_add(limit / 3);
        let watched = Watched { gauge, mark, low_mark, least_growth: limit / 16, maps: Mutex::default() };
        Self { watched: Arc::new(watched), started: Once::new() }
    }

    /// The limit that has `bytes` left after the least margin.
    pub fn limit_that_leaves(bytes: u64) -> u64 {
        bytes.saturating_add(bytes / 2)
    }

    /// A new step may touch a whole array at random, faster than the governor's thread can answer. So it should start
    /// with room to spare.
    pub fn make_room(&self) {
        if self.started.is_completed() && self.watched.gauge.resident_bytes() > Some(self.watched.low_mark) {
            self.watched.release();
        }
    }

    /// `map` must be a shared mapping of a file, since any other would lose its contents.
    pub fn watch(&self, map: &Arc<MmapRaw>) {
        let mut maps = self.watched.maps();
        maps.retain(|map| map.strong_count() > 0);
        maps.push(Arc::downgrade(map));
        self.started.call_once(|| {
            let watched = Arc::downgrade(&self.watched);
            // With no thread to spare, the system still takes these pages back when it runs short.
            let _ = thread::Builder::new().name("wayside-memory".to_owned()).spawn(move || govern(&watched));
        });
    }
}

impl Watched {
    fn maps(&self) -> MutexGuard<'_, Vec<Weak<MmapRaw>>> {
        self.maps.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn release(&self) {
        let maps: Vec<_> = self.maps().iter().filter_map(Weak::upgrade).collect();
        maps.into_iter().for_each(|map| release(&map));
    }
}

/// Runs until the budget is dropped.
fn govern(watched: &Weak<Watched>) {
    let mut lowest = 0;
    while let Some(watched) = watched.upgrade()
        && let Some(resident) = watched.gauge.resident_bytes()
    {
        lowest = resident.min(lowest);
        let room = watched.mark.max(lowest + watched.least_growth).saturating_sub(resident);
        if room == 0 {
            watched.release();
            lowest = watched.gauge.resident_bytes().unwrap_or(0);
        } else {
            thread::sleep(Duration::from_micros((room / BYTES_PER_MICROSECOND).clamp(SHORTEST_SLEEP, LONGEST_SLEEP)));
        }
    }
}

#[cfg(unix)]
fn release(map: &MmapRaw) {
    // SAFETY: the mapping is a shared one of a file, so its pages read the same afterwards, on any thread.
    #[allow(unsafe_code)]
    let _ = unsafe { map.unchecked_advise(memmap2::UncheckedAdvice::DontNeed) };
}

#[cfg(not(unix))]
fn release(_: &MmapRaw) {}
