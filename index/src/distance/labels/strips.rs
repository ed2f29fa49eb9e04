//! A frame's costs, in strips that one vector instruction can add to, and the loops over them.
//!
//! Ancestors are taken eight at a time by depth, as a *band*. A *strip* is one gate's costs for one band:
//!
//! ```text
//! strip = band (u16), gate (u16), 8 costs (u32)
//! ```

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use fearless_simd::dispatch;
use smallvec::SmallVec;

use crate::base::min_plus::LEVEL;
use crate::base::{Cost, INFINITE};

pub(super) const BAND: usize = 8;
pub(super) const STRIP_BYTES: usize = size_of::<Strip>();

/// A cost for each ancestor of a band.
pub(super) type Band = [Cost; BAND];

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(super) struct Strip {
    pub band: u16,
    pub gate: u16,
    pub costs: Band,
}

/// The bands that hold these depths.
#[inline]
pub(super) fn bands_of(depths: &Range<usize>) -> Range<usize> {
    if depths.is_empty() { 0..0 } else { depths.start / BAND..depths.end.div_ceil(BAND) }
}

#[inline(always)]
pub(super) fn decode(strips: &[u8]) -> impl Iterator<Item = Strip> {
    strips.as_chunks::<STRIP_BYTES>().0.iter().map(|bytes| bytemuck::cast(*bytes))
}

/// Costs for a run of ancestors, in whole bands.
#[derive(Default)]
pub(super) struct HubCosts {
    first_band: usize,
    bands: SmallVec<[Band; 24]>,
}

impl HubCosts {
    /// Makes it hold `INFINITE` for the bands of `depths`.
    #[inline]
    pub fn reset(&mut self, depths: &Range<usize>) {
        let bands = bands_of(depths);
        self.first_band = bands.start;
        self.bands.clear();
        self.bands.extend(bands.map(|_| [INFINITE; BAND]));
    }

    /// Empty unless it holds them all.
    #[inline]
    pub fn get(&self, depths: Range<usize>) -> &[Cost] {
        self.bands.as_flattened().get(self.within(depths)).unwrap_or_default()
    }

    #[inline]
    pub fn get_mut(&mut self, depths: Range<usize>) -> &mut [Cost] {
        let range = self.within(depths);
        self.bands.as_flattened_mut().get_mut(range).unwrap_or_default()
    }

    #[inline]
    fn within(&self, depths: Range<usize>) -> Range<usize> {
        depths.start.wrapping_sub(self.first_band * BAND)..depths.end.wrapping_sub(self.first_band * BAND)
    }

    /// Forgets the costs from `depth` on, which another frame has for other vertices.
    #[inline]
    pub fn forget_from(&mut self, depth: usize) {
        if let Some(last) = self.bands.last_mut() {
            let kept = (depth + BAND - 1) % BAND;
            *last = std::array::from_fn(|lane| if lane <= kept { last[lane] } else { INFINITE });
        }
    }

    /// Lowers each hub's cost to the least through a gate.
    #[inline]
    pub fn spread(&mut self, strips: &[u8], gate_costs: &[Cost]) {
        let (first_band, bands) = (self.first_band, &mut self.bands[..]);
        dispatch!(*LEVEL, _ => spread_lanes(strips, gate_costs, first_band, bands));
    }

    /// The least sum of a hub's cost, a strip's and its gate's.
    #[inline]
    pub fn meet(&self, strips: &[u8], gate_costs: &[Cost]) -> Cost {
        dispatch!(*LEVEL, _ => meet_lanes(strips, gate_costs, self.first_band, &self.bands))
    }

    /// Lowers each gate's cost to the least through a hub.
    #[inline]
    pub fn gather(&self, strips: &[u8], gate_costs: &mut [Cost]) {
        dispatch!(*LEVEL, _ => gather_lanes(strips, gate_costs, self.first_band, &self.bands));
    }
}

#[inline(always)]
fn sums(first: Band, second: Band) -> Band {
    std::array::from_fn(|lane| first[lane].saturating_add(second[lane]))
}

#[inline(always)]
fn minima(first: Band, second: Band) -> Band {
    std::array::from_fn(|lane| first[lane].min(second[lane]))
}

#[inline(always)]
fn spread_lanes(strips: &[u8], gate_costs: &[Cost], first_band: usize, bands: &mut [Band]) {
    for strip in decode(strips) {
        let band = bands.get_mut(usize::from(strip.band).wrapping_sub(first_band));
        if let Some((band, &gate_cost)) = band.zip(gate_costs.get(usize::from(strip.gate))) {
            *band = minima(*band, sums([gate_cost; BAND], strip.costs));
        }
    }
}

#[inline(always)]
fn meet_lanes(strips: &[u8], gate_costs: &[Cost], first_band: usize, bands: &[Band]) -> Cost {
    let mut least = [INFINITE; BAND];
    for strip in decode(strips) {
        let band = bands.get(usize::from(strip.band).wrapping_sub(first_band));
        if let Some((&band, &gate_cost)) = band.zip(gate_costs.get(usize::from(strip.gate))) {
            least = minima(least, sums(band, sums([gate_cost; BAND], strip.costs)));
        }
    }
    least.into_iter().fold(INFINITE, Cost::min)
}

#[inline(always)]
fn gather_lanes(strips: &[u8], gate_costs: &mut [Cost], first_band: usize, bands: &[Band]) {
    for strip in decode(strips) {
        let band = bands.get(usize::from(strip.band).wrapping_sub(first_band));
        if let Some((&band, gate_cost)) = band.zip(gate_costs.get_mut(usize::from(strip.gate))) {
            *gate_cost = sums(band, strip.costs).into_iter().fold(*gate_cost, Cost::min);
        }
    }
}
