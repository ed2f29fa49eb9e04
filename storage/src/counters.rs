//! One reader's counts of pages, by the structure that owns them.

use std::cell::{Cell, OnceCell};

/// Every query clears its counters, so only the requests of this many owners are kept at hand.
const AT_HAND: usize = 40;
const OWNERS: usize = 256;

/// The structure that a page is counted under. The numbers are the caller's and are not stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner(pub u8);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    pub requests: u64,
    pub reads: u64,
}

pub(crate) struct Counters {
    requests: [Cell<u64>; AT_HAND],
    /// A bit for each of those that is in use.
    used: Cell<u64>,
    /// All else, for each owner. A warm query has none.
    rest: OnceCell<Box<[Cell<Count>]>>,
}

impl Counters {
    #[inline(always)]
    pub fn new() -> Self {
        Self { requests: [const { Cell::new(0) }; AT_HAND], used: Cell::new(0), rest: OnceCell::new() }
    }

    /// Counts a request, and returns a number that rises by one with each of the owner's.
    #[inline(always)]
    pub fn add_request(&self, owner: Owner) -> u64 {
        let Some(requests) = self.requests.get(usize::from(owner.0)) else {
            return self.add(owner, Count { requests: 1, reads: 0 }).requests;
        };
        self.used.set(self.used.get() | 1 << owner.0);
        requests.set(requests.get() + 1);
        requests.get()
    }

    #[cold]
    pub fn add(&self, owner: Owner, more: Count) -> Count {
        if usize::from(owner.0) < AT_HAND {
            self.used.set(self.used.get() | 1 << owner.0);
        }
        let counter = &self.rest.get_or_init(|| vec![Cell::default(); OWNERS].into())[usize::from(owner.0)];
        let Count { requests, reads } = counter.get();
        counter.set(Count { requests: requests + more.requests, reads: reads + more.reads });
        counter.get()
    }

    /// The counts of each owner that has any, in owner order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Owner, Count)> {
        let rest = self.rest.get().map_or(&[][..], |rest| rest);
        let mut unvisited = self.used.get();
        let at_hand = (0..unvisited.count_ones()).map(move |_| {
            let owner = unvisited.trailing_zeros() as usize;
            unvisited &= unvisited - 1;
            let mut count = rest.get(owner).map(Cell::get).unwrap_or_default();
            count.requests += self.requests[owner].get();
            (Owner(owner as u8), count)
        });
        let others = rest.get(AT_HAND..).unwrap_or_default().iter().zip(AT_HAND..);
        let others = others.map(|(count, owner)| (Owner(owner as u8), count.get()));
        at_hand.chain(others.filter(|(_, count)| *count != Count::default()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_owner_has_a_count_of_its_own() {
        let counters = Counters::new();
        let expected =
            [0, 39, 40, 64, 255].map(|owner| (Owner(owner), Count { requests: 1 + u64::from(owner), reads: 1 }));
        for &(owner, count) in expected.iter().rev() {
            counters.add(owner, Count { requests: count.requests - 1, ..count });
            counters.add_request(owner);
        }
        assert_eq!(counters.iter().collect::<Vec<_>>(), expected);
    }
}
