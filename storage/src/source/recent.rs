//! One reader's memory of the pool frames that it used last, so that a repeated hit takes no lock.
//!
//! It never changes what is counted: a frame that the pool has evicted is a miss here too.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use super::{Frame, Pool};
use crate::Result;

const SLOTS: usize = 64;

/// A pool frame as one reader holds it. The `Rc` spares threads from contending for a hot frame's reference count.
pub(crate) type LocalFrame = Rc<Arc<Frame>>;

struct Slot {
    frame: Option<LocalFrame>,
    page: u32,
    /// The clock at its last use.
    used: u32,
}

impl Slot {
    const EMPTY: Self = Self { frame: None, page: 0, used: 0 };
}

pub(crate) struct RecentFrames {
    slots: [Slot; SLOTS],
    /// A bit for each slot whose use the pool has not been told of.
    untold: u64,
    clock: u32,
    /// False when the whole file fits the pool, so that order cannot matter.
    tracks_order: bool,
}

impl RecentFrames {
    pub fn new(tracks_order: bool) -> Box<RefCell<Self>> {
        Box::new(RefCell::new(Self { slots: [Slot::EMPTY; SLOTS], untold: 0, clock: 0, tracks_order }))
    }

    #[inline]
    pub fn hit(&mut self, page: u32) -> Option<LocalFrame> {
        let slot = &self.slots[page as usize % SLOTS];
        let frame = slot.frame.as_ref().filter(|frame| slot.page == page && frame.is_resident())?.clone();
        self.mark_used(page);
        Some(frame)
    }

    /// Takes the page from the pool, or failing that from `read`.
    pub fn fetch(&mut self, pool: &Pool, page: u32, read: impl FnOnce() -> Result<Vec<u8>>) -> Result<LocalFrame> {
        let at = page as usize % SLOTS;
        let found = pool.find(page);
        if found.is_none() || self.untold & 1 << at != 0 {
            self.tell(pool);
        }
        let frame = Rc::new(match found {
            Some(frame) => {
                self.mark_used(page);
                frame
            }
            None => {
                let frame = Arc::new(Frame::new(read()?));
                pool.insert(page, frame.clone());
                frame
            }
        });
        self.slots[at].frame = Some(frame.clone());
        self.slots[at].page = page;
        Ok(frame)
    }

    #[inline]
    fn mark_used(&mut self, page: u32) {
        let at = page as usize % SLOTS;
        self.clock += 1;
        self.slots[at].used = self.clock;
        self.untold |= u64::from(self.tracks_order) << at;
    }

    /// Tells the pool of the hits since last time, in their order.
    pub fn tell(&mut self, pool: &Pool) {
        self.clock = 0;
        if self.untold == 0 {
            return;
        }
        let mut uses = [(0, 0); SLOTS];
        let uses = &mut uses[..self.untold.count_ones() as usize];
        for entry in uses.iter_mut() {
            let slot = &self.slots[self.untold.trailing_zeros() as usize];
            *entry = (slot.used, slot.page);
            self.untold &= self.untold - 1;
        }
        uses.sort_unstable();
        pool.touch(uses.iter().map(|&(_, page)| page));
    }
}
