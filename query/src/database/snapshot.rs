use std::fmt;
use std::sync::Arc;

use wayside_index::FileState;

use crate::api::{Control, Response, Result, Unit};
use crate::database::Query;
use crate::exec::{Context, OpenFile};

/// A database as of one commit. Later commits do not change its answers.
///
/// It is cheap to clone and to send between threads. While it lives, the pages that later commits free are not reused.
///
/// ```
#[doc = crate::api::example::street!()]
/// # drop(db);
/// let db = Database::open_with(&path, &OpenOptions::new().write(true))?;
/// let before = db.snapshot();
/// let mut transaction = db.transaction()?;
/// transaction.delete("kiosk")?;
/// transaction.commit()?;
/// assert!(before.place("kiosk")?.is_some() && db.snapshot().place("kiosk")?.is_none());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone)]
pub struct Snapshot(Arc<OpenFile>);

impl Snapshot {
    pub(crate) fn new(state: FileState, max_snap: Option<f64>) -> Self {
        let notes = &state.layout.summary.notes;
        // A unit from a later release still gives costs that can be compared.
        let unit = notes.unit.parse().unwrap_or(Unit::Weight);
        let max_snap = max_snap.unwrap_or(notes.max_snap);
        Self(Arc::new(OpenFile { state, unit, max_snap }))
    }

    /// Answers a request.
    pub fn query<Q: Query>(&self, request: &Q) -> Result<Response<Q::Answer>> {
        request.run(self, None)
    }

    /// Answers a request within the bounds of `control`.
    pub fn query_with<Q: Query>(&self, request: &Q, control: &Control) -> Result<Response<Q::Answer>> {
        request.run(self, Some(control))
    }

    #[inline(always)]
    pub(crate) fn context(&self, control: Option<&Control>, explain: bool) -> Context<'_> {
        Context::new(&self.0, control, explain)
    }

    #[inline]
    pub(crate) fn state(&self) -> &FileState {
        &self.0.state
    }

    #[inline]
    pub(crate) fn unit(&self) -> Unit {
        self.0.unit
    }

    #[inline]
    pub(crate) fn max_snap(&self) -> f64 {
        self.0.max_snap
    }
}

impl fmt::Debug for Snapshot {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Snapshot").field("places", &self.state().counts.live_places).finish_non_exhaustive()
    }
}
