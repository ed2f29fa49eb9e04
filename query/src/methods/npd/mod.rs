//! Coverage queries: the part of the network where an expression over `near` and `from` terms holds.
//!
//! These are the keyword coverages and D-functions of Luo and others, Distributed Spatial Keyword Querying on Road
//! Networks, extended from vertices to every point of every road. `expand` and `npd` differ only in their [`SearchGraph`].

mod collect;
mod covered;
mod decision;
mod fragments;
mod graph;
mod parse;
mod search;
mod spans;
mod term_coverage;
mod terms;

pub(crate) use covered::Covered;
pub(crate) use fragments::{by_fragments, has_lists_for};
use graph::{SearchGraph, WholeNetwork};
pub(crate) use terms::Terms;

use crate::api::Result;
use crate::exec::Context;
use crate::exec::syntax::Expression;

/// Method `expand`.
pub(crate) fn by_expansion(cx: &Context<'_>, terms: &Terms, geometry: bool) -> Result<Covered> {
    evaluate(&WholeNetwork(&cx.view), terms, geometry)
}

/// A guess at the vertices that `expand` settles for one part of the expression.
pub(crate) fn expected_work(cx: &Context<'_>, terms: &Terms, part: &Expression<usize>) -> u64 {
    search::expected_work(&WholeNetwork(&cx.view), terms, part)
}

/// What the expression covers of all that `graph` owns.
fn evaluate(graph: &impl SearchGraph, terms: &Terms, geometry: bool) -> Result<Covered> {
    collect::collect(graph, &terms.formula, &search::search(graph, terms)?, geometry)
}
