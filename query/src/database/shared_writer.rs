//! Threads take turns with a database's one writer.

use std::ops::{Deref, DerefMut};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use wayside_storage::Writer;

use crate::api::{Error, Result};

pub(crate) struct SharedWriter {
    writer: Mutex<Writer>,
    holder: Mutex<Option<ThreadId>>,
}

pub(crate) struct WriterGuard<'a> {
    writer: MutexGuard<'a, Writer>,
    holder: &'a Mutex<Option<ThreadId>>,
}

/// A transaction changes the writer only as it commits, so one that was dropped by a panic left it sound.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl SharedWriter {
    pub fn new(writer: Writer) -> Self {
        Self { writer: Mutex::new(writer), holder: Mutex::new(None) }
    }

    /// Waits until no other thread is writing. A thread is not left to wait for itself.
    pub fn lock_for_writing(&self) -> Result<WriterGuard<'_>> {
        let this_thread = Some(thread::current().id());
        if *lock(&self.holder) == this_thread {
            return Err(Error::invalid_request("this thread already has a transaction open; commit or drop it first"));
        }
        let writer = lock(&self.writer);
        *lock(&self.holder) = this_thread;
        Ok(WriterGuard { writer, holder: &self.holder })
    }
}

impl Drop for WriterGuard<'_> {
    fn drop(&mut self) {
        *lock(self.holder) = None;
    }
}

impl Deref for WriterGuard<'_> {
    type Target = Writer;

    fn deref(&self) -> &Writer {
        &self.writer
    }
}

impl DerefMut for WriterGuard<'_> {
    fn deref_mut(&mut self) -> &mut Writer {
        &mut self.writer
    }
}
