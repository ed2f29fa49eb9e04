//! Best-first search over the tree (the G-tree paper's Algorithms 2 and 3). It starts in the origin's leaf, opens the
//! waiting node with the best bound, and climbs one level only when something outside could be better still.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;
use wayside_index::gtree::{Children, Gtree, Occurrence};
use wayside_index::places::{Impact, Posting};
use wayside_index::{Cost, Direction, EVERY_PLACE, INFINITE, MinHeap, PlaceNo, Position, Real};

use super::Oracle;
use super::assembly::{NodeId, ROOT};
use super::lists::{List, Share};
use crate::api::Result;
use crate::exec::Context;

/// What a search is for. Shares come in the order of their lists.
pub(super) trait Aim {
    /// The most relevance that a place in a node with these shares can have, or `None` if none there is wanted.
    fn of_node(&self, shares: &[Share]) -> Option<f64>;

    /// The same for one place.
    fn of_place(&self, place: PlaceNo, shares: &[Share]) -> Option<f64>;

    /// Lower is better. It never falls with cost or rises with relevance.
    fn key(&self, cost: Cost, relevance: f64) -> f64;
}

/// A node that may hold wanted places.
#[derive(Clone)]
struct Lead {
    /// Which of the oracle's assemblies it belongs to.
    side: usize,
    node: NodeId,
    shares: Range<usize>,
    relevance: f64,
}

/// One level above the origin's leaf that the search has yet to climb to.
struct Rung {
    /// The node to be left, and its siblings.
    below: NodeId,
    leads: Range<usize>,
    /// The most among the leads of this and all higher rungs.
    relevance: f64,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Waiting {
    Place(Cost, PlaceNo),
    Lead(u32),
    /// The lowest rung of this side.
    Climb(u32),
}

pub(super) struct BestFirst<'a, A> {
    cx: &'a Context<'a>,
    pub oracle: Oracle<'a>,
    aim: A,
    lists: Vec<List<'a>>,
    shares: Vec<Share>,
    leads: Vec<Lead>,
    /// For each side, from the root down.
    ladders: [Vec<Rung>; 2],
    /// A place may wait here once for each way into its edge.
    queue: MinHeap<(Real, Waiting)>,
    yielded: FxHashSet<PlaceNo>,
}

impl<'a, A: Aim> BestFirst<'a, A> {
    pub fn new(cx: &'a Context<'a>, tree: &'a Gtree, origin: &Position, lists: Vec<List<'a>>, aim: A) -> Result<Self> {
        let mut search = Self {
            cx,
            oracle: Oracle::new(cx, tree, origin, Direction::Forward)?,
            aim,
            shares: lists.iter().enumerate().filter_map(|(number, list)| list.whole(number)).collect(),
            lists,
            leads: Vec::new(),
            ladders: Default::default(),
            queue: MinHeap::default(),
            yielded: FxHashSet::default(),
        };
        let shares = 0..search.shares.len();
        if let Some(relevance) = search.aim.of_node(&search.shares) {
            search.offer_own_edge(origin)?;
            for side in 0..search.oracle.sides.len() {
                search.go_home(Lead { side, node: ROOT, shares: shares.clone(), relevance })?;
            }
        }
        Ok(search)
    }

    /// The next live place whose key can be at most `limit`, each once. If the key is the cost, so is the cost given
    /// with it; otherwise that is only the cost of some way there.
    pub fn next(&mut self, limit: f64) -> Result<Option<(Cost, PlaceNo)>> {
        while let Some((_, waiting)) = self.queue.pop_if(|(key, _)| key.0 <= limit) {
            match waiting {
                Waiting::Place(cost, place) => {
                    if self.yielded.insert(place) && self.cx.view.is_live(place)? {
                        return Ok(Some((cost, place)));
                    }
                }
                Waiting::Lead(lead) => self.open(self.leads[lead as usize].clone())?,
                Waiting::Climb(side) => self.climb(side as usize)?,
            }
        }
        Ok(None)
    }

    fn enqueue(&mut self, cost: Cost, relevance: f64, waiting: Waiting) {
        if cost != INFINITE {
            self.queue.push((Real(self.aim.key(cost, relevance)), waiting));
        }
    }

    /// The places that the origin reaches without passing a vertex, which no node's bound covers.
    fn offer_own_edge(&mut self, origin: &Position) -> Result<()> {
        let (Some((edge, _)), view) = (origin.inside(), &self.cx.view) else { return Ok(()) };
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
            let share = |(number, count)| Share::of_place(number, Posting { place, count, impact: Impact(u8::MAX) });
            let mut shares: SmallVec<[Share; 4]> = of_words.chain(wordless.iter().copied()).map(share).collect();
            shares.sort_unstable_by_key(|share| share.list);
            if let Some(relevance) = self.aim.of_place(place, &shares) {
                let cost = origin.direct(Direction::Forward, &record.position);
                self.enqueue(cost, relevance, Waiting::Place(cost, place));
            }
            Ok(())
        })
    }

    /// Follows the lists from the root towards the origin's leaf, noting what branches off on the way.
    fn go_home(&mut self, root: Lead) -> Result<()> {
        let (side, mut next) = (root.side, Some(root));
        while let Some(lead) = next.take() {
            if self.oracle.sides[side].node(lead.node).is_leaf() {
                self.enqueue(0, lead.relevance, Waiting::Lead(self.leads.len() as u32));
                self.leads.push(lead);
                break;
            }
            let first = self.divide(&lead)?.start;
            let assembly = &mut self.oracle.sides[side];
            let below = assembly.child_with(lead.node, assembly.home().vertices().start)?;
            next = (first..self.leads.len()).find(|&at| self.leads[at].node == below).map(|at| self.leads.remove(at));
            let ladder = &mut self.ladders[side];
            if let Some(own) = self.leads[first..].iter().map(|lead| lead.relevance).reduce(f64::max) {
                let relevance = ladder.last().map_or(own, |above| above.relevance.max(own));
                ladder.push(Rung { below, leads: first..self.leads.len(), relevance });
            }
        }
        self.offer_climb(side)
    }

    fn offer_climb(&mut self, side: usize) -> Result<()> {
        if let Some(&Rung { below, relevance, .. }) = self.ladders[side].last() {
            let way_out = self.oracle.sides[side].nearest_border(below)?;
            self.enqueue(way_out, relevance, Waiting::Climb(side as u32));
        }
        Ok(())
    }

    fn climb(&mut self, side: usize) -> Result<()> {
        let leads = self.ladders[side].pop().map_or(0..0, |rung| rung.leads);
        self.offer_leads(leads)?;
        self.offer_climb(side)
    }

    fn offer_leads(&mut self, leads: Range<usize>) -> Result<()> {
        for at in leads {
            let Lead { side, node, relevance, .. } = self.leads[at];
            let way_in = self.oracle.sides[side].nearest_border(node)?;
            self.enqueue(way_in, relevance, Waiting::Lead(at as u32));
        }
        Ok(())
    }

    fn open(&mut self, lead: Lead) -> Result<()> {
        // Lists that are held in memory ask for no pages.
        self.cx.check_interrupt()?;
        if self.oracle.sides[lead.side].node(lead.node).is_leaf() {
            return self.open_leaf(&lead);
        }
        let children = self.divide(&lead)?;
        self.offer_leads(children)
    }

    /// Adds a lead for each child that may hold wanted places.
    fn divide(&mut self, lead: &Lead) -> Result<Range<usize>> {
        let assembly = &mut self.oracle.sides[lead.side];
        let ids = assembly.children(lead.node)?;
        let children: Children = ids.clone().map(|id| *assembly.node(id)).collect();
        let mut divided = SmallVec::<[(usize, Share); 16]>::new();
        for share in &self.shares[lead.shares.clone()] {
            let family = (assembly.node(lead.node), &children[..]);
            self.lists[share.list].divide(&self.cx.view, family, share, |slot, share| divided.push((slot, share)))?;
        }
        divided.sort_unstable_by_key(|(slot, share)| (*slot, share.list));
        let first = self.leads.len();
        for own in divided.chunk_by(|a, b| a.0 == b.0) {
            let shares = self.shares.len()..self.shares.len() + own.len();
            self.shares.extend(own.iter().map(|(_, share)| share.clone()));
            if let Some(relevance) = self.aim.of_node(&self.shares[shares.clone()]) {
                self.leads.push(Lead { side: lead.side, node: ids.start + own[0].0, shares, relevance });
            }
        }
        Ok(first..self.leads.len())
    }

    fn open_leaf(&mut self, lead: &Lead) -> Result<()> {
        let leaf = *self.oracle.sides[lead.side].node(lead.node);
        let mut found: Vec<(usize, Occurrence)> = Vec::new();
        for share in &self.shares[lead.shares.clone()] {
            self.lists[share.list].for_each(&self.cx.view, &leaf, share, |own| found.push((share.list, own)))?;
        }
        found.sort_by_key(|(_, occurrence)| occurrence.posting.place);
        let mut shares = SmallVec::<[Share; 4]>::new();
        for own in found.chunk_by(|a, b| a.1.posting.place == b.1.posting.place) {
            let by_list = own.chunk_by(|a, b| a.0 == b.0);
            shares.clear();
            shares.extend(by_list.clone().map(|same| Share::of_place(same[0].0, same[0].1.posting)));
            let place = own[0].1.posting.place;
            self.cx.count("candidates", 1);
            let Some(relevance) = self.aim.of_place(place, &shares) else { continue };
            self.cx.count("exact_distances", 1);
            let mut cost = INFINITE;
            // Every list has the same ways into the place.
            for (_, way) in by_list.take(1).flatten() {
                cost = cost.min(self.oracle.sides[lead.side].cost_in(lead.node, way.vertex)?.saturating_add(way.rest));
            }
            self.enqueue(cost, relevance, Waiting::Place(cost, place));
        }
        Ok(())
    }
}
