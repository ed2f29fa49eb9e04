//! Long work that leaves the interpreter free and stops at Ctrl-C.
//!
//! Python notices a signal only on its main thread, so that thread waits and watches while others work.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::ThreadPoolBuilder;
use wayside::Control;
use wayside::limits::THREADS;

use crate::{Failure, Result};

/// How often to look for a signal.
pub const GLANCE: Duration = Duration::from_millis(50);

pub fn seconds(name: &str, amount: f64) -> Result<Duration> {
    Duration::try_from_secs_f64(amount)
        .map_err(|_| Failure::invalid(format!("{name} must be a finite number of seconds from 0, not {amount}")))
}

pub fn control(timeout: Option<f64>) -> Result<Control> {
    let mut control = Control::new();
    control.timeout = timeout.map(|amount| seconds("timeout", amount)).transpose()?;
    Ok(control)
}

/// Runs `work` on a pool of `threads`, or of one for each core. If a signal handler raises, this cancels `control`,
/// lets the work wind up, and returns the handler's exception.
///
/// The pool is new each time, because a lasting one would have no threads in a forked child.
pub fn interruptible<T: Send>(
    py: Python<'_>,
    threads: Option<usize>,
    control: &Control,
    work: impl FnOnce() -> Result<T> + Send,
) -> Result<T> {
    if threads.is_some_and(|count| !(1..=THREADS).contains(&count)) {
        let message = format!("threads must be from 1 to {THREADS}");
        return Err(Failure::Wayside { kind: "invalid_input", message });
    }
    py.detach(|| {
        let pool = ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)).build();
        let pool = pool.map_err(|cause| PyRuntimeError::new_err(format!("cannot start threads: {cause}")))?;
        let (sender, receiver) = mpsc::channel();
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(work())));
            loop {
                match receiver.recv_timeout(GLANCE) {
                    Ok(outcome) => return outcome,
                    Err(RecvTimeoutError::Timeout) => {
                        let signals = Python::try_attach(|py| py.check_signals());
                        signals.unwrap_or(Ok(())).inspect_err(|_| control.cancel())?;
                    }
                    // The work panicked, and the scope passes that on.
                    Err(RecvTimeoutError::Disconnected) => return Err(wayside::Error::Cancelled.into()),
                }
            }
        })
    })
}
