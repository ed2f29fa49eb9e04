//! Numbered records of about the size of their neighbours, each found without touching its page.
//!
//! A shelf holds 64 records, padded with 0xFF to the longest of them, and starts a page. A directory gives each
//! shelf's page and stride, so a lookup waits for memory once where a [`Table`](super::Table) waits twice.

use bytemuck::{Pod, Zeroable};

use super::{Array, Extent, ExtentWriter};
use crate::{Bytes, Error, Reader, Result};

const RECORDS: u32 = 64;
const PADDING: u8 = 0xff;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Shelf {
    /// Counted from the extent's first.
    page: u32,
    stride: u32,
}

#[derive(Clone, Copy)]
pub struct Shelves {
    pub(crate) records: Extent,
    pub(crate) directory: Array<Shelf>,
}

impl Shelves {
    /// The record with its padding. A number past the last gives an error or meaningless bytes.
    #[inline(always)]
    pub fn get<'a>(&self, reader: &Reader<'a>, number: u32) -> Result<Bytes<'a>> {
        let Shelf { page, stride } = self.directory.get(reader, number / RECORDS)?;
        let slot = number % RECORDS;
        let payload = reader.page_size().payload() as u32;
        let Some(per_page @ 1..) = payload.checked_div(stride) else {
            return self.long_record(reader, page, slot, stride);
        };
        let start = (slot % per_page * stride) as usize;
        self.records
            .run
            .page(reader, u64::from(page) + u64::from(slot / per_page))?
            .slice(start..start + stride as usize)
    }

    #[cold]
    fn long_record<'a>(&self, reader: &Reader<'a>, page: u32, slot: u32, stride: u32) -> Result<Bytes<'a>> {
        let payload = reader.page_size().payload() as u64;
        let page = u64::from(page) + u64::from(slot) * u64::from(stride).div_ceil(payload);
        self.records.read(reader, page * payload, stride as usize)
    }
}

pub struct ShelfWriter<'e, 'f, 'a> {
    extent: &'e mut ExtentWriter<'f, 'a>,
    waiting: Vec<Vec<u8>>,
    directory: Vec<Shelf>,
}

impl<'e, 'f, 'a> ShelfWriter<'e, 'f, 'a> {
    pub(crate) fn new(extent: &'e mut ExtentWriter<'f, 'a>) -> Self {
        Self { extent, waiting: Vec::new(), directory: Vec::new() }
    }

    pub fn push(&mut self, record: Vec<u8>) -> Result<()> {
        self.waiting.push(record);
        if self.waiting.len() == RECORDS as usize { self.end_shelf() } else { Ok(()) }
    }

    fn end_shelf(&mut self) -> Result<()> {
        let Some(longest) = self.waiting.iter().map(Vec::len).max() else { return Ok(()) };
        let too_long = |_| Error::Limit { what: "the size of a record", limit: u32::MAX.into() };
        let stride = u32::try_from(longest).map_err(too_long)?;
        let payload = self.extent.payload();
        self.directory.push(Shelf { page: (self.extent.offset() / payload as u64) as u32, stride });
        for mut record in self.waiting.drain(..) {
            record.resize(longest, PADDING);
            self.extent.push(&record)?;
            if longest > payload {
                self.extent.end_page()?;
            }
        }
        self.extent.end_page()
    }

    pub(crate) fn finish(mut self) -> Result<Vec<Shelf>> {
        self.end_shelf()?;
        Ok(self.directory)
    }
}
