//! A label spelt out in memory.

use std::ops::Range;

use smallvec::SmallVec;

use super::CellAddress;
use super::frame::Frame;
use super::strips::HubCosts;
use crate::base::{Cost, INFINITE, min_plus};

/// One of a label's hubs. In a separator its number counts from that separator's first; in a district it is its vertex.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Hub {
    pub number: u32,
    pub cost: Cost,
}

impl Hub {
    /// The cost of the hub with this number among `hubs`, which ascend.
    #[inline]
    fn cost_among(hubs: &[Self], number: u32) -> Cost {
        hubs.binary_search_by_key(&number, |hub| hub.number).map_or(INFINITE, |at| hubs[at].cost)
    }

    /// The least sum over the hubs that two ascending lists share.
    #[inline]
    pub(super) fn meet_all(first: &[Self], second: &[Self]) -> Cost {
        first.iter().map(|hub| hub.cost.saturating_add(Self::cost_among(second, hub.number))).fold(INFINITE, Cost::min)
    }
}

#[derive(Default)]
pub struct Label {
    /// The deepest cell that it has hubs in.
    pub(super) cell: CellAddress,
    /// The number of ancestors down to each level.
    hubs_by_level: SmallVec<[u16; 24]>,
    /// By depth, for the ancestors above the districts. `INFINITE` where one is no hub.
    pub(super) costs: HubCosts,
    /// Those inside its district, ascending.
    pub(super) local_hubs: SmallVec<[Hub; 32]>,
}

impl Label {
    /// Makes room for the hubs of one of the position's ends, which has this frame and these local hubs.
    /// Every end must have room before any cost is set.
    pub(super) fn make_room(&mut self, frame: &Frame<'_>, local_hubs: &[Hub]) {
        let level = frame.cell.level();
        if level >= self.hubs_by_level.len() {
            self.cell = frame.cell;
            self.hubs_by_level = (0..=level).map(|level| frame.depths(level).end as u16).collect();
            self.costs.reset(&(0..frame.depths(level).end));
            self.local_hubs = local_hubs.into();
        }
    }

    /// The depths of the separator at `level`.
    #[inline]
    pub(super) fn depths(&self, level: usize) -> Range<usize> {
        let down_to =
            |level: usize| self.hubs_by_level.get(level).or(self.hubs_by_level.last()).map_or(0, |&hubs| hubs.into());
        level.checked_sub(1).map_or(0, down_to)..down_to(level)
    }

    /// Its costs for the vertices of the separator at `level`.
    #[inline]
    pub fn separator_costs(&self, level: usize) -> &[Cost] {
        self.costs.get(self.depths(level))
    }

    #[inline]
    fn costs_down_to(&self, level: usize) -> &[Cost] {
        self.costs.get(0..self.depths(level).end)
    }

    /// Its hubs inside the cell around it at `level`, if that is its district.
    #[inline]
    pub fn local_hubs_at(&self, level: usize) -> &[Hub] {
        if level == self.cell.level() { &self.local_hubs } else { &[] }
    }

    pub fn hub_count(&self) -> usize {
        self.costs_down_to(self.cell.level()).iter().filter(|&&cost| cost != INFINITE).count() + self.local_hubs.len()
    }

    /// What gives its cost for a hub of the cell around it at `level`, by that hub's number.
    #[inline]
    pub fn costs_at(&self, level: usize) -> impl Fn(u32) -> Cost {
        let in_separator = self.separator_costs(level);
        let in_district = self.local_hubs_at(level);
        move |number| in_separator.get(number as usize).copied().unwrap_or_else(|| Hub::cost_among(in_district, number))
    }

    /// The least cost through a hub that it shares with `other`, a label of the opposite direction.
    #[inline]
    pub fn meet(&self, other: &Self) -> Cost {
        let level = self.cell.shared_level(other.cell);
        let least = min_plus::min_sum(self.costs_down_to(level), bytemuck::cast_slice(other.costs_down_to(level)));
        if self.cell == other.cell { least.min(Hub::meet_all(&self.local_hubs, &other.local_hubs)) } else { least }
    }
}
