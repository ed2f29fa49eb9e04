//! The imported places in memory, as these indexes are built from them and checked against them.

use wayside_storage::{Error, Result};

use super::ListEntry;
use crate::base::{Grouped, Position, Site};
use crate::places::{EVERY_PLACE, PlaceNo, PlaceSet, WordId};
use crate::view::View;

pub(super) struct ImportedPlaces {
    /// One for each place.
    pub entries: Vec<ListEntry>,
    pub by_word: Grouped<PlaceNo>,
}

fn entry(site: Site, place: PlaceNo, position: &Position) -> ListEntry {
    ListEntry { site, place, at: position.inside().map_or(0, |(_, at)| at) }
}

impl ImportedPlaces {
    pub fn of(set: &PlaceSet) -> Self {
        let items = set.postings.items.iter().map(|posting| posting.place).collect();
        Self {
            entries: (0..).zip(&set.places).map(|(number, place)| entry(place.site, number, &place.position)).collect(),
            by_word: Grouped { first: set.postings.first.clone(), items },
        }
    }

    /// From the points file, with the places that have since been removed.
    pub fn read(view: &View<'_>) -> Result<Self> {
        let mut entries = Vec::new();
        let mut postings = Vec::new();
        for place in 0..view.imported_places() {
            let record = view.place(place)?;
            let words = record.words()?;
            if words.iter().any(|&(word, _)| word >= view.imported_words()) {
                return Err(Error::damaged(record.page(), "a place has a word that is not in the dictionary"));
            }
            entries.push(entry(record.site, place, &record.position));
            postings.extend(words.iter().map(|&(word, _)| (word, place)));
        }
        Ok(Self { entries, by_word: Grouped::new(view.imported_words() as usize, postings.iter().copied()) })
    }

    /// Every word, and then [`EVERY_PLACE`].
    pub fn words(&self) -> Vec<WordId> {
        (0..self.by_word.groups() as WordId).chain([EVERY_PLACE]).collect()
    }

    pub fn list(&self, word: WordId) -> Vec<ListEntry> {
        match word {
            EVERY_PLACE => self.entries.clone(),
            _ => self.by_word.of(word).iter().map(|&place| self.entries[place as usize]).collect(),
        }
    }

    /// The places that have both words.
    pub fn common(&self, a: WordId, b: WordId) -> Vec<ListEntry> {
        let mut others = self.by_word.of(b).iter().peekable();
        let mut has_b = |place: &PlaceNo| {
            while others.next_if(|&other| other < place).is_some() {}
            others.peek() == Some(&place)
        };
        self.by_word.of(a).iter().filter(|place| has_b(place)).map(|&place| self.entries[place as usize]).collect()
    }
}
