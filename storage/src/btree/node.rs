//! A node's page: its level (u16, 0 for a leaf), its count of entries (u16), where each ends (u16 each), and the
//! entries. An entry is its key's length (u8), the key, and the value. A branch's values are child pages (u32), and
//! its keys are the least that each child holds.

use std::ops::Range;

use byteorder::{ByteOrder, LittleEndian};

use crate::{Bytes, Encode, Owner, Reader, Result};

pub(super) const HEADER: usize = 4;
/// Far more than any file can need, so that a damaged level cannot make a walk recurse deeply.
const MAX_LEVEL: u16 = 40;

pub(super) fn entry_size(key: &[u8], value: &[u8]) -> usize {
    3 + key.len() + value.len()
}

pub(super) fn encode<K: AsRef<[u8]>, V: AsRef<[u8]>>(level: u16, entries: &[(K, V)]) -> Vec<u8> {
    let mut page = Vec::new();
    page.put([level, entries.len() as u16]);
    let mut end = HEADER + 2 * entries.len();
    for (key, value) in entries {
        end += 1 + key.as_ref().len() + value.as_ref().len();
        page.put(end as u16);
    }
    for (key, value) in entries {
        page.push(key.as_ref().len() as u8);
        page.extend_from_slice(key.as_ref());
        page.extend_from_slice(value.as_ref());
    }
    page
}

pub(super) struct Node<'a> {
    pub page: Bytes<'a>,
    pub level: u16,
    pub len: usize,
}

impl<'a> Node<'a> {
    /// `parent_level` is checked, which rules out cycles.
    pub fn read(reader: &Reader<'a>, owner: Owner, number: u32, parent_level: Option<u16>) -> Result<Self> {
        let page = reader.page(owner, number)?;
        let [level, len]: [u16; 2] = page.cursor().get()?;
        let len = usize::from(len);
        let fits = len > 0 && HEADER + 2 * len <= page.len();
        if !fits || level > MAX_LEVEL || parent_level.is_some_and(|parent| parent != level + 1) {
            return Err(page.damaged("it is not the B+-tree node that should be here"));
        }
        Ok(Self { page, level, len })
    }

    /// Where the key and the value of entry `at` lie.
    #[inline]
    pub fn ranges(&self, at: usize) -> Result<(Range<usize>, Range<usize>)> {
        let page: &[u8] = &self.page;
        let end_of = |at: usize| usize::from(LittleEndian::read_u16(&page[HEADER + 2 * at..]));
        let start = if at == 0 { HEADER + 2 * self.len } else { end_of(at - 1) };
        let end = end_of(at);
        match page.get(start..end) {
            Some([key_len, rest @ ..]) if usize::from(*key_len) <= rest.len() => {
                let key_end = start + 1 + usize::from(*key_len);
                Ok((start + 1..key_end, key_end..end))
            }
            _ => Err(self.page.damaged("a B+-tree entry lies outside its page")),
        }
    }

    #[inline]
    pub fn entry(&self, at: usize) -> Result<(&[u8], &[u8])> {
        self.ranges(at).map(|(key, value)| (&self.page[key], &self.page[value]))
    }

    #[inline]
    pub fn child(&self, at: usize) -> Result<u32> {
        let value = self.entry(at)?.1.try_into();
        value.map(u32::from_le_bytes).map_err(|_| self.page.damaged("a B+-tree branch has no child"))
    }

    /// The first entry from `low` on whose key does not satisfy `before`.
    #[inline]
    pub fn partition_point(&self, mut low: usize, before: impl Fn(&[u8]) -> bool) -> Result<usize> {
        let mut high = self.len;
        while low < high {
            let middle = (low + high) / 2;
            if before(self.entry(middle)?.0) { low = middle + 1 } else { high = middle }
        }
        Ok(low)
    }

    /// The entry of a branch whose child may hold `key`.
    pub fn branch_to(&self, key: &[u8]) -> Result<usize> {
        Ok(self.partition_point(1, |stored| stored <= key)? - 1)
    }
}
