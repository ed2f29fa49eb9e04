//! Many short runs of bytes in two flat arrays. Unlike a `Vec` of `Vec`s, they can spill.

use std::ops::Index;

use wayside_storage::SpillVec;

/// Byte strings, numbered as they were added.
#[derive(Clone, Default)]
pub(crate) struct ByteList {
    bytes: SpillVec<u8>,
    ends: SpillVec<usize>,
}

impl ByteList {
    pub fn push(&mut self, item: &[u8]) {
        self.bytes.extend_from_slice(item);
        self.ends.push(self.bytes.len());
    }

    /// Adds empty ones until there are `len`.
    pub fn pad_to(&mut self, len: usize) {
        self.ends.resize(len.max(self.len()), self.bytes.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        (0..self.len()).map(|number| &self[number])
    }

    /// All of them, end to end.
    pub fn joined(&self) -> &[u8] {
        &self.bytes
    }
}

impl Index<usize> for ByteList {
    type Output = [u8];

    #[inline]
    fn index(&self, number: usize) -> &[u8] {
        let start = number.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.bytes[start..self.ends[number]]
    }
}

/// The same for text.
#[derive(Clone, Default)]
pub struct TextList(ByteList);

impl TextList {
    pub(crate) fn push(&mut self, text: &str) {
        self.0.push(text.as_bytes());
    }

    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        (0..self.len()).map(|number| &self[number])
    }

    /// Quicker than the text, and sorts alike.
    #[inline]
    pub(crate) fn bytes(&self, number: usize) -> &[u8] {
        &self.0[number]
    }

    /// The number of `text` in a list that ascends.
    pub fn find(&self, text: &str) -> Option<usize> {
        let mut range = 0..self.len();
        while !range.is_empty() {
            let middle = range.start.midpoint(range.end);
            match self.bytes(middle).cmp(text.as_bytes()) {
                std::cmp::Ordering::Less => range.start = middle + 1,
                std::cmp::Ordering::Equal => return Some(middle),
                std::cmp::Ordering::Greater => range.end = middle,
            }
        }
        None
    }
}

impl Index<usize> for TextList {
    type Output = str;

    #[inline]
    fn index(&self, number: usize) -> &str {
        str::from_utf8(&self.0[number]).expect("only text is pushed")
    }
}
