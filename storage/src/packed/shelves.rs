//! Numbered records of about the size of their neighbours, each found without touching its page.
//!
//! A shelf holds 64 records, padded with 0xFF to the longest of them, and starts a page. A directory gives each
//! shelf's page and stride. Only version 1 of the labels has shelves, so they are read and never written.

use bytemuck::{Pod, Zeroable};

use super::{Array, Extent};
use crate::{Bytes, Reader, Result};

const RECORDS: u32 = 64;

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
