use std::path::PathBuf;
use std::sync::Arc;

use crate::api::build_options::Listener;
use crate::api::setters::setters;
use crate::api::{Control, Progress};

/// What [`compact_using`](crate::Database::compact_using) and [`check_using`](crate::Database::check_using) may use.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MaintenanceOptions {
    /// The most resident memory in bytes, as for [a build](field@crate::BuildOptions::memory).
    pub memory: Option<u64>,
    /// The folder for what does not fit in memory; the system's temporary folder unless set.
    pub temp_dir: Option<PathBuf>,
    /// Threads to work with; every core unless set.
    pub threads: Option<usize>,
    /// Whether compaction builds the roads' indexes afresh, even where it could copy them. That mends one that `check`
    /// finds wrong although its checksums hold.
    pub rebuild: bool,
    /// Cancelling it stops the work, which leaves the file as it was.
    pub control: Control,
    pub(crate) progress: Option<Listener>,
}

impl MaintenanceOptions {
    /// Every core, and the memory that is available.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        memory: some u64,
        temp_dir: some PathBuf,
        threads: some usize,
        rebuild: bool,
        control: Control,
    }

    /// Calls `listener` as a compaction advances, from any of its threads.
    #[must_use]
    pub fn on_progress(mut self, listener: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        self.progress = Some(Listener(Arc::new(listener)));
        self
    }
}
