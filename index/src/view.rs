use std::sync::Arc;

use wayside_storage::{Count, Interrupt, Owner, Reader, Result, Snapshot, Tree};

use crate::changes::{AddedSites, Counts};
use crate::{Layout, Structure, Summary};

/// A database as of one commit. It may be shared between threads.
#[derive(Clone)]
pub struct State {
    pub file: Snapshot,
    pub layout: Arc<Layout>,
    pub counts: Counts,
}

impl State {
    pub fn open(file: Snapshot) -> Result<Self> {
        Self::new(Arc::new(Layout::open(&file)?), file)
    }

    /// `layout` must be that of the same file, at any commit.
    pub fn new(layout: Arc<Layout>, file: Snapshot) -> Result<Self> {
        Ok(Self { counts: Counts::decode(file.state())?, file, layout })
    }

    #[inline(always)]
    pub fn view(&self, interrupt: Interrupt) -> View<'_> {
        View {
            layout: &self.layout,
            counts: self.counts,
            file: &self.file,
            state: self,
            changes: self.file.changes(Structure::Changes.owner()),
            added_sites: AddedSites::default(),
            reader: Reader::new(&self.file, interrupt),
        }
    }
}

/// One thread's counted access to a [`State`]. Each structure adds its reading methods beside its layout.
pub struct View<'a> {
    pub reader: Reader<'a>,
    pub layout: &'a Layout,
    pub counts: Counts,
    pub file: &'a Snapshot,
    /// For other threads to make views of their own; [`Self::page_counts`] brings their work back.
    pub state: &'a State,
    pub(crate) changes: Tree,
    pub(crate) added_sites: AddedSites,
}

impl<'a> View<'a> {
    #[inline]
    pub fn summary(&self) -> &'a Summary {
        &self.layout.summary
    }

    /// What [`Reader::absorb`] takes.
    pub fn page_counts(&self) -> Vec<(Owner, Count)> {
        self.reader.counts().collect()
    }
}
