//! Distance labels over the nested dissection, within a budget of bytes for each vertex.
//!
//! A vertex's label holds its costs to some of its ancestors, its *hubs*. The highest vertex of any shortest path is a
//! hub of both its ends, so a distance is the least sum over the hubs that two labels share.
//!
//! Neighbours' labels are much alike, so they share the bulk. A *district* is a cell of the bisection, and its *gates*
//! are the higher vertices through which paths leave it. A vertex's [`record`] holds its costs to a few gates and to
//! its hubs inside the district. The district's [`frame`] holds the gates' costs to the hubs above. The larger the
//! districts, the fewer the frames, so their size is chosen to meet the budget. A vertex that lies in a separator above
//! the districts has a frame to itself. Where even that is too much, most records hold only their vertex's upward
//! arcs, and a query *climbs* through a few of them to the gates.
//!
//! ```text
//! labels = table of records by vertex, extent of frames
//! ```
//!
//! On a directed network each vertex has two records in a row, forward and backward, with a frame each.

mod ancestors;
mod arrival;
mod budget;
mod build;
mod cell;
mod district;
mod frame;
mod full;
mod label;
mod record;
mod search;
mod strips;

pub(crate) use arrival::ArrivalLabels;
pub use cell::CellAddress;
use frame::Frame;
pub use full::{FullLabel, FullLabels};
pub use label::{Hub, Label};
use record::{Access, Record};
pub use search::{LabelSearch, Summit};
use strips::HubCosts;
use wayside_storage::{Bytes, Extent, Parts, Result, Table};

use crate::base::{Cost, Direction, Position, Structure, Vertex, ensure};
use crate::network::{RoadNetwork, sample_vertices};
use crate::view::View;

/// The labels of a file, in whichever layout it has.
pub enum StoredLabels {
    Full(FullLabels),
    Budgeted(Labels),
}

impl StoredLabels {
    pub(crate) fn open(parts: Parts<'_>) -> Result<Self> {
        if parts.version == 1 {
            FullLabels::open(parts).map(Self::Full)
        } else {
            Labels::open(parts).map(Self::Budgeted)
        }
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
                    ensure(
                        self.between(view, from, to)? == costs[vertex as usize],
                        page,
                        "a label gives a wrong cost",
                    )?;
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
    /// Whether records hold only upward arcs.
    must_climb: bool,
}

impl Labels {
    fn open(mut parts: Parts<'_>) -> Result<Self> {
        let [is_directed, must_climb] = parts.cursor.get::<[u8; 2]>()?.map(|flag| flag != 0);
        Ok(Self { is_directed, must_climb, records: parts.table()?, frames: parts.extent()? })
    }

    #[inline(always)]
    fn record_number(&self, direction: Direction, vertex: Vertex) -> u32 {
        if self.is_directed { vertex.saturating_mul(2) | direction as u32 } else { vertex }
    }

    #[inline(always)]
    fn record<'a>(&self, view: &View<'a>, direction: Direction, vertex: Vertex) -> Result<Bytes<'a>> {
        self.records.get(&view.reader, self.record_number(direction, vertex))
    }

    /// The bytes from the start of a frame to the end of that page. They hold at least the frame's header.
    #[inline(always)]
    fn front<'a>(&self, view: &View<'a>, offset: u64) -> Result<Bytes<'a>> {
        self.frames.rest_of_page(&view.reader, offset)
    }

    /// Hands over the strips of one level of a frame.
    #[inline(always)]
    fn with_strips<T>(
        &self,
        view: &View<'_>,
        frame: &Frame<'_>,
        level: usize,
        visit: impl FnOnce(&[u8]) -> T,
    ) -> Result<T> {
        let range = frame.strip_bytes(level);
        let read;
        let strips = match frame.front.get(range.clone()) {
            Some(strips) => strips,
            None => {
                read = self.frames.read(&view.reader, frame.offset.saturating_add(range.start as u64), range.len())?;
                &read
            }
        };
        Ok(visit(strips))
    }

    /// Adds to `access` the costs of a vertex with this record, each raised by `base`.
    #[inline(always)]
    fn add_access(
        &self,
        view: &View<'_>,
        direction: Direction,
        record: &Record<'_>,
        base: Cost,
        access: &mut Access,
    ) -> Result<()> {
        if !self.must_climb {
            return access.add(record, base);
        }
        let mut held = None;
        access.climb(record, base, |vertex| {
            self.records.get_near(&view.reader, &mut held, self.record_number(direction, vertex))
        })
    }

    /// The distance between two vertices.
    pub fn between(&self, view: &View<'_>, from: Vertex, to: Vertex) -> Result<Cost> {
        // Each step is taken for both ends before the next, so that their waits for memory overlap.
        let from_bytes = self.record(view, Direction::Forward, from)?;
        let to_bytes = self.record(view, Direction::Backward, to)?;
        let from_record = Record::decode(from, from_bytes.cursor())?;
        let to_record = Record::decode(to, to_bytes.cursor())?;
        let from_front = self.front(view, from_record.frame)?;
        let to_front = self.front(view, to_record.frame)?;
        let from_frame = Frame::decode(from_record.frame, from_front.cursor())?;
        let to_frame = Frame::decode(to_record.frame, to_front.cursor())?;

        let is_local = from_frame.cell == to_frame.cell;
        let mut from = Access::new(from_frame.gates, is_local);
        let mut to = Access::new(to_frame.gates, is_local);
        self.add_access(view, Direction::Forward, &from_record, 0, &mut from)?;
        self.add_access(view, Direction::Backward, &to_record, 0, &mut to)?;
        let mut least = Hub::meet_all(&from.local_hubs, &to.local_hubs);

        // The lowest shared separator is the nearest, and often shows that the higher ones need not be read.
        let mut hub_costs = HubCosts::default();
        for level in (0..=from_frame.cell.shared_level(to_frame.cell)).rev() {
            if from_frame.least(level).saturating_add(to_frame.least(level)) >= least {
                continue;
            }
            let depths = from_frame.depths(level);
            hub_costs.reset(&depths);
            self.with_strips(view, &from_frame, level, |strips| hub_costs.spread(strips, &from.gate_costs))?;
            hub_costs.forget_from(depths.end);
            least =
                least.min(self.with_strips(view, &to_frame, level, |strips| hub_costs.meet(strips, &to.gate_costs))?);
        }
        Ok(least)
    }

    /// The deepest cell whose hubs a position can have, in either direction.
    pub fn home(&self, view: &View<'_>, position: &Position) -> Result<CellAddress> {
        CellAddress::deepest_of_ends(position, |vertex| {
            let offset = Record::decode(vertex, self.record(view, Direction::Forward, vertex)?.cursor())?.frame;
            Ok(Frame::decode(offset, self.front(view, offset)?.cursor())?.cell)
        })
    }
}
