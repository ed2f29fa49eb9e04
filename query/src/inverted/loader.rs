//! Algorithm 2: the matching places at one site.

use wayside_index::inverted::Entry;
use wayside_index::{PlaceNo, Position};

use super::added::Added;
use super::terms::Terms;
use crate::Result;
use crate::context::Context;
use crate::nearest::{SiteLoader, SiteRef};
use crate::words::Filter;

/// An index of the imported places, opened for one query's [`Terms`].
pub(super) trait TermIndex {
    /// Comes first for each site. False if signatures show that no place there meets `filter`.
    fn enter(&mut self, cx: &Context<'_>, site: &SiteRef, filter: &Filter) -> Result<bool>;

    /// Appends a term's places at the site, in ascending order.
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, term: usize, entries: &mut Vec<Entry>) -> Result<()>;
}

pub(super) struct Loader<'a, I> {
    index: I,
    terms: Terms<'a>,
    /// Each term's places at the site in hand.
    loaded: Vec<Vec<Entry>>,
    added: Option<Added>,
}

impl<'a, I: TermIndex> Loader<'a, I> {
    /// `filter` is what `terms` restates.
    pub fn new(cx: &Context<'_>, index: I, terms: Terms<'a>, filter: Filter) -> Self {
        for counter in ["edges_tested", "signature_rejections", "false_hits", "places_loaded"] {
            cx.count(counter, 0);
        }
        Self { index, loaded: vec![Vec::new(); terms.each.len()], terms, added: Added::new(cx, filter) }
    }

    fn load_imported(&mut self, cx: &Context<'_>, site: &SiteRef, found: &mut Vec<(PlaceNo, Position)>) -> Result<()> {
        let mut count = 0;
        for (term, entries) in self.loaded.iter_mut().enumerate() {
            entries.clear();
            self.index.load(cx, site, term, entries)?;
            count += entries.len() as u64;
        }
        if count == 0 {
            return Ok(());
        }
        let (Terms { filter, covering, .. }, before) = (&self.terms, found.len());
        let has = |term: usize, place| self.loaded[term].binary_search_by_key(&place, |entry| entry.place).is_ok();
        for (rank, &term) in covering.iter().enumerate() {
            for &Entry { place, at, .. } in &self.loaded[term] {
                let is_new = !covering[..rank].iter().any(|&earlier| has(earlier, place));
                if is_new
                    && filter.holds(place, &mut |term| -> Result<_> { Ok(has(term as usize, place)) })?
                    && cx.view.is_live(place)?
                {
                    found.push((place, site.edge.map_or(Position::vertex(site.vertex), |edge| edge.point(at))));
                }
            }
        }
        cx.count("places_loaded", count);
        cx.count("false_hits", (found.len() == before).into());
        Ok(())
    }
}

impl<I: TermIndex> SiteLoader for Loader<'_, I> {
    #[inline]
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, found: &mut Vec<(PlaceNo, Position)>) -> Result<()> {
        cx.count("edges_tested", 1);
        if self.index.enter(cx, site, &self.terms.filter)? {
            self.load_imported(cx, site, found)?;
        } else {
            cx.count("signature_rejections", 1);
        }
        self.added.as_mut().map_or(Ok(()), |added| added.load(cx, site.site, found))
    }
}
