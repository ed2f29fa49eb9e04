//! The invariants of the points file, the dictionary and the posting lists, with all changes merged in.

use roaring::RoaringBitmap;
use rustc_hash::FxHashMap;
use wayside_storage::Result;

use super::{Impact, PlaceRecord, WordId, WordStats, vector_length};
use crate::check::ensure;
use crate::network::RoadNetwork;
use crate::{Structure, View};

impl PlaceRecord<'_> {
    pub(crate) fn lies_on(&self, network: &RoadNetwork) -> bool {
        network.vertices().contains(&self.position.anchor())
            && self.position.inside().is_none_or(|(edge, _)| network.edges.of(edge.tail).contains(&edge))
            && network.site_of(&self.position) == self.site
    }
}

impl View<'_> {
    pub(crate) fn check_points(&self, network: &RoadNetwork) -> Result<()> {
        self.layout.points.ids.check(&self.reader)?;
        let mut ranges: FxHashMap<_, std::ops::Range<u32>> = FxHashMap::default();
        let mut last = None;
        for number in 0..self.imported_places() {
            let place = self.place(number)?;
            let own = Some((place.site, place.position));
            ensure(place.lies_on(network) && last <= own, place.page(), "a place is off the roads or out of order")?;
            ranges.entry(place.site).or_insert(number..number).end += 1;
            last = own;
        }
        for vertex in network.vertices() {
            let junction = self.junction(vertex)?;
            let check_link = |site, listed: std::ops::Range<u32>| {
                ensure(
                    ranges.get(&site).cloned().unwrap_or(0..0) == listed,
                    junction.page(),
                    "it lists the wrong places",
                )
            };
            check_link(junction.site, junction.places.clone())?;
            junction.for_each_link(|link| check_link(link.edge.site, link.places))?;
        }
        self.all_places()?.into_iter().try_for_each(|number| {
            let place = self.place(number)?;
            let is_found = self.find_place(&place.details()?.id)? == Some(number);
            ensure(
                is_found && place.lies_on(network),
                place.page(),
                "a place is not found by its id, or is off the roads",
            )
        })
    }

    pub(crate) fn check_words(&self) -> Result<()> {
        let mut expected: FxHashMap<WordId, (WordStats, RoaringBitmap)> = FxHashMap::default();
        for number in self.all_places()? {
            let place = self.place(number)?;
            let words = place.words()?;
            ensure(words.is_sorted_by(|a, b| a.0 < b.0), place.page(), "a place has a word twice")?;
            let length = vector_length(&words);
            for (word, count) in words {
                let (stats, places) = expected.entry(word).or_default();
                stats.add(count, Impact::of(count, length));
                places.insert(number);
            }
        }
        let (page, dictionary) = (self.first_page(Structure::Postings), self.first_page(Structure::Dictionary));
        ensure(expected.len() == self.counts.live_words as usize, page, "the count of words is wrong")?;
        self.for_each_word_from("", |text, word| {
            let (stored, own) = (self.word_stats(word.id)?, expected.remove(&word.id).unwrap_or_default());
            let is_listed =
                stored.text == text && u64::from(word.places) == own.1.len() && self.word(text)? == Some(word);
            ensure(is_listed, dictionary, "a word's entry is not that of its places")?;
            let agrees = stored.histogram == own.0.histogram && stored.max_impact >= own.0.max_impact;
            ensure(agrees && self.places_with(word.id)? == own.1, page, "a word's list is not that of its places")
        })?;
        ensure(expected.is_empty(), dictionary, "a place has a word that the dictionary lacks")
    }
}
