//! The zero-copy source: a read-only mapping whose pages are verified on first touch.

use std::fs::File;

use memmap2::Mmap;

use super::Touched;
use crate::{Error, PageSize, Result, page};

pub(crate) struct Map {
    bytes: Mmap,
    verified: Touched,
    page_size: PageSize,
}

impl Map {
    /// `file` must be locked against writers for as long as the map lives.
    pub fn new(file: &File, page_size: PageSize) -> Result<Self> {
        // SAFETY: a mapping is sound while nothing changes the file. The caller's shared lock keeps every Wayside
        // writer out, and a replacement is a new file. What ignores the lock is a documented risk of this source.
        #[allow(unsafe_code)]
        let bytes = unsafe { Mmap::map(file)? };
        Ok(Self { verified: Touched::new(bytes.len() / page_size.bytes()), bytes, page_size })
    }

    /// The payload of a page that has been verified.
    #[inline(always)]
    pub fn find(&self, number: u32) -> Option<&[u8]> {
        let start = self.page_size.offset(number) as usize;
        self.bytes.get(start..start + self.page_size.payload()).filter(|_| self.verified.has(number))
    }

    /// The payload of a page at its first touch. Of threads that touch it at once, just one calls `count`.
    pub fn verify(&self, number: u32, count: impl FnOnce()) -> Result<&[u8]> {
        let start = self.page_size.offset(number) as usize;
        let Some(whole) = self.bytes.get(start..start + self.page_size.bytes()) else {
            return Err(Error::damaged(number, "it lies past the end of the file"));
        };
        page::verify(number, whole)?;
        if self.verified.insert(number) {
            count();
        }
        Ok(&whole[..self.page_size.payload()])
    }

    pub fn clear(&self) {
        self.verified.clear();
    }
}
