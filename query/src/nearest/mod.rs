//! Places in order of cost: `nearest` and `within`.

mod expanding;
mod inverted_heap;
mod iter;
mod kspin;
pub(crate) mod plan;
mod scan;

pub(crate) use expanding::{Expanding, PointsLoader, SiteLoader, SiteRef};
pub(crate) use inverted_heap::InvertedHeap;
pub use iter::NearestIter;
use wayside_index::{Cost, INFINITE, PlaceNo, Position};

use crate::context::Context;
use crate::words::{self, Filter};
use crate::{Error, Found, Index, Method, Nearest, Places, Result, Within, distance, gtree, inverted};

/// The greatest cost that a reachable place can have.
pub(crate) const NO_LIMIT: Cost = INFINITE - 1;

/// The live places that meet a filter, each once, by ascending cost from an origin. Equal costs come in any order.
pub(crate) trait PlaceStream {
    /// The next place if it costs at most `limit`. After `None` it may be asked again with a greater limit.
    fn next(&mut self, limit: Cost) -> Result<Option<(Cost, PlaceNo)>>;
}

/// The stream of a method of `nearest` or `within`, other than `auto`.
pub(crate) fn stream<'a>(
    cx: &'a Context<'a>,
    method: Method,
    origin: &Position,
    filter: Filter,
) -> Result<Box<dyn PlaceStream + 'a>> {
    Ok(match method {
        Method::Ine => Box::new(Expanding::new(cx, origin, filter.at_most(&cx.view), PointsLoader(filter))?),
        Method::Scan => Box::new(scan::Scan::new(cx, origin, &filter)?),
        Method::KsCh | Method::KsLabels | Method::KsGtree => Box::new(kspin::Kspin::new(cx, method, origin, filter)?),
        Method::Gtree => {
            gtree::nearest(cx, cx.need(cx.view.layout.gtree.as_ref(), method, Index::Gtree)?, origin, filter)?
        }
        _ => inverted::stream(cx, method, origin, filter)?,
    })
}

/// What `nearest` and `within` both come down to.
struct Search {
    origin: Position,
    filter: Filter,
    k: usize,
    limit: Cost,
    method: Method,
    geometry: bool,
}

impl Search {
    fn of_nearest(cx: &Context<'_>, request: &Nearest) -> Result<Self> {
        request.method.check("nearest", Nearest::METHODS)?;
        let mut filter = words::resolve_list(cx, &request.words, request.matching, request.typos)?;
        if let Some(expression) = &request.filter {
            filter = Filter::all([filter, words::resolve_expression(cx, expression, request.typos)?]);
        }
        if let Some(ids) = &request.among {
            let number = |id: &String| cx.view.find_place(id)?.ok_or_else(|| Error::UnknownPlace { id: id.clone() });
            filter = Filter::all([filter, Filter::Among(ids.iter().map(number).collect::<Result<_>>()?)]);
        }
        let limit = request.radius.map_or(Ok(NO_LIMIT), |radius| cx.steps(radius))?;
        let Nearest { k, method, geometry, .. } = *request;
        Ok(Self { origin: cx.origin(&request.from)?, filter, k, limit, method, geometry })
    }

    fn start<'a>(&mut self, cx: &'a Context<'a>) -> Result<Box<dyn PlaceStream + 'a>> {
        let mut filter = std::mem::replace(&mut self.filter, Filter::NOTHING);
        if self.method == Method::Auto {
            self.method = plan::choose(cx, &mut filter, self.k, self.limit)?;
        }
        stream(cx, self.method, &self.origin, filter)
    }

    fn run<'a>(mut self, cx: &'a Context<'a>) -> Result<(Places, Method)> {
        let (mut stream, mut limit) = (self.start(cx)?, self.limit);
        let mut nearest = Vec::new();
        // Past the k-th place, those that tie with it may still win by id.
        while self.k > 0
            && let Some((cost, place)) = stream.next(limit)?
        {
            nearest.push((cost, place));
            cx.check_size(nearest.len().min(self.k))?;
            if nearest.len() == self.k {
                limit = cost;
            }
        }
        Ok((Places { results: self.describe(cx, nearest, self.k)?, objective: None }, self.method))
    }

    fn describe(&self, cx: &Context<'_>, nearest: Vec<(Cost, PlaceNo)>, k: usize) -> Result<Vec<Found>> {
        let hits = nearest.into_iter().map(|(cost, place)| Hit { key: cost.into(), cost, place }).collect();
        describe(cx, hits, k, self.geometry.then_some(&self.origin), |_| None)
    }
}

/// A place that may be in an answer. A lower key is better.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    pub key: f64,
    pub cost: Cost,
    pub place: PlaceNo,
}

/// The best `k` hits, by key and then id, each with its `score` and, given `shapes_from`, the way to it from there.
pub(crate) fn describe(
    cx: &Context<'_>,
    mut hits: Vec<Hit>,
    k: usize,
    shapes_from: Option<&Position>,
    score: impl Fn(f64) -> Option<f64>,
) -> Result<Vec<Found>> {
    // In the order of the points file, so that even a tiny pool reads each page once.
    hits.sort_unstable_by_key(|hit| hit.place);
    let mut found = Vec::with_capacity(hits.len());
    for hit in &hits {
        found.push(Found { score: score(hit.key), ..Found::read(cx, hit.place, hit.cost)? });
    }
    let mut order: Vec<usize> = (0..hits.len()).collect();
    order.sort_unstable_by(|&a, &b| hits[a].key.total_cmp(&hits[b].key).then_with(|| found[a].id.cmp(&found[b].id)));
    order.truncate(k);
    cx.check_size(order.len())?;
    let mut results = Vec::with_capacity(order.len());
    for at in order {
        if let Some(origin) = shapes_from {
            found[at].geometry = distance::shape_between(cx, origin, &cx.view.place(hits[at].place)?.position)?;
        }
        results.push(std::mem::take(&mut found[at]));
    }
    Ok(results)
}

pub(crate) fn answer_nearest<'a>(cx: &'a Context<'a>, request: &Nearest) -> Result<(Places, Method)> {
    Search::of_nearest(cx, request)?.run(cx)
}

pub(crate) fn answer_within<'a>(cx: &'a Context<'a>, request: &Within) -> Result<(Places, Method)> {
    request.method.check("within", Within::METHODS)?;
    let limit = cx.steps(request.radius)?;
    let filter = words::resolve_list(cx, &request.words, request.matching, request.typos)?;
    let Within { method, geometry, .. } = *request;
    Search { origin: cx.origin(&request.from)?, filter, k: usize::MAX, limit, method, geometry }.run(cx)
}
