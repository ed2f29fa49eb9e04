//! Each word's statistics and its places.
//!
//! A word's entry holds its [`WordStats`] and then its list in blocks, one for each 65,536 place numbers. A short
//! block lies in the entry as differences; a long one is a Roaring bitmap in the extent.

use std::collections::BTreeMap;

use roaring::RoaringBitmap;
use wayside_storage::{Cursor, Encode, Extent, FileWriter, Parts, Result, Table};

use super::{EVERY_PLACE, Impact, PlaceNo, PlaceSet, Posting, WordId};
use crate::{Structure, View};

/// Lists of at most this many places stay in the entry.
const SHORT: usize = 128;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct WordStats {
    pub text: String,
    /// For each number of times that it occurs in a place, how many places those are.
    pub histogram: BTreeMap<u32, u32>,
    /// No place's impact is greater.
    pub max_impact: Impact,
}

impl WordStats {
    pub fn places(&self) -> u32 {
        self.histogram.values().fold(0, |sum, &places| sum.saturating_add(places))
    }

    /// The most times that it occurs in one place.
    pub fn max_count(&self) -> u32 {
        self.histogram.keys().next_back().copied().unwrap_or(0)
    }

    pub(crate) fn add(&mut self, count: u32, impact: Impact) {
        self.histogram.entry(count).and_modify(|places| *places = places.saturating_add(1)).or_insert(1);
        self.max_impact = self.max_impact.max(impact);
    }

    pub(crate) fn remove(&mut self, count: u32) {
        self.histogram.entry(count).and_modify(|places| *places = places.saturating_sub(1));
        self.histogram.retain(|_, places| *places > 0);
    }

    pub(crate) fn encode(&self, out: &mut Vec<u8>) {
        out.put_bytes(self.text.as_bytes());
        out.push(self.max_impact.0);
        out.put_len(self.histogram.len());
        for (&count, &places) in &self.histogram {
            out.put_varint(count);
            out.put_varint(places);
        }
    }

    pub(crate) fn decode(cursor: &mut Cursor<'_>) -> Result<Self> {
        let (text, max_impact) = (cursor.text()?.to_owned(), Impact(cursor.get()?));
        if text.len() > crate::MAX_WORD_BYTES {
            return Err(cursor.damaged("a word is too long"));
        }
        let histogram =
            (0..cursor.count()?).map(|_| Ok((cursor.varint32()?, cursor.varint32()?))).collect::<Result<_>>()?;
        Ok(Self { text, histogram, max_impact })
    }
}

pub(crate) struct PostingLists {
    bitmaps: Extent,
    entries: Table,
}

impl PostingLists {
    pub fn write(file: &mut FileWriter<'_>, set: &PlaceSet) -> Result<()> {
        Structure::Postings.write(file, |out| {
            let mut entries = Vec::with_capacity(set.words.len());
            out.extent(|bitmaps| {
                for (text, postings) in set.words.iter().zip(set.word_ids().map(|word| set.postings.of(word))) {
                    let (mut stats, mut entry) = (WordStats { text: text.clone(), ..WordStats::default() }, Vec::new());
                    postings.iter().for_each(|posting| stats.add(posting.count, posting.impact));
                    stats.encode(&mut entry);
                    if postings.len() <= SHORT {
                        encode_short(postings, &mut entry);
                    } else {
                        for block in postings.chunk_by(|a, b| a.place >> 16 == b.place >> 16) {
                            let mut bitmap: RoaringBitmap = block.iter().map(|posting| posting.place).collect();
                            let mut bytes = Vec::new();
                            bitmap.optimize();
                            bitmap.serialize_into(&mut bytes)?;
                            entry.put_varint(block[0].place >> 16);
                            entry.put_varint(bitmaps.push(&bytes)?);
                            entry.put_len(bytes.len());
                        }
                    }
                    entries.push(entry);
                }
                Ok(())
            })?;
            out.table(|table| entries.iter().try_for_each(|entry| table.push(entry).map(drop)))
        })
    }

    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { bitmaps: parts.extent()?, entries: parts.table()? })
    }

    pub fn len(&self) -> u32 {
        self.entries.len()
    }
}

fn encode_short(postings: &[Posting], out: &mut Vec<u8>) {
    let mut last = 0;
    for posting in postings {
        out.put_varint(posting.place - last);
        last = posting.place;
    }
}

/// One word's list, whose blocks are read as they are needed.
pub struct Postings {
    /// The added places, and the imported ones of the blocks read so far.
    loaded: RoaringBitmap,
    /// (block, offset, length), ascending.
    unread: Vec<(u32, u64, usize)>,
}

impl Postings {
    /// Whether a live place has the word.
    pub fn contains(&mut self, view: &View<'_>, place: PlaceNo) -> Result<bool> {
        if let Ok(at) = self.unread.binary_search_by_key(&(place >> 16), |&(block, ..)| block) {
            let (_, offset, len) = self.unread.remove(at);
            self.load(view, offset, len)?;
        }
        Ok(self.loaded.contains(place))
    }

    /// All its places, with imported ones that have since been removed. See [`View::is_live`].
    pub(crate) fn into_bitmap(mut self, view: &View<'_>) -> Result<RoaringBitmap> {
        std::mem::take(&mut self.unread).into_iter().try_for_each(|(_, offset, len)| self.load(view, offset, len))?;
        Ok(self.loaded)
    }

    fn load(&mut self, view: &View<'_>, offset: u64, len: usize) -> Result<()> {
        let bytes = view.layout.postings.bitmaps.read(&view.reader, offset, len)?;
        self.loaded |=
            RoaringBitmap::deserialize_from(&*bytes).map_err(|_| bytes.damaged("a posting list is malformed"))?;
        Ok(())
    }
}

impl View<'_> {
    /// The number of words in the dictionary. Added words are numbered from here.
    pub fn imported_words(&self) -> WordId {
        self.layout.postings.len()
    }

    pub fn word_stats(&self, word: WordId) -> Result<WordStats> {
        match self.changed_word_stats(word)? {
            Some(stats) => Ok(stats),
            None => WordStats::decode(&mut self.layout.postings.entries.get(&self.reader, word)?.cursor()),
        }
    }

    pub fn postings(&self, word: WordId) -> Result<Postings> {
        let mut postings = Postings { loaded: RoaringBitmap::new(), unread: Vec::new() };
        if word < self.imported_words() {
            let entry = self.layout.postings.entries.get(&self.reader, word)?;
            let mut cursor = entry.cursor();
            let (is_short, mut place) = (WordStats::decode(&mut cursor)?.places() as usize <= SHORT, 0_u32);
            while !cursor.is_empty() {
                if is_short {
                    place = place.saturating_add(cursor.varint32()?);
                    postings.loaded.insert(place);
                } else {
                    postings.unread.push((cursor.varint32()?, cursor.varint()?, cursor.varint32()? as usize));
                }
            }
        }
        postings.loaded.extend(self.added_postings(word, ..)?.iter().map(|added| added.posting.place));
        Ok(postings)
    }

    /// The live places that have the word.
    pub fn places_with(&self, word: WordId) -> Result<RoaringBitmap> {
        if word == EVERY_PLACE {
            return self.all_places();
        }
        self.keep_live(self.postings(word)?.into_bitmap(self)?)
    }
}
