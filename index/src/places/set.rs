//! All the places in memory, as builders see them.

use std::borrow::Cow;
use std::ops::Range;

use rayon::slice::ParallelSliceMut;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{EVERY_PLACE, Impact, NewPlace, PlaceNo, WordId, vector_length};
use crate::base::{Grouped, Position, Site};

pub struct PackedPlace {
    pub site: Site,
    pub position: Position,
    pub id: Box<str>,
    /// Ascending, each with how often it occurs.
    pub words: Box<[(WordId, u32)]>,
    pub(crate) details: Box<[u8]>,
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
    pub places: Vec<PackedPlace>,
    /// In byte order. The index is the word's id.
    pub words: Vec<String>,
    /// For each word, by ascending place.
    pub postings: Grouped<Posting>,
    /// As they are written.
    pub(crate) attribute_names: FxHashSet<String>,
    by_site: FxHashMap<Site, Range<PlaceNo>>,
}

impl PlaceSet {
    pub fn at(&self, site: Site) -> Range<PlaceNo> {
        self.by_site.get(&site).cloned().unwrap_or(0..0)
    }

    /// One word's postings, or a bare one for each place.
    pub(crate) fn postings_of(&self, word: WordId) -> Cow<'_, [Posting]> {
        match word {
            EVERY_PLACE => (0..self.places.len() as PlaceNo).map(Posting::bare).collect(),
            _ => self.postings.of(word).into(),
        }
    }

    pub(crate) fn word_ids(&self) -> Range<WordId> {
        0..self.words.len() as WordId
    }
}

#[derive(Default)]
pub struct PlaceSetBuilder {
    places: Vec<PackedPlace>,
    /// Numbered as first seen.
    words: FxHashMap<String, WordId>,
    attribute_names: FxHashSet<String>,
    postings: usize,
}

impl PlaceSetBuilder {
    pub fn add(&mut self, place: NewPlace) {
        let mut intern = |word: String| {
            let next = self.words.len() as WordId;
            *self.words.entry(word).or_insert(next)
        };
        self.postings += place.words.len();
        let words = place.words.into_iter().map(|(word, count)| (intern(word), count)).collect();
        let details = place.details.encode().into();
        self.attribute_names.extend(place.details.attributes.into_iter().map(|(name, _)| name));
        self.places.push(PackedPlace {
            site: place.site,
            position: place.position,
            id: place.details.id.into(),
            words,
            details,
        });
    }

    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn is_empty(&self) -> bool {
        self.places.is_empty()
    }

    /// Pairs of a place and one of its words.
    pub fn postings(&self) -> usize {
        self.postings
    }

    pub fn finish(self) -> PlaceSet {
        let Self { mut places, words, attribute_names, .. } = self;
        let mut words: Vec<(String, WordId)> = words.into_iter().collect();
        words.par_sort_unstable();
        let mut final_id = vec![0; words.len()];
        for (id, &(_, first_seen)) in (0..).zip(&words) {
            final_id[first_seen as usize] = id;
        }
        places.par_sort_unstable_by(|a, b| (a.site, a.position, &a.id).cmp(&(b.site, b.position, &b.id)));

        let mut by_site: FxHashMap<Site, Range<PlaceNo>> = FxHashMap::default();
        for (number, place) in (0..).zip(&mut places) {
            for (word, _) in &mut place.words {
                *word = final_id[*word as usize];
            }
            place.words.sort_unstable();
            by_site.entry(place.site).or_insert(number..number).end += 1;
        }
        let postings = (0..).zip(&places).flat_map(|(place, stored)| {
            let length = vector_length(&stored.words);
            stored
                .words
                .iter()
                .map(move |&(word, count)| (word, Posting { place, count, impact: Impact::of(count, length) }))
        });
        let postings = Grouped::new(words.len(), postings);
        PlaceSet {
            places,
            words: words.into_iter().map(|(word, _)| word).collect(),
            postings,
            attribute_names,
            by_site,
        }
    }
}
