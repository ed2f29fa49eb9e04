use byteorder::{ByteOrder, LittleEndian};

use super::Run;
use super::slots::Slots;
use crate::{PageSize, Reader, Result};

/// Unsigned numbers, each in as few bytes as the greatest of them needs.
#[derive(Clone, Copy, Debug)]
pub struct Numbers {
    slots: Slots,
    width: usize,
    mask: u64,
}

impl Numbers {
    pub(crate) fn new(run: Run, len: u32, width: usize, page_size: PageSize) -> Option<Self> {
        if !(1..=size_of::<u64>()).contains(&width) {
            return None;
        }
        let slots = Slots::new(run, len, Self::per_page(width, page_size))?;
        Some(Self { slots, width, mask: u64::MAX >> (64 - 8 * width) })
    }

    /// Every number is read as eight bytes, so a page's last one is followed by room for that.
    pub(crate) fn per_page(width: usize, page_size: PageSize) -> u32 {
        ((page_size.payload() - size_of::<u64>()) / width + 1) as u32
    }

    #[inline]
    pub fn len(&self) -> u32 {
        self.slots.len
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline(always)]
    fn in_page(&self, page: &[u8], slot: u32) -> u64 {
        LittleEndian::read_u64(&page[slot as usize * self.width..]) & self.mask
    }

    #[inline(always)]
    pub fn get(&self, reader: &Reader<'_>, index: u32) -> Result<u64> {
        let (page, slot) = self.slots.find(reader, index)?;
        Ok(self.in_page(&page, slot))
    }

    /// The numbers at these indexes. A run of them in one page is one request.
    pub fn gather(&self, reader: &Reader<'_>, indexes: &[u32], mut visit: impl FnMut(u64)) -> Result<()> {
        self.slots.gather(reader, indexes, |page, slot| visit(self.in_page(page, slot)))
    }
}
