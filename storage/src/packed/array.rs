use std::marker::PhantomData;
use std::ops::Range;

use bytemuck::Pod;

use super::Run;
use crate::{PageSize, Reader, Result};

/// Items of one size, as many as fit to a page.
#[derive(Clone, Copy, Debug)]
pub struct Array<T> {
    run: Run,
    len: u32,
    per_page: u32,
    item: PhantomData<T>,
}

impl<T: Pod> Array<T> {
    pub(crate) fn new(run: Run, len: u32, page_size: PageSize) -> Option<Self> {
        let per_page = (page_size.payload() / size_of::<T>()) as u32;
        (len.div_ceil(per_page) == run.pages).then_some(Self { run, len, per_page, item: PhantomData })
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    pub fn get(&self, reader: &Reader<'_>, index: u32) -> Result<T> {
        if index >= self.len {
            return Err(self.run.out_of_range());
        }
        let page = self.run.page(reader, (index / self.per_page).into())?;
        let start = (index % self.per_page) as usize * size_of::<T>();
        Ok(bytemuck::pod_read_unaligned(&page[start..start + size_of::<T>()]))
    }

    /// The items with these numbers. A run of them in one page is one request.
    pub fn gather(&self, reader: &Reader<'_>, mut indexes: &[u32], mut visit: impl FnMut(T)) -> Result<()> {
        while let Some(&index) = indexes.first() {
            if index >= self.len {
                return Err(self.run.out_of_range());
            }
            let page = self.run.page(reader, (index / self.per_page).into())?;
            let (page, first): (&[u8], _) = (&page, index - index % self.per_page);
            let on_page = first..first.saturating_add(self.per_page).min(self.len);
            while let Some((index, rest)) = indexes.split_first().filter(|(index, _)| on_page.contains(index)) {
                visit(bytemuck::pod_read_unaligned(
                    &page[(index - first) as usize * size_of::<T>()..][..size_of::<T>()],
                ));
                indexes = rest;
            }
        }
        Ok(())
    }

    /// Visits the items in `range` with their numbers, asking for each page once.
    #[inline]
    pub fn for_each(&self, reader: &Reader<'_>, range: Range<u32>, mut visit: impl FnMut(u32, T)) -> Result<()> {
        if range.end > self.len {
            return Err(self.run.out_of_range());
        }
        let mut next = range.start;
        while next < range.end {
            let page = self.run.page(reader, (next / self.per_page).into())?;
            let skipped = next % self.per_page;
            let count = (self.per_page - skipped).min(range.end - next);
            for item in page[skipped as usize * size_of::<T>()..].chunks_exact(size_of::<T>()).take(count as usize) {
                visit(next, bytemuck::pod_read_unaligned(item));
                next += 1;
            }
        }
        Ok(())
    }
}
