//! The virtual edges of the site in hand (section 3.3). A site that is not cut is one virtual edge.

use std::ops::Range;

use wayside_index::signatures::{CutDirectory, Cuts};
use wayside_index::{PlaceNo, Site, View};

use crate::api::Result;

/// A bit for each of a site's virtual edges, the lowest for the one at the edge's tail. A site has at most 16.
pub(super) type VirtualEdgeSet = u16;

/// Looks each fact up when it is first needed, since most sites are rejected without either.
pub(super) struct VirtualEdges<'a> {
    /// `None` if no site is cut.
    directory: Option<CutDirectory<'a>>,
    site: Site,
    bits: Option<Range<u32>>,
    cuts: Option<Cuts>,
}

impl<'a> VirtualEdges<'a> {
    pub fn new(directory: Option<CutDirectory<'a>>) -> Self {
        Self { directory, site: 0, bits: None, cuts: None }
    }

    #[inline]
    pub fn move_to(&mut self, site: Site) {
        self.site = site;
        self.bits = None;
        self.cuts = None;
    }

    /// Their bits in a signature.
    #[inline]
    pub fn bits(&mut self, view: &View<'_>) -> Result<Range<u32>> {
        match (&self.bits, &mut self.directory) {
            (Some(bits), _) => Ok(bits.clone()),
            (None, Some(directory)) => Ok(self.bits.insert(directory.bits(view, self.site)?).clone()),
            (None, None) => Ok(self.site..self.site.saturating_add(1)),
        }
    }

    /// The set of just the one that holds `place`.
    #[inline]
    pub fn holding(&mut self, view: &View<'_>, place: PlaceNo) -> Result<VirtualEdgeSet> {
        let bits = self.bits(view)?;
        let cuts = match (&self.cuts, &mut self.directory) {
            (Some(cuts), _) => cuts,
            (None, Some(directory)) => self.cuts.insert(directory.cuts(view, self.site, &bits)?),
            (None, None) => return Ok(1),
        };
        Ok(1 << cuts.partition_point(|&first_after_cut| first_after_cut <= place))
    }

    /// Whether `set` has them all.
    #[inline]
    pub fn are_all_in(&mut self, view: &View<'_>, set: VirtualEdgeSet) -> Result<bool> {
        Ok(set == VirtualEdgeSet::MAX || set.trailing_ones() as usize >= self.bits(view)?.len())
    }
}
