//! Costs and paths between positions, by any of the point-to-point methods.

mod answer;
mod ch;
mod guided;
mod labels;
mod shape;

pub(crate) use answer::{answer_distance, answer_matrix, answer_route, itinerary};
pub(crate) use shape::shape_between;
use wayside_index::kspin::SpotLabel;
use wayside_index::{Cost, Direction, Position, Vertex};

use crate::context::Context;
use crate::{Index, Method, Result, gtree};

/// Exact costs between one fixed position and any number of others, with the work shared between them. This is
/// K-SPIN's network distance module.
pub(crate) trait CostOracle {
    /// From the fixed position to `other` if the oracle runs forward, and from `other` to it if backward.
    fn cost(&mut self, other: &Position) -> Result<Cost>;

    /// Says that the next cost is at least this, which may save it from looking nearer.
    fn expect_at_least(&mut self, _bound: Cost) {}

    /// The forward cost to a K-SPIN spot that has a copy of its label.
    fn cost_to_spot(&mut self, spot: &Position, _label: SpotLabel) -> Result<Cost> {
        self.cost(spot)
    }
}

/// A cheapest way. It passes no vertex if it stays inside one edge.
pub(crate) struct Path {
    pub cost: Cost,
    pub vertices: Vec<Vertex>,
}

/// The quickest method for costs that the file has an index for.
#[inline(always)]
pub(crate) fn quickest(cx: &Context<'_>) -> Method {
    if cx.view.layout.labels.is_some() { Method::Labels } else { quickest_for_paths(cx) }
}

/// The same for paths, which labels can only trace a vertex at a time.
pub(crate) fn quickest_for_paths(cx: &Context<'_>) -> Method {
    let layout = cx.view.layout;
    let ranking = [
        (layout.ch.is_some(), Method::Ch),
        (layout.labels.is_some(), Method::Labels),
        (layout.gtree.is_some(), Method::Gtree),
        (layout.landmarks.is_some(), Method::Alt),
    ];
    ranking.into_iter().find_map(|(is_there, method)| is_there.then_some(method)).unwrap_or(Method::Dijkstra)
}

/// An oracle by `method`, a point-to-point method or a K-SPIN method, which names its module.
pub(crate) fn oracle<'a>(
    cx: &'a Context<'a>,
    method: Method,
    fixed: &Position,
    direction: Direction,
) -> Result<Box<dyn CostOracle + 'a>> {
    let layout = cx.view.layout;
    let hierarchy = || cx.need(layout.ch.as_ref(), method, Index::Ch).map(|(ch, _)| ch);
    Ok(match method {
        Method::Labels | Method::KsLabels => Box::new(labels::Oracle::new(
            cx,
            cx.need(layout.labels.as_ref(), method, Index::Labels)?,
            fixed,
            direction,
        )?),
        Method::Ch => Box::new(ch::ManyOracle::new(cx, hierarchy()?, fixed, direction)?),
        Method::KsCh => Box::new(ch::NearOracle::new(cx, hierarchy()?, fixed, direction)?),
        Method::Gtree | Method::KsGtree => {
            gtree::oracle(cx, cx.need(layout.gtree.as_ref(), method, Index::Gtree)?, fixed, direction)?
        }
        _ => Box::new(guided::Search::new(cx, method, fixed, direction)?),
    })
}

/// The cost from one position to another, or `INFINITE`.
pub(crate) fn cost(cx: &Context<'_>, method: Method, from: &Position, to: &Position) -> Result<Cost> {
    let layout = cx.view.layout;
    match method {
        Method::Labels => {
            let labels = cx.need(layout.labels.as_ref(), method, Index::Labels)?;
            labels::Oracle::new(cx, labels, from, Direction::Forward)?.cost(to)
        }
        Method::Ch => ch::cost(cx, &cx.need(layout.ch.as_ref(), method, Index::Ch)?.0, from, to),
        _ => oracle(cx, method, from, Direction::Forward)?.cost(to),
    }
}

pub(crate) fn path(cx: &Context<'_>, method: Method, from: &Position, to: &Position) -> Result<Option<Path>> {
    let layout = cx.view.layout;
    match method {
        Method::Ch => ch::path(cx, cx.need(layout.ch.as_ref(), method, Index::Ch)?, from, to),
        Method::Gtree => gtree::path(cx, cx.need(layout.gtree.as_ref(), method, Index::Gtree)?, from, to),
        _ => guided::Search::new(cx, method, from, Direction::Forward)?.path(to),
    }
}
