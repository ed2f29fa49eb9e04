use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;

use super::Run;
use super::slots::Slots;
use crate::{PageSize, Reader, Result};

/// Items of one size, as many as fit to a page.
#[derive(Clone, Copy, Debug)]
pub struct Array<T> {
    slots: Slots,
    item: PhantomData<T>,
}

impl<T: Pod> Array<T> {
    pub(crate) fn new(run: Run, len: u32, page_size: PageSize) -> Option<Self> {
        let per_page = (page_size.payload() / size_of::<T>()) as u32;
        Some(Self { slots: Slots::new(run, len, per_page)?, item: PhantomData })
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.slots.len
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    fn in_page(page: &[u8], slot: u32) -> T {
        let start = slot as usize * size_of::<T>();
        bytemuck::pod_read_unaligned(&page[start..start + size_of::<T>()])
    }

    #[inline(always)]
    pub fn get(&self, reader: &Reader<'_>, index: u32) -> Result<T> {
        let (page, slot) = self.slots.find(reader, index)?;
        Ok(Self::in_page(&page, slot))
    }

    /// The items with these numbers. A run of them in one page is one request.
    pub fn gather(&self, reader: &Reader<'_>, indexes: &[u32], mut visit: impl FnMut(T)) -> Result<()> {
        self.slots.gather(reader, indexes, |page, slot| visit(Self::in_page(page, slot)))
    }

    /// Visits the items in `range` with their numbers, asking for each page once.
    #[inline]
    pub fn for_each(&self, reader: &Reader<'_>, range: Range<u32>, mut visit: impl FnMut(u32, T)) -> Result<()> {
        if range.end > self.len() {
            return Err(self.slots.run.out_of_range());
        }
        let mut next = range.start;
        while next < range.end {
            let (page, skipped) = self.slots.find(reader, next)?;
            let count = (self.slots.per_page - skipped).min(range.end - next);
            for item in page[skipped as usize * size_of::<T>()..].chunks_exact(size_of::<T>()).take(count as usize) {
                visit(next, bytemuck::pod_read_unaligned(item));
                next += 1;
            }
        }
        Ok(())
    }
}
