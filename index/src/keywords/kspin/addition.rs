//! Places added to a word since its index was built, stored in the changes tree under the cells that they affect.

use std::ops::RangeInclusive;

use wayside_storage::{Cursor, Encode, Result};

use super::{CellId, WordIndex};
use crate::base::{Position, Site};
use crate::changes::{Key, key_numbers};
use crate::distance::landmarks::CoarseCosts;
use crate::places::{Impact, PlaceNo, Posting};

/// The cell that every query starts with. A word with no diagram has no other.
pub const EVERYWHERE: CellId = CellId::MAX;

/// It may have been removed again since.
#[derive(Clone, Copy)]
pub struct Addition {
    pub posting: Posting,
    pub position: Position,
    pub landmark_costs: CoarseCosts,
}

impl Addition {
    pub(super) fn encode(&self, site: Site) -> Vec<u8> {
        let mut value = Vec::new();
        self.posting.impact.encode_with(self.posting.count, &mut value);
        value.put(self.landmark_costs);
        value.put_varint(site);
        self.position.encode(0, &mut value);
        value
    }

    fn decode(place: PlaceNo, mut value: Cursor<'_>) -> Result<Self> {
        let (count, impact) = Impact::decode_with_count(&mut value)?;
        let landmark_costs = value.get()?;
        let site = value.varint32()?;
        Ok(Self {
            posting: Posting { place, count, impact },
            position: Position::decode(site, 0, &mut value)?,
            landmark_costs,
        })
    }
}

impl WordIndex<'_> {
    /// What is attached to `cells`, by cell.
    pub fn additions(&self, cells: RangeInclusive<CellId>) -> Result<Vec<(CellId, Addition)>> {
        let in_cells = self.has_affected_cells() && *cells.start() != EVERYWHERE;
        let mut found = Vec::new();
        if in_cells || self.state.everywhere > 0 && cells.contains(&EVERYWHERE) {
            let start = Key::Affected.of(&[self.word, *cells.start()]);
            self.view.changes.scan(&self.view.reader, &start, |key, value| {
                let Some(key) = key.strip_prefix(&start[..5]) else { return Ok(false) };
                let [cell, place] = key_numbers(key, &value)?;
                if cells.contains(&cell) {
                    found.push((cell, Addition::decode(place, value)?));
                }
                Ok(cells.contains(&cell))
            })?;
        }
        Ok(found)
    }

    /// Whether any cell but [`EVERYWHERE`] has something attached.
    pub fn has_affected_cells(&self) -> bool {
        self.state.additions > self.state.everywhere
    }
}
