//! One reader's counts of pages, by the structure that owns them.

use std::cell::{Cell, OnceCell};

/// Every query clears its counters, so only this many are kept at hand. The others are made when first used.
const AT_HAND: usize = 32;
const OTHERS: usize = 256 - AT_HAND;

/// The structure that a page is counted under. The numbers are the caller's and are not stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Owner(pub u8);

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Count {
    pub requests: u64,
    pub reads: u64,
}

pub(crate) struct Counters {
    at_hand: [Cell<Count>; AT_HAND],
    /// A bit for each of those that is in use.
    used: Cell<u32>,
    others: OnceCell<Box<[Cell<Count>]>>,
}

impl Counters {
    #[inline(always)]
    pub fn new() -> Self {
        let at_hand = [const { Cell::new(Count { requests: 0, reads: 0 }) }; AT_HAND];
        Self { at_hand, used: Cell::new(0), others: OnceCell::new() }
    }

    /// Adds to an owner's count, and returns the sum.
    #[inline(always)]
    pub fn add(&self, owner: Owner, more: Count) -> Count {
        let counter = match self.at_hand.get(usize::from(owner.0)) {
            Some(counter) => {
                self.used.set(self.used.get() | 1 << owner.0);
                counter
            }
            None => self.other(owner),
        };
        let Count { requests, reads } = counter.get();
        counter.set(Count { requests: requests + more.requests, reads: reads + more.reads });
        counter.get()
    }

    #[cold]
    fn other(&self, owner: Owner) -> &Cell<Count> {
        let others = self.others.get_or_init(|| vec![Cell::default(); OTHERS].into());
        &others[usize::from(owner.0) - AT_HAND]
    }

    /// The counts of each owner that has any, in owner order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = (Owner, Count)> {
        let mut unvisited = self.used.get();
        let at_hand = (0..unvisited.count_ones()).map(move |_| {
            let owner = unvisited.trailing_zeros() as usize;
            unvisited &= unvisited - 1;
            (Owner(owner as u8), self.at_hand[owner].get())
        });
        let others = self.others.get().map_or(&[][..], |others| others).iter().zip(AT_HAND..);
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
            [0, 31, 32, 64, 255].map(|owner| (Owner(owner), Count { requests: 1 + u64::from(owner), reads: 1 }));
        for &(owner, count) in expected.iter().rev() {
            counters.add(owner, count);
        }
        assert_eq!(counters.iter().collect::<Vec<_>>(), expected);
    }
}
