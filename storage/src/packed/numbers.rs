use byteorder::{ByteOrder, LittleEndian};

use super::Run;
use crate::{PageSize, Reader, Result};

/// Unsigned numbers, each in as few bytes as the greatest of them needs.
#[derive(Clone, Copy, Debug)]
pub struct Numbers {
    run: Run,
    len: u32,
    per_page: u32,
    width: usize,
    mask: u64,
}

impl Numbers {
    pub(crate) fn new(run: Run, len: u32, width: usize, page_size: PageSize) -> Option<Self> {
        if !(1..=size_of::<u64>()).contains(&width) {
            return None;
        }
        let per_page = Self::per_page(width, page_size);
        let mask = u64::MAX >> (64 - 8 * width);
        (len.div_ceil(per_page) == run.pages).then_some(Self { run, len, per_page, width, mask })
    }

    /// Every number is read as eight bytes, so a page's last one is followed by room for that.
    pub(crate) fn per_page(width: usize, page_size: PageSize) -> u32 {
        ((page_size.payload() - size_of::<u64>()) / width + 1) as u32
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline(always)]
    fn in_page(&self, page: &[u8], slot: u32) -> u64 {
        LittleEndian::read_u64(&page[slot as usize * self.width..]) & self.mask
    }

    #[inline(always)]
    pub fn get(&self, reader: &Reader<'_>, index: u32) -> Result<u64> {
        if index >= self.len {
            return Err(self.run.out_of_range());
        }
        let page = self.run.page(reader, (index / self.per_page).into())?;
        Ok(self.in_page(&page, index % self.per_page))
    }

    /// The numbers at these indexes. A run of them in one page is one request.
    pub fn gather(&self, reader: &Reader<'_>, mut indexes: &[u32], mut visit: impl FnMut(u64)) -> Result<()> {
        while let Some(&index) = indexes.first() {
            if index >= self.len {
                return Err(self.run.out_of_range());
            }
            let page = self.run.page(reader, (index / self.per_page).into())?;
            let page: &[u8] = &page;
            let first = index - index % self.per_page;
            let on_page = first..first.saturating_add(self.per_page).min(self.len);
            while let Some((index, rest)) = indexes.split_first().filter(|(index, _)| on_page.contains(index)) {
                visit(self.in_page(page, index - first));
                indexes = rest;
            }
        }
        Ok(())
    }
}
