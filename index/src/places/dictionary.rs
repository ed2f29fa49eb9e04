//! The dictionary: `fst` maps from words to their ids and counts, a page each, under a B+-tree of their first words.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fst::{Automaton, IntoStreamer, Streamer};
use wayside_storage::{Bytes, FileWriter, Parts, Result, Table, TableWriter, Tree};

use super::{PlaceSet, WordId};
use crate::{Structure, View};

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
    blocks: Table,
    first_words: Tree,
    count_bits: u8,
    /// `fst` trusts its bytes, so each block's own checksum is verified before its first use.
    verified: Box<[AtomicBool]>,
}

impl Dictionary {
    pub fn write(file: &mut FileWriter<'_>, set: &PlaceSet) -> Result<()> {
        let word = |id: usize| Word { id: id as u32, places: set.postings.of(id as u32).len() as u32 };
        let most = (0..set.words.len()).map(|id| word(id).places).max().unwrap_or(0);
        let count_bits = (u32::BITS - most.leading_zeros()) as u8;
        let block = |ids: std::ops::Range<usize>| {
            let map = fst::Map::from_iter(ids.map(|id| (&set.words[id], word(id).packed(count_bits))));
            map.expect("words are distinct and sorted").into_fst().into_inner()
        };
        Structure::Dictionary.write(file, |out| {
            let mut first_words = Vec::new();
            out.table(|table| {
                let room = table.room() - TableWriter::RECORD_OVERHEAD;
                let (mut first, mut count) = (0, room / 8);
                while first < set.words.len() {
                    count = count.clamp(1, set.words.len() - first);
                    let bytes = block(first..first + count);
                    let fitting = count * room / bytes.len();
                    if bytes.len() <= room || count == 1 {
                        first_words.push((&set.words[first], (first_words.len() as u32).to_le_bytes()));
                        table.push(&bytes)?;
                        first += count;
                    }
                    count = fitting * 31 / 32;
                }
                Ok(())
            })?;
            out.description.push(count_bits);
            out.tree(first_words)
        })
    }

    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        let (blocks, count_bits) = (parts.table()?, parts.cursor.get::<u8>()?.min(32));
        let verified = (0..blocks.len()).map(|_| AtomicBool::new(false)).collect();
        Ok(Self { blocks, first_words: parts.tree()?, count_bits, verified })
    }
}

impl<'a> View<'a> {
    fn dictionary_block(&self, number: u32) -> Result<fst::Map<Bytes<'a>>> {
        let dictionary = &self.layout.dictionary;
        let bytes = dictionary.blocks.get(&self.reader, number)?;
        let verified = &dictionary.verified[number as usize];
        if !verified.load(Relaxed) {
            if fst::raw::Fst::new(&*bytes).and_then(|block| block.verify()).is_err() {
                return Err(bytes.damaged("a dictionary block fails its own checksum"));
            }
            verified.store(true, Relaxed);
        }
        fst::Map::new(bytes.clone()).map_err(|_| bytes.damaged("a dictionary block is malformed"))
    }

    fn block_holding(&self, text: &str) -> Result<Option<u32>> {
        let found = self.layout.dictionary.first_words.floor(&self.reader, text.as_bytes())?;
        found.map(|(_, block)| block.cursor().get()).transpose()
    }

    /// The word as it was imported, even if no live place has it.
    fn imported_word(&self, text: &str) -> Result<Option<Word>> {
        let Some(block) = self.block_holding(text)? else { return Ok(None) };
        Ok(self
            .dictionary_block(block)?
            .get(text)
            .map(|value| Word::unpacked(value, self.layout.dictionary.count_bits)))
    }

    /// A folded word's entry, whose count may have fallen to 0.
    pub(crate) fn word_entry(&self, text: &str) -> Result<Option<Word>> {
        let known = match self.imported_word(text)? {
            None => self.find_added_word(text)?.map(|id| Word { id, places: 0 }),
            imported => imported,
        };
        known.map(|word| self.with_live_count(word)).transpose()
    }

    fn with_live_count(&self, word: Word) -> Result<Word> {
        Ok(self.changed_word_stats(word.id)?.map_or(word, |stats| Word { places: stats.places(), ..word }))
    }

    /// Looks up a folded word.
    pub fn word(&self, text: &str) -> Result<Option<Word>> {
        Ok(self.word_entry(text)?.filter(|word| word.places > 0))
    }

    /// Visits the live words that start with `prefix`.
    pub fn for_each_word_from(&self, prefix: &str, visit: impl FnMut(&str, Word) -> Result<()>) -> Result<()> {
        self.for_each_word(prefix, fst::automaton::AlwaysMatch, visit)
    }

    /// Visits the live words that start with `prefix` and that `automaton` accepts: the imported ones in order, and
    /// then the added ones.
    pub fn for_each_word<A: Automaton>(
        &self,
        prefix: &str,
        automaton: A,
        mut visit: impl FnMut(&str, Word) -> Result<()>,
    ) -> Result<()> {
        let mut visit_if_live = |text: &str, word: Word| match self.with_live_count(word)? {
            word if word.places > 0 => visit(text, word),
            _ => Ok(()),
        };
        let dictionary = &self.layout.dictionary;
        let last = self.block_holding(&format!("{prefix}{}", char::MAX))?;
        for number in self.block_holding(prefix)?.unwrap_or(0)..last.map_or(0, |last| last.saturating_add(1)) {
            let block = self.dictionary_block(number)?;
            let mut words = block.search(&automaton).ge(prefix).into_stream();
            while let Some((text, value)) = words.next().filter(|(text, _)| text.starts_with(prefix.as_bytes())) {
                let text =
                    std::str::from_utf8(text).map_err(|_| block.as_fst().as_inner().damaged("a word is not UTF-8"))?;
                visit_if_live(text, Word::unpacked(value, dictionary.count_bits))?;
            }
        }
        self.for_each_added_word(prefix, |text, id| {
            let end = text.bytes().fold(automaton.start(), |state, byte| automaton.accept(&state, byte));
            if automaton.is_match(&end) { visit_if_live(text, Word { id, places: 0 }) } else { Ok(()) }
        })
    }
}
