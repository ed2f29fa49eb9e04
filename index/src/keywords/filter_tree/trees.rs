//! Any number of FilterTrees in one structure: their layout, builder and check.
//!
//! ```text
//! words    a table, by tree, length in characters and text: text, then the owner's payload
//! B+-tree  tree (u16), 0, length              -> first word, number of words
//!          tree (u16), length, gram, position -> the bytes in its list, then the list or its offset in an extent
//! list     ascending numbers within the length, as u16, or as u32 past 65,536 words
//! ```
//!
//! A gram is two characters of the word with a mark added at each end.

use std::ops::Range;

use rayon::slice::ParallelSliceMut;
use wayside_storage::{Bytes, Cursor, Encode, Extent, Parts, Result, SpillVec, StructureWriter, Table, Tree};

use crate::base::{ByteList, TextList};
use crate::view::View;

/// Lists of at most this many bytes stay in the B+-tree.
const INLINE_BYTES: usize = 32;
/// The mark at a word's ends. It sorts after every character, as its byte does.
const MARK: u32 = char::MAX as u32 + 1;

pub(super) type Gram = [u32; 2];

/// A word's grams by position: one more than it has characters.
pub(super) fn grams(letters: impl Iterator<Item = char>) -> impl Iterator<Item = Gram> {
    letters.map(u32::from).chain([MARK]).scan(MARK, |last, next| Some([std::mem::replace(last, next), next]))
}

pub(super) fn length_key(tree: u16, length: u8) -> Vec<u8> {
    [tree.to_be_bytes(), [0, length]].concat()
}

pub(super) fn list_key(tree: u16, length: u8, gram: Gram, position: u8) -> Vec<u8> {
    let mut key = Vec::with_capacity(12);
    key.extend(tree.to_be_bytes());
    key.push(length);
    for letter in gram {
        match char::from_u32(letter) {
            Some(letter) => key.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
            None => key.push(0xff),
        }
    }
    key.push(position);
    key
}

/// The bytes of each number in the lists of a length that has this many words.
pub(super) fn number_width(words: usize) -> usize {
    if words <= 1 << 16 { 2 } else { 4 }
}

/// Visits the key and the list of every gram and position in words of one length, in key order.
fn for_each_list<'w>(
    tree: u16,
    length: u8,
    words: impl ExactSizeIterator<Item = &'w str>,
    mut visit: impl FnMut(&[u8], &[u8]) -> Result<()>,
) -> Result<()> {
    let width = number_width(words.len());
    let mut uses = SpillVec::with_capacity(words.len() * (usize::from(length) + 1));
    for (number, word) in (0_u32..).zip(words) {
        uses.extend(grams(word.chars()).zip(0..=u8::MAX).map(|(gram, position)| (gram, position, number)));
    }
    uses.par_sort_unstable();
    let mut list = SpillVec::new();
    for uses in uses.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        list.clear();
        for (.., number) in uses {
            list.extend_from_slice(&number.to_le_bytes()[..width]);
        }
        let (gram, position, _) = uses[0];
        visit(&list_key(tree, length, gram, position), &list)?;
    }
    Ok(())
}

/// Words hold at most 200 bytes, so their length fits.
pub(super) fn length_of(word: &str) -> u8 {
    word.chars().count() as u8
}

/// The words of trees that are to be written. No word may be in one tree twice.
#[derive(Default)]
pub(crate) struct TreeWords<'w> {
    words: SpillVec<TreeWord<'w>>,
    payloads: ByteList,
}

/// Its fields are in the order that words are stored in.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct TreeWord<'w> {
    tree: u16,
    length: u8,
    text: &'w str,
    payload: u32,
}

impl<'w> TreeWords<'w> {
    pub fn add(&mut self, tree: u16, text: &'w str, payload: &[u8]) {
        self.words.push(TreeWord { tree, length: length_of(text), text, payload: self.payloads.len() as u32 });
        self.payloads.push(payload);
    }
}

pub(crate) struct FilterTrees {
    pub(super) words: Table,
    lists: Extent,
    pub(super) keys: Tree,
}

impl FilterTrees {
    pub fn write(out: &mut StructureWriter<'_, '_>, TreeWords { mut words, payloads }: TreeWords<'_>) -> Result<()> {
        words.par_sort_unstable();
        let mut bytes = Vec::new();
        out.table(|table| {
            for word in &words {
                bytes.clear();
                bytes.put_bytes(word.text.as_bytes());
                bytes.extend(&payloads[word.payload as usize]);
                table.push(&bytes)?;
            }
            Ok(())
        })?;
        let mut keys = ByteList::default();
        let mut values = ByteList::default();
        let mut first = 0;
        out.extent(|lists| {
            for group in words.chunk_by(|a, b| (a.tree, a.length) == (b.tree, b.length)) {
                let TreeWord { tree, length, .. } = group[0];
                bytes.clear();
                bytes.put_len(first);
                bytes.put_len(group.len());
                keys.push(&length_key(tree, length));
                values.push(&bytes);
                first += group.len();
                for_each_list(tree, length, group.iter().map(|word| word.text), |key, list| {
                    bytes.clear();
                    bytes.put_len(list.len());
                    match list.len() {
                        ..=INLINE_BYTES => bytes.extend(list),
                        _ => bytes.put_varint(lists.push(list)?),
                    }
                    keys.push(key);
                    values.push(&bytes);
                    Ok(())
                })?;
            }
            Ok(())
        })?;
        let mut entries: SpillVec<_> = keys.iter().zip(values.iter()).collect();
        entries.par_sort_unstable();
        out.tree(entries.iter().copied())
    }

    pub fn open(parts: &mut Parts<'_>) -> Result<Self> {
        Ok(Self { words: parts.table()?, lists: parts.extent()?, keys: parts.tree()? })
    }

    /// The lengths within `wanted` that a tree has, each with the numbers of its words.
    pub(super) fn lengths(&self, view: &View<'_>, tree: u16, wanted: [u8; 2]) -> Result<Vec<(u8, Range<u32>)>> {
        let mut lengths = Vec::new();
        let last = length_key(tree, wanted[1]);
        self.keys.scan(&view.reader, &length_key(tree, wanted[0]), |key, mut value| {
            if key > &last[..] {
                return Ok(false);
            }
            let first = value.varint32()?;
            let count = value.varint32()?;
            match (key, first.checked_add(count)) {
                (&[_, _, 0, length], Some(end)) if end <= self.words.len() => lengths.push((length, first..end)),
                _ => return Err(value.damaged("a FilterTree lists words that it does not have")),
            }
            Ok(true)
        })?;
        Ok(lengths)
    }

    /// The list that a gram's value holds or points to.
    pub(super) fn list<'a>(&self, view: &View<'a>, mut value: Cursor<'_>) -> Result<InvertedList<'a>> {
        let len = value.varint32()? as usize;
        if len > INLINE_BYTES {
            return Ok(InvertedList::Apart(self.lists.read(&view.reader, value.varint()?, len)?));
        }
        let mut bytes = [0; INLINE_BYTES];
        bytes[..len].copy_from_slice(value.take(len)?);
        Ok(InvertedList::Inline(bytes, len))
    }

    /// Verifies that the lists are just those that the words give, and visits each word with its tree and payload.
    pub fn check(
        &self,
        view: &View<'_>,
        trees: u16,
        mut visit: impl FnMut(u16, &str, Cursor<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut next = 0;
        let mut expected_keys = 0_usize;
        let mut last_page = None;
        for tree in 0..trees {
            for (length, numbers) in self.lengths(view, tree, [0, u8::MAX])? {
                let mut words = TextList::default();
                for number in numbers {
                    let record = self.words.get_near(&view.reader, &mut last_page, number)?;
                    let mut cursor = record.cursor();
                    let word = cursor.text()?;
                    let is_in_order =
                        number == next && words.len().checked_sub(1).is_none_or(|last| words[last] < *word);
                    if !is_in_order || word.chars().count() != usize::from(length) {
                        return Err(record.damaged("a FilterTree's words are out of order"));
                    }
                    visit(tree, word, cursor)?;
                    words.push(word);
                    next += 1;
                }
                expected_keys += 1;
                for_each_list(tree, length, words.iter(), |key, list| {
                    expected_keys += 1;
                    let lacking = || view.inconsistent("a FilterTree lacks one of its words' grams");
                    let value = self.keys.get(&view.reader, key)?.ok_or_else(lacking)?;
                    if self.list(view, value.cursor())?.bytes() != list {
                        return Err(value.damaged("a FilterTree's list does not fit its words"));
                    }
                    Ok(())
                })?;
            }
        }
        let mut keys = 0;
        self.keys.scan(&view.reader, &[], |_, _| {
            keys += 1;
            Ok(keys <= expected_keys)
        })?;
        if (next, keys) != (self.words.len(), expected_keys) {
            return Err(view.inconsistent("a FilterTree has entries to spare"));
        }
        Ok(())
    }
}

pub(super) enum InvertedList<'a> {
    Inline([u8; INLINE_BYTES], usize),
    Apart(Bytes<'a>),
}

impl InvertedList<'_> {
    #[inline]
    pub fn bytes(&self) -> &[u8] {
        match self {
            Self::Inline(bytes, len) => &bytes[..*len],
            Self::Apart(bytes) => bytes,
        }
    }
}
