//! Collections that move to temporary files when the import's memory budget cannot afford them.

use std::ops::{Deref, Index, IndexMut, Range};

use rayon::prelude::*;
use wayside::Network;
use wayside_storage::{Budget, SpillVec};

use crate::Result;

/// The memory budget of this thread's import, in bytes.
pub(crate) fn memory_limit() -> usize {
    Budget::current().and_then(|budget| budget.limit().try_into().ok()).unwrap_or(usize::MAX)
}

/// Fails once the temporary folder has had no room for something.
pub(crate) fn check_folder() -> Result<()> {
    Ok(Budget::check_current().map_err(wayside::Error::from)?)
}

/// Where one list lies in its [`Lists`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub start: usize,
    pub end: usize,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }

    pub fn len(self) -> usize {
        self.end - self.start
    }
}

/// Many short lists, end to end.
pub(crate) struct Lists<T: Copy>(SpillVec<T>);

impl<T: Copy> Lists<T> {
    pub fn push(&mut self, list: &[T]) -> Span {
        let start = self.0.len();
        self.0.extend_from_slice(list);
        Span { start, end: self.0.len() }
    }

    /// The items of every list.
    pub fn all(&self) -> &[T] {
        &self.0
    }
}

impl<T: Copy> Default for Lists<T> {
    fn default() -> Self {
        Self(SpillVec::new())
    }
}

impl<T: Copy> Index<Span> for Lists<T> {
    type Output = [T];

    fn index(&self, span: Span) -> &[T] {
        &self.0[span.range()]
    }
}

impl<T: Copy> IndexMut<Span> for Lists<T> {
    fn index_mut(&mut self, span: Span) -> &mut [T] {
        &mut self.0[span.range()]
    }
}

/// Distinct ids, ascending. An id's position can index an array of what is known about it.
#[derive(Default)]
pub(crate) struct IdSet(SpillVec<i64>);

impl IdSet {
    pub fn position(&self, id: i64) -> Option<usize> {
        // Many files number their vertices without gaps.
        let guess = id.wrapping_sub(*self.first()?) as usize;
        if self.get(guess) == Some(&id) { Some(guess) } else { self.binary_search(&id).ok() }
    }

    pub fn has(&self, id: i64) -> bool {
        self.position(id).is_some()
    }
}

impl FromIterator<i64> for IdSet {
    fn from_iter<I: IntoIterator<Item = i64>>(ids: I) -> Self {
        let mut ids: SpillVec<i64> = ids.into_iter().collect();
        ids.par_sort_unstable();
        ids.dedup_by_key(|&id| id);
        Self(ids)
    }
}

impl Deref for IdSet {
    type Target = [i64];

    fn deref(&self) -> &[i64] {
        &self.0
    }
}

/// Finds ids among ascending ones. It needs no search for an id that is next after the last one asked for.
#[derive(Default)]
pub(crate) struct IdCursor(usize);

impl IdCursor {
    pub fn seek(&mut self, ids: &[i64], id: i64) -> Option<usize> {
        let is_less = |at: usize| ids.get(at).is_some_and(|&other| other < id);
        if is_less(self.0) {
            self.0 += 1;
        }
        if is_less(self.0) || (self.0 > 0 && !is_less(self.0 - 1)) {
            self.0 = ids.partition_point(|&other| other < id);
        }
        (ids.get(self.0) == Some(&id)).then_some(self.0)
    }
}

/// How much an import has to build.
#[derive(Clone, Copy, Default)]
pub(crate) struct Size {
    pub vertices: usize,
    pub roads: usize,
    pub places: usize,
    /// Steps of forbidden turns, and destination-only roads. A reader's count is a generous guess.
    pub turn_rules: usize,
}

impl Size {
    pub fn of(network: &Network, places: usize) -> Self {
        let steps: usize = network.forbidden_turns().iter().map(|turn| turn.path.len() - 1).sum();
        let turn_rules = steps + network.roads().filter(|road| road.destination_only).count();
        Self { vertices: network.vertices().len(), roads: network.roads().len(), places, turn_rules }
    }
}

/// Refuses a size that the budget is too small for. A reader calls it as soon as it knows its network's size.
pub(crate) type SizeCheck<'a> = &'a (dyn Fn(Size) -> Result<()> + Sync);
