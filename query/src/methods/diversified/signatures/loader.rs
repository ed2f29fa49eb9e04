//! Algorithm 2: the matching places at one site.

use std::ops::Range;

use wayside_index::signatures::ListEntry;
use wayside_index::{PlaceNo, Position};

use super::added::AddedPlaces;
use super::terms::QueryLists;
use crate::api::Result;
use crate::exec::Context;
use crate::exec::words::Filter;
use crate::methods::expansion::{SiteLoader, SiteRef};

/// An index of the imported places, opened for one query's [`QueryLists`].
pub(super) trait TermIndex {
    fn has_signatures(&self) -> bool;

    /// Comes first for each site. False if signatures show that no place there meets `filter`.
    fn enter(&mut self, cx: &Context<'_>, site: &SiteRef, filter: &Filter) -> Result<bool>;

    /// Appends a term's places on the site's virtual edges that passed, in ascending order.
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, term: usize, entries: &mut Vec<ListEntry>) -> Result<()>;
}

pub(super) struct Loader<'a, I> {
    lists: SiteLists<I>,
    terms: QueryLists<'a>,
    /// The places at the site in hand that have a covering term.
    candidates: Vec<ListEntry>,
    added: Option<AddedPlaces>,
}

impl<'a, I: TermIndex> Loader<'a, I> {
    /// `filter` is what `terms` was made from.
    pub fn new(cx: &Context<'_>, index: I, terms: QueryLists<'a>, filter: Filter) -> Self {
        for counter in ["edges_tested", "signature_rejections", "false_hits", "places_loaded"] {
            cx.count(counter, 0);
        }
        let lists = SiteLists { index, entries: Vec::new(), loaded: vec![None; terms.each.len()] };
        Self { lists, candidates: Vec::new(), terms, added: AddedPlaces::new(cx, filter) }
    }

    fn load_imported(&mut self, cx: &Context<'_>, site: &SiteRef, found: &mut Vec<(PlaceNo, Position)>) -> Result<()> {
        let QueryLists { filter, covering, each } = &self.terms;
        let lists = &mut self.lists;
        let before = found.len();
        lists.forget();
        // The baselines load every list, as in the paper. The others stop at the first that rules all places out.
        if !lists.index.has_signatures() {
            for term in 0..each.len() {
                lists.of(cx, site, term)?;
            }
        }
        self.candidates.clear();
        for &term in covering {
            self.candidates.extend_from_slice(lists.of(cx, site, term)?);
        }
        if covering.len() > 1 {
            self.candidates.sort_unstable();
            self.candidates.dedup();
        }
        for &ListEntry { place, at, .. } in &self.candidates {
            let mut has = |term| -> Result<bool> {
                Ok(lists.of(cx, site, term as usize)?.binary_search_by_key(&place, |entry| entry.place).is_ok())
            };
            if filter.holds(place, &mut has)? && cx.view.is_live(place)? {
                found.push((place, site.edge.map_or(Position::vertex(site.vertex), |edge| edge.point(at))));
            }
        }
        if !lists.entries.is_empty() {
            cx.count("places_loaded", lists.entries.len() as u64);
            cx.count("false_hits", (found.len() == before).into());
        }
        Ok(())
    }
}

/// Each term's places at the site in hand, loaded when first asked for.
struct SiteLists<I> {
    index: I,
    entries: Vec<ListEntry>,
    /// Where each term's lie in `entries`.
    loaded: Vec<Option<Range<usize>>>,
}

impl<I: TermIndex> SiteLists<I> {
    fn forget(&mut self) {
        self.entries.clear();
        self.loaded.fill(None);
    }

    #[inline]
    fn of(&mut self, cx: &Context<'_>, site: &SiteRef, term: usize) -> Result<&[ListEntry]> {
        if let Some(range) = &self.loaded[term] {
            return Ok(&self.entries[range.clone()]);
        }
        let start = self.entries.len();
        self.index.load(cx, site, term, &mut self.entries)?;
        self.loaded[term] = Some(start..self.entries.len());
        Ok(&self.entries[start..])
    }
}

impl<I: TermIndex> SiteLoader for Loader<'_, I> {
    #[inline]
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, found: &mut Vec<(PlaceNo, Position)>) -> Result<()> {
        cx.count("edges_tested", 1);
        if self.lists.index.enter(cx, site, &self.terms.filter)? {
            self.load_imported(cx, site, found)?;
        } else {
            cx.count("signature_rejections", 1);
        }
        if let Some(added) = &mut self.added {
            added.load(cx, site.site, found)?;
        }
        Ok(())
    }
}
