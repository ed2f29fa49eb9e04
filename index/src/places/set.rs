//! All the places in memory, as builders see them.

use std::ops::Range;

use rayon::slice::ParallelSliceMut;
use rustc_hash::FxHashSet;
use wayside_storage::SpillVec;

use super::{EVERY_PLACE, Impact, NewPlace, PlaceNo, WordId, vector_length};
use crate::base::{ByteList, Grouped, NumberTable, Position, Site, TextList};

/// Its id, words and details are in its [`PlaceSet`].
#[derive(Clone, Copy)]
pub struct PackedPlace {
    pub site: Site,
    pub position: Position,
    /// Its number in the order of adding.
    added: u32,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Posting {
    pub place: PlaceNo,
    pub count: u32,
    pub impact: Impact,
}

impl Posting {
    /// A place in the list of [`EVERY_PLACE`](super::EVERY_PLACE).
    pub fn bare(place: PlaceNo) -> Self {
        Self { place, count: 1, impact: Impact::default() }
    }
}

pub struct PlaceSet {
    /// By site, then offset, then id. The index is the place's number.
    pub places: SpillVec<PackedPlace>,
    /// In byte order. The index is the word's id.
    pub words: TextList,
    /// For each word, by ascending place.
    pub postings: Grouped<Posting>,
    /// As they are written.
    pub(crate) attribute_names: FxHashSet<String>,
    contents: Contents,
    /// For each site up to the last that has a place, and one more: the places at the sites before it.
    places_before: SpillVec<PlaceNo>,
}

/// The parts of places whose sizes vary, in the order of adding.
#[derive(Default)]
struct Contents {
    ids: TextList,
    words: Grouped<(WordId, u32)>,
    details: ByteList,
}

impl PlaceSet {
    pub fn at(&self, site: Site) -> Range<PlaceNo> {
        match self.places_before.get(site as usize..) {
            Some(&[first, end, ..]) if first < end => first..end,
            _ => 0..0,
        }
    }

    pub fn id_of(&self, place: &PackedPlace) -> &str {
        &self.contents.ids[place.added as usize]
    }

    /// Ascending, each with how often it occurs.
    pub fn words_of(&self, place: &PackedPlace) -> &[(WordId, u32)] {
        self.contents.words.of(place.added)
    }

    /// As [`Details`](super::Details) encodes them.
    pub(crate) fn details_of(&self, place: &PackedPlace) -> &[u8] {
        &self.contents.details[place.added as usize]
    }

    /// One word's postings, or a bare one for each place.
    pub(crate) fn postings_of(&self, word: WordId) -> impl ExactSizeIterator<Item = Posting> + Clone {
        let stored = (word != EVERY_PLACE).then(|| self.postings.of(word));
        let count = stored.map_or(self.places.len(), <[Posting]>::len);
        (0..count).map(move |at| stored.map_or(Posting::bare(at as PlaceNo), |postings| postings[at]))
    }

    pub(crate) fn word_ids(&self) -> Range<WordId> {
        0..self.words.len() as WordId
    }

    /// Gives its words the ids that they have among `all`, which must hold them.
    pub(crate) fn number_words_as_in(&mut self, all: &TextList) {
        let new_id: SpillVec<WordId> =
            self.words.iter().map(|word| all.find(word).expect("it holds them") as WordId).collect();
        self.contents.renumber_words(&new_id);
        self.postings = self.contents.postings(&self.places, all.len());
        self.words = all.clone();
    }
}

impl Contents {
    fn renumber_words(&mut self, new_id: &[WordId]) {
        for place in 0..self.words.groups() as u32 {
            let range = self.words.range(place);
            let words = &mut self.words.items[range];
            for (word, _) in words.iter_mut() {
                *word = new_id[*word as usize];
            }
            words.sort_unstable();
        }
    }

    fn postings(&self, places: &[PackedPlace], word_count: usize) -> Grouped<Posting> {
        let postings = (0..).zip(places).flat_map(|(place, packed)| {
            let words = self.words.of(packed.added);
            let length = vector_length(words);
            words.iter().map(move |&(word, count)| (word, Posting { place, count, impact: Impact::of(count, length) }))
        });
        Grouped::new(word_count, postings)
    }

    /// A copy in the order of `places`, which then refer to it. Builders can read that from front to back.
    fn reorder(self, places: &mut [PackedPlace]) -> Self {
        let mut ordered =
            Self { words: Grouped::with_capacity(places.len(), self.words.items.len()), ..Self::default() };
        // A pass for each part, so that only one is being read at random.
        for place in places.iter() {
            ordered.ids.push(&self.ids[place.added as usize]);
        }
        for place in places.iter() {
            ordered.details.push(&self.details[place.added as usize]);
        }
        for (number, place) in (0..).zip(places) {
            ordered.words.items.extend_from_slice(self.words.of(place.added));
            ordered.words.end_group();
            place.added = number;
        }
        ordered
    }
}

#[derive(Default)]
pub struct PlaceSetBuilder {
    places: SpillVec<PackedPlace>,
    contents: Contents,
    by_id: NumberTable,
    /// Numbered as first seen.
    words: TextList,
    by_text: NumberTable,
    attribute_names: FxHashSet<String>,
}

impl PlaceSetBuilder {
    pub fn add(&mut self, place: NewPlace) {
        let added = self.places.len() as u32;
        for (word, count) in &place.words {
            let word = self.intern(word);
            self.contents.words.items.push((word, *count));
        }
        self.contents.words.end_group();
        self.contents.ids.push(&place.details.id);
        self.contents.details.push(&place.details.encode());
        self.by_id.insert(place.details.id.as_str(), added);
        self.attribute_names.extend(place.details.attributes.into_iter().map(|(name, _)| name));
        self.places.push(PackedPlace { site: place.site, position: place.position, added });
    }

    fn intern(&mut self, word: &str) -> WordId {
        self.by_text.find(word, |id| self.words.bytes(id as usize) == word.as_bytes()).unwrap_or_else(|| {
            let id = self.words.len() as WordId;
            self.words.push(word);
            self.by_text.insert(word, id);
            id
        })
    }

    /// Where the place with this id lies, if there is one.
    pub fn position_of(&self, id: &str) -> Option<Position> {
        let added = self.by_id.find(id, |added| self.contents.ids.bytes(added as usize) == id.as_bytes())?;
        Some(self.places[added as usize].position)
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// Pairs of a place and one of its words.
    pub fn postings(&self) -> usize {
        self.contents.words.items.len()
    }

    pub fn finish(self) -> PlaceSet {
        let Self { mut places, mut contents, by_id, words, by_text, attribute_names } = self;
        drop((by_id, by_text));
        let (words, final_id) = sorted(words);
        contents.renumber_words(&final_id);
        let id = |place: &PackedPlace| contents.ids.bytes(place.added as usize);
        places.par_sort_unstable_by(|a, b| {
            (a.site, a.position).cmp(&(b.site, b.position)).then_with(|| id(a).cmp(id(b)))
        });
        let contents = contents.reorder(&mut places);

        let mut places_before = SpillVec::with_capacity(places.last().map_or(0, |last| last.site as usize + 2));
        for (number, place) in (0..).zip(&places) {
            places_before.resize(place.site as usize + 1, number);
        }
        places_before.push(places.len() as PlaceNo);
        let postings = contents.postings(&places, words.len());
        PlaceSet { places, words, postings, attribute_names, contents, places_before }
    }
}

/// The words in byte order, and the new number of each.
fn sorted(words: TextList) -> (TextList, SpillVec<WordId>) {
    let mut order: SpillVec<WordId> = (0..words.len() as WordId).collect();
    order.par_sort_unstable_by_key(|&word| words.bytes(word as usize));
    let mut in_order = TextList::default();
    let mut new_id = SpillVec::filled(0, order.len());
    for (id, &old) in (0..).zip(&order) {
        in_order.push(&words[old as usize]);
        new_id[old as usize] = id;
    }
    (in_order, new_id)
}
