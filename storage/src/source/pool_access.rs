//! One reader's way into the shared pool, through a [`PageTable`].

use std::cell::{OnceCell, RefCell};
use std::sync::Arc;

use super::page_table::LEAST_SLOTS;
use super::pool::TableGuard;
use super::{Frame, PageTable, Pool};
use crate::Result;
use crate::bytes::Held;

/// No table is larger, whatever the pool.
const MOST_SLOTS: usize = 1 << 20;

pub(crate) struct PoolAccess<'a> {
    pub pool: &'a Pool,
    /// One of the pool's tables, with the pages of earlier queries.
    lasting: Option<TableGuard<'a>>,
    /// Without that, a small table that ends with the reader.
    own: OnceCell<Box<RefCell<PageTable>>>,
}

impl<'a> PoolAccess<'a> {
    #[inline]
    pub fn new(pool: &'a Pool) -> Self {
        Self { pool, lasting: None, own: OnceCell::new() }
    }

    #[inline]
    pub fn use_lasting_table(&mut self) {
        if self.table().is_none() {
            self.lasting = self.pool.take_table();
        }
    }

    #[inline(always)]
    fn table(&self) -> Option<&RefCell<PageTable>> {
        self.lasting.as_deref().or_else(|| self.own.get().map(|own| &**own))
    }

    fn make_own_table(&self) -> &RefCell<PageTable> {
        let mut table = PageTable::default();
        table.evictions_seen = self.pool.evictions();
        self.own.get_or_init(|| Box::new(RefCell::new(table)))
    }

    #[inline(always)]
    pub fn hit(&self, page: u32) -> Option<Arc<Held>> {
        self.table()?.borrow_mut().hit(page)
    }

    /// Takes a page that the table lacks from the pool, or failing that from `read`.
    pub fn fetch(&self, page: u32, read: impl FnOnce() -> Result<Frame>) -> Result<Arc<Held>> {
        let table = &mut *self.table().unwrap_or_else(|| self.make_own_table()).borrow_mut();
        let most_slots = if self.lasting.is_some() {
            (2 * self.pool.capacity.min(MOST_SLOTS / 2)).max(LEAST_SLOTS)
        } else {
            // The hits of this thread's earlier queries came first.
            if !table.has_uses() {
                self.pool.sweep_usual_table();
            }
            LEAST_SLOTS
        };
        // A frame enters the table straight from the pool, so that its eviction is one that the table has yet to follow.
        let held = match self.pool.find(page) {
            Some(frame) => table.insert(page, frame, most_slots),
            None => {
                let frame = read()?;
                self.pool.insert(table.take_uses(), page, frame.clone());
                table.insert(page, frame, most_slots)
            }
        };
        self.pool.keep_in_step(table);
        Ok(held)
    }

    /// Adds frames that other readers took, in this order.
    pub fn insert_all(&self, frames: Vec<(u32, Frame)>) {
        self.bring_in_step();
        for (page, frame) in frames {
            self.pool.insert(std::iter::empty(), page, frame);
        }
        self.bring_in_step();
    }

    fn bring_in_step(&self) {
        if let Some(table) = self.table() {
            self.pool.bring_in_step(&mut table.borrow_mut());
        }
    }

    /// A long query calls it now and then.
    pub fn keep_in_step(&self) {
        if let Some(table) = self.table() {
            self.pool.keep_in_step(&mut table.borrow_mut());
        }
    }
}

impl Drop for PoolAccess<'_> {
    #[inline]
    fn drop(&mut self) {
        if self.own.get().is_some() {
            self.bring_in_step();
        }
    }
}
