//! Structures that are written once and never changed.

mod array;
mod extent;
mod table;

pub use array::Array;
pub use extent::{Blob, Extent, ExtentWriter};
pub use table::{Table, TableWriter};

use crate::{Bytes, Error, Owner, Reader, Result};

/// Consecutive pages of one structure.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Run {
    pub owner: Owner,
    pub first: u32,
    pub pages: u32,
}

impl Run {
    #[inline(always)]
    fn page<'a>(&self, reader: &Reader<'a>, index: u64) -> Result<Bytes<'a>> {
        if index >= u64::from(self.pages) {
            return Err(self.out_of_range());
        }
        reader.page_inlined(self.owner, self.first + index as u32)
    }

    /// The same for generic callers, which would otherwise each compile a copy.
    fn page_outlined<'a>(&self, reader: &Reader<'a>, index: u64) -> Result<Bytes<'a>> {
        self.page(reader, index)
    }

    #[cold]
    fn out_of_range(&self) -> Error {
        Error::damaged(self.first, "something refers past the end of the structure that starts here")
    }
}
