//! Costs and paths between positions, by any of the point-to-point methods.

use wayside_index::{Cost, Direction, Position};

use super::expansion::GuidedSearch;
use super::{ch, gtree, labels};
use crate::api::{Index, Method, Result};
use crate::exec::{Context, CostOracle, Path};

/// The quickest method for costs that the file has an index for.
#[inline(always)]
pub(crate) fn quickest(cx: &Context<'_>) -> Method {
    if cx.indexes.labels.is_some() { Method::Labels } else { quickest_for_paths(cx) }
}

/// The same for paths, which labels can only trace a vertex at a time.
pub(crate) fn quickest_for_paths(cx: &Context<'_>) -> Method {
    let indexes = cx.indexes;
    if indexes.ch.is_some() {
        Method::Ch
    } else if indexes.labels.is_some() {
        Method::Labels
    } else if indexes.gtree.is_some() {
        Method::Gtree
    } else if indexes.landmarks.is_some() {
        Method::Alt
    } else {
        Method::Dijkstra
    }
}

/// An oracle by `method`, a point-to-point method or a K-SPIN method, which names its module.
pub(crate) fn oracle<'a>(
    cx: &'a Context<'a>,
    method: Method,
    fixed: &Position,
    direction: Direction,
) -> Result<Box<dyn CostOracle + 'a>> {
    let indexes = cx.indexes;
    let hierarchy = || cx.need(indexes.ch.as_ref(), method, Index::Ch).map(|(ch, _)| ch);
    Ok(match method {
        Method::Labels | Method::KsLabels => Box::new(labels::LabelOracle::new(
            cx,
            cx.need(indexes.labels.as_ref(), method, Index::Labels)?,
            fixed,
            direction,
        )?),
        Method::Ch => Box::new(ch::ManyOracle::new(cx, hierarchy()?, fixed, direction)?),
        Method::KsCh => Box::new(ch::NearOracle::new(cx, hierarchy()?, fixed, direction)?),
        Method::Gtree | Method::KsGtree => {
            gtree::oracle(cx, cx.need(indexes.gtree.as_ref(), method, Index::Gtree)?, fixed, direction)?
        }
        _ => Box::new(GuidedSearch::new(cx, method, fixed, direction)),
    })
}

/// The cost from one position to another, or `INFINITE`.
pub(crate) fn cost(cx: &Context<'_>, method: Method, from: &Position, to: &Position) -> Result<Cost> {
    let indexes = cx.indexes;
    match method {
        Method::Labels => {
            let labels = cx.need(indexes.labels.as_ref(), method, Index::Labels)?;
            labels::LabelOracle::new(cx, labels, from, Direction::Forward)?.cost(to)
        }
        Method::Ch => ch::cost(cx, &cx.need(indexes.ch.as_ref(), method, Index::Ch)?.0, from, to),
        _ => oracle(cx, method, from, Direction::Forward)?.cost(to),
    }
}

pub(crate) fn path(cx: &Context<'_>, method: Method, from: &Position, to: &Position) -> Result<Option<Path>> {
    let indexes = cx.indexes;
    match method {
        Method::Ch => ch::path(cx, cx.need(indexes.ch.as_ref(), method, Index::Ch)?, from, to),
        Method::Gtree => gtree::path(cx, cx.need(indexes.gtree.as_ref(), method, Index::Gtree)?, from, to),
        _ => GuidedSearch::new(cx, method, from, Direction::Forward).path(to),
    }
}
