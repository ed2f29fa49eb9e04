use std::collections::BTreeMap;
use std::ops::Bound;

use super::{MAX_KEY, Tree};
use crate::{PageSize, Reader, Result};

/// Inserts and deletes that one commit applies together.
pub struct Batch {
    /// `None` deletes.
    pub(super) edits: BTreeMap<Vec<u8>, Option<Vec<u8>>>,
    page_size: PageSize,
}

pub(super) fn chunk_key(key: &[u8], chunk: u32) -> Vec<u8> {
    [key, &chunk.to_be_bytes()].concat()
}

impl Batch {
    pub fn new(page_size: PageSize) -> Self {
        Self { edits: BTreeMap::new(), page_size }
    }

    pub fn is_empty(&self) -> bool {
        self.edits.is_empty()
    }

    /// Stores a short value: up to 750 bytes fit any page size.
    pub fn put(&mut self, key: Vec<u8>, value: Vec<u8>) {
        assert!(
            key.len() <= MAX_KEY && value.len() <= Tree::longest_value(self.page_size),
            "callers bound their entries"
        );
        self.edits.insert(key, Some(value));
    }

    pub fn delete(&mut self, key: Vec<u8>) {
        self.edits.insert(key, None);
    }

    /// Stores a value of any length in chunks, for [`Tree::get_long`]. No other key may start with `key`, and an older
    /// value must have been removed with [`Self::delete_prefix`].
    pub fn put_long(&mut self, key: &[u8], value: &[u8]) {
        self.put(chunk_key(key, 0), Vec::new());
        for (number, chunk) in value.chunks(Tree::longest_value(self.page_size)).enumerate() {
            self.put(chunk_key(key, number as u32), chunk.to_vec());
        }
    }

    /// Deletes every key, in `tree` or in this batch, that starts with `prefix`.
    pub fn delete_prefix(&mut self, tree: &Tree, reader: &Reader<'_>, prefix: &[u8]) -> Result<()> {
        let from_prefix = self.edits.range_mut::<[u8], _>((Bound::Included(prefix), Bound::Unbounded));
        for (_, value) in from_prefix.take_while(|(key, _)| key.starts_with(prefix)) {
            *value = None;
        }
        tree.scan_prefix(reader, prefix, |rest, _| {
            self.delete([prefix, rest].concat());
            Ok(())
        })
    }
}
