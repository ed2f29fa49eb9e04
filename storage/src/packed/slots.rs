use super::Run;
use crate::{Bytes, Reader, Result};

/// Numbered slots, the same count on every page. What a slot holds is the caller's business.
#[derive(Clone, Copy, Debug)]
pub(super) struct Slots {
    pub run: Run,
    pub len: u32,
    pub per_page: u32,
}

impl Slots {
    /// `None` unless the run has just the pages that they need.
    pub fn new(run: Run, len: u32, per_page: u32) -> Option<Self> {
        (len.div_ceil(per_page) == run.pages).then_some(Self { run, len, per_page })
    }

    /// The page with this index, and its slot there.
    #[inline(always)]
    pub fn find<'a>(&self, reader: &Reader<'a>, index: u32) -> Result<(Bytes<'a>, u32)> {
        if index >= self.len {
            return Err(self.run.out_of_range());
        }
        Ok((self.run.page(reader, (index / self.per_page).into())?, index % self.per_page))
    }

    /// Visits the page and slot of each index. A run of them in one page is one request.
    #[inline]
    pub fn gather(&self, reader: &Reader<'_>, mut indexes: &[u32], mut visit: impl FnMut(&[u8], u32)) -> Result<()> {
        while let Some(&index) = indexes.first() {
            let (page, slot) = self.find(reader, index)?;
            let page: &[u8] = &page;
            let first = index - slot;
            let on_page = first..first.saturating_add(self.per_page).min(self.len);
            while let Some((index, rest)) = indexes.split_first().filter(|(index, _)| on_page.contains(index)) {
                visit(page, index - first);
                indexes = rest;
            }
        }
        Ok(())
    }
}
