//! The bounds on concurrent work: a few threads, a queue in front of them, and a time limit on both.

use std::sync::Arc;
use std::time::Duration;

use axum::http::StatusCode;
use tokio::sync::{Semaphore, SemaphorePermit};
use wayside::Control;

use super::reply::{Refusal, Reply};

/// Requests that may wait for a thread. More are refused at once.
const QUEUE: usize = 512;

pub struct Workers {
    places_in_line: Semaphore,
    threads: Arc<Semaphore>,
    timeout: Duration,
    max_results: usize,
}

/// The right to wait for a thread.
pub struct Ticket<'a> {
    workers: &'a Workers,
    _place_in_line: SemaphorePermit<'a>,
}

impl Workers {
    pub fn new(threads: usize, timeout: Duration, max_results: usize) -> Self {
        let places_in_line = Semaphore::new(threads + QUEUE);
        Self { places_in_line, threads: Arc::new(Semaphore::new(threads)), timeout, max_results }
    }

    pub fn admit(&self) -> Result<Ticket<'_>, Refusal> {
        Ok(Ticket { workers: self, _place_in_line: self.places_in_line.try_acquire().map_err(|_| Refusal::busy())? })
    }
}

impl Ticket<'_> {
    pub async fn wait_for<T>(&self, turn: impl Future<Output = T>) -> Result<T, Refusal> {
        tokio::time::timeout(self.workers.timeout, turn).await.map_err(|_| Refusal::busy())
    }

    /// Runs `work` on a free thread. If the client hangs up, this future is dropped, which cancels the work.
    pub async fn run(self, work: impl FnOnce(&Control) -> Reply + Send + 'static) -> Reply {
        let Workers { threads, timeout, max_results, .. } = self.workers;
        let thread = self.wait_for(Arc::clone(threads).acquire_owned()).await?;
        let control = Control::new().timeout(*timeout).max_results(*max_results);
        let _cancel = CancelOnDrop(control.clone());
        let task = tokio::task::spawn_blocking(move || {
            let _thread = thread;
            work(&control)
        });
        task.await.map_err(|_| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "internal", "the query failed"))?
    }
}

struct CancelOnDrop(Control);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.cancel();
    }
}

#[cfg(test)]
mod tests {
    use axum::response::IntoResponse;

    use super::*;

    #[test]
    fn a_full_queue_refuses_at_once_and_recovers() {
        let workers = Workers::new(2, Duration::from_secs(1), 1);
        let tickets: Vec<_> = (0..QUEUE + 2).map_while(|_| workers.admit().ok()).collect();
        assert_eq!(tickets.len(), QUEUE + 2);
        assert_eq!(workers.admit().err().unwrap().into_response().status(), StatusCode::SERVICE_UNAVAILABLE);
        drop(tickets);
        assert!(workers.admit().is_ok());
    }
}
