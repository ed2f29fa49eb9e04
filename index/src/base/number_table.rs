//! A hash table that can spill. It maps keys to their numbers, and leaves it to the caller to keep the keys by number.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;
use wayside_storage::SpillVec;

#[derive(Clone, Copy, Debug)]
struct Slot {
    hash: u32,
    number: u32,
}

const EMPTY: Slot = Slot { hash: 0, number: u32::MAX };

/// Open addressing. Slots lie in about the order of their hashes, so growing the table reads and writes it in order.
#[derive(Clone, Debug, Default)]
pub struct NumberTable {
    slots: SpillVec<Slot>,
    len: usize,
}

impl NumberTable {
    /// `has_key` says whether a number is that of `key`.
    #[inline]
    pub fn find(&self, key: impl Hash, has_key: impl Fn(u32) -> bool) -> Option<u32> {
        let hash = hash_of(key);
        let mut taken = self.probes(hash).map(|at| self.slots[at]).take_while(|slot| slot.number != EMPTY.number);
        taken.find(|slot| slot.hash == hash && has_key(slot.number)).map(|slot| slot.number)
    }

    /// `key` must be new, and `number` below `u32::MAX`.
    pub fn insert(&mut self, key: impl Hash, number: u32) {
        self.len += 1;
        if self.len > self.slots.len() / 4 * 3 {
            let larger = SpillVec::filled(EMPTY, (2 * self.slots.len()).max(16));
            for &slot in std::mem::replace(&mut self.slots, larger).iter().filter(|slot| slot.number != EMPTY.number) {
                self.place(slot);
            }
        }
        self.place(Slot { hash: hash_of(key), number });
    }

    fn place(&mut self, slot: Slot) {
        let free = self.probes(slot.hash).find(|&at| self.slots[at].number == EMPTY.number);
        self.slots[free.expect("the table is never full")] = slot;
    }

    #[inline]
    fn probes(&self, hash: u32) -> impl Iterator<Item = usize> + use<> {
        let first = ((u128::from(hash) * self.slots.len() as u128) >> u32::BITS) as usize;
        (first..self.slots.len()).chain(0..first)
    }
}

/// The multiplication mixes every bit into the top ones, which choose the slot.
#[inline]
fn hash_of(key: impl Hash) -> u32 {
    (FxBuildHasher.hash_one(key).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> u32::BITS) as u32
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_finds_just_what_was_inserted() {
        // Enough keys for some to share all 32 bits of a hash.
        let mut rng = fastrand::Rng::with_seed(1);
        let keys: Vec<u64> = (0..300_000).map(|_| rng.u64(..)).collect();
        let mut table = NumberTable::default();
        for (number, key) in (0..).zip(&keys) {
            assert_eq!(table.find(key, |found| keys[found as usize] == *key), None);
            table.insert(key, number);
        }
        for (number, key) in (0..).zip(&keys) {
            assert_eq!(table.find(key, |found| keys[found as usize] == *key), Some(number));
        }
    }
}
