//! The backward labels of the places, for the builder of their hubs' lists.

use rayon::prelude::*;
use smallvec::SmallVec;
use wayside_storage::{Cursor, Encode, Result, SpillVec};

use super::ancestors::Ancestors;
use super::district::{self, Request};
use super::frame::Frame;
use super::record::{self, Access, Record};
use super::{CellAddress, Label, Labels, budget};
use crate::base::{ByteList, Direction, Position, Stage, Structure, Vertex, ensure};
use crate::distance::ch::Hierarchy;
use crate::input::BuildInput;
use crate::network::Bisection;
use crate::view::View;

/// Districts wait until they have this many vertices in all.
pub(super) const BATCH_VERTICES: usize = 1 << 15;

pub(crate) struct ArrivalLabels {
    /// The most vertices in a district.
    pub district_size: usize,
    /// By vertex: whether a place's road ends there.
    pub(super) is_wanted: SpillVec<bool>,
    pub(super) frames: SpillVec<u8>,
    /// By vertex, and empty unless it is wanted. They have hubs, whichever form the file has.
    records: ByteList,
}

impl ArrivalLabels {
    pub(super) fn empty(input: &BuildInput<'_>, district_size: usize) -> Self {
        let mut is_wanted = SpillVec::filled(false, input.network.vertex_count());
        for place in &input.places.places {
            let head = place.position.inside().map(|(edge, _)| edge.head);
            for end in [place.position.anchor()].into_iter().chain(head) {
                is_wanted[end as usize] = true;
            }
        }
        Self { district_size, is_wanted, frames: SpillVec::new(), records: ByteList::default() }
    }

    /// Vertices must come in order.
    pub(super) fn add_record(&mut self, vertex: Vertex, record: &[u8]) {
        self.records.pad_to(vertex as usize);
        self.records.push(record);
    }

    /// From a file that has its labels already. The frames are read from it. Its records may be those for climbing, so
    /// the few that are wanted are worked out again from the hierarchy.
    pub fn read(view: &View<'_>, labels: &Labels, input: &BuildInput<'_>, hierarchy: &Hierarchy) -> Result<Self> {
        let network = input.network;
        let page = view.first_page(Structure::Labels);
        ensure(Labels::can_hold(network, hierarchy), page, "the network is too deep to have labels")?;
        let stage = input.monitor.stage("reading the places' labels", network.vertex_count());
        let ancestors = Ancestors::new(hierarchy, network.arcs.is_symmetric());
        let shape = budget::choose(&network.bisection, &ancestors, input.label_bytes());
        let mut walk = ReadingWalk {
            view,
            labels,
            bisection: &network.bisection,
            stage,
            ancestors,
            waiting: Vec::new(),
            waiting_vertices: 0,
            kept: Self::empty(input, shape.district_size),
        };
        walk.visit(0, CellAddress::default())?;
        walk.read_waiting()?;
        Ok(walk.kept)
    }

    fn record_and_frame(&self, vertex: Vertex) -> Result<(Record<'_>, Frame<'_>)> {
        let record = Record::decode(vertex, Cursor::new(&self.records[vertex as usize], 0))?;
        let frame = Frame::decode(record.frame, Cursor::new(&self.frames[record.frame as usize..], 0))?;
        Ok((record, frame))
    }

    /// See [`Labels::home`].
    pub fn home(&self, position: &Position) -> Result<CellAddress> {
        CellAddress::deepest_of_ends(position, |vertex| Ok(self.record_and_frame(vertex)?.1.cell))
    }

    pub fn label(&self, position: &Position) -> Result<Label> {
        let mut ends = SmallVec::<[(Frame<'_>, Access); 2]>::new();
        for (vertex, cost) in position.ends(Direction::Backward) {
            let (record, frame) = self.record_and_frame(vertex)?;
            if ends.last().is_none_or(|(last, _)| last.offset != frame.offset) {
                let access = Access::new(frame.gates, true);
                ends.push((frame, access));
            }
            let last = ends.len() - 1;
            ends[last].1.add(&record, cost)?;
        }
        let mut label = Label::default();
        for (frame, access) in &ends {
            label.make_room(frame, &access.local_hubs);
        }
        for (frame, access) in &ends {
            for level in 0..=frame.cell.level() {
                label.costs.spread(&frame.front[frame.strip_bytes(level)], &access.gate_costs);
            }
        }
        Ok(label)
    }
}

/// A walk down the bisection to the districts that have wanted vertices.
struct ReadingWalk<'a, 'v> {
    view: &'a View<'v>,
    labels: &'a Labels,
    bisection: &'a Bisection,
    stage: Stage<'a>,
    ancestors: Ancestors<'a>,
    waiting: Vec<(usize, CellAddress, Ancestors<'a>)>,
    waiting_vertices: usize,
    kept: ArrivalLabels,
}

impl ReadingWalk<'_, '_> {
    fn visit(&mut self, cell: usize, address: CellAddress) -> Result<()> {
        let vertices = &self.bisection.cells[cell].vertices;
        if !vertices.clone().any(|vertex| self.kept.is_wanted[vertex as usize]) {
            return self.stage.advance(vertices.len());
        }
        let Some([first, second]) = self.bisection.halves_if_over(cell, self.kept.district_size) else {
            self.waiting.push((cell, address, self.ancestors.clone()));
            self.waiting_vertices += vertices.len();
            return if self.waiting_vertices >= BATCH_VERTICES { self.read_waiting() } else { Ok(()) };
        };
        self.ancestors.push_level(self.ancestors.hierarchy.dissection.separators.of(cell as u32));
        self.visit(first, address.half(false))?;
        self.visit(second, address.half(true))?;
        self.ancestors.truncate(address.level());
        Ok(())
    }

    fn read_waiting(&mut self) -> Result<()> {
        let waiting = std::mem::take(&mut self.waiting);
        let bisection = self.bisection;
        let request = Request { frames: false, climbing: false, whole: Some(&self.kept.is_wanted) };
        let built: Vec<_> = waiting
            .par_iter()
            .map(|(cell, address, ancestors)| district::build(bisection, ancestors, *cell, *address, request))
            .collect();
        let mut record = Vec::new();
        for (&(cell, address, _), sides) in waiting.iter().zip(built) {
            // The last direction is backward, or serves both.
            let records = &sides[sides.len() - 1].whole;
            let mut district_frame = None;
            for (index, vertex) in bisection.cells[cell].vertices.clone().enumerate() {
                if !self.kept.is_wanted[vertex as usize] {
                    continue;
                }
                record.clear();
                if records.get(index).is_empty() {
                    record.put_varint(self.copy_frame(vertex, |cell| cell != address && address.is_inside(cell))?);
                    record::encode_gates(&[0], &mut record);
                } else {
                    let frame = district_frame.map_or_else(|| self.copy_frame(vertex, |cell| cell == address), Ok)?;
                    record.put_varint(*district_frame.insert(frame));
                    record.extend_from_slice(records.get(index));
                }
                self.kept.add_record(vertex, &record);
            }
        }
        self.stage.advance(std::mem::take(&mut self.waiting_vertices))
    }

    /// Keeps the frame of a vertex, and returns where. One whose cell is not as expected would not fit the new record.
    fn copy_frame(&mut self, vertex: Vertex, is_expected: impl Fn(CellAddress) -> bool) -> Result<u64> {
        let Self { view, labels, .. } = *self;
        let offset = Record::decode(vertex, labels.record(view, Direction::Backward, vertex)?.cursor())?.frame;
        let front = labels.front(view, offset)?;
        let frame = Frame::decode(offset, front.cursor())?;
        let levels = || (0..=frame.cell.level()).map(|level| frame.strip_bytes(level));
        let is_possible = is_expected(frame.cell) && levels().all(|strips| strips.start <= strips.end);
        ensure(is_possible, front.page(), "a label's frame is impossible")?;
        let start = self.kept.frames.len();
        let len = levels().map(|strips| strips.end).max().unwrap_or(0);
        labels.frames.for_each_piece(&view.reader, offset, len, |piece| self.kept.frames.extend_from_slice(piece))?;
        Ok(start as u64)
    }
}
