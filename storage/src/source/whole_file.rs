//! The pool of a read-only file that fits it whole. Nothing is ever evicted or changed, so a hit takes no lock and
//! keeps no order, and its counts are those of any LRU pool of its size.

use std::sync::{Mutex, OnceLock, PoisonError};

use super::Touched;
use crate::Result;

const READ_LOCKS: usize = 64;

pub(crate) struct WholeFilePool {
    payloads: Box<[OnceLock<Box<[u8]>>]>,
    touched: Touched,
    /// One is held while a page is read, so that threads which miss the same page read it once.
    reading: Box<[Mutex<()>]>,
}

impl WholeFilePool {
    pub fn new(pages: u32) -> Self {
        Self {
            payloads: (0..pages).map(|_| OnceLock::new()).collect(),
            touched: Touched::new(pages as usize),
            reading: (0..READ_LOCKS).map(|_| Mutex::default()).collect(),
        }
    }

    #[inline(always)]
    pub fn find(&self, page: u32) -> Option<&[u8]> {
        self.payloads.get(page as usize)?.get().filter(|_| self.touched.has(page)).map(|payload| &**payload)
    }

    /// Takes the page from `read`, unless another thread just has.
    pub fn load(&self, page: u32, read: impl FnOnce() -> Result<Vec<u8>>) -> Result<&[u8]> {
        let _reading = self.reading[page as usize % READ_LOCKS].lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(payload) = self.find(page) {
            return Ok(payload);
        }
        let payload = read()?;
        self.touched.insert(page);
        // A page that is read again keeps its first copy, which a reader may still hold.
        Ok(self.payloads[page as usize].get_or_init(|| payload.into()))
    }

    pub fn clear(&self) {
        self.touched.clear();
    }
}
