use std::sync::atomic::{AtomicU64, Ordering};

/// The pages that have been read and verified since the last [`Self::clear`].
pub(crate) struct Touched(Box<[AtomicU64]>);

impl Touched {
    pub fn new(pages: usize) -> Self {
        Self((0..pages.div_ceil(64)).map(|_| AtomicU64::new(0)).collect())
    }

    #[inline(always)]
    pub fn has(&self, page: u32) -> bool {
        self.0.get(page as usize / 64).is_some_and(|word| word.load(Ordering::Relaxed) >> (page % 64) & 1 == 1)
    }

    /// Whether the page is new. Of threads that insert it at once, just one is told so.
    pub fn insert(&self, page: u32) -> bool {
        let bit = 1 << (page % 64);
        self.0[page as usize / 64].fetch_or(bit, Ordering::Relaxed) & bit == 0
    }

    pub fn clear(&self) {
        for word in &self.0 {
            word.store(0, Ordering::Relaxed);
        }
    }
}
