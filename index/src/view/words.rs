//! The words, their statistics and their places.

use fst::Automaton;
use roaring::RoaringBitmap;
use wayside_storage::Result;

use super::View;
use crate::places::{EVERY_PLACE, PlaceNo, PostingBlock, Word, WordId, WordStats};

impl View<'_> {
    /// A folded word's entry, whose count may have fallen to 0.
    pub(crate) fn word_entry(&self, text: &str) -> Result<Option<Word>> {
        let known = match self.layout.dictionary.find(&self.reader, text)? {
            None => self.find_added_word(text)?.map(|id| Word { id, places: 0 }),
            imported => imported,
        };
        known.map(|word| self.with_live_count(word)).transpose()
    }

    /// The word with its present number of places.
    pub(crate) fn with_live_count(&self, word: Word) -> Result<Word> {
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
        self.layout.dictionary.for_each(&self.reader, prefix, &automaton, &mut visit_if_live)?;
        self.for_each_added_word(prefix, |text, id| {
            let end = text.bytes().fold(automaton.start(), |state, byte| automaton.accept(&state, byte));
            if automaton.is_match(&end) { visit_if_live(text, Word { id, places: 0 }) } else { Ok(()) }
        })
    }

    /// The number of words in the dictionary. Added words are numbered from here.
    pub fn imported_words(&self) -> WordId {
        self.layout.postings.len()
    }

    pub fn word_stats(&self, word: WordId) -> Result<WordStats> {
        match self.changed_word_stats(word)? {
            Some(stats) => Ok(stats),
            None => self.layout.postings.stats(&self.reader, word),
        }
    }

    pub fn postings(&self, word: WordId) -> Result<Postings> {
        let mut postings = Postings { loaded: RoaringBitmap::new(), unread: Vec::new() };
        if word < self.imported_words() {
            (postings.loaded, postings.unread) = self.layout.postings.list(&self.reader, word)?;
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

/// One word's list, whose blocks are read as they are needed.
pub struct Postings {
    /// The added places, and the imported ones of the blocks read so far.
    loaded: RoaringBitmap,
    /// Ascending.
    unread: Vec<PostingBlock>,
}

impl Postings {
    /// Whether a live place has the word.
    pub fn contains(&mut self, view: &View<'_>, place: PlaceNo) -> Result<bool> {
        if let Ok(at) = self.unread.binary_search_by_key(&(place >> 16), |block| block.number) {
            self.loaded |= view.layout.postings.read_block(&view.reader, self.unread.remove(at))?;
        }
        Ok(self.loaded.contains(place))
    }

    /// All its places, with imported ones that have since been removed. See [`View::is_live`].
    fn into_bitmap(mut self, view: &View<'_>) -> Result<RoaringBitmap> {
        for block in self.unread {
            self.loaded |= view.layout.postings.read_block(&view.reader, block)?;
        }
        Ok(self.loaded)
    }
}
