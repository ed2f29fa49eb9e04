use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use wayside_storage::{Budget, Interrupt, Result};

/// Called with a stage's name, the steps done and the steps in all.
pub type Listener = Arc<dyn Fn(&'static str, u64, u64) + Send + Sync>;

/// How a build reports progress and learns that it should stop.
#[derive(Clone, Default)]
pub struct Monitor {
    pub listener: Option<Listener>,
    pub interrupt: Interrupt,
}

pub(crate) struct Stage<'a> {
    monitor: &'a Monitor,
    name: &'static str,
    done: AtomicU64,
    total: u64,
}

impl Monitor {
    pub(crate) fn stage(&self, name: &'static str, total: usize) -> Stage<'_> {
        let stage = Stage { monitor: self, name, done: AtomicU64::new(0), total: total as u64 };
        Budget::make_room();
        stage.report(0);
        stage
    }
}

impl Stage<'_> {
    /// Cheap enough to call for every vertex: it reports only each thousandth of the stage.
    #[inline]
    pub(crate) fn advance(&self, steps: usize) -> Result<()> {
        let before = self.done.fetch_add(steps as u64, Ordering::Relaxed);
        let done = before + steps as u64;
        let stride = (self.total / 1024 + 1).next_power_of_two();
        // The stride is a power of two, so passing a multiple of it changes a bit that is at least as high.
        if (before ^ done) >= stride || done >= self.total {
            self.report(done.min(self.total));
            self.monitor.interrupt.check()?;
            Budget::check_current()?;
        }
        Ok(())
    }

    fn report(&self, done: u64) {
        if let Some(listener) = &self.monitor.listener {
            listener(self.name, done, self.total);
        }
    }
}
