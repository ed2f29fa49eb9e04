//! The zero-copy source: a read-only mapping whose pages are verified on first touch.

use std::fs::File;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use memmap2::Mmap;

use crate::{Error, PageSize, Result, page};

pub(crate) struct Map {
    bytes: Mmap,
    verified: Box<[AtomicU64]>,
    page_size: PageSize,
}

impl Map {
    /// `file` must be locked against writers for as long as the map lives.
    pub fn new(file: &File, page_size: PageSize) -> Result<Self> {
        // SAFETY: a mapping is sound while nothing changes the file. The caller's shared lock keeps every Wayside
        // writer out, and a replacement is a new file. What ignores the lock is a documented risk of this source.
        #[allow(unsafe_code)]
        let bytes = unsafe { Mmap::map(file)? };
        let words = (bytes.len() / page_size.bytes()).div_ceil(64);
        Ok(Self { bytes, verified: (0..words).map(|_| AtomicU64::new(0)).collect(), page_size })
    }

    /// The page's payload, and whether this was its first touch.
    #[inline(always)]
    pub fn page(&self, number: u32) -> Result<(&[u8], bool)> {
        let start = self.page_size.offset(number) as usize;
        let Some(whole) = self.bytes.get(start..start + self.page_size.bytes()) else {
            return Err(Error::damaged(number, "it lies past the end of the file"));
        };
        let (word, bit) = (&self.verified[number as usize / 64], 1 << (number % 64));
        let first_touch = word.load(Relaxed) & bit == 0;
        if first_touch {
            page::verify(number, whole)?;
            word.fetch_or(bit, Relaxed);
        }
        Ok((&whole[..self.page_size.payload()], first_touch))
    }

    pub fn clear(&self) {
        self.verified.iter().for_each(|word| word.store(0, Relaxed));
    }
}
