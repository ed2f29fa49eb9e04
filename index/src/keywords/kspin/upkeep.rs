//! K-SPIN's lazy updates (section 6.2). A removed place stays in the diagram, under a tombstone. An added one is
//! attached to the cells that it affects. After enough additions the word's index is rebuilt.
//!
//! Finding the affected cells can mean searching most of the network, as for a place at the edge of a cluster. Such a
//! place is attached to [`EVERYWHERE`] instead, which costs each query one more lower bound.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;
use wayside_storage::{Batch, Encode, Result, SpillVec};

use super::addition::{Addition, EVERYWHERE};
use super::encode::{encode, group_spots};
use super::voronoi::{DiagramBuilder, NearestSpots};
use super::{BLOCK, CellId, Head, Kspin, WordIndex};
use crate::base::grid::GridPoint;
use crate::base::{Cost, Direction, Edge, INFINITE, Position};
use crate::changes::{AddedPosting, Key};
use crate::distance::landmarks::Landmarks;
use crate::network::Arcs;
use crate::places::{Impact, PlaceNo, Posting, WordId, vector_length};
use crate::view::{Expansion, View};

/// A word is rebuilt when its additions pass this many, and a quarter of its spots too.
const LAZY_ADDITIONS: u32 = 32;

/// Until a sixteenth of a word's spots, or this many, are attached everywhere, no search for cells is worth making.
const FREE_EVERYWHERE: u32 = 64;

/// How a word's index stands after commits.
#[derive(Clone, Copy, Default)]
pub(super) struct UpdateState {
    /// Places added since it was last built, even if removed again.
    pub additions: u32,
    /// Those of them that are attached everywhere.
    pub everywhere: u32,
    pub rebuilt: Option<Head>,
}

impl UpdateState {
    pub fn read(view: &View<'_>, word: WordId) -> Result<Self> {
        if !view.has_changes() {
            return Ok(Self::default());
        }
        let Some(value) = view.changes.get(&view.reader, &Key::KspinState.of(&[word]))? else {
            return Ok(Self::default());
        };
        let mut cursor = value.cursor();
        let [additions, everywhere] = cursor.get::<[u32; 2]>()?;
        Ok(Self { additions, everywhere, rebuilt: if cursor.is_empty() { None } else { Some(cursor.get()?) } })
    }

    fn write(&self, batch: &mut Batch, word: WordId) {
        let mut value = Vec::new();
        value.put([self.additions, self.everywhere]);
        if let Some(head) = self.rebuilt {
            value.put(head);
        }
        batch.put(Key::KspinState.of(&[word]), value);
    }
}

impl Kspin {
    /// Whether at most `count` places have been added to a word since the import.
    pub fn has_few_additions(view: &View<'_>, word: WordId, count: u32) -> Result<bool> {
        let state = UpdateState::read(view, word)?;
        Ok(state.rebuilt.is_none() && state.additions <= count)
    }
}

/// One commit's upkeep. `view` is the state before it.
pub(crate) struct Upkeep<'a> {
    view: &'a View<'a>,
    /// `None` if the file has no K-SPIN index to keep up.
    indexes: Option<(&'a Kspin, &'a Landmarks)>,
    removals: &'a [PlaceNo],
    /// Loaded by the first rebuild that draws a diagram.
    roads: Option<(SpillVec<Edge>, Arcs, SpillVec<GridPoint>)>,
}

impl<'a> Upkeep<'a> {
    pub fn new(view: &'a View<'a>, indexes: Option<(&'a Kspin, &'a Landmarks)>, removals: &'a [PlaceNo]) -> Self {
        Self { view, indexes, removals, roads: None }
    }

    pub fn add(&mut self, batch: &mut Batch, word: WordId, added: &[AddedPosting]) -> Result<()> {
        let Some((kspin, landmarks)) = self.indexes.filter(|_| !added.is_empty()) else { return Ok(()) };
        let index = kspin.word(self.view, word)?;
        let additions = index.state.additions.saturating_add(added.len() as u32);
        if additions > LAZY_ADDITIONS.max(index.spots() / 4) {
            return self.rebuild(batch, kspin, landmarks, word, added);
        }
        let mut everywhere = index.state.everywhere;
        let mut radii = FxHashMap::default();
        let mean_cell = u64::from(self.view.summary().vertices / index.spots().max(1));
        for &AddedPosting { site, position, posting } in added {
            let mut cells = None;
            if index.has_diagram() && everywhere >= FREE_EVERYWHERE.min(index.spots() / 16) {
                // Each place attached everywhere slows every query, so the more there are, the longer a search may run.
                let budget = 256 + u64::from(everywhere) * mean_cell / 16;
                cells = self.affected_cells(&index, landmarks, &position, budget, &mut radii)?;
            }
            if cells.is_none() {
                everywhere = everywhere.saturating_add(1);
            }
            let landmark_costs = landmarks.lower_bounds.coarsen(&landmarks.of(self.view, &position)?);
            let value = Addition { posting, position, landmark_costs }.encode(site);
            for cell in cells.unwrap_or_else(|| [EVERYWHERE].into()) {
                batch.put(Key::Affected.of(&[word, cell, posting.place]), value.clone());
            }
        }
        UpdateState { additions, everywhere, ..index.state }.write(batch, word);
        Ok(())
    }

    /// Drops all that commits have stored for a word.
    pub fn forget(&self, batch: &mut Batch, word: WordId) -> Result<()> {
        for key in [Key::KspinState, Key::Affected, Key::KspinRebuilt] {
            batch.delete_prefix(&self.view.changes, &self.view.reader, &key.of(&[word]))?;
        }
        Ok(())
    }

    /// The cells with a vertex that may be as near to `position` as to its own spot, unless finding them takes
    /// more than `budget` vertices.
    ///
    /// Such a vertex is within its cell's radius of `position`, and so is every vertex on its path there, so a search
    /// back from `position` that stops beyond the radii finds them all. Unlike the paper's search over cells, this
    /// holds on one-way roads and is not blocked by a cell that is itself unaffected.
    fn affected_cells(
        &self,
        index: &WordIndex<'_>,
        landmarks: &Landmarks,
        position: &Position,
        budget: u64,
        radii: &mut FxHashMap<CellId, Cost>,
    ) -> Result<Option<BTreeSet<CellId>>> {
        let mut affected = BTreeSet::new();
        // A query meets it from one end of its edge, or starts on that edge and seeds from the other.
        for (vertex, _) in position.ends(Direction::Backward).chain(position.ends(Direction::Forward)) {
            affected.extend(index.cells_around(landmarks, vertex)?);
        }
        let mut expansion = Expansion::from(position, Direction::Backward);
        while let Some((vertex, cost)) = expansion.settle(INFINITE) {
            if expansion.settled_count() > budget {
                return Ok(None);
            }
            let mut is_within = false;
            for cell in index.cells_around(landmarks, vertex)? {
                if cell < index.spots() && !radii.contains_key(&cell) {
                    radii.insert(cell, index.block(cell / BLOCK)?.spot(cell)?.radius);
                }
                if radii.get(&cell).is_none_or(|&radius| cost <= radius) {
                    affected.insert(cell);
                    is_within = true;
                }
            }
            if is_within {
                expansion.relax(self.view, Direction::Backward, vertex, cost)?;
            }
        }
        Ok(Some(affected))
    }

    fn rebuild(
        &mut self,
        batch: &mut Batch,
        kspin: &Kspin,
        landmarks: &Landmarks,
        word: WordId,
        added: &[AddedPosting],
    ) -> Result<()> {
        let view = self.view;
        let mut members: Vec<_> = added.iter().map(|added| (added.site, added.position, added.posting)).collect();
        for place in view.places_with(word)? - self.removals.iter().collect::<roaring::RoaringBitmap>() {
            let record = view.place(place)?;
            let words = record.words()?;
            let posting = match words.iter().find(|&&(id, _)| id == word) {
                Some(&(_, count)) => Posting { place, count, impact: Impact::of(count, vector_length(&words)) },
                None => Posting::bare(place),
            };
            members.push((record.site, record.position, posting));
        }
        members.sort_unstable_by_key(|&(site, position, posting)| (site, position, posting.place));
        let new = group_spots(members.into_iter(), |position, _| {
            Ok(landmarks.lower_bounds.coarsen(&landmarks.of(view, position)?))
        })?;
        let mut diagram = None;
        if new.spots.len() > kspin.threshold as usize {
            let (edges, arcs, points) = match &mut self.roads {
                Some(roads) => roads,
                unloaded => {
                    let edges = view.load_edges()?.0.items;
                    let vertices = view.summary().vertices;
                    let points = (0..vertices).map(|vertex| view.vertex_point(vertex)).collect::<Result<_>>()?;
                    let arcs = Arcs::new(vertices as usize, &edges);
                    unloaded.insert((edges, arcs, points))
                }
            };
            let diagram_builder =
                DiagramBuilder::new(edges, NearestSpots::Dijkstra(arcs.graph(Direction::Backward)), points);
            diagram = Some(diagram_builder.diagram(&new.spots, kspin.rho));
        }
        let (head, bytes) = encode(&new, diagram.as_ref())?;
        self.forget(batch, word)?;
        batch.put_long(&Key::KspinRebuilt.of(&[word]), &bytes);
        UpdateState { additions: 0, everywhere: 0, rebuilt: Some(head) }.write(batch, word);
        Ok(())
    }
}
