//! The inverted file, bare or behind signatures.

use wayside_index::signatures::{CutSignatures, List, ListEntry, Lists, Signature, Signatures};
use wayside_index::{Site, View};

use super::loader::TermIndex;
use super::terms::{ListKind, QueryLists};
use super::virtual_edges::{VirtualEdgeSet, VirtualEdges};
use crate::api::Result;
use crate::exec::Context;
use crate::exec::words::Filter;
use crate::methods::expansion::SiteRef;

/// What has a bit in the signatures that are tested before the lists are read.
#[derive(Clone, Copy)]
pub(super) enum SignatureLevel<'a> {
    None,
    Edges(&'a Signatures),
    VirtualEdges(&'a CutSignatures),
}

pub(super) struct InvertedFile<'a> {
    terms: Vec<(List<'a>, Option<Signature<'a>>)>,
    has_signatures: bool,
    virtual_edges: VirtualEdges<'a>,
    /// The virtual edges of the site in hand that passed the signature test.
    passed: VirtualEdgeSet,
}

impl<'a> InvertedFile<'a> {
    pub fn new(lists: &'a Lists, level: SignatureLevel<'a>, terms: &QueryLists<'a>) -> Self {
        let (signatures, directory) = match level {
            SignatureLevel::None => (None, None),
            SignatureLevel::Edges(signatures) => (Some(signatures), None),
            SignatureLevel::VirtualEdges(cut) => (Some(&cut.signatures), Some(cut.directory())),
        };
        let open = |&(kind, places): &(ListKind<'a>, u32)| match kind {
            ListKind::Word(word) => (lists.of(word), signatures.and_then(|signatures| signatures.of(word, places))),
            ListKind::Pair(pairs, term) => (pairs.lists.of(term), pairs.signatures.of(term, places)),
        };
        Self {
            terms: terms.each.iter().map(open).collect(),
            has_signatures: signatures.is_some(),
            virtual_edges: VirtualEdges::new(directory),
            passed: VirtualEdgeSet::MAX,
        }
    }

    /// The virtual edges on which a place may meet `filter`.
    fn passing(&mut self, view: &View<'_>, site: Site, filter: &Filter) -> Result<VirtualEdgeSet> {
        match filter {
            Filter::Word(term) => self.having(view, site, term.id as usize),
            Filter::Among(_) | Filter::Not(_) => Ok(VirtualEdgeSet::MAX),
            Filter::Any(parts) => {
                let mut any = 0;
                for part in parts {
                    any |= self.passing(view, site, part)?;
                }
                Ok(any)
            }
            Filter::All(parts) => {
                let mut all = VirtualEdgeSet::MAX;
                for part in parts {
                    all &= self.passing(view, site, part)?;
                    if all == 0 {
                        break;
                    }
                }
                Ok(all)
            }
        }
    }

    /// The virtual edges on which a place has the term.
    #[inline]
    fn having(&mut self, view: &View<'_>, site: Site, term: usize) -> Result<VirtualEdgeSet> {
        let (list, signature) = &mut self.terms[term];
        let mut having = 0;
        if let Some(stored) = signature {
            let mut is_stored = true;
            for (number, bit) in self.virtual_edges.bits(view)?.enumerate() {
                match stored.has(view, bit)? {
                    Some(has) => having |= VirtualEdgeSet::from(has) << number,
                    None => is_stored = false,
                }
            }
            if is_stored {
                return Ok(having);
            }
            *signature = None;
        }
        for entry in list.as_signature_at(view, site)? {
            having |= self.virtual_edges.holding(view, entry.place)?;
        }
        Ok(having)
    }
}

impl TermIndex for InvertedFile<'_> {
    fn has_signatures(&self) -> bool {
        self.has_signatures
    }

    #[inline]
    fn enter(&mut self, cx: &Context<'_>, site: &SiteRef, filter: &Filter) -> Result<bool> {
        if self.has_signatures {
            self.virtual_edges.move_to(site.site);
            self.passed = self.passing(&cx.view, site.site, filter)?;
        }
        Ok(self.passed != 0)
    }

    #[inline]
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, term: usize, entries: &mut Vec<ListEntry>) -> Result<()> {
        let at_site = self.terms[term].0.at(&cx.view, site.site)?;
        if self.virtual_edges.are_all_in(&cx.view, self.passed)? {
            entries.extend_from_slice(at_site);
            return Ok(());
        }
        for entry in at_site {
            if self.virtual_edges.holding(&cx.view, entry.place)? & self.passed != 0 {
                entries.push(*entry);
            }
        }
        Ok(())
    }
}
