//! Places between the form that callers see and the form that is stored.

use std::collections::BTreeMap;

use wayside_index::grid::Grid;
use wayside_index::places::{Details, NewPlace};
use wayside_index::{PlaceNo, RoadMap, View};

use super::{Context, Locator, Purpose};
use crate::api::{Coordinate, Error, Found, Location, Place, Result, check_word, limits};

impl Place {
    /// Checks, locates and analyses it.
    pub(crate) fn prepare(&self, roads: &impl Locator) -> Result<NewPlace> {
        if self.id.is_empty() {
            return Err(Error::invalid_input("a place's id is empty"));
        }
        Error::check_limit("the length of a place id in bytes", self.id.len(), limits::ID_BYTES)?;
        let attributes = self.attributes.iter().flat_map(|(key, value)| [key, value]);
        let texts =
            [&self.name, &self.category].into_iter().chain(&self.aliases).chain(&self.keywords).chain(attributes);
        Error::check_limit(
            "the size of a place in bytes",
            texts.map(|text| text.len() + 1).sum(),
            limits::PLACE_BYTES,
        )?;
        let words = self.words();
        for word in words.keys() {
            check_word(word)?;
        }
        let details = Details {
            id: self.id.clone(),
            name: self.name.clone(),
            category: self.category.clone(),
            attributes: self.attributes.clone(),
            ..Details::default()
        };
        place_at(roads, &self.location, words.into_iter().collect(), details)
    }
}

/// Puts a place at `location`. It keeps a coordinate that it is given, and otherwise takes the road's.
pub(crate) fn place_at(
    roads: &impl Locator,
    location: &Location,
    words: Vec<(String, u32)>,
    details: Details,
) -> Result<NewPlace> {
    let (position, gap) = roads.locate(location, Purpose::Place)?;
    let point = match (location, roads.summary().grid) {
        (_, Grid::Abstract) => None,
        (Location::Coordinate(point), grid) => Some(grid.store(point.xy())),
        _ => Some(roads.map().locate(&position)?),
    };
    let details = Details { point, was_snapped: gap.is_some(), gap: gap.map(Details::decimetres), ..details };
    Ok(NewPlace { site: roads.site_of(&position)?, position, words, details })
}

/// A stored place with its words spelled out, in byte order.
pub(crate) fn read_whole(view: &View<'_>, place: PlaceNo) -> Result<NewPlace> {
    let record = view.place(place)?;
    let mut words = Vec::new();
    for (word, count) in record.words()? {
        words.push((view.word_stats(word)?.text, count));
    }
    words.sort_unstable();
    Ok(NewPlace { site: record.site, position: record.position, words, details: record.details()? })
}

impl Found {
    /// Reads a place's details.
    pub(crate) fn read(cx: &Context<'_>, place: PlaceNo, cost: impl Into<u64>) -> Result<Self> {
        let record = cx.view.place(place)?;
        let mut attributes = BTreeMap::new();
        let details = record.details_apart(|name, value| drop(attributes.insert(name.to_owned(), value.to_owned())))?;
        let gap = cx.place_gap(&record.position, &details)?;
        let Details { id, name, category, point, .. } = details;
        Ok(Self {
            id,
            name,
            category,
            cost: cx.real(cost),
            score: None,
            coordinate: point.map(|point| Coordinate::stored(cx.view.summary().grid, point)),
            gap,
            attributes,
            geometry: Vec::new(),
        })
    }
}
