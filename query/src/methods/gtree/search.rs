//! Best-first search over the tree (the G-tree paper's Algorithms 2 and 3). It starts in the origin's leaf, opens the
//! queued node with the best bound, and climbs one level only when something outside could be better still.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use wayside_index::gtree::{Children, Gtree, Occurrence};
use wayside_index::places::{Impact, Posting};
use wayside_index::{Cost, Direction, EVERY_PLACE, INFINITE, MinHeap, PlaceNo, Position, Real};

use super::GtreeOracle;
use super::assembly::{NodeId, ROOT};
use super::lists::{OccurrenceList, Sublist};
use crate::api::Result;
use crate::exec::Context;

/// What a search looks for, and in which order. Sublists come in the order of their lists.
pub(super) trait Objective {
    /// The most relevance that a place in a node with these sublists can have, or `None` if none there is wanted.
    fn of_node(&self, sublists: &[Sublist]) -> Option<f64>;

    /// The same for one place.
    fn of_place(&self, place: PlaceNo, sublists: &[Sublist]) -> Option<f64>;

    /// Lower is better. It never falls with cost or rises with relevance.
    fn key(&self, cost: Cost, relevance: f64) -> f64;
}

/// A node that may hold wanted places.
#[derive(Clone)]
struct Subtree {
    /// Which of the oracle's assemblies it belongs to.
    assembly_index: usize,
    node: NodeId,
    sublists: Range<usize>,
    relevance: f64,
}

/// The paper's Tn is the highest ancestor of the origin's leaf that the search has reached. This is one move of Tn to
/// its parent (UpdateT), yet to be made.
struct Ascent {
    /// Tn before the move. The cost of its nearest border is the paper's Tmin.
    below: NodeId,
    /// Those of its siblings that may hold wanted places.
    subtrees: Range<usize>,
    /// The most that a place outside `below` can have.
    relevance: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Queued {
    Place(Cost, PlaceNo),
    Subtree(u32),
    /// The next ascent of this assembly.
    Ascent(u32),
}

pub(super) struct BestFirst<'a, A> {
    cx: &'a Context<'a>,
    pub oracle: GtreeOracle<'a>,
    objective: A,
    lists: Vec<OccurrenceList<'a>>,
    sublists: Vec<Sublist>,
    subtrees: Vec<Subtree>,
    /// For each assembly, from the root down, so that the next is the last.
    ascents: [Vec<Ascent>; 2],
    /// A place may wait here once for each end of its edge.
    queue: MinHeap<(Real, Queued)>,
    yielded: FxHashSet<PlaceNo>,
}

impl<'a, A: Objective> BestFirst<'a, A> {
    pub fn new(
        cx: &'a Context<'a>,
        tree: &'a Gtree,
        origin: &Position,
        lists: Vec<OccurrenceList<'a>>,
        objective: A,
    ) -> Result<Self> {
        let mut search = Self {
            cx,
            oracle: GtreeOracle::new(cx, tree, origin, Direction::Forward)?,
            objective,
            sublists: lists.iter().enumerate().filter_map(|(number, list)| list.whole(number)).collect(),
            lists,
            subtrees: Vec::new(),
            ascents: Default::default(),
            queue: MinHeap::default(),
            yielded: FxHashSet::default(),
        };
        let sublists = 0..search.sublists.len();
        if let Some(relevance) = search.objective.of_node(&search.sublists) {
            search.offer_places_on_origin_edge(origin)?;
            for assembly_index in 0..search.oracle.assemblies.len() {
                search.descend_to_source_leaf(Subtree {
                    assembly_index,
                    node: ROOT,
                    sublists: sublists.clone(),
                    relevance,
                })?;
            }
        }
        Ok(search)
    }

    /// The next live place whose key can be at most `limit`, each once. If the key is the cost, so is the cost given
    /// with it; otherwise that is only the cost of some path there.
    pub fn next(&mut self, limit: f64) -> Result<Option<(Cost, PlaceNo)>> {
        while let Some((_, queued)) = self.queue.pop_if(|(key, _)| key.0 <= limit) {
            match queued {
                Queued::Place(cost, place) => {
                    if self.yielded.insert(place) && self.cx.view.is_live(place)? {
                        return Ok(Some((cost, place)));
                    }
                }
                Queued::Subtree(subtree) => self.open(self.subtrees[subtree as usize].clone())?,
                Queued::Ascent(assembly_index) => self.ascend(assembly_index as usize)?,
            }
        }
        Ok(None)
    }

    fn enqueue(&mut self, cost: Cost, relevance: f64, queued: Queued) {
        if cost != INFINITE {
            self.queue.push((Real(self.objective.key(cost, relevance)), queued));
        }
    }

    /// The places that the origin reaches without passing a vertex, which no node's bound covers.
    fn offer_places_on_origin_edge(&mut self, origin: &Position) -> Result<()> {
        let Some((edge, _)) = origin.inside() else { return Ok(()) };
        let view = &self.cx.view;
        // Lists of words are looked up by a place's few words. The others take any place.
        let mut by_word = FxHashMap::default();
        let mut wordless = Vec::new();
        for (number, list) in self.lists.iter().enumerate() {
            match list.word {
                None | Some(EVERY_PLACE) => wordless.push((number, 1)),
                Some(word) => _ = by_word.insert(word, number),
            }
        }
        view.for_each_place_at(edge.site, view.places_inside(&edge)?, |place, record| -> Result<()> {
            let words = record.words()?;
            let of_words = words.iter().filter_map(|(word, count)| Some((*by_word.get(word)?, *count)));
            let sublist =
                |(number, count)| Sublist::of_place(number, Posting { place, count, impact: Impact(u8::MAX) });
            let mut sublists: SmallVec<[Sublist; 4]> = of_words.chain(wordless.iter().copied()).map(sublist).collect();
            sublists.sort_unstable_by_key(|sublist| sublist.list);
            if let Some(relevance) = self.objective.of_place(place, &sublists) {
                let cost = origin.direct(Direction::Forward, &record.position);
                self.enqueue(cost, relevance, Queued::Place(cost, place));
            }
            Ok(())
        })
    }

    /// Follows the lists from the root towards the origin's leaf, and notes the ascents that subtree back up.
    fn descend_to_source_leaf(&mut self, root: Subtree) -> Result<()> {
        let assembly_index = root.assembly_index;
        let mut next = Some(root);
        while let Some(subtree) = next.take() {
            if self.oracle.assemblies[assembly_index].node(subtree.node).is_leaf() {
                self.enqueue(0, subtree.relevance, Queued::Subtree(self.subtrees.len() as u32));
                self.subtrees.push(subtree);
                break;
            }
            let first = self.divide(&subtree)?.start;
            let assembly = &mut self.oracle.assemblies[assembly_index];
            let below = assembly.child_with(subtree.node, assembly.source_leaf().vertices().start)?;
            if let Some(at) = (first..self.subtrees.len()).find(|&at| self.subtrees[at].node == below) {
                next = Some(self.subtrees.remove(at));
            }
            let ascents = &mut self.ascents[assembly_index];
            if let Some(in_siblings) = self.subtrees[first..].iter().map(|subtree| subtree.relevance).reduce(f64::max) {
                let relevance = ascents.last().map_or(in_siblings, |above| above.relevance.max(in_siblings));
                ascents.push(Ascent { below, subtrees: first..self.subtrees.len(), relevance });
            }
        }
        self.offer_ascent(assembly_index)
    }

    fn offer_ascent(&mut self, assembly_index: usize) -> Result<()> {
        if let Some(&Ascent { below, relevance, .. }) = self.ascents[assembly_index].last() {
            let cost_to_leave = self.oracle.assemblies[assembly_index].nearest_border(below)?;
            self.enqueue(cost_to_leave, relevance, Queued::Ascent(assembly_index as u32));
        }
        Ok(())
    }

    fn ascend(&mut self, assembly_index: usize) -> Result<()> {
        let subtrees = self.ascents[assembly_index].pop().map_or(0..0, |ascent| ascent.subtrees);
        self.offer_subtrees(subtrees)?;
        self.offer_ascent(assembly_index)
    }

    fn offer_subtrees(&mut self, subtrees: Range<usize>) -> Result<()> {
        for at in subtrees {
            let Subtree { assembly_index, node, relevance, .. } = self.subtrees[at];
            let cost_to_enter = self.oracle.assemblies[assembly_index].nearest_border(node)?;
            self.enqueue(cost_to_enter, relevance, Queued::Subtree(at as u32));
        }
        Ok(())
    }

    fn open(&mut self, subtree: Subtree) -> Result<()> {
        // Lists that are held in memory ask for no pages.
        self.cx.check_interrupt()?;
        if self.oracle.assemblies[subtree.assembly_index].node(subtree.node).is_leaf() {
            return self.open_leaf(&subtree);
        }
        let children = self.divide(&subtree)?;
        self.offer_subtrees(children)
    }

    /// Adds a subtree for each child that may hold wanted places.
    fn divide(&mut self, subtree: &Subtree) -> Result<Range<usize>> {
        let assembly = &mut self.oracle.assemblies[subtree.assembly_index];
        let ids = assembly.children(subtree.node)?;
        let children: Children = ids.clone().map(|id| *assembly.node(id)).collect();
        let mut divided = SmallVec::<[(usize, Sublist); 16]>::new();
        for sublist in &self.sublists[subtree.sublists.clone()] {
            let node = assembly.node(subtree.node);
            self.lists[sublist.list]
                .divide(&self.cx.view, node, &children, sublist, |slot, sublist| divided.push((slot, sublist)))?;
        }
        divided.sort_unstable_by_key(|(slot, sublist)| (*slot, sublist.list));
        let first = self.subtrees.len();
        for in_child in divided.chunk_by(|a, b| a.0 == b.0) {
            let sublists = self.sublists.len()..self.sublists.len() + in_child.len();
            self.sublists.extend(in_child.iter().map(|(_, sublist)| sublist.clone()));
            if let Some(relevance) = self.objective.of_node(&self.sublists[sublists.clone()]) {
                self.subtrees.push(Subtree {
                    assembly_index: subtree.assembly_index,
                    node: ids.start + in_child[0].0,
                    sublists,
                    relevance,
                });
            }
        }
        Ok(first..self.subtrees.len())
    }

    fn open_leaf(&mut self, subtree: &Subtree) -> Result<()> {
        let leaf = *self.oracle.assemblies[subtree.assembly_index].node(subtree.node);
        let mut found: Vec<(usize, Occurrence)> = Vec::new();
        for sublist in &self.sublists[subtree.sublists.clone()] {
            self.lists[sublist.list]
                .for_each(&self.cx.view, &leaf, sublist, |occurrence| found.push((sublist.list, occurrence)))?;
        }
        found.sort_by_key(|(_, occurrence)| occurrence.posting.place);
        let mut sublists = SmallVec::<[Sublist; 4]>::new();
        for of_place in found.chunk_by(|a, b| a.1.posting.place == b.1.posting.place) {
            let by_list = of_place.chunk_by(|a, b| a.0 == b.0);
            sublists.clear();
            sublists.extend(by_list.clone().map(|same| Sublist::of_place(same[0].0, same[0].1.posting)));
            let place = of_place[0].1.posting.place;
            self.cx.count("candidates", 1);
            let Some(relevance) = self.objective.of_place(place, &sublists) else { continue };
            self.cx.count("exact_distances", 1);
            let mut cost = INFINITE;
            // Every list has the place at the same vertices, so the first list will do.
            for (_, occurrence) in by_list.take(1).flatten() {
                let to_vertex =
                    self.oracle.assemblies[subtree.assembly_index].cost_in(subtree.node, occurrence.vertex)?;
                cost = cost.min(to_vertex.saturating_add(occurrence.rest));
            }
            self.enqueue(cost, relevance, Queued::Place(cost, place));
        }
        Ok(())
    }
}
