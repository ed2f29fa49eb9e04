//! The label of a position that is measured against others. Each level is read only when it could matter.

use std::ops::Range;

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wayside_storage::{Bytes, Result};

use super::frame::Frame;
use super::record::{Access, Record};
use super::strips::{self, BAND, HubCosts, Strip};
use super::{CellAddress, Hub, Label, Labels};
use crate::base::{Cost, Costed, Direction, INFINITE, Position, Vertex};
use crate::view::View;

/// Past this many costs, a search forgets the districts that it has met.
const MOST_GATE_COSTS: usize = 1 << 20;

/// The position's ends that share one frame.
struct Ends<'a> {
    offset: u64,
    front: Bytes<'a>,
    access: Access,
}

impl Ends<'_> {
    #[inline]
    fn frame(&self) -> Result<Frame<'_>> {
        Frame::decode(self.offset, self.front.cursor())
    }
}

/// What is known of a frame that another vertex has.
#[derive(Clone)]
struct MetFrame {
    cell: CellAddress,
    /// Its run of the search's gate costs.
    gates: Range<usize>,
    /// A bit for each shared level that those costs do not yet include, and the least cost through any of them.
    unread_levels: u64,
    least_unread: Cost,
}

/// Where a shortest path between two positions reaches its highest vertex, unless that is inside a district.
pub struct Summit {
    pub cost: Cost,
    pub depth: usize,
    /// The depths of the gates by which it leaves the first position's district and enters the second's.
    pub gates: [usize; 2],
}

pub struct LabelSearch<'a> {
    view: &'a View<'a>,
    labels: &'a Labels,
    position: Position,
    direction: Direction,
    ends: SmallVec<[Ends<'a>; 2]>,
    label: Label,
    /// Its hubs inside its district take a long climb to find, so in that case they wait until they are needed.
    has_local_hubs: bool,
    /// A bit for each level whose costs the label has.
    read_levels: u64,
    /// No hub of each level is nearer.
    least: SmallVec<[Cost; 24]>,
    /// By offset.
    met: FxHashMap<u64, MetFrame>,
    /// The costs between the position and the gates of those frames.
    gate_costs: Vec<Cost>,
}

impl<'a> LabelSearch<'a> {
    pub fn new(view: &'a View<'a>, labels: &'a Labels, position: &Position, direction: Direction) -> Result<Self> {
        let mut search = Self {
            view,
            labels,
            position: *position,
            direction,
            ends: SmallVec::new(),
            label: Label::default(),
            has_local_hubs: !labels.must_climb,
            read_levels: 0,
            least: SmallVec::new(),
            met: FxHashMap::default(),
            gate_costs: Vec::new(),
        };
        for (vertex, cost) in position.ends(direction) {
            search.add_end(vertex, cost)?;
        }
        for ends in &search.ends {
            let frame = ends.frame()?;
            search.label.make_room(&frame, &ends.access.local_hubs);
            search.least.resize(search.label.cell.level() + 1, INFINITE);
            let to_gate = ends.access.gate_costs.iter().copied().fold(INFINITE, Cost::min);
            for (level, least) in search.least[..=frame.cell.level()].iter_mut().enumerate() {
                *least = to_gate.saturating_add(frame.least(level)).min(*least);
            }
        }
        Ok(search)
    }

    fn add_end(&mut self, vertex: Vertex, cost: Cost) -> Result<()> {
        let bytes = self.labels.record(self.view, self.direction, vertex)?;
        let record = Record::decode(vertex, bytes.cursor())?;
        if self.ends.last().is_none_or(|ends| ends.offset != record.frame) {
            let front = self.labels.front(self.view, record.frame)?;
            let access = Access::new(Frame::decode(record.frame, front.cursor())?.gates, self.has_local_hubs);
            self.ends.push(Ends { offset: record.frame, front, access });
        }
        let last = self.ends.len() - 1;
        self.labels.add_access(self.view, self.direction, &record, cost, &mut self.ends[last].access)
    }

    fn read_local_hubs(&mut self) -> Result<()> {
        if self.has_local_hubs {
            return Ok(());
        }
        let mut access = Access::new(0, true);
        for (vertex, cost) in self.position.ends(self.direction) {
            let bytes = self.labels.record(self.view, self.direction, vertex)?;
            let record = Record::decode(vertex, bytes.cursor())?;
            self.labels.add_access(self.view, self.direction, &record, cost, &mut access)?;
        }
        self.label.local_hubs = access.local_hubs;
        self.has_local_hubs = true;
        Ok(())
    }

    /// The deepest cell that the position has hubs in.
    pub fn cell(&self) -> CellAddress {
        self.label.cell
    }

    /// The number of its ancestors above the districts.
    pub fn depth_of_district(&self) -> usize {
        self.label.depths(self.label.cell.level()).end
    }

    /// None of its hubs in the cell around it at `level` is nearer.
    #[inline]
    pub fn least_at(&self, level: usize) -> Cost {
        if !self.has_local_hubs && level == self.label.cell.level() {
            return 0;
        }
        let in_separator = self.least.get(level).copied().unwrap_or(INFINITE);
        self.label.local_hubs_at(level).iter().map(|hub| hub.cost).fold(in_separator, Cost::min)
    }

    /// The label, with at least its hubs at `level`.
    pub fn read_level(&mut self, level: usize) -> Result<&Label> {
        if self.read_levels >> level & 1 == 0 {
            if level == self.label.cell.level() {
                self.read_local_hubs()?;
            }
            for ends in &self.ends {
                let frame = ends.frame()?;
                if level <= frame.cell.level() {
                    let spread = |strips: &[u8]| self.label.costs.spread(strips, &ends.access.gate_costs);
                    self.labels.with_strips(self.view, &frame, level, spread)?;
                }
            }
            self.read_levels |= 1 << level;
        }
        Ok(&self.label)
    }

    pub fn into_whole_label(mut self) -> Result<Label> {
        for level in 0..self.least.len() {
            self.read_level(level)?;
        }
        Ok(self.label)
    }

    /// The cost between the position and a vertex.
    pub fn cost(&mut self, vertex: Vertex) -> Result<Cost> {
        let direction = self.direction.reversed();
        let bytes = self.labels.record(self.view, direction, vertex)?;
        let record = Record::decode(vertex, bytes.cursor())?;
        let mut met = match self.met.get(&record.frame) {
            Some(met) => met.clone(),
            None => self.meet_frame(record.frame)?,
        };
        let is_local = met.cell == self.label.cell;
        if is_local {
            self.read_local_hubs()?;
        }
        let mut access = Access::new(met.gates.len(), is_local);
        self.labels.add_access(self.view, direction, &record, 0, &mut access)?;
        let local = Hub::meet_all(&access.local_hubs, &self.label.local_hubs);
        loop {
            let by_gates = self.gate_costs[met.gates.clone()].iter().zip(&access.gate_costs);
            let least = by_gates.map(|(to_gate, onward)| to_gate.saturating_add(*onward)).fold(local, Cost::min);
            if least <= met.least_unread {
                return Ok(least);
            }
            self.read_nearest_level(record.frame, &mut met)?;
        }
    }

    fn meet_frame(&mut self, offset: u64) -> Result<MetFrame> {
        if self.gate_costs.len() > MOST_GATE_COSTS {
            self.met.clear();
            self.gate_costs.clear();
        }
        let front = self.labels.front(self.view, offset)?;
        let frame = Frame::decode(offset, front.cursor())?;
        let gates = self.gate_costs.len()..self.gate_costs.len() + frame.gates;
        self.gate_costs.resize(gates.end, INFINITE);
        let unread_levels = u64::MAX >> (63 - self.label.cell.shared_level(frame.cell));
        let least_unread = self.nearest_level(&frame, unread_levels).cost();
        let met = MetFrame { cell: frame.cell, gates, unread_levels, least_unread };
        self.met.insert(offset, met.clone());
        Ok(met)
    }

    /// Of `levels`, the one through which the frame's gates may be nearest, with that bound.
    fn nearest_level(&self, frame: &Frame<'_>, levels: u64) -> Costed {
        let among = self.least.iter().enumerate().filter(|&(level, _)| levels >> level & 1 == 1);
        let bounds = among.map(|(level, least)| Costed::new(least.saturating_add(frame.least(level)), level as u32));
        bounds.fold(Costed::new(INFINITE, 0), Costed::min)
    }

    fn read_nearest_level(&mut self, offset: u64, met: &mut MetFrame) -> Result<()> {
        let front = self.labels.front(self.view, offset)?;
        let frame = Frame::decode(offset, front.cursor())?;
        let level = self.nearest_level(&frame, met.unread_levels).item() as usize;
        self.read_level(level)?;
        // The label's costs for lower levels are not for this frame's ancestors, though they may share a band.
        let depths = self.label.depths(level);
        let mut hub_costs = HubCosts::default();
        hub_costs.reset(&depths);
        hub_costs.get_mut(depths).iter_mut().zip(self.label.separator_costs(level)).for_each(|(to, &from)| *to = from);
        let gate_costs = &mut self.gate_costs[met.gates.clone()];
        self.labels.with_strips(self.view, &frame, level, |strips| hub_costs.gather(strips, gate_costs))?;
        met.unread_levels &= !(1 << level);
        met.least_unread = self.nearest_level(&frame, met.unread_levels).cost();
        self.met.insert(offset, met.clone());
        Ok(())
    }

    /// The summit between this forward search's position and that of a backward one, if a path there costs less than
    /// `bound` and than any inside their district.
    pub fn summit(&mut self, to: &mut Self, mut bound: Cost) -> Result<Option<Summit>> {
        if self.label.cell == to.label.cell {
            self.read_local_hubs()?;
            to.read_local_hubs()?;
            bound = bound.min(Hub::meet_all(&self.label.local_hubs, &to.label.local_hubs));
        }
        let mut best = None;
        for level in (0..=self.label.cell.shared_level(to.label.cell)).rev() {
            if self.least_at(level).saturating_add(to.least_at(level)) >= bound {
                continue;
            }
            let from_costs = self.read_level(level)?.separator_costs(level);
            let to_costs = to.read_level(level)?.separator_costs(level);
            for (hub, (from_cost, to_cost)) in from_costs.iter().zip(to_costs).enumerate() {
                if from_cost.saturating_add(*to_cost) < bound {
                    bound = from_cost + to_cost;
                    best = Some((level, hub));
                }
            }
        }
        let Some((level, hub)) = best else { return Ok(None) };
        let gates = [self.gate_towards(level, hub)?, to.gate_towards(level, hub)?];
        Ok(Some(Summit { cost: bound, depth: self.label.depths(level).start + hub, gates }))
    }

    /// The depth of the gate through which the position has its cost for a hub.
    fn gate_towards(&self, level: usize, hub: usize) -> Result<usize> {
        let cost = self.label.separator_costs(level)[hub];
        let depth = self.label.depths(level).start + hub;
        for ends in &self.ends {
            let frame = ends.frame()?;
            if level > frame.cell.level() {
                continue;
            }
            let gives_cost = |strip: &Strip| {
                let to_gate = ends.access.gate_costs.get(usize::from(strip.gate)).unwrap_or(&INFINITE);
                usize::from(strip.band) == depth / BAND && to_gate.saturating_add(strip.costs[depth % BAND]) == cost
            };
            let found =
                self.labels.with_strips(self.view, &frame, level, |all| strips::decode(all).find(gives_cost))?;
            if let Some(gate) = found.map(|strip| usize::from(strip.gate)) {
                let offset = frame.offset.saturating_add(frame.gate_depth_offset(gate) as u64);
                let depth: u16 = self.labels.frames.read(&self.view.reader, offset, 2)?.cursor().get()?;
                return Ok(depth.into());
            }
        }
        Err(self.view.inconsistent("a label has a cost that none of its gates gives"))
    }
}
