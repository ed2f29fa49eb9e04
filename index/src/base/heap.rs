use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::base::Cost;

/// The priority queue of every search: least first.
#[derive(Clone, Debug)]
pub struct MinHeap<T>(BinaryHeap<Reverse<T>>);

impl<T: Ord> Default for MinHeap<T> {
    fn default() -> Self {
        Self(BinaryHeap::new())
    }
}

impl<T: Ord> FromIterator<T> for MinHeap<T> {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self(items.into_iter().map(Reverse).collect())
    }
}

impl<T: Ord> MinHeap<T> {
    #[inline]
    pub fn push(&mut self, item: T) {
        self.0.push(Reverse(item));
    }

    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        self.0.pop().map(|Reverse(item)| item)
    }

    #[inline]
    pub fn peek(&self) -> Option<&T> {
        self.0.peek().map(|Reverse(item)| item)
    }

    /// Takes the least item if it is `wanted`.
    #[inline]
    pub fn pop_if(&mut self, wanted: impl FnOnce(&T) -> bool) -> Option<T> {
        if wanted(self.peek()?) { self.pop() } else { None }
    }

    /// In no order.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.iter().map(|Reverse(item)| item)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn reserve(&mut self, more: usize) {
        self.0.reserve(more);
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// A cost and a number in one word, so that a heap compares them in one instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Costed(u64);

impl Costed {
    /// Greater than any other.
    pub const UNREACHED: Self = Self(u64::MAX);

    #[inline]
    pub const fn new(cost: Cost, item: u32) -> Self {
        Self((cost as u64) << 32 | item as u64)
    }

    #[inline]
    pub fn cost(self) -> Cost {
        (self.0 >> 32) as Cost
    }

    #[inline]
    pub fn item(self) -> u32 {
        self.0 as u32
    }

    /// A sum that does not fit is `UNREACHED`.
    #[inline]
    pub fn raised_by(self, cost: Cost) -> Self {
        Self(self.0.saturating_add(u64::from(cost) << 32))
    }
}

/// A float with a total order, for heaps of scores.
#[derive(Clone, Copy, Debug)]
pub struct Real(pub f64);

impl Ord for Real {
    #[inline]
    fn cmp(&self, other: &Self) -> std::cmp::Ordering {
        self.0.total_cmp(&other.0)
    }
}

impl PartialOrd for Real {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<std::cmp::Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Real {}
