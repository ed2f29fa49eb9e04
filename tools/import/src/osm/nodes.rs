use rayon::prelude::*;
use wayside::Coordinate;

use super::element::{Point, is_older};

/// The nodes that roads and places refer to, and no others: 24 bytes for each.
pub(super) struct Nodes {
    /// Ascending.
    ids: Vec<i64>,
    data: Vec<NodeData>,
}

/// What the extracts say of a node.
#[derive(Clone, Copy)]
pub(super) struct NodeData {
    pub version: u32,
    pub point: Point,
    pub entrance: u8,
    pub is_barrier: bool,
}

impl NodeData {
    const UNKNOWN: Self = Self { version: 0, point: Point::MISSING, entrance: 0, is_barrier: false };

    /// Takes in another copy of the same node.
    pub fn merge(&mut self, copy: Self) {
        if is_older(copy.version, self.version) {
            return;
        }
        if is_older(self.version, copy.version) {
            self.entrance = 0;
            self.is_barrier = false;
        }
        if copy.point != Point::MISSING {
            self.point = copy.point;
        }
        // Overpass repeats a node without its tags, so a copy of the same version takes nothing away.
        self.entrance = self.entrance.max(copy.entrance);
        self.is_barrier |= copy.is_barrier;
        self.version = self.version.max(copy.version);
    }
}

/// A node that the extract has.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub id: i64,
    /// Its position in `Nodes`.
    pub index: usize,
    pub coordinate: Coordinate,
    pub entrance: u8,
    pub is_barrier: bool,
}

impl Nodes {
    pub fn with_ids(mut ids: Vec<i64>) -> Self {
        ids.par_sort_unstable();
        ids.dedup();
        ids.shrink_to_fit();
        Self { data: vec![NodeData::UNKNOWN; ids.len()], ids }
    }

    pub fn count(&self) -> usize {
        self.ids.len()
    }

    pub fn has_id(&self, id: i64) -> bool {
        self.ids.binary_search(&id).is_ok()
    }

    pub fn set_point(&mut self, id: i64, point: Point) {
        if let Ok(index) = self.ids.binary_search(&id) {
            self.data[index].point = point;
        }
    }

    /// Borrowed apart, so that many threads can search the ids while one writes the data.
    pub fn ids_and_data(&mut self) -> (&[i64], &mut [NodeData]) {
        (&self.ids, &mut self.data)
    }

    pub fn get(&self, id: i64) -> Option<Node> {
        let index = self.ids.binary_search(&id).ok()?;
        let NodeData { point, entrance, is_barrier, .. } = self.data[index];
        Some(Node { id, index, coordinate: point.coordinate()?, entrance, is_barrier })
    }
}
