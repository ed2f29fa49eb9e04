//! Places in order of cost: `nearest` and `within`.

use wayside_index::{Cost, PlaceNo, Position};

use super::plan;
use super::results::describe;
use super::search::Search;
use crate::api::{Found, Index, Method, Nearest, Places, Result, Within};
use crate::exec::words::{Filter, Selection};
use crate::exec::{Context, Hit, NO_LIMIT, PlaceStream, Sieve};
use crate::methods::diversified::signatures;
use crate::methods::{expansion, gtree, hubs, kspin, scan};

/// The stream of a method of `nearest` or `within`, other than `auto`. About `wanted` places will be taken.
pub(crate) fn stream<'a>(
    cx: &'a Context<'a>,
    method: Method,
    origin: &Position,
    filter: Filter,
    wanted: usize,
) -> Result<Box<dyn PlaceStream + 'a>> {
    Ok(match method {
        Method::Ine => Box::new(expansion::places(cx, origin, filter)?),
        Method::Scan => Box::new(scan::Scan::new(cx, origin, &filter)?),
        Method::KsCh | Method::KsLabels | Method::KsGtree => {
            Box::new(kspin::BooleanKnn::new(cx, method, origin, filter)?)
        }
        Method::Hubs => Box::new(hubs::HubSearch::new(cx, origin, filter, wanted)?),
        Method::Gtree => gtree::nearest(cx, cx.need(cx.indexes.gtree.as_ref(), method, Index::Gtree)?, origin, filter)?,
        _ => signatures::stream(cx, method, origin, filter)?,
    })
}

/// What `nearest` and `within` both come down to.
pub(crate) struct PlaceSearch {
    origin: Position,
    filter: Filter,
    sieve: Sieve,
    k: usize,
    pub limit: Cost,
    method: Method,
    geometry: bool,
}

impl PlaceSearch {
    pub fn of_nearest<'a>(cx: &'a Context<'a>, request: &Nearest) -> Result<Self> {
        request.method.check("nearest", Nearest::METHODS)?;
        let search = Search::from(request);
        let mut selection = search.words(cx).list(&request.words, request.matching)?;
        if let Some(expression) = &request.filter {
            selection = Selection::all([selection, search.words(cx).expression(expression)?]);
        }
        let mut sieve = search.sieve(cx)?;
        let mut filter = sieve.select(selection);
        if let Some(ids) = &request.among {
            let number = |id: &String| cx.place_number(id);
            filter = Filter::all([filter, Filter::Among(ids.iter().map(number).collect::<Result<_>>()?)]);
        }
        let limit = request.radius.map_or(Ok(NO_LIMIT), |radius| cx.steps(radius))?;
        let Nearest { k, method, geometry, .. } = *request;
        Ok(Self { origin: cx.origin(&request.from)?, filter, sieve, k, limit, method, geometry })
    }

    pub fn start<'a>(&mut self, cx: &'a Context<'a>) -> Result<Box<dyn PlaceStream + 'a>> {
        let mut filter = std::mem::replace(&mut self.filter, Filter::NOTHING);
        if self.method == Method::Auto {
            self.method = plan::choose(cx, &mut filter, self.k, self.limit)?;
        }
        Ok(std::mem::take(&mut self.sieve).sift(cx, stream(cx, self.method, &self.origin, filter, self.k)?))
    }

    fn run<'a>(mut self, cx: &'a Context<'a>) -> Result<(Places, Method)> {
        let mut stream = self.start(cx)?;
        let mut limit = self.limit;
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

    pub fn describe(&self, cx: &Context<'_>, nearest: Vec<(Cost, PlaceNo)>, k: usize) -> Result<Vec<Found>> {
        let hits = nearest.into_iter().map(|(cost, place)| Hit { key: cost.into(), cost, place }).collect();
        describe(cx, hits, k, self.geometry.then_some(&self.origin), |_| None)
    }
}

pub(crate) fn answer_nearest<'a>(cx: &'a Context<'a>, request: &Nearest) -> Result<(Places, Method)> {
    PlaceSearch::of_nearest(cx, request)?.run(cx)
}

pub(crate) fn answer_within<'a>(cx: &'a Context<'a>, request: &Within) -> Result<(Places, Method)> {
    request.method.check("within", Within::METHODS)?;
    let limit = cx.steps(request.radius)?;
    let search = Search::from(request);
    let mut sieve = search.sieve(cx)?;
    let filter = sieve.select(search.words(cx).list(&request.words, request.matching)?);
    let Within { method, geometry, .. } = *request;
    PlaceSearch { origin: cx.origin(&request.from)?, filter, sieve, k: usize::MAX, limit, method, geometry }.run(cx)
}
