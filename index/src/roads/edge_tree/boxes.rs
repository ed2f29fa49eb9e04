//! Boxes in three dimensions: exact ones for building, and coarse ones, in 255ths of their parent's, for storing.

use bytemuck::{Pod, Zeroable};

use crate::base::grid::Xyz;

#[derive(Clone, Copy, Debug, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Extents {
    low: Xyz,
    high: Xyz,
}

/// It is empty where `low` is above `high`.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub(crate) struct Coarse {
    pub low: [u8; 3],
    pub high: [u8; 3],
}

impl Extents {
    pub const EMPTY: Self = Self { low: [f64::INFINITY; 3], high: [f64::NEG_INFINITY; 3] };

    /// Rounded outwards to `f32`, which leaves room for sines that differ in their last bits between machines.
    pub fn around(point: Xyz, margin: f64) -> Self {
        Self {
            low: point.map(|part| ((part - margin) as f32).next_down().into()),
            high: point.map(|part| ((part + margin) as f32).next_up().into()),
        }
    }

    pub fn union(self, other: Self) -> Self {
        Self {
            low: [0, 1, 2].map(|axis| self.low[axis].min(other.low[axis])),
            high: [0, 1, 2].map(|axis| self.high[axis].max(other.high[axis])),
        }
    }

    #[inline]
    pub fn distance(&self, point: Xyz) -> f64 {
        let gap = |axis: usize| (self.low[axis] - point[axis]).max(point[axis] - self.high[axis]).max(0.0);
        (gap(0).powi(2) + gap(1).powi(2) + gap(2).powi(2)).sqrt()
    }

    /// Where it starts on an axis, and its size there.
    #[inline]
    pub fn along(&self, axis: usize) -> (f64, f64) {
        (self.low[axis], self.high[axis] - self.low[axis])
    }

    /// Both ends are exact, so that a child can always reach them.
    #[inline]
    fn mark(&self, axis: usize, step: u8) -> f64 {
        let (low, high) = (self.low[axis], self.high[axis]);
        if step == u8::MAX { high } else { low + (high - low) * (f64::from(step) * (1.0 / 255.0)) }
    }

    /// The least coarse box that holds `inner`, which must lie inside this one.
    pub fn coarsen(&self, inner: &Self) -> Coarse {
        if inner.low[0] > inner.high[0] {
            return Coarse { low: [u8::MAX; 3], high: [0; 3] };
        }
        let step = |axis: usize, at: f64| ((at - self.low[axis]) / (self.high[axis] - self.low[axis]) * 255.0) as u8;
        let low = |axis: usize| {
            (0..=step(axis, inner.low[axis])).rev().find(|&step| self.mark(axis, step) <= inner.low[axis]).unwrap_or(0)
        };
        let high = |axis: usize| {
            let mut steps = step(axis, inner.high[axis])..=u8::MAX;
            steps.find(|&step| self.mark(axis, step) >= inner.high[axis]).unwrap_or(u8::MAX)
        };
        Coarse { low: [0, 1, 2].map(low), high: [0, 1, 2].map(high) }
    }

    /// `None` for an empty box.
    #[inline(always)]
    pub fn refine(&self, Coarse { low, high }: Coarse) -> Option<Self> {
        let corner = |[x, y, z]: [u8; 3]| [self.mark(0, x), self.mark(1, y), self.mark(2, z)];
        if low[0] <= high[0] { Some(Self { low: corner(low), high: corner(high) }) } else { None }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_coarse_box_holds_its_exact_one_and_little_more() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..5000 {
            let (origin, size) = (rng.f64() * 6e6, 10_f64.powi(rng.i32(-9..7)));
            let [a, b, c] = [(); 3].map(|()| Extents::around([(); 3].map(|()| origin + rng.f64() * size), 0.0));
            let (inner, outer) = (a.union(b), a.union(b).union(c));
            let stored = outer.refine(outer.coarsen(&inner)).unwrap();
            for axis in 0..3 {
                let slack = (outer.high[axis] - outer.low[axis]) / 254.0;
                assert!((0.0..=slack).contains(&(inner.low[axis] - stored.low[axis])));
                assert!((0.0..=slack).contains(&(stored.high[axis] - inner.high[axis])));
            }
            assert!(outer.refine(outer.coarsen(&Extents::EMPTY)).is_none());
        }
    }
}
