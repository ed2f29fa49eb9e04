use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::api::{Error, Result, limits};

/// The threads that a build runs on: as many as were asked for, or else the process's shared pool.
pub(crate) struct Threads(Option<ThreadPool>);

impl Threads {
    pub fn new(count: Option<usize>) -> Result<Self> {
        let Some(count) = count else { return Ok(Self(None)) };
        if !(1..=limits::THREADS).contains(&count) {
            return Err(Error::invalid_input(format!("threads must be from 1 to {}", limits::THREADS)));
        }
        Ok(Self(Some(ThreadPoolBuilder::new().num_threads(count).build().map_err(std::io::Error::other)?)))
    }

    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
