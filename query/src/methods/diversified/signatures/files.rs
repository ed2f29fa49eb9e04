//! The inverted file, bare or behind signatures.

use std::ops::Range;

use wayside_index::signatures::{CutSignatures, List, ListEntry, Lists, Pieces, Signature, Signatures};
use wayside_index::{Site, View};

use super::loader::TermIndex;
use super::terms::{Kind, Terms};
use crate::api::Result;
use crate::exec::Context;
use crate::exec::words::Filter;
use crate::methods::expansion::SiteRef;

/// What stands in front of the lists.
#[derive(Clone, Copy)]
pub(super) enum Gate<'a> {
    Open,
    Edges(&'a Signatures),
    VirtualEdges(&'a CutSignatures),
}

/// A bit for each of a site's virtual edges. A site that is not cut is one.
type PieceSet = u16;

pub(super) struct Files<'a> {
    terms: Vec<(List<'a>, Option<Signature<'a>>)>,
    is_gated: bool,
    pieces: Option<Pieces<'a>>,
    /// The signature bits of the site in hand, once they have been looked up.
    bits: Option<Range<u32>>,
}

impl<'a> Files<'a> {
    pub fn new(lists: &'a Lists, gate: Gate<'a>, terms: &Terms<'a>) -> Self {
        let (signatures, pieces) = match gate {
            // Without a conjunction no hit is false, and a signature would only add its own pages to the list's.
            _ if terms.filter.is_plain_union() => (None, None),
            Gate::Open => (None, None),
            Gate::Edges(signatures) => (Some(signatures), None),
            Gate::VirtualEdges(cut) => (Some(&cut.signatures), Some(cut.pieces())),
        };
        let open = |&(kind, places): &(Kind<'a>, u32)| match kind {
            Kind::Word(word) => (lists.of(word), signatures.and_then(|signatures| signatures.of(word, places))),
            Kind::Pair(pairs, term) => (pairs.lists.of(term), pairs.signatures.of(term, places)),
        };
        Self { terms: terms.each.iter().map(open).collect(), is_gated: signatures.is_some(), pieces, bits: None }
    }

    /// The virtual edges on which a place may meet `filter`.
    fn passing(&mut self, view: &View<'_>, site: Site, filter: &Filter) -> Result<PieceSet> {
        match filter {
            Filter::Word(term) => self.having(view, site, term.id as usize),
            Filter::Among(_) | Filter::Not(_) => Ok(PieceSet::MAX),
            Filter::Any(parts) => parts.iter().try_fold(0, |any, part| Ok(any | self.passing(view, site, part)?)),
            Filter::All(parts) => {
                let mut all = PieceSet::MAX;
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
    fn having(&mut self, view: &View<'_>, site: Site, term: usize) -> Result<PieceSet> {
        let (list, signature) = &mut self.terms[term];
        if let Some(own) = signature {
            let bits = match (&self.bits, &mut self.pieces) {
                (Some(bits), _) => bits.clone(),
                (None, Some(pieces)) => self.bits.insert(pieces.of(view, site)?).clone(),
                (None, None) => site..site.saturating_add(1),
            };
            let mut having = Some(0);
            for bit in bits {
                having = having.zip(own.has(view, bit)?).map(|(having, has)| having << 1 | PieceSet::from(has));
            }
            match having {
                Some(having) => return Ok(having),
                None => *signature = None,
            }
        }
        // A list of one page has no signature, and serves as its own.
        Ok(if list.at(view, site)?.is_empty() { 0 } else { PieceSet::MAX })
    }
}

impl TermIndex for Files<'_> {
    fn has_signatures(&self) -> bool {
        self.is_gated
    }

    #[inline]
    fn enter(&mut self, cx: &Context<'_>, site: &SiteRef, filter: &Filter) -> Result<bool> {
        self.bits = None;
        Ok(!self.is_gated || self.passing(&cx.view, site.site, filter)? != 0)
    }

    #[inline]
    fn load(&mut self, cx: &Context<'_>, site: &SiteRef, term: usize, entries: &mut Vec<ListEntry>) -> Result<()> {
        entries.extend_from_slice(self.terms[term].0.at(&cx.view, site.site)?);
        Ok(())
    }
}
