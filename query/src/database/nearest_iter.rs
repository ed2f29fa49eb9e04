use std::fmt;

use crate::api::{Found, Io, Nearest, Result};
use crate::database::Snapshot;
use crate::exec::{Context, PlaceStream};
use crate::ops::PlaceSearch;

type Running<'a> = (PlaceSearch, Box<dyn PlaceStream + 'a>);

self_cell::self_cell!(
    struct Cell<'s> {
        owner: Context<'s>,
        #[not_covariant]
        dependent: Running,
    }
);

/// Places one at a time, nearest first, from [`Snapshot::nearest_iter`]. It ends after an error.
pub struct NearestIter<'a> {
    cell: Cell<'a>,
    /// Places of one cost, not yet handed out.
    tied: std::vec::IntoIter<Found>,
    has_failed: bool,
}

impl Snapshot {
    /// The places that `request` matches, nearest first, found only as they are taken. Its `k` sets no limit here; it
    /// only tells `auto` how many are likely to be wanted.
    ///
    /// ```
    #[doc = crate::api::example::street!()]
    /// let snapshot = db.snapshot();
    /// let mut cafes = snapshot.nearest_iter(&Nearest::new(Location::Vertex(5)).words(["cafe"]))?;
    /// assert_eq!(cafes.next().transpose()?.map(|found| found.id).as_deref(), Some("ursula"));
    /// assert_eq!(cafes.count(), 2);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn nearest_iter(&self, request: &Nearest) -> Result<NearestIter<'_>> {
        let cell = Cell::try_new(self.context(None, false), |cx| -> Result<_> {
            let mut search = PlaceSearch::of_nearest(cx, request)?;
            let stream = search.start(cx)?;
            Ok((search, stream))
        })?;
        Ok(NearestIter { cell, tied: Vec::new().into_iter(), has_failed: false })
    }
}

impl NearestIter<'_> {
    /// The pages asked for and read so far.
    pub fn io(&self) -> Io {
        Io::of(&self.cell.borrow_owner().view.reader)
    }

    fn next_tied(&mut self) -> Result<Vec<Found>> {
        self.cell.with_dependent_mut(|cx, (search, stream)| {
            let mut tied = Vec::new();
            while let Some(next) = stream.next(tied.first().map_or(search.limit, |&(cost, _)| cost))? {
                tied.push(next);
            }
            search.describe(cx, tied, usize::MAX)
        })
    }
}

impl Iterator for NearestIter<'_> {
    type Item = Result<Found>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.tied.len() == 0 && !self.has_failed {
            match self.next_tied() {
                Ok(tied) => self.tied = tied.into_iter(),
                Err(cause) => {
                    self.has_failed = true;
                    return Some(Err(cause));
                }
            }
        }
        self.tied.next().map(Ok)
    }
}

impl fmt::Debug for NearestIter<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("NearestIter").finish_non_exhaustive()
    }
}
