//! The pool's frames that one thread has used, so that using one again touches nothing that other threads do.
//!
//! A table notes when each page was last used, and the pool asks for those uses only when it needs the order.

use std::sync::Arc;

use super::Frame;
use crate::bytes::Held;

pub(super) const LEAST_SLOTS: usize = 64;
/// The pool is told of its uses before the clock can overflow, and before this many have been displaced.
const LATEST_TIME: u32 = 1 << 31;
const MOST_DISPLACED: usize = 256;

#[derive(Default)]
struct Slot {
    held: Option<Arc<Held>>,
    page: u32,
    /// The time of its last use, or 0 if the pool knows of that.
    used: u32,
}

#[derive(Default)]
pub(super) struct PageTable {
    /// A page can lie only in the slot that its low bits name.
    slots: Vec<Slot>,
    /// The pages with a use that the pool does not know of.
    untold: Vec<u32>,
    /// Such uses of pages that have since lost their slot, each with its time.
    displaced: Vec<(u32, u32)>,
    clock: u32,
    /// How many of the pool's evictions it has followed.
    pub evictions_seen: u64,
}

impl PageTable {
    #[inline(always)]
    fn index(&self, page: u32) -> usize {
        page as usize & self.slots.len().wrapping_sub(1)
    }

    /// Uses the page, if it is here.
    #[inline(always)]
    pub fn hit(&mut self, page: u32) -> Option<Arc<Held>> {
        let index = self.index(page);
        let slot = self.slots.get_mut(index).filter(|slot| slot.page == page)?;
        let held = slot.held.clone()?;
        if slot.used == 0 {
            self.untold.push(page);
        }
        self.clock += 1;
        slot.used = self.clock;
        Some(held)
    }

    /// Adds a page and uses it. To make room, the table may grow to `most_slots`.
    pub fn insert(&mut self, page: u32, frame: Frame, most_slots: usize) -> Arc<Held> {
        let is_taken = self.slots.get(self.index(page)).is_none_or(|slot| slot.held.is_some());
        if is_taken && self.slots.len() < most_slots {
            self.grow();
        }
        let held = Arc::new(Held::Page(frame));
        self.clock += 1;
        self.untold.push(page);
        self.replace(self.index(page), Slot { held: Some(held.clone()), page, used: self.clock });
        held
    }

    fn grow(&mut self) {
        let count = (2 * self.slots.len()).max(LEAST_SLOTS);
        let old = std::mem::replace(&mut self.slots, (0..count).map(|_| Slot::default()).collect());
        for slot in old.into_iter().filter(|slot| slot.held.is_some()) {
            let index = self.index(slot.page);
            self.slots[index] = slot;
        }
    }

    fn replace(&mut self, index: usize, slot: Slot) {
        let old = std::mem::replace(&mut self.slots[index], slot);
        if old.used != 0 {
            self.displaced.push((old.used, old.page));
        }
    }

    pub fn remove(&mut self, page: u32) {
        let index = self.index(page);
        if self.slots.get(index).is_some_and(|slot| slot.page == page) {
            self.replace(index, Slot::default());
        }
    }

    pub fn clear(&mut self) {
        *self = Self { evictions_seen: self.evictions_seen, ..Self::default() };
    }

    /// Whether the uses must be taken before there are many more.
    #[inline]
    pub fn is_overdue(&self) -> bool {
        self.clock >= LATEST_TIME || self.displaced.len() >= MOST_DISPLACED
    }

    pub fn has_uses(&self) -> bool {
        self.clock > 0
    }

    /// The pages that were used since the last call, least recent first.
    pub fn take_uses(&mut self) -> impl Iterator<Item = u32> {
        let mut uses = std::mem::take(&mut self.displaced);
        for at in 0..self.untold.len() {
            let index = self.index(self.untold[at]);
            let slot = &mut self.slots[index];
            if slot.used != 0 {
                uses.push((std::mem::take(&mut slot.used), slot.page));
            }
        }
        self.untold.clear();
        self.clock = 0;
        uses.sort_unstable();
        uses.into_iter().map(|(_, page)| page)
    }
}
