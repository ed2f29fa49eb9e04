//! What changed since the import, in one copy-on-write B+-tree that every structure merges with on reading.
//!
//! A changed place is a removal and an addition under a new number, so no stored entry is ever stale but for being
//! removed. Numbers in keys are big-endian, so that they sort.

mod site_cache;

pub use site_cache::SiteCache;
use wayside_storage::{Cursor, Encode, Result};

use crate::base::{Position, Site};
use crate::places::{Impact, PlaceNo, Posting, WordId};

/// The first byte of a key, and what follows it.
#[derive(Clone, Copy)]
#[repr(u8)]
pub(crate) enum Key {
    /// place: an imported place's tombstone.
    Removed = 0,
    /// place, chunk: an added place's record.
    Place = 1,
    /// id text: an added place's number.
    PlaceId = 2,
    /// site, place: an added place lies there.
    Site = 3,
    /// text: an added word's id.
    Word = 4,
    /// word, chunk: its statistics, once they have changed.
    Stats = 5,
    /// word, site, place: an added place's position, count and impact.
    Posting = 6,
    /// word: the state of its K-SPIN index.
    KspinState = 7,
    /// word, cell, place: an added place that affects a Voronoi cell.
    Affected = 8,
    /// word, chunk: a rebuilt K-SPIN index.
    KspinRebuilt = 9,
    /// length in characters (u8), text: an added word's id, for the FilterTree.
    Spelling = 10,
}

impl Key {
    pub fn of(self, numbers: &[u32]) -> Vec<u8> {
        std::iter::once(self as u8).chain(numbers.iter().flat_map(|number| number.to_be_bytes())).collect()
    }

    pub fn of_text(self, text: &str) -> Vec<u8> {
        [&[self as u8], text.as_bytes()].concat()
    }
}

/// The numbers that make up `key`, the rest of a key whose value is `value`.
pub(crate) fn key_numbers<const N: usize>(key: &[u8], value: &Cursor<'_>) -> Result<[u32; N]> {
    let numbers: [[u8; 4]; N] =
        key.as_chunks().0.try_into().map_err(|_| value.damaged("a change has a malformed key"))?;
    Ok(numbers.map(u32::from_be_bytes))
}

/// The totals that each commit carries.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Counts {
    pub live_places: u32,
    pub live_words: u32,
    /// Imported places with a tombstone.
    pub removed: u32,
    /// Live added places.
    pub added: u32,
    pub next_place: PlaceNo,
    pub next_word: WordId,
}

impl Counts {
    pub(crate) fn fresh(places: u32, words: u32) -> Self {
        Self { live_places: places, live_words: words, removed: 0, added: 0, next_place: places, next_word: words }
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut out = Vec::new();
        out.put([self.live_places, self.live_words, self.removed, self.added, self.next_place, self.next_word]);
        out
    }

    pub(crate) fn decode(mut cursor: Cursor<'_>) -> Result<Self> {
        let [live_places, live_words, removed, added, next_place, next_word]: [u32; 6] = cursor.get()?;
        Ok(Self { live_places, live_words, removed, added, next_place, next_word })
    }
}

/// An added place in one word's list.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AddedPosting {
    pub site: Site,
    pub position: Position,
    pub posting: Posting,
}

impl AddedPosting {
    pub(crate) fn decode([site, place]: [u32; 2], mut value: Cursor<'_>) -> Result<Self> {
        let position = Position::decode(site, 0, &mut value)?;
        Ok(Self { site, position, posting: Posting { place, count: value.varint32()?, impact: Impact(value.get()?) } })
    }
}
