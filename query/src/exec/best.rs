use std::collections::BinaryHeap;

use wayside_index::{Cost, INFINITE, PlaceNo, Real};

/// A place that may be in an answer. A lower key is better.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub key: f64,
    pub cost: Cost,
    pub place: PlaceNo,
}

/// The `k` hits with the lowest keys so far, and all that tie with the last of them.
pub(crate) struct Best {
    k: usize,
    /// The greatest on top.
    keys: BinaryHeap<Real>,
    hits: Vec<Hit>,
}

impl Best {
    pub fn new(k: usize) -> Self {
        Self { k, keys: BinaryHeap::new(), hits: Vec::new() }
    }

    /// A place with a greater key cannot be in the answer. One with an equal key still can, by its id.
    pub fn threshold(&self) -> f64 {
        if self.keys.len() < self.k { f64::INFINITY } else { self.keys.peek().map_or(f64::NEG_INFINITY, |key| key.0) }
    }

    /// Each place may be offered once. An unreachable one is ignored.
    pub fn offer(&mut self, hit: Hit) {
        if hit.cost != INFINITE && hit.key <= self.threshold() {
            self.hits.push(hit);
            self.keys.push(Real(hit.key));
            if self.keys.len() > self.k {
                self.keys.pop();
            }
        }
    }

    pub fn into_hits(self) -> Vec<Hit> {
        let threshold = self.threshold();
        self.hits.into_iter().filter(|hit| hit.key <= threshold).collect()
    }
}
