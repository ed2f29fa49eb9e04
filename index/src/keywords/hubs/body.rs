//! Reads one cell's body.

use wayside_storage::{Cursor, Result};

use super::row;
use crate::base::{Cost, INFINITE, Site};
use crate::places::PlaceNo;

pub(super) struct Body<'a> {
    pub least_place: PlaceNo,
    inside_roads: Cursor<'a>,
    rows: Cursor<'a>,
    lists: Cursor<'a>,
}

impl<'a> Body<'a> {
    #[inline]
    pub fn decode(mut cursor: Cursor<'a>) -> Result<Self> {
        Ok(Self {
            least_place: cursor.varint32()?,
            inside_roads: cursor.nested()?,
            rows: cursor.nested()?,
            lists: cursor,
        })
    }

    /// Visits the places inside one road.
    pub fn for_each_place_on(&self, road: Site, mut visit: impl FnMut(PlaceNo) -> Result<()>) -> Result<()> {
        let mut places = self.inside_roads;
        let mut site = 0_u32;
        while !places.is_empty() && site <= road {
            site = site.wrapping_add(places.varint32()?);
            let place = self.least_place.wrapping_add(places.varint32()?);
            if site == road {
                visit(place)?;
            }
        }
        Ok(())
    }

    /// Visits the places that have rows, each with its least cost through the separator.
    #[inline]
    pub fn for_each_row(&self, separator_costs: &[Cost], mut visit: impl FnMut(Cost, PlaceNo)) -> Result<()> {
        let mut rows = self.rows;
        while !rows.is_empty() {
            let place = self.least_place.wrapping_add(rows.uneven_varint32()?);
            visit(row::least_sum(separator_costs, rows.nested()?)?, place);
        }
        Ok(())
    }

    /// Visits the first chunk of each hub that has a finite cost, with that cost and the bytes left in the body.
    #[inline]
    pub fn for_each_list(
        &self,
        cost_of: impl Fn(u32) -> Cost,
        mut visit: impl FnMut(Cost, Cursor<'a>, usize) -> Result<()>,
    ) -> Result<()> {
        let mut lists = self.lists;
        let mut hub = 0_u32;
        while !lists.is_empty() {
            hub = hub.wrapping_add(lists.varint32()?);
            let chunk = lists.nested()?;
            match cost_of(hub) {
                INFINITE => {}
                cost => visit(cost, chunk, lists.rest().len())?,
            }
        }
        Ok(())
    }
}
