//! Distance labels over the nested dissection, within a budget of bytes for each vertex.
//!
//! A vertex's label holds its costs to some of its ancestors, its *hubs*. The highest vertex of any shortest path is a
//! hub of both its ends, so a distance is the least sum over the hubs that two labels share.
//!
//! Neighbours' labels are much alike, so they share the bulk. A *district* is a cell of the bisection, and its *gates*
//! are the higher vertices through which paths leave it. A vertex's [`record`] holds its costs to a few gates and to
//! its hubs inside the district. The district's [`frame`] holds the gates' costs to the hubs above. The larger the
//! districts, the fewer the frames, so their size is chosen to meet the budget. A vertex that lies in a separator above
//! the districts has a frame to itself.
//!
//! ```text
//! labels = table of records by vertex, extent of frames
//! ```
//!
//! On a directed network each vertex has two records in a row, forward and backward, with a frame each.

mod ancestors;
mod budget;
mod build;
mod district;
mod expanded;
mod frame;
mod full;
mod record;

pub(crate) use build::ArrivalLabels;
pub use expanded::{Hub, Label, LabelSearch};
pub use frame::CellAddress;
use frame::Frame;
pub use full::{FullLabel, FullLabels};
use record::Record;
use smallvec::SmallVec;
use wayside_storage::{Bytes, Extent, Parts, Result, Table};

use crate::base::{Cost, Direction, INFINITE, Position, Structure, Vertex, ensure};
use crate::network::{RoadNetwork, sample_vertices};
use crate::view::View;

/// The labels of a file, in whichever layout it has.
pub enum StoredLabels {
    Full(FullLabels),
    Budgeted(Labels),
}

impl StoredLabels {
    pub(crate) fn open(parts: Parts<'_>) -> Result<Self> {
        if parts.version == 1 { FullLabels::open(parts).map(Self::Full) } else { Labels::open(parts).map(Self::Budgeted) }
    }

    pub fn full(&self) -> Option<&FullLabels> {
        if let Self::Full(labels) = self { Some(labels) } else { None }
    }

    pub fn budgeted(&self) -> Option<&Labels> {
        if let Self::Budgeted(labels) = self { Some(labels) } else { None }
    }

    /// The distance between two vertices.
    #[inline]
    pub fn between(&self, view: &View<'_>, from: Vertex, to: Vertex) -> Result<Cost> {
        match self {
            Self::Full(labels) => labels.between(view, from, to),
            Self::Budgeted(labels) => labels.between(view, from, to),
        }
    }

    /// Every label, in both directions, gives what Dijkstra's search gives from and to a few vertices.
    pub(crate) fn check(&self, view: &View<'_>, network: &RoadNetwork) -> Result<()> {
        let page = view.first_page(Structure::Labels);
        for direction in Direction::BOTH {
            for start in sample_vertices(network) {
                let costs = network.arcs.graph(direction).costs_from(start);
                for vertex in network.vertices() {
                    let (from, to) = direction.pick((start, vertex), (vertex, start));
                    ensure(self.between(view, from, to)? == costs[vertex as usize], page, "a label gives a wrong cost")?;
                }
            }
        }
        Ok(())
    }
}

pub struct Labels {
    records: Table,
    frames: Extent,
    is_directed: bool,
}

/// A cost for each gate of a frame.
type GateCosts = SmallVec<[Cost; 32]>;

impl Labels {
    fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { is_directed: parts.cursor.get::<u8>()? != 0, records: parts.table()?, frames: parts.extent()? })
    }

    #[inline(always)]
    fn record<'a>(&self, view: &View<'a>, direction: Direction, vertex: Vertex) -> Result<Bytes<'a>> {
        let number = if self.is_directed { vertex.saturating_mul(2) | direction as u32 } else { vertex };
        self.records.get(&view.reader, number)
    }

    /// The bytes from the start of a frame to the end of that page. They hold at least the frame's header.
    #[inline(always)]
    fn front<'a>(&self, view: &View<'a>, record: &Record<'_>) -> Result<Bytes<'a>> {
        self.frames.rest_of_page(&view.reader, record.frame)
    }

    /// Visits a frame's entries for the hubs down to `level`.
    #[inline(always)]
    fn with_entries<T>(
        &self,
        view: &View<'_>,
        record: &Record<'_>,
        frame: &Frame<'_>,
        level: usize,
        visit: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let range = frame.entry_bytes(level);
        match frame.front.get(range.clone()) {
            Some(entries) => Ok(visit(entries)),
            None => {
                let start = record.frame.saturating_add(range.start as u64);
                Ok(visit(&self.frames.read(&view.reader, start, range.len())?))
            }
        }
    }

    /// The distance between two vertices. It reads only as much of each frame as the two share.
    pub fn between(&self, view: &View<'_>, from: Vertex, to: Vertex) -> Result<Cost> {
        // Each step is taken for both ends before the next, so that their waits for memory overlap.
        let from_bytes = self.record(view, Direction::Forward, from)?;
        let to_bytes = self.record(view, Direction::Backward, to)?;
        let from = Record::decode(from_bytes.cursor())?;
        let to = Record::decode(to_bytes.cursor())?;
        let from_front = self.front(view, &from)?;
        let to_front = self.front(view, &to)?;
        let from_frame = Frame::decode(from_front.cursor())?;
        let to_frame = Frame::decode(to_front.cursor())?;

        let level = from_frame.cell.shared_level(to_frame.cell);
        let mut hub_costs = SmallVec::<[Cost; 128]>::from_elem(INFINITE, from_frame.hubs_down_to(level));
        let mut gate_costs = GateCosts::from_elem(INFINITE, from_frame.gates);
        from.lower_gate_costs(0, &mut gate_costs)?;
        self.with_entries(view, &from, &from_frame, level, |entries| {
            frame::spread_to_hubs(entries, &gate_costs, &mut hub_costs);
        })?;

        let mut gate_costs = GateCosts::from_elem(INFINITE, to_frame.gates);
        to.lower_gate_costs(0, &mut gate_costs)?;
        let mut least =
            self.with_entries(view, &to, &to_frame, level, |entries| frame::meet(entries, &gate_costs, &hub_costs))?;
        if from_frame.cell == to_frame.cell {
            let mut local_hubs = SmallVec::<[Hub; 32]>::new();
            from.for_each_local_hub(|hub| local_hubs.push(hub))?;
            least = least.min(to.meet_locally(&local_hubs)?);
        }
        Ok(least)
    }

    /// The whole label of a position: its costs to its hubs (forward), or from them (backward).
    pub fn label(&self, view: &View<'_>, position: &Position, direction: Direction) -> Result<Label> {
        let mut label = Label::default();
        for (vertex, cost) in position.ends(direction) {
            let bytes = self.record(view, direction, vertex)?;
            let record = Record::decode(bytes.cursor())?;
            let front = self.front(view, &record)?;
            let frame = Frame::decode(front.cursor())?;
            let level = frame.cell.level();
            self.with_entries(view, &record, &frame, level, |entries| label.add_end(&record, &frame, entries, cost))??;
        }
        Ok(label)
    }

    /// The deepest cell whose hubs a position can have, in either direction.
    pub fn home(&self, view: &View<'_>, position: &Position) -> Result<CellAddress> {
        CellAddress::deepest_of_ends(position, |vertex| {
            let bytes = self.record(view, Direction::Forward, vertex)?;
            let front = self.front(view, &Record::decode(bytes.cursor())?)?;
            Ok(Frame::decode(front.cursor())?.cell)
        })
    }
}
