use std::path::Path;

use rayon::{ThreadPool, ThreadPoolBuilder};
use wayside_storage::Budget;

use crate::api::{Error, Result, limits};

/// The threads that a build runs on, and the memory budget that binds them.
pub(crate) struct Workers {
    pool: ThreadPool,
    pub budget: Budget,
}

impl Workers {
    /// With no `threads`, there are as many as the caller's own pool has.
    pub fn new(threads: Option<usize>, budget: Budget) -> Result<Self> {
        if threads.is_some_and(|count| !(1..=limits::THREADS).contains(&count)) {
            return Err(Error::invalid_input(format!("threads must be from 1 to {}", limits::THREADS)));
        }
        // Asking outside a pool would start the shared one. Zero means one for each core.
        let callers = || rayon::current_thread_index().map_or(0, |_| rayon::current_num_threads());
        let shared = budget.clone();
        let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or_else(callers));
        let pool = pool.start_handler(move |_| shared.bind_thread()).build().map_err(std::io::Error::other)?;
        Ok(Self { pool, budget })
    }

    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        self.pool.install(work)
    }
}

/// The budget that these options ask for, unless the importer has already put this thread under its own.
pub(crate) fn budget(memory: Option<u64>, temp_dir: Option<&Path>) -> Result<Budget> {
    Ok(Budget::current().map_or_else(|| Budget::new(memory, temp_dir), Ok)?)
}
