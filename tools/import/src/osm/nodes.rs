//! The nodes that roads and places refer to, and no others.
//!
//! The extracts give nodes in order of id, and ways need them in an order of their own. So a [`NodeTable`] gathers them
//! by id, and then hands each to the ways that list it. From there on, a way's nodes lie side by side.

use rayon::prelude::*;
use wayside::Coordinate;
use wayside_storage::SpillVec;

use super::element::{Point, is_older};
use crate::monitor::Monitor;
use crate::spilled::{IdCursor, IdSet, Lists, Span, memory_limit};
use crate::{Error, Result};

/// The part of the table that is searched at one time takes one part in this many of the memory budget.
const BUDGET_PARTS: usize = 4;
const NODE_BYTES: usize = size_of::<i64>() + size_of::<NodeData>();
/// Nodes that one thread looks up in a row.
const BATCH: usize = 1 << 14;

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

/// Each node once, by id.
pub(super) struct NodeTable {
    pub ids: IdSet,
    pub data: SpillVec<NodeData>,
}

impl NodeTable {
    /// Whether the table for `lists` may be so much larger than the budget that it would take many passes.
    pub fn is_far_past_budget(lists: &Lists<i64>) -> bool {
        lists.all().len() * NODE_BYTES / 2 > memory_limit()
    }

    /// For the nodes in `lists`. `points` are the positions that ways carry for them.
    pub fn new(lists: &Lists<i64>, points: &[(i64, Point)]) -> Result<Self> {
        let ids: IdSet = lists.all().iter().copied().collect();
        if u32::try_from(ids.len()).is_err() {
            return Err(Error::setting(format!("the roads and places are past the limit of {} nodes", u32::MAX)));
        }
        let mut table = Self { data: SpillVec::filled(NodeData::UNKNOWN, ids.len()), ids };
        for part in table.parts() {
            let mut cursor = IdCursor::default();
            for &(id, point) in points {
                if let Some(index) = table.find(part, id, &mut cursor) {
                    table.data[index].point = point;
                }
            }
        }
        Ok(table)
    }

    /// Looks up every node of `lists`.
    pub fn hand_out(self, lists: Lists<i64>, monitor: &Monitor) -> Result<Nodes> {
        let ids = lists.all();
        let mut found =
            SpillVec::filled(Found { index: 0, point: Point::MISSING, entrance: 0, is_barrier: false }, ids.len());
        let parts = self.parts();
        let round = BATCH * 4 * rayon::current_num_threads();
        let mut done = 0;
        for &part in &parts {
            for (ids, found) in ids.chunks(round).zip(found.chunks_mut(round)) {
                monitor.report(done as u64, (parts.len() * lists.all().len()) as u64)?;
                let batches = ids.par_chunks(BATCH).zip(found.par_chunks_mut(BATCH));
                batches.for_each(|(ids, found)| self.look_up(part, ids, found));
                done += ids.len();
            }
        }
        let negative_ids = self.ids.iter().copied().take_while(|&id| id < 0).collect();
        Ok(Nodes { lists, found, count: self.ids.len(), negative_ids })
    }

    /// Searches jump about, so they keep to a part of the table that can stay in memory, and take one pass for each.
    fn parts(&self) -> Vec<Span> {
        let count = self.ids.len();
        let step = (memory_limit() / BUDGET_PARTS / NODE_BYTES).max(BATCH);
        (0..count).step_by(step).map(|start| Span { start, end: count.min(start + step) }).collect()
    }

    fn look_up(&self, part: Span, ids: &[i64], found: &mut [Found]) {
        let mut cursor = IdCursor::default();
        for (&id, found) in ids.iter().zip(found) {
            if let Some(index) = self.find(part, id, &mut cursor) {
                let NodeData { point, entrance, is_barrier, .. } = self.data[index];
                *found = Found { index: index as u32, point, entrance, is_barrier };
            }
        }
    }

    fn find(&self, part: Span, id: i64, cursor: &mut IdCursor) -> Option<usize> {
        let ids = &self.ids[part.range()];
        if id < ids[0] || id > ids[ids.len() - 1] {
            return None;
        }
        Some(part.start + cursor.seek(ids, id)?)
    }
}

/// The nodes of each way that was kept.
pub(super) struct Nodes {
    lists: Lists<i64>,
    /// Beside each item of `lists`.
    found: SpillVec<Found>,
    count: usize,
    negative_ids: IdSet,
}

#[derive(Clone, Copy)]
struct Found {
    index: u32,
    point: Point,
    entrance: u8,
    is_barrier: bool,
}

/// A node that the extract has.
#[derive(Clone, Copy)]
pub(super) struct Node {
    pub id: i64,
    /// Its number among the distinct nodes.
    pub index: usize,
    pub coordinate: Coordinate,
    pub entrance: u8,
    pub is_barrier: bool,
}

impl Nodes {
    /// Of distinct nodes.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The negative ids that no node has, from -1 down.
    pub fn spare_ids(&self) -> impl Iterator<Item = i64> {
        (i64::MIN..0).rev().filter(|&id| !self.negative_ids.has(id))
    }

    pub fn ids(&self, list: Span) -> &[i64] {
        &self.lists[list]
    }

    /// `None` for each that the extracts lack.
    pub fn of(&self, list: Span) -> impl Iterator<Item = Option<Node>> {
        self.ids(list).iter().zip(&self.found[list.range()]).map(|(&id, found)| {
            let Found { index, point, entrance, is_barrier } = *found;
            Some(Node { id, index: index as usize, coordinate: point.coordinate()?, entrance, is_barrier })
        })
    }
}

#[cfg(test)]
mod tests {
    use wayside_storage::Budget;

    use super::*;

    #[test]
    fn every_node_is_found_when_the_table_is_searched_in_parts() {
        let budget = Budget::new(Some(1 << 20), None).unwrap();
        let _within = budget.enter();
        let mut rng = fastrand::Rng::with_seed(1);
        let ids: Vec<i64> = (0..12_000).map(|_| rng.i64(-50_000..50_000)).flat_map(|id| id..id + 4).collect();
        let point = |id: i64| if id % 7 == 0 { Point::MISSING } else { Point::new(id, -id) };
        let mut lists = Lists::default();
        let list = lists.push(&ids);

        let table = NodeTable::new(&lists, &ids.iter().map(|&id| (id, point(id))).collect::<Vec<_>>()).unwrap();
        assert_eq!(table.parts().len(), 3);
        let nodes = table.hand_out(lists, &Monitor::default()).unwrap();
        let found = nodes.of(list).map(|node| node.map(|node| node.coordinate));
        assert!(found.eq(ids.iter().map(|&id| point(id).coordinate())));
    }
}
