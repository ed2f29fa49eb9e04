//! The bounds on one search. Work is counted, not timed, so a request always gets the same answer.

use std::cell::Cell;

use wayside_storage::Interrupt;

use crate::api::limits::ROUTE_BYTES;
use crate::api::{Error, Result};

/// The interrupt is checked once in this many steps.
const STRIDE: u64 = 1 << 18;

pub(crate) struct Work {
    limit: u64,
    spent: Cell<u64>,
    is_exhausted: Cell<bool>,
}

impl Work {
    pub fn new(limit: u64) -> Self {
        Self { limit, spent: Cell::new(0), is_exhausted: Cell::new(false) }
    }

    #[inline]
    pub fn spend(&self, interrupt: &Interrupt, steps: usize) -> Result<()> {
        let before = self.spent.replace(self.spent.get() + steps as u64);
        if self.spent.get() > self.limit {
            return Err(self.exhaust("steps", self.limit));
        }
        // The stride is a power of two, so passing a multiple of it changes a bit that is at least as high.
        if before ^ self.spent.get() >= STRIDE { Ok(interrupt.check()?) } else { Ok(()) }
    }

    /// Refuses to let one of the search's tables grow to this size.
    #[inline]
    pub fn hold(&self, bytes: usize) -> Result<()> {
        if bytes > ROUTE_BYTES { Err(self.exhaust("bytes", ROUTE_BYTES as u64)) } else { Ok(()) }
    }

    #[cold]
    fn exhaust(&self, unit: &str, limit: u64) -> Error {
        self.is_exhausted.set(true);
        Error::Limit {
            what: format!("the route search, in {unit} (use fewer via words, or method auto or gmp),"),
            limit,
        }
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    pub fn is_exhausted(&self) -> bool {
        self.is_exhausted.get()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_step_past_the_limit_is_refused() {
        let (work, interrupt) = (Work::new(100), Interrupt::default());
        assert!(work.spend(&interrupt, 100).is_ok() && !work.is_exhausted());
        assert!(matches!(work.spend(&interrupt, 1), Err(Error::Limit { limit: 100, .. })) && work.is_exhausted());
    }
}
