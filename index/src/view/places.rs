//! The places, by number, by id and by site.

use std::ops::Range;

use wayside_storage::Result;

use super::View;
use crate::base::{MAX_WORD_BYTES, Position, Site, text};
use crate::network::RoadMap;
use crate::places::{Details, PlaceNo, PlaceRecord};

impl<'a> View<'a> {
    /// The number of places in the points file, removed ones included. Added places are numbered from here.
    #[inline]
    pub fn imported_places(&self) -> PlaceNo {
        self.layout.points.len()
    }

    /// An imported place, even a removed one, or a live added place.
    pub fn place(&self, number: PlaceNo) -> Result<PlaceRecord<'a>> {
        if number >= self.imported_places() {
            return self.added_place(number);
        }
        PlaceRecord::decode(self.layout.points.table.get(&self.reader, number)?)
    }

    /// Decimetres from a place to its road; `None` without coordinates. Where it is not stored, it takes the road's shape.
    pub fn gap(&self, position: &Position, details: &Details) -> Result<Option<u32>> {
        let Some(point) = details.point else { return Ok(None) };
        if !details.was_snapped || details.gap.is_some() {
            return Ok(details.gap.or(Some(0)));
        }
        Ok(Some(Details::decimetres(self.grid().length(&[point, self.locate(position)?]))))
    }

    /// Whether some place has an attribute with this folded name. A removed place may still count.
    pub fn has_attribute(&self, name: &str) -> Result<bool> {
        let unlisted = match &self.layout.points.attribute_names {
            Some(names) if names.get(&self.reader, name.as_bytes())?.is_some() => return Ok(true),
            Some(_) if name.len() <= MAX_WORD_BYTES => self.added_places()?,
            _ => self.all_places()?,
        };
        for place in unlisted {
            if self.place(place)?.details()?.attributes.iter().any(|(written, _)| text::fold(written) == name) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The live place with this id.
    pub fn find_place(&self, id: &str) -> Result<Option<PlaceNo>> {
        if let Some(number) = self.find_added_place(id)? {
            return Ok(Some(number));
        }
        let Some(value) = self.layout.points.ids.get(&self.reader, id.as_bytes())? else { return Ok(None) };
        let number = value.cursor().get()?;
        Ok(self.is_live(number)?.then_some(number))
    }

    /// Visits the live places at a site, given the imported ones that its adjacency record lists.
    #[inline]
    pub fn for_each_place_at<E: From<wayside_storage::Error>>(
        &self,
        site: Site,
        imported: Range<PlaceNo>,
        mut visit: impl FnMut(PlaceNo, PlaceRecord<'a>) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut held = None;
        for number in imported {
            if self.is_live(number)? {
                let record = self.layout.points.table.get_near(&self.reader, &mut held, number)?;
                visit(number, PlaceRecord::decode(record)?)?;
            }
        }
        for number in self.added_places_at(site)? {
            visit(number, self.added_place(number)?)?;
        }
        Ok(())
    }

    /// The numbers of all live places, ascending.
    pub fn all_places(&self) -> Result<roaring::RoaringBitmap> {
        let mut all = roaring::RoaringBitmap::new();
        all.insert_range(0..self.imported_places());
        Ok((all - self.removed_places()?) | self.added_places()?)
    }
}
