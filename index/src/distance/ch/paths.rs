//! What each shortcut passes over, kept apart from the hierarchy so that only paths read it.
//!
//! A vertex's record has an entry for each of its shortcuts: the ancestor, and the middle vertex upwards and, on a
//! directed network, downwards. All are relative to the vertex, which itself stands for "a road, not a shortcut".

use std::hint::select_unpredictable;

use wayside_storage::{Bytes, Encode, FileWriter, Parts, Result, Table};

use super::Hierarchy;
use super::contract::NO_MIDDLE;
use crate::base::{Direction, Structure, Vertex};
use crate::network::RoadNetwork;
use crate::view::View;

pub struct ChPaths(Table);

impl ChPaths {
    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        parts.table().map(Self)
    }

    pub(crate) fn write(file: &mut FileWriter<'_>, network: &RoadNetwork, hierarchy: &Hierarchy) -> Result<()> {
        let directions = if network.arcs.is_symmetric() { 1 } else { 2 };
        let mut record = Vec::new();
        Structure::ChPaths.write(file, |out| {
            out.listed_table(|table| {
                for vertex in network.vertices() {
                    record.clear();
                    for arc in hierarchy.arcs(vertex).iter().filter(|arc| arc.middles != [NO_MIDDLE; 2]) {
                        record.put_near(arc.ancestor, vertex);
                        for &middle in &arc.middles[..directions] {
                            record.put_near(if middle == NO_MIDDLE { vertex } else { middle }, vertex);
                        }
                    }
                    table.push(&record)?;
                }
                Ok(())
            })
        })
    }

    /// The middles of the arc down from `above_before` to `vertex` and of the arc up from it to `above_after`.
    #[inline]
    fn middles<'a>(
        &self,
        view: &View<'a>,
        held: &mut Option<Bytes<'a>>,
        [above_before, vertex, above_after]: [Vertex; 3],
    ) -> Result<[Option<Vertex>; 2]> {
        let record = self.0.get_near(&view.reader, held, vertex)?;
        let mut cursor = record.cursor();
        let (mut before, mut after) = (vertex, vertex);
        while !cursor.is_empty() && (before == vertex) | (after == vertex) {
            let ancestor = cursor.near(vertex)?;
            let up = cursor.near(vertex)?;
            let down = if view.summary().is_symmetric { up } else { cursor.near(vertex)? };
            before = select_unpredictable(ancestor == above_before, down, before);
            after = select_unpredictable(ancestor == above_after, up, after);
        }
        Ok([before, after].map(|middle| (middle != vertex).then_some(middle)))
    }

    /// What the arc from `from` to `to`, which climbs (forward) or descends (backward), passes over.
    pub(super) fn middle(
        &self,
        view: &View<'_>,
        from: Vertex,
        to: Vertex,
        direction: Direction,
    ) -> Result<Option<Vertex>> {
        let (low, high) = direction.pick((from, to), (to, from));
        self.middles(view, &mut None, [high, low, high]).map(|[down, up]| direction.pick(up, down))
    }

    /// Appends the vertices after `from` on that arc.
    pub fn unpack(
        &self,
        view: &View<'_>,
        from: Vertex,
        to: Vertex,
        direction: Direction,
        path: &mut Vec<Vertex>,
    ) -> Result<()> {
        let mut held = None;
        let mut at = from;
        let mut steps = 0;
        // The arcs still to walk, last first, as (end, middle).
        let mut ahead = smallvec::SmallVec::<[_; 32]>::from_slice(&[(to, self.middle(view, from, to, direction)?)]);
        while let Some((end, middle)) = ahead.pop() {
            let Some(middle) = middle else {
                path.push(end);
                at = end;
                continue;
            };
            // A shortcut stands for a simple path, so more steps than vertices mean a damaged file.
            steps += 1;
            if steps > self.0.len() {
                return Err(view.inconsistent("a shortcut passes over itself"));
            }
            let [before, after] = self.middles(view, &mut held, [at, middle, end])?;
            ahead.push((end, after));
            ahead.push((middle, before));
        }
        Ok(())
    }
}
