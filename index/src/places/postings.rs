//! Each word's statistics and its places.
//!
//! A word's entry holds its [`WordStats`] and then its list in blocks, one for each 65,536 place numbers. A short
//! block lies in the entry as differences; a long one is a Roaring bitmap in the extent. Since version 2 a small
//! table of entries is listed in the catalog.

use std::collections::BTreeMap;

use roaring::RoaringBitmap;
use wayside_storage::{Cursor, Encode, Extent, FileWriter, Parts, Reader, Result, Table};

use super::{Impact, PlaceSet, Posting, WordId};
use crate::base::{ByteList, Structure};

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
        let text = cursor.text()?.to_owned();
        let max_impact = Impact(cursor.get()?);
        if text.len() > crate::base::MAX_WORD_BYTES {
            return Err(cursor.damaged("a word is too long"));
        }
        let histogram =
            (0..cursor.count()?).map(|_| Ok((cursor.varint32()?, cursor.varint32()?))).collect::<Result<_>>()?;
        Ok(Self { text, histogram, max_impact })
    }
}

/// Where one bitmap of a long list lies.
pub(crate) struct PostingBlock {
    /// The top 16 bits of its places' numbers.
    pub number: u32,
    offset: u64,
    len: u32,
}

pub(crate) struct PostingLists {
    bitmaps: Extent,
    entries: Table,
}

impl PostingLists {
    pub fn write(file: &mut FileWriter<'_>, set: &PlaceSet) -> Result<()> {
        Structure::Postings.write(file, |out| {
            let mut entries = ByteList::default();
            out.extent(|bitmaps| {
                for (text, postings) in set.words.iter().zip(set.word_ids().map(|word| set.postings.of(word))) {
                    let mut stats = WordStats { text: text.to_owned(), ..WordStats::default() };
                    let mut entry = Vec::new();
                    for posting in postings {
                        stats.add(posting.count, posting.impact);
                    }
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
                    entries.push(&entry);
                }
                Ok(())
            })?;
            out.listed_table(|table| {
                for entry in entries.iter() {
                    table.push(entry)?;
                }
                Ok(())
            })
        })
    }

    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { bitmaps: parts.extent()?, entries: parts.table()? })
    }

    pub fn len(&self) -> u32 {
        self.entries.len()
    }

    pub fn stats(&self, reader: &Reader<'_>, word: WordId) -> Result<WordStats> {
        WordStats::decode(&mut self.entries.get(reader, word)?.cursor())
    }

    /// A short list's places, or a long list's blocks.
    pub fn list(&self, reader: &Reader<'_>, word: WordId) -> Result<(RoaringBitmap, Vec<PostingBlock>)> {
        let entry = self.entries.get(reader, word)?;
        let mut cursor = entry.cursor();
        let is_short = WordStats::decode(&mut cursor)?.places() as usize <= SHORT;
        let mut places = RoaringBitmap::new();
        let mut blocks = Vec::new();
        let mut place = 0_u32;
        while !cursor.is_empty() {
            if is_short {
                place = place.saturating_add(cursor.varint32()?);
                places.insert(place);
            } else {
                blocks.push(PostingBlock {
                    number: cursor.varint32()?,
                    offset: cursor.varint()?,
                    len: cursor.varint32()?,
                });
            }
        }
        Ok((places, blocks))
    }

    pub fn read_block(&self, reader: &Reader<'_>, block: PostingBlock) -> Result<RoaringBitmap> {
        let bytes = self.bitmaps.read(reader, block.offset, block.len as usize)?;
        RoaringBitmap::deserialize_from(&*bytes).map_err(|_| bytes.damaged("a posting list is malformed"))
    }
}

fn encode_short(postings: &[Posting], out: &mut Vec<u8>) {
    let mut last = 0;
    for posting in postings {
        out.put_varint(posting.place - last);
        last = posting.place;
    }
}
