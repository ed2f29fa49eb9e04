//! The inverted file, bare or behind signatures.

use std::ops::Range;

use wayside_index::signatures::{CutDirectory, CutSignatures, List, ListEntry, Lists, Signature, Signatures};
use wayside_index::{Site, View};

use super::loader::TermIndex;
use super::terms::{ListKind, QueryLists};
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

/// A bit for each of a site's virtual edges. A site that is not cut is one.
type VirtualEdgeSet = u16;

pub(super) struct InvertedFile<'a> {
    terms: Vec<(List<'a>, Option<Signature<'a>>)>,
    has_signatures: bool,
    directory: Option<CutDirectory<'a>>,
    /// The signature bits of the site in hand, once they have been looked up.
    bits: Option<Range<u32>>,
}

impl<'a> InvertedFile<'a> {
    pub fn new(lists: &'a Lists, level: SignatureLevel<'a>, terms: &QueryLists<'a>) -> Self {
        let (signatures, directory) = match level {
            // Without a conjunction no hit is false, and a signature would only add its own pages to the list's.
            _ if terms.filter.is_plain_union() => (None, None),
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
            directory,
            bits: None,
        }
    }

    /// The virtual edges on which a place may meet `filter`.
    fn passing(&mut self, view: &View<'_>, site: Site, filter: &Filter) -> Result<VirtualEdgeSet> {
        match filter {
            Filter::Word(term) => self.having(view, site, term.id as usize),
            Filter::Among(_) | Filter::Not(_) => Ok(VirtualEdgeSet::MAX),
            Filter::Any(parts) => parts.iter().try_fold(0, |any, part| Ok(any | self.passing(view, site, part)?)),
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

    #[inline]
    fn having(&mut self, view: &View<'_>, site: Site, term: usize) -> Result<VirtualEdgeSet> {
        let (list, signature) = &mut self.terms[term];
        if let Some(stored) = signature {
            let bits = match (&self.bits, &mut self.directory) {
                (Some(bits), _) => bits.clone(),
                (None, Some(directory)) => self.bits.insert(directory.of(view, site)?).clone(),
                (None, None) => site..site.saturating_add(1),
            };
            let mut having = Some(0);
            for bit in bits {
                having =
                    having.zip(stored.has(view, bit)?).map(|(having, has)| having << 1 | VirtualEdgeSet::from(has));
            }
            match having {
                Some(having) => return Ok(having),
                None => *signature = None,
            }
        }
        // A list of one page has no signature, and serves as its own.
        Ok(if list.at(view, site)?.is_empty() { 0 } else { VirtualEdgeSet::MAX })
    }
}

impl TermIndex for InvertedFile<'_> {
    fn has_signatures(&self) -> bool {
        self.has_signatures
    }

    #[inline]
    fn enter(&mut self, cx: &Context<'_>, site: &SiteRef, filter: &Filter) -> Result<bool> {
        self.bits = None;
        Ok(!self.has_signatures || self.passing(&cx.view, site.site, filter)? != 0)
    }

    #[inline]
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, term: usize, entries: &mut Vec<ListEntry>) -> Result<()> {
        entries.extend_from_slice(self.terms[term].0.at(&cx.view, site.site)?);
        Ok(())
    }
}
