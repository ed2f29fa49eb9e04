//! The threads of one import, and the memory budget that binds them.

use std::io;

use rayon::ThreadPoolBuilder;
use wayside::BuildOptions;
use wayside_storage::Budget;

use crate::Result;
use crate::spilled::Size;

/// The memory of an import that writes a database.
pub(crate) struct Memory<'a> {
    options: &'a BuildOptions,
    chosen: Budget,
    /// The same, unless that is too small for any import. Only the input's size says what would do, so the readers
    /// then get just enough to learn it.
    pub for_reading: Budget,
}

impl<'a> Memory<'a> {
    pub fn new(options: &'a BuildOptions) -> Result<Self> {
        let budget = |limit| Budget::new(limit, options.temp_dir.as_deref()).map_err(wayside::Error::from);
        let chosen = budget(options.memory)?;
        let least = Budget::least_for(0);
        let for_reading =
            if options.memory.is_some_and(|limit| limit < least) { budget(Some(least))? } else { chosen.clone() };
        Ok(Self { options, chosen, for_reading })
    }

    /// Refuses a size that the budget is too small for.
    pub fn check(&self, size: Size) -> Result<()> {
        let _within = self.chosen.enter();
        Ok(self.options.check_memory(size.vertices, size.roads, size.places, size.turn_rules)?)
    }
}

/// Runs `work` on a pool of its own. With no count of `threads`, that is as large as the caller's pool.
pub(crate) fn run<T: Send>(
    threads: Option<usize>,
    budget: Option<Budget>,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    let count = threads.unwrap_or_else(rayon::current_num_threads);
    let pool = ThreadPoolBuilder::new().num_threads(count);
    let pool = pool.start_handler(move |_| budget.iter().for_each(Budget::bind_thread)).build();
    pool.map_err(|cause| wayside::Error::from(io::Error::other(cause)))?.install(work)
}
