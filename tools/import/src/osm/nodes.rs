use rayon::prelude::*;
use wayside::Coordinate;

use super::element::Point;

/// The nodes that roads and places refer to, and no others: 20 bytes for each.
pub(super) struct Nodes {
    /// Ascending.
    ids: Vec<i64>,
    facts: Vec<Facts>,
}

#[derive(Clone, Copy)]
pub(super) struct Facts {
    pub point: Point,
    pub entrance: u8,
    pub is_barrier: bool,
}

/// A node that the extract has.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub id: i64,
    /// Its place among the nodes, from 0.
    pub slot: usize,
    pub coordinate: Coordinate,
    pub entrance: u8,
    pub is_barrier: bool,
}

impl Nodes {
    pub fn wanting(mut ids: Vec<i64>) -> Self {
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        Self { facts: vec![Facts { point: Point::MISSING, entrance: 0, is_barrier: false }; ids.len()], ids }
    }

    pub fn count(&self) -> usize {
        self.ids.len()
    }

    pub fn has_id(&self, id: i64) -> bool {
        self.ids.binary_search(&id).is_ok()
    }

    /// The ids to look nodes up in, and where to record what is found, so that threads can share the first.
    pub fn split(&mut self) -> (&[i64], impl FnMut(usize, Facts)) {
        let all = &mut self.facts;
        // A node may come again without its tags, as Overpass repeats it.
        let record = |slot: usize, new: Facts| {
            let known = &mut all[slot];
            known.point = if new.point == Point::MISSING { known.point } else { new.point };
            known.entrance = known.entrance.max(new.entrance);
            known.is_barrier |= new.is_barrier;
        };
        (&self.ids, record)
    }

    pub fn get(&self, id: i64) -> Option<Node> {
        let slot = self.ids.binary_search(&id).ok()?;
        let Facts { point, entrance, is_barrier } = self.facts[slot];
        Some(Node { id, slot, coordinate: point.coordinate()?, entrance, is_barrier })
    }
}
