//! What readers ask of the changes tree. With no changes, each question costs one comparison.

use std::ops::{Bound, RangeBounds};

use roaring::RoaringBitmap;
use smallvec::SmallVec;
use wayside_storage::{Error, Result};

use super::View;
use crate::base::Site;
use crate::changes::{AddedPosting, Key, key_numbers};
use crate::places::{PlaceNo, PlaceRecord, WordId, WordStats};

impl<'a> View<'a> {
    /// Whether any place has been added or removed since the import.
    #[inline]
    pub fn has_changes(&self) -> bool {
        !self.changes.is_empty()
    }

    /// Whether a place that was once stored under this number is still there.
    #[inline]
    pub fn is_live(&self, place: PlaceNo) -> Result<bool> {
        if self.counts.removed == 0 && place < self.imported_places() { Ok(true) } else { self.look_up_live(place) }
    }

    fn look_up_live(&self, place: PlaceNo) -> Result<bool> {
        if place >= self.imported_places() {
            return Ok(self.changes.get(&self.reader, &Key::Place.of(&[place, 0]))?.is_some());
        }
        Ok(self.changes.get(&self.reader, &Key::Removed.of(&[place]))?.is_none())
    }

    /// Drops the removed places from a set of imported and live added ones.
    pub fn keep_live(&self, mut places: RoaringBitmap) -> Result<RoaringBitmap> {
        // A lookup costs about as much as scanning this many tombstones.
        if places.len() * 16 > self.counts.removed.into() {
            return Ok(places - self.removed_places()?);
        }
        for place in places.clone() {
            if !self.is_live(place)? {
                places.remove(place);
            }
        }
        Ok(places)
    }

    pub(crate) fn removed_places(&self) -> Result<RoaringBitmap> {
        self.places_ending::<1>(Key::Removed)
    }

    pub fn added_places(&self) -> Result<RoaringBitmap> {
        self.places_ending::<2>(Key::Site)
    }

    /// The last of the `N` numbers in each key of one kind.
    fn places_ending<const N: usize>(&self, kind: Key) -> Result<RoaringBitmap> {
        let mut places = RoaringBitmap::new();
        self.changes.scan_prefix(&self.reader, &kind.of(&[]), |key, value| {
            places.insert(key_numbers::<N>(key, &value)?[N - 1]);
            Ok(())
        })?;
        Ok(places)
    }

    pub(crate) fn added_place(&self, place: PlaceNo) -> Result<PlaceRecord<'a>> {
        let record = self.changes.get_long(&self.reader, &Key::Place.of(&[place]))?;
        PlaceRecord::decode(record.ok_or_else(|| self.inconsistent("an index lists a place that is not there"))?)
    }

    /// The error for structures that disagree, where no one page is to blame.
    #[cold]
    pub fn inconsistent(&self, cause: &'static str) -> Error {
        Error::damaged(self.file.catalog_pages().start, cause)
    }

    pub(crate) fn find_added_place(&self, id: &str) -> Result<Option<PlaceNo>> {
        self.changed_number(Key::PlaceId, id)
    }

    pub(crate) fn find_added_word(&self, text: &str) -> Result<Option<WordId>> {
        self.changed_number(Key::Word, text)
    }

    fn changed_number(&self, key: Key, text: &str) -> Result<Option<u32>> {
        if !self.has_changes() {
            return Ok(None);
        }
        self.changes.get(&self.reader, &key.of_text(text))?.map(|value| value.cursor().get()).transpose()
    }

    pub(crate) fn for_each_added_word(
        &self,
        prefix: &str,
        mut visit: impl FnMut(&str, WordId) -> Result<()>,
    ) -> Result<()> {
        self.changes.scan_prefix(&self.reader, &Key::Word.of_text(prefix), |rest, mut value| {
            let rest = std::str::from_utf8(rest).map_err(|_| value.damaged("a word is not UTF-8"))?;
            visit(&format!("{prefix}{rest}"), value.get()?)
        })
    }

    /// A word's statistics if a place that has it was ever added or removed since the import.
    pub fn changed_word_stats(&self, word: WordId) -> Result<Option<WordStats>> {
        if !self.has_changes() {
            return Ok(None);
        }
        let stats = self.changes.get_long(&self.reader, &Key::Stats.of(&[word]))?;
        stats.map(|stats| WordStats::decode(&mut stats.cursor())).transpose()
    }

    #[inline]
    pub fn added_places_at(&self, site: Site) -> Result<SmallVec<[PlaceNo; 4]>> {
        if self.counts.added == 0 { Ok(SmallVec::new()) } else { self.look_up_added_at(site) }
    }

    fn look_up_added_at(&self, site: Site) -> Result<SmallVec<[PlaceNo; 4]>> {
        let mut cache = self.added_sites.borrow_mut();
        let added = cache.at(site, |sites| -> Result<_> {
            let mut added = Vec::new();
            self.changes.scan(&self.reader, &Key::Site.of(&[*sites.start()]), |key, value| {
                let Some(key) = key.strip_prefix(&[Key::Site as u8]) else { return Ok(false) };
                let [site, place] = key_numbers(key, &value)?;
                if sites.contains(&site) {
                    added.push((site, place));
                }
                Ok(sites.contains(&site))
            })?;
            Ok(added)
        })?;
        Ok(added.iter().map(|&(_, place)| place).collect())
    }

    /// The added places that have `word` and lie in `sites`, by site and then number.
    pub fn added_postings(&self, word: WordId, sites: impl RangeBounds<Site>) -> Result<Vec<AddedPosting>> {
        let mut postings = Vec::new();
        if self.counts.added == 0 {
            return Ok(postings);
        }
        let first = match sites.start_bound() {
            Bound::Included(&site) => site,
            Bound::Excluded(&site) => site.saturating_add(1),
            Bound::Unbounded => 0,
        };
        let start = Key::Posting.of(&[word, first]);
        self.changes.scan(&self.reader, &start, |key, value| {
            let Some(key) = key.strip_prefix(&start[..5]) else { return Ok(false) };
            let numbers @ [site, _] = key_numbers(key, &value)?;
            if sites.contains(&site) {
                postings.push(AddedPosting::decode(numbers, value)?);
            }
            Ok(sites.contains(&site))
        })?;
        Ok(postings)
    }

    /// One of [`Self::added_postings`], unless the place has been removed again.
    pub(crate) fn added_posting(&self, word: WordId, site: Site, place: PlaceNo) -> Result<Option<AddedPosting>> {
        let value = self.changes.get(&self.reader, &Key::Posting.of(&[word, site, place]))?;
        value.map(|value| AddedPosting::decode([site, place], value.cursor())).transpose()
    }
}
