//! The paper's diversification distance θ (equation 3), as a whole number so that ties are exact.
//!
//! Dropping θ's constant term and its factor of 1 / radius leaves (1 − λ) × spread − λ × (the two costs), which orders
//! pairs alike.

use wayside_index::Cost;

/// λ counts to nine decimals, which keeps every score within 63 bits.
const ONE: i64 = 1_000_000_000;

pub(crate) type Theta = i64;

#[derive(Clone, Copy)]
pub(crate) struct Weights {
    nearness: i64,
    spread: i64,
}

/// Two candidates. [`Candidates::order`](super::Candidates::order) ranks pairs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pair {
    pub score: Theta,
    pub ends: [u32; 2],
}

impl Pair {
    pub fn new(score: Theta, a: usize, b: usize) -> Self {
        Self { score, ends: [a as u32, b as u32] }
    }

    pub fn ends(&self) -> [usize; 2] {
        self.ends.map(|end| end as usize)
    }

    pub fn other(&self, end: usize) -> usize {
        let [a, b] = self.ends();
        if a == end { b } else { a }
    }
}

impl Weights {
    pub fn new(lambda: f64) -> Self {
        let nearness = (lambda * ONE as f64).round() as i64;
        Self { nearness, spread: ONE - nearness }
    }

    pub fn score(self, [a, b]: [Cost; 2], spread: Cost) -> Theta {
        self.spread * i64::from(spread) - self.nearness * (i64::from(a) + i64::from(b))
    }

    /// No two places at these costs score more, since the path through the origin joins them. It falls with the costs
    /// when λ is above a half, and rises with them when λ is below.
    pub fn bound(self, [a, b]: [Cost; 2]) -> Theta {
        (self.spread - self.nearness) * (i64::from(a) + i64::from(b))
    }

    /// The greatest cost at which a place could still score `total` over `pairs` pairs, with partners whose costs add
    /// up to `partners`.
    pub fn horizon(self, total: i128, pairs: usize, partners: u64) -> Cost {
        let slope = i128::from(self.spread - self.nearness);
        if slope >= 0 {
            return Cost::MAX;
        }
        ((total / slope - i128::from(partners)) / pairs as i128).clamp(0, Cost::MAX.into()) as Cost
    }
}
