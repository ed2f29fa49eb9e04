//! Merges the lists of an origin's hubs. A cell's lists are read only once the origin's nearest hub there is in range.

use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use wayside_storage::{Bytes, Cursor, Result};

use super::body::Body;
use super::shortlist::Shortlist;
use super::{FIRST_CHUNK, HAS_FIRST_HALF, Head, Hubs, IS_SINGLE, NODE_BYTES};
use crate::base::{Cost, Costed, Direction, INFINITE, MinHeap, Position, Reusable, Scratch};
use crate::distance::labels::{CellAddress, LabelSearch, Labels};
use crate::places::{PlaceNo, WordId};
use crate::view::View;

/// What a merge has come to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Merged {
    /// A live place, with its exact cost.
    Place(Cost, PlaceNo),
    /// A list was cut, or a word has none. The places that are still to come cost at least this.
    Cut(Cost),
}

/// Something that yields places at no less than its key in the queue.
#[derive(Clone, Copy)]
enum Source {
    /// A body that has not been read.
    Cell {
        word: u32,
        level: u32,
        start: u32,
        end: u32,
    },
    /// A hub's list, just after the cost of its next place.
    List(ListCursor),
    /// A place that was measured by itself.
    Place(PlaceNo),
    Cut,
}

#[derive(Clone, Copy)]
struct ListCursor {
    /// Indexes into `heads` and `held`.
    word: u32,
    held: u32,
    /// The chunk's unread bytes within the held ones.
    start: u32,
    end: u32,
    least_place: PlaceNo,
    /// Each later chunk lies before the last, so no forged list can lead round in a circle.
    next_offset_below: u32,
}

#[derive(Default)]
struct MergeState {
    /// Indexes into `sources`.
    queue: MinHeap<Costed>,
    sources: Vec<Source>,
    seen: FxHashSet<PlaceNo>,
    /// What is left of a shortlist, farthest first.
    ready: Vec<Costed>,
}

impl Reusable for MergeState {
    fn reset(&mut self) -> bool {
        self.queue.clear();
        self.sources.clear();
        self.seen.clear();
        self.ready.clear();
        self.seen.capacity() <= 1 << 10 && self.sources.capacity() <= 1 << 12
    }
}

impl MergeState {
    #[inline]
    fn push(&mut self, cost: Cost, source: Source) {
        if cost != INFINITE {
            self.queue.push(Costed::new(cost, self.sources.len() as u32));
            self.sources.push(source);
        }
    }
}

/// The live places of some words, each once, by ascending cost from an origin.
pub struct HubMerge<'a> {
    view: &'a View<'a>,
    hubs: &'a Hubs,
    origin: Position,
    home: CellAddress,
    search: LabelSearch<'a>,
    heads: SmallVec<[Head; 2]>,
    /// The bodies and later chunks that have been read.
    held: SmallVec<[Bytes<'a>; 8]>,
    state: Scratch<MergeState>,
    /// Every place that costs less is ready, or has been given.
    ready_below: Cost,
}

impl<'a> HubMerge<'a> {
    pub fn new(view: &'a View<'a>, hubs: &'a Hubs, labels: &'a Labels, origin: &Position) -> Result<Self> {
        let search = LabelSearch::new(view, labels, origin, Direction::Forward)?;
        // On a one-way road the search knows only the end ahead, and the other may be the deeper.
        let is_one_way = origin.inside().is_some() && origin.ends(Direction::Forward).count() == 1;
        let home = if is_one_way { labels.home(view, origin)? } else { search.cell() };
        let state = Scratch::default();
        Ok(Self {
            view,
            hubs,
            origin: *origin,
            home,
            search,
            heads: SmallVec::new(),
            held: SmallVec::new(),
            state,
            ready_below: 0,
        })
    }

    /// Adds a word's places to the merge. Those added since the import are in no list, so each is measured.
    pub fn add_word(&mut self, word: WordId) -> Result<()> {
        for added in self.view.added_postings(word, ..)? {
            self.measure(added.posting.place, &added.position)?;
        }
        match self.hubs.head(self.view, word)? {
            Some(head) if head.nodes > 0 => self.descend(head)?,
            Some(_) => self.state.push(0, Source::Cut),
            None => {}
        }
        Ok(())
    }

    fn measure(&mut self, place: PlaceNo, position: &Position) -> Result<()> {
        let cost = self.origin.cost_by(Direction::Forward, position, |end| self.search.cost(end))?;
        self.state.push(cost, Source::Place(place));
        Ok(())
    }

    fn read(&self, head: &Head, start: u64, len: usize) -> Result<Bytes<'a>> {
        self.hubs.indexes.read(&self.view.reader, head.offset.saturating_add(start), len)
    }

    /// Queues each of the word's cells that lie around the origin.
    fn descend(&mut self, head: Head) -> Result<()> {
        let word = self.heads.len() as u32;
        self.heads.push(head);
        let front = self.hubs.indexes.rest_of_page(&self.view.reader, head.offset)?;
        let mut node = 0;
        for level in 0..=self.home.level() {
            // A node is followed by the start of the next body, which is the end of its own.
            let at = NODE_BYTES * node as usize;
            let [start, flags, end]: [u32; 3] = match front.get(at..at + 12) {
                Some(bytes) => bytemuck::pod_read_unaligned(bytes),
                None => self.read(&head, at as u64, 12)?.cursor().get()?,
            };
            if flags & IS_SINGLE != 0 {
                return self.measure_single(self.read(&head, start.into(), end.saturating_sub(start) as usize)?);
            }
            // A place on the origin's own road may be nearer than any hub.
            let is_own_road = level == self.home.level() && self.origin.inside().is_some();
            let least = if is_own_road { 0 } else { self.search.least_at(level) };
            self.state.push(least, Source::Cell { word, level: level as u32, start, end });
            node = match self.home.is_in_second_half(level) {
                true if flags >> 2 != 0 => flags >> 2,
                false if flags & HAS_FIRST_HALF != 0 => node + 1,
                _ => break,
            };
        }
        Ok(())
    }

    fn measure_single(&mut self, body: Bytes<'a>) -> Result<()> {
        let mut places = body.cursor();
        while !places.is_empty() {
            let place = places.varint32()?;
            self.measure(place, &self.view.place(place)?.position)?;
        }
        Ok(())
    }

    fn read_body(&self, word: u32, start: u32, end: u32) -> Result<Bytes<'a>> {
        self.read(&self.heads[word as usize], start.into(), end.saturating_sub(start) as usize)
    }

    /// Visits the places of a body that lie on the origin's own road, each with its cost along that road.
    fn for_each_on_own_road(&self, body: &Body<'_>, mut visit: impl FnMut(Cost, PlaceNo)) -> Result<()> {
        let Some((edge, _)) = self.origin.inside() else { return Ok(()) };
        body.for_each_place_on(edge.site, |place| {
            visit(self.origin.direct(Direction::Forward, &self.view.place(place)?.position), place);
            Ok(())
        })
    }

    /// Finds the first `wanted` places within `limit` at once, if they are few. Call it after adding the words.
    pub fn prepare(&mut self, wanted: usize, limit: Cost) -> Result<()> {
        if !(1..=FIRST_CHUNK).contains(&wanted) {
            return Ok(());
        }
        let mut shortlist = Shortlist::new(wanted, limit);
        let mut nearest_first: SmallVec<[Costed; 32]> = self.state.queue.iter().copied().collect();
        nearest_first.sort_unstable();
        for next in nearest_first {
            match self.state.sources[next.item() as usize] {
                _ if next.cost() >= shortlist.bound => break,
                Source::Cell { word, level, start, end } => {
                    let bytes = self.read_body(word, start, end)?;
                    let body = Body::decode(bytes.cursor())?;
                    self.for_each_on_own_road(&body, |cost, place| shortlist.offer(cost, place))?;
                    let label = self.search.read_level(level as usize)?;
                    body.for_each_row(label.separator_costs(level as usize), |cost, place| {
                        shortlist.offer(cost, place)
                    })?;
                    let cost_of = label.costs_at(level as usize);
                    body.for_each_list(cost_of, |cost, chunk, _| shortlist.offer_chunk(cost, chunk, body.least_place))?;
                }
                Source::Place(place) => shortlist.offer(next.cost(), place),
                Source::List(_) | Source::Cut => return Ok(()),
            }
        }
        self.state.ready.extend(shortlist.farthest_first());
        self.ready_below = shortlist.bound;
        Ok(())
    }

    /// Queues the list of each hub that the origin has in a cell.
    fn open_cell(&mut self, word: u32, level: usize, bytes: Bytes<'a>) -> Result<()> {
        let body = Body::decode(bytes.cursor())?;
        let mut on_own_road = Vec::new();
        self.for_each_on_own_road(&body, |cost, place| on_own_road.push((cost, place)))?;
        for (cost, place) in on_own_road {
            self.state.push(cost, Source::Place(place));
        }
        let label = self.search.read_level(level)?;
        body.for_each_row(label.separator_costs(level), |cost, place| self.state.push(cost, Source::Place(place)))?;
        let held = self.held.len() as u32;
        body.for_each_list(label.costs_at(level), |to_hub, mut chunk, left| {
            let cost = to_hub.saturating_add(chunk.uneven_varint32()?);
            let end = (bytes.len() - left) as u32;
            let start = end - chunk.rest().len() as u32;
            let list =
                ListCursor { word, held, start, end, least_place: body.least_place, next_offset_below: u32::MAX };
            self.state.push(cost, Source::List(list));
            Ok(())
        })?;
        self.held.push(bytes);
        Ok(())
    }

    /// Takes the next place of the list that is source `number`, and queues the list again at its next unseen place.
    #[inline]
    fn advance(&mut self, number: u32, mut list: ListCursor, mut cost: Cost) -> Result<Option<PlaceNo>> {
        let held = &self.held[list.held as usize];
        let mut chunk = Cursor::new(&held[list.start as usize..list.end as usize], held.page());
        let Some(above_least) = chunk.varint32()?.checked_sub(1) else {
            let len = chunk.varint32()?;
            let offset = chunk.varint32()?;
            self.open_later_chunk(list, cost, offset, len)?;
            return Ok(None);
        };
        while !chunk.is_empty() {
            cost = cost.saturating_add(chunk.uneven_varint32()?);
            list.start = list.end - chunk.rest().len() as u32;
            let next = chunk.varint32()?.checked_sub(1);
            if next.is_none_or(|next| !self.state.seen.contains(&list.least_place.wrapping_add(next))) {
                self.state.sources[number as usize] = Source::List(list);
                self.state.queue.push(Costed::new(cost, number));
                break;
            }
        }
        Ok(Some(list.least_place.wrapping_add(above_least)))
    }

    fn open_later_chunk(&mut self, list: ListCursor, cost: Cost, offset: u32, len: u32) -> Result<()> {
        if len == 0 {
            self.state.push(cost, Source::Cut);
            return Ok(());
        }
        let head = self.heads[list.word as usize];
        let bytes = self.read(&head, u64::from(head.later_chunks) + u64::from(offset), len as usize)?;
        if offset >= list.next_offset_below {
            return Err(bytes.damaged("a hub's list does not end"));
        }
        // The chunk starts with a cost of 0, since the last chunk gave that cost already.
        let list = ListCursor { held: self.held.len() as u32, start: 1, end: len, next_offset_below: offset, ..list };
        self.held.push(bytes);
        self.state.push(cost, Source::List(list));
        Ok(())
    }

    /// The next place, if it costs at most `limit`, which must be finite. After a cut it has no more to give.
    pub fn next(&mut self, limit: Cost) -> Result<Option<Merged>> {
        while let Some(next) = self.state.ready.pop_if(|next| next.cost() <= limit) {
            if self.is_new(next.item())? {
                return Ok(Some(Merged::Place(next.cost(), next.item())));
            }
        }
        if limit < self.ready_below {
            return Ok(None);
        }
        while let Some(next) = self.state.queue.pop_if(|next| next.cost() <= limit) {
            let place = match self.state.sources[next.item() as usize] {
                Source::Cell { word, level, start, end } => {
                    self.open_cell(word, level as usize, self.read_body(word, start, end)?)?;
                    None
                }
                Source::List(list) => self.advance(next.item(), list, next.cost())?,
                Source::Place(place) => Some(place),
                Source::Cut => {
                    self.state.queue.clear();
                    return Ok(Some(Merged::Cut(next.cost())));
                }
            };
            if let Some(place) = place
                && self.is_new(place)?
            {
                return Ok(Some(Merged::Place(next.cost(), place)));
            }
        }
        Ok(None)
    }

    /// A place comes first by the hub on its shortest path. Other hubs bring it again, for more.
    #[inline]
    fn is_new(&mut self, place: PlaceNo) -> Result<bool> {
        Ok(self.state.seen.insert(place) && self.view.is_live(place)?)
    }

    /// Whether the place has been given.
    pub fn has_given(&self, place: PlaceNo) -> bool {
        self.state.seen.contains(&place)
    }
}
