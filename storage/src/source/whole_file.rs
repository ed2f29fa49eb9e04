//! The pool of a read-only file that fits it whole. Nothing is ever evicted or changed, so a hit takes no lock and
//! keeps no order, and its counts are those of any LRU pool of its size.

use std::sync::OnceLock;

use super::Touched;

pub(crate) struct WholeFilePool {
    payloads: Box<[OnceLock<Box<[u8]>>]>,
    touched: Touched,
}

impl WholeFilePool {
    pub fn new(pages: u32) -> Self {
        Self { payloads: (0..pages).map(|_| OnceLock::new()).collect(), touched: Touched::new(pages as usize) }
    }

    #[inline(always)]
    pub fn find(&self, page: u32) -> Option<&[u8]> {
        self.payloads.get(page as usize)?.get().filter(|_| self.touched.has(page)).map(|payload| &**payload)
    }

    /// A page that is read again keeps its first copy, which a reader may still hold.
    pub fn insert(&self, page: u32, payload: Vec<u8>) -> &[u8] {
        self.touched.insert(page);
        self.payloads[page as usize].get_or_init(|| payload.into())
    }

    pub fn clear(&self) {
        self.touched.clear();
    }
}
