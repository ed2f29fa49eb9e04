//! An open file.

use std::sync::Arc;

use wayside_storage::{Budget, Interrupt, Result, Snapshot};

use crate::base::{Structure, StructureSet};
use crate::changes::Counts;
use crate::distance::ch::{Ch, ChPaths};
use crate::distance::gtree::Gtree;
use crate::distance::labels::{Labels, StoredLabels};
use crate::distance::landmarks::Landmarks;
use crate::distance::npd::Npd;
use crate::distance::strands::Strands;
use crate::input::Footprint;
use crate::keywords::filter_tree::FilterTree;
use crate::keywords::hubs::Hubs;
use crate::keywords::kspin::{Kspin, SpotLabels};
use crate::keywords::makr_parts::MakrParts;
use crate::keywords::signatures::Inverted;
use crate::view::{Layout, View, ViewSource};

/// The pool of a pass over the whole file takes one part in this many of the budget.
const POOL_PARTS: u64 = 12;
const MOST_POOL_BYTES: u64 = 256 << 20;

/// A database as of one commit. It may be shared between threads.
#[derive(Clone)]
pub struct FileState {
    pub file: Snapshot,
    pub layout: Arc<Layout>,
    pub indexes: Arc<StoredIndexes>,
    pub counts: Counts,
}

impl FileState {
    pub fn open(file: Snapshot) -> Result<Self> {
        let layout = Arc::new(Layout::open(&file)?);
        let indexes = Arc::new(StoredIndexes::open(&file)?);
        Ok(Self { counts: Counts::decode(file.state())?, file, layout, indexes })
    }

    /// The same file at another commit.
    pub fn at_commit(&self, file: Snapshot) -> Result<Self> {
        Ok(Self { counts: Counts::decode(file.state())?, file, ..self.clone() })
    }

    /// The same commit, for work that reads all of it within `budget`. That work gets a pool of its own, since a
    /// mapping or the caller's pool could hold any amount. `structures` are those that it builds or checks.
    pub fn within(&self, budget: &Budget, structures: StructureSet) -> Result<Self> {
        Footprint::of_file(&self.layout.summary, self.counts.live_places, self.layout.forbidden_turns())
            .require(budget, structures)?;
        let pool_bytes = (budget.limit() / POOL_PARTS).min(MOST_POOL_BYTES) as usize;
        self.at_commit(self.file.with_own_pool(pool_bytes))
    }

    #[inline(always)]
    pub fn view(&self, interrupt: Interrupt) -> View<'_> {
        ViewSource { file: &self.file, layout: &self.layout, counts: self.counts }.view(interrupt)
    }
}

/// Where a file's indexes lie. Like [`Layout`], it holds addresses only.
pub struct StoredIndexes {
    pub filter_tree: FilterTree,
    pub landmarks: Option<Landmarks>,
    pub ch: Option<(Ch, ChPaths)>,
    pub labels: Option<StoredLabels>,
    pub strands: Option<Strands>,
    pub hubs: Option<Hubs>,
    pub kspin: Option<Kspin>,
    pub spot_labels: Option<SpotLabels>,
    pub gtree: Option<Gtree>,
    pub makr_parts: Option<MakrParts>,
    pub inverted: Inverted,
    pub npd: Option<Npd>,
}

impl StoredIndexes {
    /// The labels, unless they have the first layout.
    #[inline]
    pub fn budgeted_labels(&self) -> Option<&Labels> {
        self.labels.as_ref()?.budgeted()
    }

    fn open(file: &Snapshot) -> Result<Self> {
        Ok(Self {
            filter_tree: FilterTree::open(file)?,
            landmarks: Structure::Landmarks.open(file, Landmarks::open)?,
            ch: Structure::Ch.open(file, Ch::open)?.zip(Structure::ChPaths.open(file, ChPaths::open)?),
            labels: Structure::Labels.open(file, StoredLabels::open)?,
            strands: Structure::Strands.open(file, Strands::open)?,
            hubs: Structure::Hubs.open(file, Hubs::open)?,
            kspin: Structure::Kspin.open(file, Kspin::open)?,
            spot_labels: Structure::SpotLabels.open(file, SpotLabels::open)?,
            gtree: Gtree::open(file)?,
            makr_parts: MakrParts::open(file)?,
            inverted: Inverted::open(file)?,
            npd: Npd::open(file)?,
        })
    }
}
