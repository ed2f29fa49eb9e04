//! The bounds on one search. Work is counted, not timed, so a request always gets the same answer.

use std::cell::Cell;

use crate::context::Context;
use crate::limits::ROUTE_BYTES;
use crate::{Error, Result};

/// The interrupt is checked once in this many steps.
const STRIDE: u64 = 1 << 18;

pub(super) struct Work {
    limit: u64,
    spent: Cell<u64>,
    is_exhausted: Cell<bool>,
}

impl Work {
    pub fn new(limit: u64) -> Self {
        Self { limit, spent: Cell::new(0), is_exhausted: Cell::new(false) }
    }

    #[inline]
    pub fn spend(&self, cx: &Context<'_>, steps: usize) -> Result<()> {
        let before = self.spent.replace(self.spent.get() + steps as u64);
        if self.spent.get() > self.limit {
            return Err(self.exhaust("steps", self.limit));
        }
        if before ^ self.spent.get() >= STRIDE { cx.check_interrupt() } else { Ok(()) }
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
