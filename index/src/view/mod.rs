//! One query's access to the roads, places and words of a file, with the changes merged in.

mod changes;
mod check;
mod expansion;
mod layout;
mod load;
mod places;
mod roads;
mod words;

use std::cell::RefCell;

pub use expansion::{Expansion, NO_PARENT};
pub use layout::Layout;
use wayside_storage::{Count, Interrupt, Owner, Reader, Snapshot, Tree};
pub use words::Postings;

use crate::base::Structure;
use crate::changes::{Counts, SiteCache};
use crate::network::Summary;
use crate::places::PlaceNo;

/// A file as of one commit, from which any thread can make a view of its own.
#[derive(Clone, Copy)]
pub struct ViewSource<'a> {
    pub file: &'a Snapshot,
    pub layout: &'a Layout,
    pub counts: Counts,
}

impl<'a> ViewSource<'a> {
    #[inline(always)]
    pub fn view(self, interrupt: Interrupt) -> View<'a> {
        View {
            layout: self.layout,
            counts: self.counts,
            file: self.file,
            changes: self.file.changes(Structure::Changes.owner()),
            added_sites: RefCell::default(),
            reader: Reader::new(self.file, interrupt),
        }
    }
}

/// One thread's access to a file. It counts the pages that it asks for.
pub struct View<'a> {
    pub reader: Reader<'a>,
    pub layout: &'a Layout,
    pub counts: Counts,
    pub file: &'a Snapshot,
    pub(crate) changes: Tree,
    added_sites: RefCell<SiteCache<PlaceNo>>,
}

impl<'a> View<'a> {
    #[inline]
    pub fn summary(&self) -> &'a Summary {
        &self.layout.summary
    }

    /// For other threads to make views of their own; [`Self::page_counts`] brings their work back.
    pub fn source(&self) -> ViewSource<'a> {
        ViewSource { file: self.file, layout: self.layout, counts: self.counts }
    }

    /// What [`Reader::absorb`] takes.
    pub fn page_counts(&self) -> Vec<(Owner, Count)> {
        self.reader.counts().collect()
    }
}
