//! The dictionary: `fst` maps from words to their ids and counts, each filling one leaf of a B+-tree that
//! is keyed by their first words.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use fst::{Automaton, IntoStreamer, Streamer};
use wayside_storage::{Cursor, FileWriter, Parts, Reader, Result, Tree};

use super::{PlaceSet, WordId};
use crate::base::Structure;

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
    blocks: Tree,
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
        let room = Tree::longest_value(file.page_size()) - size_of::<u32>();
        let mut blocks = Vec::new();
        let mut first = 0;
        // A block's size is known only once it is built, so each try corrects this guess at the words that fit.
        let mut count = room / 8;
        while first < set.words.len() {
            count = count.clamp(1, set.words.len() - first);
            let bytes = block(first..first + count);
            if bytes.len() <= room || count == 1 {
                blocks.push((&set.words[first], [&(blocks.len() as u32).to_le_bytes(), &bytes[..]].concat()));
                first += count;
            }
            count = count * room / bytes.len() * 31 / 32;
        }
        Structure::Dictionary.write(file, |out| {
            out.description.push(count_bits);
            out.tree(blocks)
        })
    }

    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        let verified = (0..parts.page_count()).map(|_| AtomicBool::new(false)).collect();
        Ok(Self { count_bits: parts.cursor.get::<u8>()?.min(32), blocks: parts.tree()?, verified })
    }

    /// The word as it was imported, even if no live place has it.
    pub fn find(&self, reader: &Reader<'_>, text: &str) -> Result<Option<Word>> {
        let Some((_, value)) = self.blocks.floor(reader, text.as_bytes())? else { return Ok(None) };
        Ok(self.block(value.cursor())?.get(text).map(|value| Word::unpacked(value, self.count_bits)))
    }

    /// Visits in order the imported words that start with `prefix` and that `automaton` accepts.
    pub fn for_each(
        &self,
        reader: &Reader<'_>,
        prefix: &str,
        automaton: impl Automaton,
        mut visit: impl FnMut(&str, Word) -> Result<()>,
    ) -> Result<()> {
        let first = self.blocks.floor(reader, prefix.as_bytes())?;
        self.blocks.scan(reader, first.as_ref().map_or(&[], |(word, _)| word), |first_word, value| {
            if first_word > prefix.as_bytes() && !first_word.starts_with(prefix.as_bytes()) {
                return Ok(false);
            }
            let block = self.block(value)?;
            let mut words = block.search(&automaton).ge(prefix).into_stream();
            while let Some((text, packed)) = words.next().filter(|(text, _)| text.starts_with(prefix.as_bytes())) {
                let text = std::str::from_utf8(text).map_err(|_| value.damaged("a word is not UTF-8"))?;
                visit(text, Word::unpacked(packed, self.count_bits))?;
            }
            Ok(true)
        })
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
