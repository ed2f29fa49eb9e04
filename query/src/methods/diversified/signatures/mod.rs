//! Range search by expansion over an index of words: Algorithms 2 and 3 of "Diversified Spatial Keyword Search on Road
//! Networks" (Zhang, Zhang, Zhang, Lin, Cheema and Wang, EDBT 2014).
//!
//! At each site that the expansion meets, it tests the words' signatures, loads each word's places there, and keeps
//! those that meet the filter. It reads the record of no imported place that it does not return.

mod added;
mod inverted_file;
mod inverted_rtree;
mod loader;
mod terms;
mod virtual_edges;

use inverted_file::{InvertedFile, SignatureLevel};
use inverted_rtree::InvertedRtree;
use loader::{Loader, TermIndex};
use terms::QueryLists;
use wayside_index::Position;

use crate::api::{Index, Method, Result};
use crate::exec::words::Filter;
use crate::exec::{Context, PlaceStream};
use crate::methods::expansion::Expanding;

/// The stream of `ir`, `if`, `sif`, `sif-p` or `sif-g`.
pub(crate) fn stream<'a>(
    cx: &'a Context<'a>,
    method: Method,
    origin: &Position,
    filter: Filter,
) -> Result<Box<dyn PlaceStream + 'a>> {
    let inverted = &cx.indexes.inverted;
    if method == Method::Ir {
        let trees = cx.need(inverted.trees.as_ref(), method, Index::Ir)?;
        let terms = QueryLists::new(cx, &filter, None);
        return expand(cx, origin, InvertedRtree::new(cx, trees, &terms)?, terms, filter);
    }
    let lists = inverted.lists.as_ref();
    let signatures = inverted.signatures.as_ref();
    let (lists, level, pairs) = match method {
        Method::If => (cx.need(lists, method, Index::If)?, SignatureLevel::None, None),
        Method::SifP => {
            let (lists, cut) = cx.need(lists.zip(inverted.cut_signatures.as_ref()), method, Index::SifP)?;
            (lists, SignatureLevel::VirtualEdges(cut), None)
        }
        Method::SifG => {
            let all = lists.zip(signatures).zip(inverted.pairs.as_ref());
            let ((lists, signatures), pairs) = cx.need(all, method, Index::SifG)?;
            (lists, SignatureLevel::Edges(signatures), Some(pairs))
        }
        _ => {
            let (lists, signatures) = cx.need(lists.zip(signatures), method, Index::Sif)?;
            (lists, SignatureLevel::Edges(signatures), None)
        }
    };
    let terms = QueryLists::new(cx, &filter, pairs);
    expand(cx, origin, InvertedFile::new(lists, level, &terms), terms, filter)
}

fn expand<'a>(
    cx: &'a Context<'a>,
    origin: &Position,
    index: impl TermIndex + 'a,
    terms: QueryLists<'a>,
    filter: Filter,
) -> Result<Box<dyn PlaceStream + 'a>> {
    Ok(Box::new(Expanding::new(cx, origin, filter.at_most(&cx.view), Loader::new(cx, index, terms, filter))?))
}
