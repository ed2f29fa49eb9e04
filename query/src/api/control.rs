use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use wayside_storage::Interrupt;

use crate::api::setters::setters;

/// Bounds on one query's time and size, and a way to stop it from another thread.
///
/// Clones share their cancellation.
///
/// ```
#[doc = crate::api::example::street!()]
/// let control = Control::new().timeout(std::time::Duration::from_secs(2));
/// control.clone().cancel();
/// assert!(matches!(db.query_with(&Nearest::new(Location::Vertex(1)), &control), Err(Error::Cancelled)));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Control {
    /// Past this, the query stops with [`Error::TimedOut`](crate::Error::TimedOut).
    pub timeout: Option<Duration>,
    /// An answer with more places, cells or vertices than this is [`Error::Limit`](crate::Error::Limit).
    pub max_results: Option<usize>,
    cancelled: Arc<AtomicBool>,
}

impl Control {
    /// No bounds.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        timeout: some Duration,
        max_results: some usize,
    }

    /// Stops all work under this control, now and later, with [`Error::Cancelled`](crate::Error::Cancelled).
    pub fn cancel(&self) {
        self.cancelled.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    /// The timeout counts from `start`.
    pub(crate) fn interrupt(&self, start: Instant) -> Interrupt {
        let deadline = self.timeout.and_then(|timeout| start.checked_add(timeout));
        Interrupt { deadline, cancelled: Some(self.cancelled.clone()) }
    }
}
