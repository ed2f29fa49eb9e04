//! K-SPIN's on-demand inverted heap (sections 5 and 6): one word's places by ascending lower bound, filled lazily.
//!
//! It starts with the few Voronoi cells around the origin, and taking a cell adds its neighbours. The least bound in
//! the heap is then never more than the true cost of any place not yet taken, which is the paper's Property 1.

use std::collections::hash_map::Entry;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::{SmallVec, smallvec};
use wayside_index::kspin::{Addition, BLOCK, Block, CellId, EVERYWHERE, SpotLabel, WordIndex};
use wayside_index::landmarks::{CoarseCosts, Landmarks};
use wayside_index::places::Posting;
use wayside_index::{Cost, Direction, INFINITE, MinHeap, PlaceNo, Position, WordId};

use crate::api::{Index, Method, Result};
use crate::exec::{Context, CostOracle};

/// Room for this many cells saves the tables of most queries from growing.
const USUAL_CELLS: usize = 100;

/// The live places of one word at one position.
pub(crate) struct CandidateSpot {
    pub cost: LazyCost,
    pub places: SmallVec<[Posting; 2]>,
    /// Whether the postings tell how much the word weighs in each place.
    pub has_weights: bool,
}

impl CandidateSpot {
    /// A place whose cost is known already.
    pub fn measured(cost: Cost, place: PlaceNo) -> Self {
        let cost = LazyCost { bound: cost, unmeasured: None };
        Self { cost, places: smallvec![Posting::bare(place)], has_weights: false }
    }
}

/// One word's places, by ascending lower bound.
pub(crate) trait CandidateHeap {
    /// No place left costs less. `INFINITE` when none that can be reached is left.
    fn bound(&self) -> Cost;

    /// Takes the top of the heap, which may yield no candidate but only refill it (the paper's LazyReheap).
    fn pop(&mut self) -> Result<Option<CandidateSpot>>;
}

/// The cost to a candidate: a lower bound at once, and the exact cost on demand, worked out at most once.
pub(crate) struct LazyCost {
    /// It costs at least this.
    pub bound: Cost,
    /// `None` once the bound is the exact cost.
    unmeasured: Option<(Position, Option<SpotLabel>)>,
}

impl LazyCost {
    pub fn exact(&mut self, cx: &Context<'_>, oracle: &mut dyn CostOracle) -> Result<Cost> {
        if let Some((position, label)) = self.unmeasured.take() {
            cx.count("exact_distances", 1);
            oracle.expect_at_least(self.bound);
            self.bound = match label {
                Some(label) => oracle.cost_to_spot(&position, label)?,
                None => oracle.cost(&position)?,
            };
        }
        Ok(self.bound)
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum HeapItem {
    Cell(CellId),
    /// An unread block of a word with no diagram.
    Block(u32),
    /// An index into `added`.
    Added(u32),
}

pub(crate) struct InvertedHeap<'a> {
    cx: &'a Context<'a>,
    index: WordIndex<'a>,
    landmarks: &'a Landmarks,
    origin: CoarseCosts,
    queue: MinHeap<(Cost, HeapItem)>,
    /// The greatest bound taken so far, which holds for all that are left.
    floor: Cost,
    blocks: FxHashMap<u32, Block<'a>>,
    inserted: FxHashSet<CellId>,
    /// For each block met, the additions that affect its cells.
    affecting: FxHashMap<u32, Vec<(CellId, Addition)>>,
    added: Vec<Addition>,
    added_places: FxHashSet<PlaceNo>,
}

impl<'a> InvertedHeap<'a> {
    /// One heap for each of `words`, for a K-SPIN `method`.
    pub fn for_words(
        cx: &'a Context<'a>,
        method: Method,
        origin: &Position,
        words: impl IntoIterator<Item = WordId>,
    ) -> Result<Vec<Self>> {
        let indexes = cx.indexes;
        let (kspin, landmarks) =
            cx.need(indexes.kspin.as_ref().zip(indexes.landmarks.as_ref()), method, Index::Kspin)?;
        let mut words = words.into_iter().peekable();
        if words.peek().is_none() {
            return Ok(Vec::new());
        }
        let landmark_costs = landmarks.lower_bounds.coarsen(&landmarks.of(&cx.view, origin)?);
        let heap = |word| {
            let mut heap = Self {
                cx,
                index: kspin.word(&cx.view, word)?,
                landmarks,
                origin: landmark_costs,
                queue: MinHeap::default(),
                floor: 0,
                blocks: FxHashMap::default(),
                inserted: FxHashSet::default(),
                affecting: FxHashMap::default(),
                added: Vec::new(),
                added_places: FxHashSet::default(),
            };
            heap.start(origin)?;
            Ok(heap)
        };
        words.map(heap).collect()
    }

    fn start(&mut self, origin: &Position) -> Result<()> {
        for (_, added) in self.index.additions(EVERYWHERE..=EVERYWHERE)? {
            self.insert_added(added);
        }
        if !self.index.has_diagram() {
            for number in 0..self.index.blocks() {
                let [low, high] = self.index.block_box(number)?;
                self.push([&low, &high], HeapItem::Block(number));
            }
            return Ok(());
        }
        self.inserted.reserve(USUAL_CELLS);
        self.blocks.reserve(USUAL_CELLS / 8);
        self.queue.reserve(USUAL_CELLS);
        // The origin may leave its edge by either end, or meet a place before it does.
        for (vertex, _) in origin.ends(Direction::Forward) {
            for cell in self.index.cells_around(self.landmarks, vertex)? {
                self.insert(cell)?;
            }
        }
        if let Some((edge, _)) = origin.inside() {
            for cell in self.index.cells_on(edge.site)? {
                self.insert(cell)?;
            }
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, landmark_costs: [&CoarseCosts; 2], item: HeapItem) {
        self.cx.count("lower_bounds", 1);
        self.queue.push((self.landmarks.lower_bounds.coarse_bound(&self.origin, landmark_costs), item));
    }

    #[inline]
    fn block(&mut self, number: u32) -> Result<&Block<'a>> {
        Ok(match self.blocks.entry(number) {
            Entry::Occupied(read) => read.into_mut(),
            Entry::Vacant(unread) => unread.insert(self.index.block(number)?),
        })
    }

    #[inline]
    fn insert(&mut self, cell: CellId) -> Result<()> {
        if !self.inserted.insert(cell) {
            return Ok(());
        }
        if cell < self.index.spots() {
            let landmark_costs = self.block(cell / BLOCK)?.landmark_costs(cell);
            self.push([&landmark_costs; 2], HeapItem::Cell(cell));
        }
        if self.index.has_affected_cells() { self.insert_affecting(cell) } else { Ok(()) }
    }

    fn insert_affecting(&mut self, cell: CellId) -> Result<()> {
        let first = cell / BLOCK * BLOCK;
        let in_block = match self.affecting.entry(cell / BLOCK) {
            Entry::Occupied(read) => read.into_mut(),
            Entry::Vacant(unread) => unread.insert(self.index.additions(first..=first + (BLOCK - 1))?),
        };
        let in_cell: Vec<_> =
            in_block.iter().filter(|(affected, _)| *affected == cell).map(|&(_, added)| added).collect();
        for added in in_cell {
            self.insert_added(added);
        }
        Ok(())
    }

    fn insert_added(&mut self, added: Addition) {
        if self.added_places.insert(added.posting.place) {
            self.push([&added.landmark_costs; 2], HeapItem::Added(self.added.len() as u32));
            self.added.push(added);
        }
    }

    fn candidate(
        &self,
        position: Position,
        label: Option<SpotLabel>,
        members: impl IntoIterator<Item = Posting>,
    ) -> Result<Option<CandidateSpot>> {
        let mut places = SmallVec::new();
        for member in members {
            if self.cx.view.is_live(member.place)? {
                places.push(member);
            }
        }
        let cost = LazyCost { bound: self.floor, unmeasured: Some((position, label)) };
        Ok(Some(CandidateSpot { cost, places, has_weights: true }))
    }
}

impl CandidateHeap for InvertedHeap<'_> {
    #[inline]
    fn bound(&self) -> Cost {
        self.queue.peek().map_or(INFINITE, |&(bound, _)| bound.max(self.floor))
    }

    fn pop(&mut self) -> Result<Option<CandidateSpot>> {
        self.floor = self.bound();
        match self.queue.pop().map(|(_, item)| item) {
            None => Ok(None),
            Some(HeapItem::Added(at)) => {
                let Addition { posting, position, .. } = self.added[at as usize];
                self.candidate(position, None, [posting])
            }
            Some(HeapItem::Block(number)) => {
                let block = self.block(number)?.clone();
                for cell in block.cells.clone() {
                    self.push([&block.landmark_costs(cell); 2], HeapItem::Cell(cell));
                }
                Ok(None)
            }
            Some(HeapItem::Cell(cell)) => {
                let spot = self.block(cell / BLOCK)?.spot(cell)?;
                for neighbour in spot.neighbours {
                    self.insert(neighbour)?;
                }
                self.candidate(spot.position, spot.label, spot.places)
            }
        }
    }
}
