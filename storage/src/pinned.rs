//! Structures that are held in memory from the start, apart from the pool. Asking for their pages is never a read.
//!
//! Only packed structures can be pinned. No commit changes their pages, so the copies cannot go stale.

use std::sync::OnceLock;

use crate::{Result, Store};

#[derive(Default)]
pub(crate) struct PinnedPages(OnceLock<Vec<PinnedStructure>>);

struct PinnedStructure {
    first_page: u32,
    payloads: Vec<Box<[u8]>>,
}

impl PinnedPages {
    #[inline(always)]
    pub fn find(&self, page: u32) -> Option<&[u8]> {
        self.0.get()?.iter().find_map(|structure| structure.find(page))
    }
}

impl PinnedStructure {
    fn find(&self, page: u32) -> Option<&[u8]> {
        let index = page.checked_sub(self.first_page)?;
        self.payloads.get(index as usize).map(|payload| &**payload)
    }
}

impl Store {
    /// Reads and keeps every page of the structures with these names. Only the first call has any effect.
    pub fn pin(&self, names: &[String]) -> Result<()> {
        let mut structures = Vec::new();
        for entry in self.catalog().iter().filter(|entry| names.contains(&entry.name)) {
            let mut payloads = Vec::new();
            for page in entry.pages.clone() {
                let mut payload = self.read_verified(page)?;
                payload.truncate(self.page_size().payload());
                payloads.push(payload.into());
            }
            structures.push(PinnedStructure { first_page: entry.pages.start, payloads });
        }
        self.pinned.0.get_or_init(|| structures);
        Ok(())
    }
}
