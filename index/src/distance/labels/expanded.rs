//! A label spelt out in memory, for a position that is measured against many others.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wayside_storage::Result;

use super::frame::{self, Frame};
use super::record::Record;
use super::{CellAddress, GateCosts, Labels};
use crate::base::{Cost, Direction, INFINITE, Position, Vertex, min_plus};
use crate::view::View;

/// Past this many costs, a search forgets the districts that it has met.
const MOST_GATE_COSTS: usize = 1 << 20;

/// One of a label's hubs, numbered within its cell.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hub {
    pub number: u32,
    pub cost: Cost,
}

impl Hub {
    /// Its cost plus that of the same hub among `others`, which ascend.
    #[inline]
    pub(super) fn meet(self, others: &[Hub]) -> Cost {
        match others.binary_search_by_key(&self.number, |other| other.number) {
            Ok(at) => self.cost.saturating_add(others[at].cost),
            Err(_) => INFINITE,
        }
    }
}

#[derive(Default)]
pub struct Label {
    /// The deepest cell that it has hubs in.
    cell: CellAddress,
    /// The number of ancestors down to each level.
    hubs_by_level: SmallVec<[u16; 24]>,
    /// By depth, for the ancestors above the districts. `INFINITE` where one is no hub.
    costs: Vec<Cost>,
    /// Ascending.
    local_hubs: SmallVec<[Hub; 24]>,
}

impl Label {
    /// Merges in the label of one of the position's ends, which lies at `cost` from it.
    pub(super) fn add_end(&mut self, record: &Record<'_>, frame: &Frame<'_>, entries: &[u8], cost: Cost) -> Result<()> {
        let level = frame.cell.level();
        if level >= self.hubs_by_level.len() {
            self.cell = frame.cell;
            self.hubs_by_level = (0..=level).map(|level| frame.hubs_down_to(level) as u16).collect();
            self.costs.resize(frame.hubs_down_to(level), INFINITE);
        }
        let mut gate_costs = GateCosts::from_elem(INFINITE, frame.gates);
        record.lower_gate_costs(cost, &mut gate_costs)?;
        frame::spread_to_hubs(entries, &gate_costs, &mut self.costs);

        let had_local_hubs = !self.local_hubs.is_empty();
        record.for_each_local_hub(|hub| self.local_hubs.push(Hub { cost: hub.cost.saturating_add(cost), ..hub }))?;
        if had_local_hubs {
            self.local_hubs.sort_unstable();
            self.local_hubs.dedup_by_key(|hub| hub.number);
        }
        Ok(())
    }

    /// The depths of the ancestors at `level`.
    #[inline]
    fn depths_at(&self, level: usize) -> Range<usize> {
        let down_to = |level: usize| self.hubs_by_level.get(level).map_or(self.costs.len(), |&hubs| hubs.into());
        level.checked_sub(1).map_or(0, down_to)..down_to(level)
    }

    /// Its hubs in the cell around it at `level`, ascending.
    #[inline]
    pub fn hubs_at(&self, level: usize) -> impl Iterator<Item = Hub> {
        let in_separator = self.costs.get(self.depths_at(level)).unwrap_or_default();
        let in_district = if level == self.cell.level() { &self.local_hubs[..] } else { &[] };
        let hubs = (0..).zip(in_separator).map(|(number, &cost)| Hub { number, cost });
        hubs.filter(|hub| hub.cost != INFINITE).chain(in_district.iter().copied())
    }

    /// The least of those hubs' costs.
    #[inline]
    pub fn least_at(&self, level: usize) -> Cost {
        let in_separator = self.costs.get(self.depths_at(level)).unwrap_or_default();
        let in_district = if level == self.cell.level() { &self.local_hubs[..] } else { &[] };
        let least = in_separator.iter().copied().fold(INFINITE, Cost::min);
        in_district.iter().map(|hub| hub.cost).fold(least, Cost::min)
    }

    /// Its cost for the hub with this number in the cell around it at `level`.
    #[inline]
    pub fn cost_at(&self, level: usize, number: u32) -> Cost {
        let in_separator = self.costs.get(self.depths_at(level)).unwrap_or_default();
        match in_separator.get(number as usize) {
            Some(&cost) => cost,
            None if level == self.cell.level() => Hub { number, cost: 0 }.meet(&self.local_hubs),
            None => INFINITE,
        }
    }

    /// Its cost for each ancestor above the districts, by depth.
    pub fn costs_by_depth(&self) -> &[Cost] {
        &self.costs
    }

    /// The costs for the ancestors that it shares with a label in `cell`.
    #[inline]
    fn shared_costs(&self, cell: CellAddress) -> &[Cost] {
        self.costs.get(..self.depths_at(self.cell.shared_level(cell)).end).unwrap_or_default()
    }

    /// The least cost through a hub that it shares with `other`, a label of the opposite direction.
    #[inline]
    pub fn meet(&self, other: &Self) -> Cost {
        let least = min_plus::min_sum(self.shared_costs(other.cell), bytemuck::cast_slice(&other.costs));
        if self.cell != other.cell {
            return least;
        }
        self.local_hubs.iter().map(|hub| hub.meet(&other.local_hubs)).fold(least, Cost::min)
    }

    /// The depth of the highest ancestor above the districts through which it meets `other` for `cost`.
    pub fn meeting_depth(&self, other: &Self, cost: Cost) -> Option<usize> {
        let mut pairs = self.shared_costs(other.cell).iter().zip(&other.costs);
        pairs.position(|(own, other)| own.saturating_add(*other) == cost)
    }
}

/// Costs between one position and any number of vertices. Each district's frame is read once.
pub struct LabelSearch<'a> {
    labels: &'a Labels,
    direction: Direction,
    pub label: Label,
    /// For each frame met, by its offset: whether it is the position's own district, and its run of `gate_costs`.
    frames: FxHashMap<u64, (bool, Range<usize>)>,
    /// The costs between the position and those frames' gates.
    gate_costs: Vec<Cost>,
}

impl<'a> LabelSearch<'a> {
    pub fn new(view: &View<'_>, labels: &'a Labels, position: &Position, direction: Direction) -> Result<Self> {
        let label = labels.label(view, position, direction)?;
        Ok(Self { labels, direction, label, frames: FxHashMap::default(), gate_costs: Vec::new() })
    }

    pub fn cost(&mut self, view: &View<'_>, vertex: Vertex) -> Result<Cost> {
        let bytes = self.labels.record(view, self.direction.reversed(), vertex)?;
        let record = Record::decode(bytes.cursor())?;
        let (is_own_district, gates) = match self.frames.get(&record.frame) {
            Some(known) => known.clone(),
            None => self.read_frame(view, &record)?,
        };
        let least = record.meet_at_gates(&self.gate_costs[gates])?;
        if is_own_district { Ok(least.min(record.meet_locally(&self.label.local_hubs)?)) } else { Ok(least) }
    }

    fn read_frame(&mut self, view: &View<'_>, record: &Record<'_>) -> Result<(bool, Range<usize>)> {
        if self.gate_costs.len() > MOST_GATE_COSTS {
            self.frames.clear();
            self.gate_costs.clear();
        }
        let front = self.labels.front(view, record)?;
        let frame = Frame::decode(front.cursor())?;
        let gates = self.gate_costs.len()..self.gate_costs.len() + frame.gates;
        self.gate_costs.resize(gates.end, INFINITE);
        let level = self.label.cell.shared_level(frame.cell);
        self.labels.with_entries(view, record, &frame, level, |entries| {
            frame::gather_at_gates(entries, &self.label.costs, &mut self.gate_costs[gates.clone()]);
        })?;
        let known = (frame.cell == self.label.cell, gates);
        self.frames.insert(record.frame, known.clone());
        Ok(known)
    }
}
