use rayon::{ThreadPool, ThreadPoolBuilder};
use wayside_storage::Budget;

use crate::api::{Error, Result, limits};

/// Each thread has small arrays and buffers that never spill, so a budget allows one for each this many bytes.
const BYTES_PER_THREAD: u64 = 48 << 20;

/// The threads that a build runs on, and the memory budget that binds them.
pub(crate) struct Workers {
    pool: ThreadPool,
    pub budget: Budget,
}

impl Workers {
    pub fn new(threads: Option<usize>, budget: Budget) -> Result<Self> {
        if threads.is_some_and(|count| !(1..=limits::THREADS).contains(&count)) {
            return Err(Error::invalid_input(format!("threads must be from 1 to {}", limits::THREADS)));
        }
        let affordable = usize::try_from(budget.limit() / BYTES_PER_THREAD).unwrap_or(usize::MAX).max(1);
        let shared = budget.clone();
        let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or_else(default_threads).min(affordable));
        let pool = pool.start_handler(move |_| shared.bind_thread()).build().map_err(std::io::Error::other)?;
        Ok(Self { pool, budget })
    }

    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }
}

/// As many as the caller's own pool has, or as the shared one would have. Asking that one would start its threads.
fn default_threads() -> usize {
    if rayon::current_thread_index().is_some() {
        return rayon::current_num_threads();
    }
    let chosen = std::env::var("RAYON_NUM_THREADS").ok().and_then(|count| count.parse().ok());
    chosen.or_else(|| std::thread::available_parallelism().ok()).map_or(1, std::num::NonZero::get)
}
