//! Turns a transaction's net effect into edits of the changes tree.

use std::collections::BTreeMap;
use std::collections::btree_map::Entry;

use wayside_storage::{Batch, Encode, Error, Result};

use super::StoredIndexes;
use crate::changes::{AddedPosting, Counts, Key};
use crate::keywords::{filter_tree, kspin};
use crate::places;
use crate::places::{EVERY_PLACE, Impact, NewPlace, PlaceNo, Posting, WordId, WordStats, vector_length};
use crate::view::View;

struct ChangedWord {
    stats: WordStats,
    was_live: bool,
}

struct PendingCommit<'v, 'a> {
    view: &'v View<'a>,
    batch: Batch,
    counts: Counts,
    words: BTreeMap<WordId, ChangedWord>,
    word_ids: BTreeMap<String, WordId>,
    postings: BTreeMap<WordId, Vec<AddedPosting>>,
}

/// Removes live places and adds new ones, whose ids must then be unique. Returns the edits and the commit's state.
pub fn apply_changes(
    view: &View<'_>,
    indexes: &StoredIndexes,
    removals: &[PlaceNo],
    additions: &[&NewPlace],
) -> Result<(Batch, Vec<u8>)> {
    let batch = Batch::new(view.reader.page_size());
    let mut pending = PendingCommit {
        view,
        batch,
        counts: view.counts,
        words: BTreeMap::new(),
        word_ids: BTreeMap::new(),
        postings: BTreeMap::new(),
    };
    for &place in removals {
        pending.remove(place)?;
    }
    for place in additions {
        pending.add(place)?;
    }
    let PendingCommit { mut batch, mut counts, words, postings, .. } = pending;
    let mut upkeep = kspin::Upkeep::new(view, indexes.kspin.as_ref().zip(indexes.landmarks.as_ref()), removals);
    for (word, ChangedWord { stats, was_live }) in words {
        let is_live = stats.places() > 0;
        counts.live_words = counts.live_words.saturating_add_signed(i32::from(is_live) - i32::from(was_live));
        batch.delete_prefix(&view.changes, &view.reader, &Key::Stats.of(&[word]))?;
        if is_live || word < view.imported_words() {
            let mut bytes = Vec::new();
            stats.encode(&mut bytes);
            batch.put_long(&Key::Stats.of(&[word]), &bytes);
        } else {
            batch.delete(Key::Word.of_text(&stats.text));
            filter_tree::remove_word(&mut batch, &stats.text);
            upkeep.forget(&mut batch, word)?;
        }
    }
    for (word, added) in postings {
        upkeep.add(&mut batch, word, &added)?;
    }
    Ok((batch, counts.encode()))
}

fn next_number(counter: &mut u32) -> Result<u32> {
    let exhausted = Error::Limit { what: "the number of changes since the last compaction", limit: u32::MAX.into() };
    *counter = counter.checked_add(1).ok_or(exhausted)?;
    Ok(*counter - 1)
}

impl PendingCommit<'_, '_> {
    fn word(&mut self, word: WordId) -> Result<&mut ChangedWord> {
        Ok(match self.words.entry(word) {
            Entry::Occupied(changed) => changed.into_mut(),
            Entry::Vacant(unchanged) => {
                let stats = self.view.word_stats(word)?;
                unchanged.insert(ChangedWord { was_live: stats.places() > 0, stats })
            }
        })
    }

    fn word_id(&mut self, text: &str) -> Result<WordId> {
        if let Some(&id) = self.word_ids.get(text) {
            return Ok(id);
        }
        let id = match self.view.word_entry(text)? {
            Some(word) => word.id,
            None => {
                let id = next_number(&mut self.counts.next_word)?;
                self.batch.put(Key::Word.of_text(text), id.to_le_bytes().into());
                filter_tree::add_word(&mut self.batch, id, text);
                let stats = WordStats { text: text.to_owned(), ..WordStats::default() };
                self.words.insert(id, ChangedWord { stats, was_live: false });
                id
            }
        };
        self.word_ids.insert(text.to_owned(), id);
        Ok(id)
    }

    fn remove(&mut self, number: PlaceNo) -> Result<()> {
        let place = self.view.place(number)?;
        let is_imported = number < self.view.imported_places();
        for (word, count) in place.words()? {
            self.word(word)?.stats.remove(count);
            if !is_imported {
                self.batch.delete(Key::Posting.of(&[word, place.site, number]));
            }
        }
        self.counts.live_places = self.counts.live_places.saturating_sub(1);
        if is_imported {
            self.counts.removed = self.counts.removed.saturating_add(1);
            self.batch.put(Key::Removed.of(&[number]), Vec::new());
            return Ok(());
        }
        self.counts.added = self.counts.added.saturating_sub(1);
        self.batch.delete(Key::PlaceId.of_text(place.id()?));
        self.batch.delete(Key::Posting.of(&[EVERY_PLACE, place.site, number]));
        self.batch.delete(Key::Site.of(&[place.site, number]));
        self.batch.delete_prefix(&self.view.changes, &self.view.reader, &Key::Place.of(&[number]))
    }

    fn add_posting(&mut self, word: WordId, added: AddedPosting) {
        let mut value = Vec::new();
        added.position.encode(0, &mut value);
        value.put_varint(added.posting.count);
        value.push(added.posting.impact.0);
        self.batch.put(Key::Posting.of(&[word, added.site, added.posting.place]), value);
        self.postings.entry(word).or_default().push(added);
    }

    fn add(&mut self, place: &NewPlace) -> Result<()> {
        let number = next_number(&mut self.counts.next_place)?;
        let NewPlace { site, position, .. } = *place;
        let mut words = Vec::new();
        for (text, count) in &place.words {
            words.push((self.word_id(text)?, *count));
        }
        words.sort_unstable();
        let length = vector_length(&words);
        for &(word, count) in &words {
            let impact = Impact::of(count, length);
            self.word(word)?.stats.add(count, impact);
            self.add_posting(word, AddedPosting { site, position, posting: Posting { place: number, count, impact } });
        }
        self.add_posting(EVERY_PLACE, AddedPosting { site, position, posting: Posting::bare(number) });
        let mut record = Vec::new();
        let mut details = place.details.clone();
        if self.view.layout.has_first_points_layout() {
            details.gap = None;
        }
        places::encode_record(site, &position, &words, &details.encode(), &mut record);
        self.batch.put_long(&Key::Place.of(&[number]), &record);
        self.batch.put(Key::PlaceId.of_text(&place.details.id), number.to_le_bytes().into());
        self.batch.put(Key::Site.of(&[site, number]), Vec::new());
        self.counts.live_places = self.counts.live_places.saturating_add(1);
        self.counts.added = self.counts.added.saturating_add(1);
        Ok(())
    }
}
