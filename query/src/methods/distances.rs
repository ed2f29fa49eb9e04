//! Costs and paths between positions, by any of the point-to-point methods.

use wayside_index::{Cost, Direction, INFINITE, Position};

use super::expansion::GuidedSearch;
use super::{ch, gtree, labels};
use crate::api::{Index, Method, Result};
use crate::exec::{Context, CostOracle, Path};

/// The quickest method for costs that the file has an index for.
#[inline(always)]
pub(crate) fn quickest(cx: &Context<'_>) -> Method {
    if cx.indexes.labels.is_some() { Method::Labels } else { quickest_for_paths(cx) }
}

/// The same for paths. Without strands, labels can only trace one a vertex at a time.
pub(crate) fn quickest_for_paths(cx: &Context<'_>) -> Method {
    let indexes = cx.indexes;
    if indexes.ch.is_some() && indexes.strands.is_none() {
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
        Method::Labels | Method::KsLabels => {
            labels::oracle(cx, cx.need(indexes.labels.as_ref(), method, Index::Labels)?, fixed, direction)?
        }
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
        Method::Labels => labels::cost(cx, cx.need(indexes.labels.as_ref(), method, Index::Labels)?, from, to),
        Method::Ch => ch::cost(cx, &cx.need(indexes.ch.as_ref(), method, Index::Ch)?.0, from, to),
        _ => oracle(cx, method, from, Direction::Forward)?.cost(to),
    }
}

/// The cost from each of `from` to each of `to`, a row at a time.
pub(crate) fn table<'a>(cx: &'a Context<'a>, method: Method, from: &[Position], to: &[Position]) -> Result<Vec<Cost>> {
    // What is worked out for one position serves its whole row or column, so that is done for the shorter side.
    let direction = if from.len() <= to.len() { Direction::Forward } else { Direction::Backward };
    let (fixed, others) = direction.pick((from, to), (to, from));
    let mut costs = vec![INFINITE; from.len() * to.len()];
    let mut set = |line: usize, across: usize, cost: Cost| {
        let (row, column) = direction.pick((line, across), (across, line));
        costs[row * to.len() + column] = cost;
    };
    if let Some(labels) = cx.indexes.budgeted_labels().filter(|_| method == Method::Labels && fixed.len() > 1) {
        labels::for_each_pair(cx, labels, [fixed, others], direction, set)?;
        return Ok(costs);
    }
    for (line, position) in fixed.iter().enumerate() {
        let mut oracle = oracle(cx, method, position, direction)?;
        for (across, other) in others.iter().enumerate() {
            cx.step()?;
            set(line, across, oracle.cost(other)?);
        }
    }
    Ok(costs)
}

pub(crate) fn path(cx: &Context<'_>, method: Method, from: &Position, to: &Position) -> Result<Option<Path>> {
    let indexes = cx.indexes;
    if method == Method::Labels
        && let Some(hierarchy) = &indexes.ch
        && let Some(signposts) = indexes.budgeted_labels().zip(indexes.strands.as_ref())
    {
        return match ch::signposted::path(cx, hierarchy, signposts, from, to)? {
            Some(path) => Ok(Some(path)),
            None => ch::path(cx, hierarchy, from, to),
        };
    }
    match method {
        Method::Ch => ch::path(cx, cx.need(indexes.ch.as_ref(), method, Index::Ch)?, from, to),
        Method::Gtree => gtree::path(cx, cx.need(indexes.gtree.as_ref(), method, Index::Gtree)?, from, to),
        _ => GuidedSearch::new(cx, method, from, Direction::Forward).path(to),
    }
}
