use super::Run;
use crate::{Bytes, FileWriter, Reader, Result};

/// The payloads of consecutive pages, addressed as one run of bytes.
#[derive(Clone, Copy, Debug)]
pub struct Extent {
    pub(super) run: Run,
}

impl Extent {
    pub(crate) fn new(run: Run) -> Self {
        Self { run }
    }

    /// `len` bytes from `offset`: in place if they lie in one page, and otherwise joined.
    pub fn read<'a>(&self, reader: &Reader<'a>, offset: u64, len: usize) -> Result<Bytes<'a>> {
        let payload = reader.page_size().payload() as u64;
        let start = (offset % payload) as usize;
        if len == 0 {
            return Ok(Bytes::borrowed(&[], self.run.first));
        }
        if len <= payload as usize - start {
            return self.run.page(reader, offset / payload)?.slice(start..start + len);
        }
        let mut joined = Vec::new();
        self.for_each_piece(reader, offset, len, |piece| joined.extend_from_slice(piece))?;
        Ok(Bytes::joined(joined, self.run.first + (offset / payload) as u32))
    }

    /// The bytes from `offset` to the end of its page.
    #[inline(always)]
    pub fn rest_of_page<'a>(&self, reader: &Reader<'a>, offset: u64) -> Result<Bytes<'a>> {
        let payload = reader.page_size().payload();
        self.run.page(reader, offset / payload as u64)?.slice((offset % payload as u64) as usize..payload)
    }

    /// Visits `len` bytes from `offset`, a page's share at a time, without copying.
    #[inline]
    pub fn for_each_piece(
        &self,
        reader: &Reader<'_>,
        offset: u64,
        mut len: usize,
        mut visit: impl FnMut(&[u8]),
    ) -> Result<()> {
        let payload = reader.page_size().payload() as u64;
        let mut index = offset / payload;
        let mut start = (offset % payload) as usize;
        while len > 0 {
            let page = self.run.page(reader, index)?;
            let piece = &page[start..start.saturating_add(len).min(page.len())];
            visit(piece);
            index += 1;
            start = 0;
            len -= piece.len();
        }
        Ok(())
    }
}

/// An extent that is only ever read whole.
#[derive(Clone, Copy, Debug)]
pub struct Blob {
    pub(crate) extent: Extent,
    pub(crate) len: usize,
}

impl Blob {
    pub fn read<'a>(&self, reader: &Reader<'a>) -> Result<Bytes<'a>> {
        self.extent.read(reader, 0, self.len)
    }
}

pub struct ExtentWriter<'f, 'a> {
    file: &'f mut FileWriter<'a>,
    page: Vec<u8>,
    full_pages: u64,
}

impl<'f, 'a> ExtentWriter<'f, 'a> {
    pub(crate) fn new(file: &'f mut FileWriter<'a>) -> Self {
        Self { file, page: Vec::new(), full_pages: 0 }
    }

    pub(super) fn payload(&self) -> usize {
        self.file.page_size().payload()
    }

    /// Where the next byte goes.
    pub fn offset(&self) -> u64 {
        self.full_pages * self.payload() as u64 + self.page.len() as u64
    }

    /// Adds a record on as few pages as it can lie on, and returns its offset.
    pub fn push(&mut self, record: &[u8]) -> Result<u64> {
        let payload = self.payload();
        if (self.page.len() + record.len()).div_ceil(payload) > record.len().div_ceil(payload).max(1) {
            self.end_page()?;
        }
        self.extend(record)
    }

    /// Adds bytes with no padding before them, and returns their offset.
    pub fn extend(&mut self, mut bytes: &[u8]) -> Result<u64> {
        let offset = self.offset();
        let payload = self.payload();
        while !bytes.is_empty() {
            let (piece, rest) = bytes.split_at(bytes.len().min(payload - self.page.len()));
            self.page.extend_from_slice(piece);
            bytes = rest;
            if self.page.len() == payload {
                self.end_page()?;
            }
        }
        Ok(offset)
    }

    /// Pads to the start of a page.
    pub fn end_page(&mut self) -> Result<()> {
        if !self.page.is_empty() {
            self.file.append(&self.page)?;
            self.page.clear();
            self.full_pages += 1;
        }
        Ok(())
    }
}
