//! The dictionary: `fst` maps from words to their ids and counts, each filling one leaf of a B+-tree that
//! is keyed by their first words.
//!
//! Version 2 has the tree's root in the catalog, and a second such tree of the words spelt backwards. One typo spoils only
//! one half of a word, so the other half leads to the word in one of the two.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fst::{Automaton, IntoStreamer, Streamer};
use wayside_storage::{Cursor, FileWriter, ListedTree, Parts, Reader, Result, SpillVec, Tree};

use super::one_edit::OneEdit;
use super::{PlaceSet, WordId};
use crate::base::{ByteList, Structure, TextList};

/// A word that some live place has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Word {
    pub id: WordId,
    /// How many live places have it.
    pub places: u32,
}

impl Word {
    /// The id goes on top so that values ascend, which an `fst` stores best.
    fn packed(self, count_bits: u8) -> u64 {
        u64::from(self.id) << count_bits | u64::from(self.places)
    }

    fn unpacked(value: u64, count_bits: u8) -> Self {
        Self { id: (value >> count_bits) as u32, places: (value & ((1 << count_bits) - 1)) as u32 }
    }
}

pub(crate) struct Dictionary {
    forwards: ListedTree,
    /// `None` in version 1.
    backwards: Option<ListedTree>,
    count_bits: u8,
    /// `fst` trusts its bytes, so each block's own checksum is verified before its first use.
    verified: Box<[AtomicBool]>,
}

fn reversed(text: &str) -> String {
    text.chars().rev().collect()
}

/// The entries of a tree over `words`, which ascend. Its blocks are numbered from `first_block`.
fn blocks<'w>(words: &[(&'w str, u64)], room: usize, first_block: usize) -> (Vec<&'w str>, ByteList) {
    let mut first_words = Vec::new();
    let mut blocks = ByteList::default();
    let mut first = 0;
    // A block's size is known only once it is built, so each try corrects this guess at the words that fit.
    let mut count = room / 8;
    while first < words.len() {
        count = count.clamp(1, words.len() - first);
        let map = fst::Map::from_iter(words[first..first + count].iter().copied());
        let bytes = map.expect("words are distinct and sorted").into_fst().into_inner();
        if bytes.len() <= room || count == 1 {
            let number = (first_block + blocks.len()) as u32;
            first_words.push(words[first].0);
            blocks.push(&[&number.to_le_bytes(), &bytes[..]].concat());
            first += count;
        }
        count = count * room / bytes.len() * 31 / 32;
    }
    (first_words, blocks)
}

impl Dictionary {
    pub fn write(file: &mut FileWriter<'_>, set: &PlaceSet) -> Result<()> {
        let word = |id: WordId| Word { id, places: set.postings.of(id).len() as u32 };
        let most = set.word_ids().map(|id| word(id).places).max().unwrap_or(0);
        let count_bits = (u32::BITS - most.leading_zeros()) as u8;
        let room = Tree::longest_value(file.page_size()) - size_of::<u32>();
        let values = || set.word_ids().map(|id| word(id).packed(count_bits));
        let mut reversed_texts = TextList::default();
        set.words.iter().for_each(|text| reversed_texts.push(&reversed(text)));
        let words: SpillVec<_> = set.words.iter().zip(values()).collect();
        let mut reversed_words: SpillVec<_> = reversed_texts.iter().zip(values()).collect();
        reversed_words.sort_unstable();
        let (forward_keys, forwards) = blocks(&words, room, 0);
        let (backward_keys, backwards) = blocks(&reversed_words, room, forwards.len());
        Structure::Dictionary.write(file, |out| {
            out.description.push(count_bits);
            out.listed_tree(forward_keys.iter().zip(forwards.iter()))?;
            out.listed_tree(backward_keys.iter().zip(backwards.iter()))
        })
    }

    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        let verified = (0..parts.page_count()).map(|_| AtomicBool::new(false)).collect();
        let count_bits = parts.cursor.get::<u8>()?.min(32);
        if parts.version == 1 {
            return Ok(Self { forwards: parts.tree()?.into(), backwards: None, count_bits, verified });
        }
        Ok(Self { forwards: parts.listed_tree()?, backwards: Some(parts.listed_tree()?), count_bits, verified })
    }

    /// The word as it was imported, even if no live place has it.
    pub fn find(&self, reader: &Reader<'_>, text: &str) -> Result<Option<Word>> {
        self.find_in(&self.forwards, reader, text)
    }

    fn find_in(&self, tree: &ListedTree, reader: &Reader<'_>, text: &str) -> Result<Option<Word>> {
        let Some((_, value)) = tree.floor(reader, text.as_bytes())? else { return Ok(None) };
        Ok(self.block(value.cursor())?.get(text).map(|value| Word::unpacked(value, self.count_bits)))
    }

    /// Visits in order the imported words that start with `prefix` and that `automaton` accepts.
    pub fn for_each(
        &self,
        reader: &Reader<'_>,
        prefix: &str,
        automaton: impl Automaton,
        visit: impl FnMut(&str, Word) -> Result<()>,
    ) -> Result<()> {
        self.for_each_in(&self.forwards, reader, prefix, automaton, visit)
    }

    fn for_each_in(
        &self,
        tree: &ListedTree,
        reader: &Reader<'_>,
        prefix: &str,
        automaton: impl Automaton,
        mut visit: impl FnMut(&str, Word) -> Result<()>,
    ) -> Result<()> {
        let prefix = prefix.as_bytes();
        let first = tree.floor(reader, prefix)?;
        let may_have_prefix = |first_word: &[u8]| first_word <= prefix || first_word.starts_with(prefix);
        tree.scan_while(reader, first.as_ref().map_or(&[], |(word, _)| word), may_have_prefix, |_, value| {
            let block = self.block(value)?;
            let mut words = block.search(&automaton).ge(prefix).into_stream();
            while let Some((text, packed)) = words.next().filter(|(text, _)| text.starts_with(prefix)) {
                let text = std::str::from_utf8(text).map_err(|_| value.damaged("a word is not UTF-8"))?;
                visit(text, Word::unpacked(packed, self.count_bits))?;
            }
            Ok(())
        })
    }

    /// The imported words within one edit of `text`, in no order. `None` in version 1, and for a text that is too short
    /// to halve or too long for [`OneEdit`].
    pub fn within_one_edit(&self, reader: &Reader<'_>, text: &str) -> Result<Option<Vec<(String, Word)>>> {
        let length = text.chars().count();
        let Some(backwards) = self.backwards.as_ref().filter(|_| (2..=OneEdit::MOST_LETTERS).contains(&length)) else {
            return Ok(None);
        };
        let middle = text.char_indices().nth(length / 2).map_or(0, |(at, _)| at);
        let (start, end) = text.split_at(middle);
        let mut found = Vec::new();
        self.for_each_in(&self.forwards, reader, start, OneEdit::new(text, length / 2), |text, word| {
            found.push((text.to_owned(), word));
            Ok(())
        })?;
        let automaton = OneEdit::new(&reversed(text), length - length / 2);
        self.for_each_in(backwards, reader, &reversed(end), automaton, |text, word| {
            let text = reversed(text);
            if !text.starts_with(start) {
                found.push((text, word));
            }
            Ok(())
        })?;
        Ok(Some(found))
    }

    /// Whether the words spelt backwards are just the words.
    pub fn halves_agree(&self, reader: &Reader<'_>) -> Result<bool> {
        let Some(backwards) = &self.backwards else { return Ok(true) };
        let mut agree = true;
        for (tree, other) in [(&self.forwards, backwards), (backwards, &self.forwards)] {
            self.for_each_in(tree, reader, "", fst::automaton::AlwaysMatch, |text, word| {
                agree &= self.find_in(other, reader, &reversed(text))? == Some(word);
                Ok(())
            })?;
        }
        Ok(agree)
    }

    /// A value of the tree is the block's number and its bytes.
    fn block<'a>(&self, mut value: Cursor<'a>) -> Result<fst::Map<&'a [u8]>> {
        let verified = self.verified.get(value.get::<u32>()? as usize);
        let block = fst::Map::new(value.rest()).map_err(|_| value.damaged("a dictionary block is malformed"))?;
        if !verified.is_some_and(|verified| verified.load(Relaxed)) {
            block.as_fst().verify().map_err(|_| value.damaged("a dictionary block fails its own checksum"))?;
            verified.inspect(|verified| verified.store(true, Relaxed));
        }
        Ok(block)
    }
}
