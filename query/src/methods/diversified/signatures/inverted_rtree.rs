//! The words' R-trees, searched with the rectangle around each site.

use wayside_index::signatures::{ListEntry, Rectangle, WordTree, WordTrees};

use super::loader::TermIndex;
use super::terms::{ListKind, QueryLists};
use crate::api::Result;
use crate::exec::Context;
use crate::exec::words::Filter;
use crate::methods::expansion::SiteRef;

pub(super) struct InvertedRtree<'a> {
    trees: &'a WordTrees,
    terms: Vec<WordTree>,
    /// Around the site in hand.
    around: Rectangle,
}

impl<'a> InvertedRtree<'a> {
    /// `terms` must have no pairs.
    pub fn new(cx: &Context<'_>, trees: &'a WordTrees, terms: &QueryLists<'_>) -> Result<Self> {
        let open = |&(kind, _): &(ListKind<'_>, u32)| match kind {
            ListKind::Word(word) => Some(trees.of(&cx.view, word)),
            ListKind::Pair(..) => None,
        };
        let terms = terms.each.iter().filter_map(open).collect::<wayside_storage::Result<_>>()?;
        Ok(Self { trees, terms, around: Rectangle::EMPTY })
    }
}

impl TermIndex for InvertedRtree<'_> {
    fn has_signatures(&self) -> bool {
        false
    }

    fn enter(&mut self, cx: &Context<'_>, site: &SiteRef, _: &Filter) -> Result<bool> {
        self.around = Rectangle::of_site(&cx.view, site.vertex, site.edge.as_ref())?;
        Ok(true)
    }

    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, term: usize, entries: &mut Vec<ListEntry>) -> Result<()> {
        let start = entries.len();
        self.trees.search(&cx.view, &self.terms[term], site.site, &self.around, entries)?;
        entries[start..].sort_unstable();
        Ok(())
    }
}
