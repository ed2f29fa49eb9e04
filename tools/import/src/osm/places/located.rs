//! Places that wait for the builder.

use wayside::{Coordinate, Place};
use wayside_storage::SpillVec;

use super::draft::unpack;
use crate::Result;
use crate::spilled::{Lists, Span};

/// A place, and other points at which it could be reached.
pub(crate) struct OsmPlace {
    pub place: Place,
    pub outline: Vec<Coordinate>,
}

#[derive(Default)]
pub(crate) struct OsmPlaces {
    pub(super) places: SpillVec<LocatedPlace>,
    pub(super) texts: Lists<u8>,
    pub(super) outlines: Lists<Coordinate>,
}

#[derive(Clone, Copy)]
pub(super) struct LocatedPlace {
    pub point: Coordinate,
    pub text: Span,
    pub outline: Span,
}

impl OsmPlaces {
    pub fn len(&self) -> usize {
        self.places.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = Result<OsmPlace>> {
        self.places.iter().map(|&LocatedPlace { point, text, outline }| {
            Ok(OsmPlace { place: unpack(&self.texts[text], point)?, outline: self.outlines[outline].to_vec() })
        })
    }
}
