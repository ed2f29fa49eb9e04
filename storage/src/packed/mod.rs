//! Structures that are written once and never changed.

mod array;
mod extent;
mod numbers;
mod shelves;
mod slots;
mod table;

pub use array::Array;
pub use extent::{Blob, Extent, ExtentWriter};
pub use numbers::Numbers;
pub use shelves::Shelves;
pub use table::{Table, TablePage, TableWriter};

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
        reader.page(self.owner, self.first + index as u32)
    }

    #[cold]
    fn out_of_range(&self) -> Error {
        Error::damaged(self.first, "something refers past the end of the structure that starts here")
    }
}
