//! Routes that pass a place for each of several words (Yao, Tang and Li, "Multi-Approximate-Keyword Routing in GIS
//! Data").
//!
//! A route is a sequence of stops, each of which serves a word that no earlier one does. Routes are ordered by cost,
//! then by their number of stops, then by their stops' ids.

use wayside_index::INFINITE;

use super::itinerary::itinerary;
use crate::api::{Error, Found, Interpret, Itinerary, Method, Result, Route, Routes, Stop, limits};
use crate::exec::via::{Goal, Tour, ViaQuery, Work, members};
use crate::exec::words::{ResolvedWord, WordReader, resolve_term};
use crate::exec::{Context, Sieve};
use crate::methods::makr::{greedy, per};
use crate::methods::{distances, dp};

pub(crate) fn answer<'a>(cx: &'a Context<'a>, request: &Route) -> Result<(Routes, Method)> {
    check(request)?;
    let (from, to) = (cx.origin(&request.from)?, cx.destination(&request.to)?);
    let terms = terms(cx, request)?;
    let goal = if request.ordered { Goal::Ordered((0..terms.len()).collect()) } else { Goal::any_order(terms.len()) };
    let work = Work::new(if request.method == Method::Auto { limits::AUTO_ROUTE_STEPS } else { limits::ROUTE_STEPS });
    let query = ViaQuery { cx, from, to, terms, goal, k: request.k, work };

    let (mut tours, is_exact) = match request.method {
        Method::Auto => dp::best_effort(&query)?,
        Method::PerFull | Method::PerPartial => (per::search(&query, request.method)?, true),
        Method::Lmp1 | Method::Lmp2 | Method::Gmp => (greedy::search(&query, request.method)?, false),
        _ => (dp::search(&query)?, true),
    };
    if tours.is_empty() && is_approximate(request.method) {
        // One-way roads can lead a greedy choice into a dead end although there is a route.
        cx.count("dead_ends", 1);
        tours = dp::best_effort(&query)?.0;
    }
    cx.count("steps", query.work.spent());
    cx.check_size(tours.len())?;

    let mut answer = Routes::default();
    if tours.is_empty() && request.k > 0 {
        answer.unserved = members(dp::unserved(&query)?).map(|word| request.via[word].clone()).collect();
    }
    for tour in &tours {
        answer.routes.push(Itinerary { exact: is_exact, ..present(&query, request, tour)? });
    }
    Ok((answer, if request.method == Method::Auto { Method::Dp } else { request.method }))
}

fn terms<'a>(cx: &'a Context<'a>, request: &Route) -> Result<Vec<ResolvedWord>> {
    let Route { typos, interpret, .. } = *request;
    let mut sieve = Sieve::new(cx, interpret, request.condition.as_deref(), request.open_at.as_deref())?;
    if interpret == Interpret::Off && sieve.is_open() {
        return request.via.iter().map(|word| resolve_term(cx, word, typos)).collect();
    }
    let words = WordReader { cx, typos, interpret };
    let term = |word: &String| ResolvedWord::of_filter(cx, sieve.narrow(cx, words.word(word)?)?);
    request.via.iter().map(term).collect()
}

fn is_approximate(method: Method) -> bool {
    matches!(method, Method::Lmp1 | Method::Lmp2 | Method::Gmp)
}

fn check(request: &Route) -> Result<()> {
    let method = request.method;
    let words = request.via.len();
    method.check("a route with via", Route::VIA_METHODS)?;
    Error::check_limit("the number of via words", words, limits::VIA_WORDS)?;
    Error::check_limit("the number of routes", request.k, limits::ROUTES)?;
    if is_approximate(method) && request.ordered {
        let choices = "choose from auto, dp, per-full, per-partial";
        return Err(Error::invalid_request(format!("method {method} picks its own order of stops; {choices}")));
    }
    if method != Method::Auto && !is_approximate(method) && !request.ordered {
        Error::check_limit("the number of via words for an exact method", words, limits::EXACT_VIA_WORDS)?;
    }
    Ok(())
}

fn present(query: &ViaQuery<'_>, request: &Route, tour: &Tour) -> Result<Itinerary> {
    let cx = query.cx;
    let points = query.points(&tour.stops);
    let route = itinerary(cx, distances::quickest_for_paths(cx), &points, request.geometry)?;
    let direct = distances::cost(cx, distances::quickest(cx), &query.from, &query.to)?;
    let Some(mut route) = route else {
        return Err(cx.view.inconsistent("the indexes disagree on whether there is a way").into());
    };
    // A stop starts the trip afresh, so it can get round a turn rule: at less than the direct cost, or where there is none.
    if direct != INFINITE {
        route.detour = (tour.cost as f64 - f64::from(direct)) / cx.view.summary().steps_per_unit;
    }
    let mut served = 0;
    let mut so_far = 0_u64;
    for (stop, leg) in tour.stops.iter().zip(&route.legs) {
        let before = served;
        served = query.goal.advance(before, stop.words);
        so_far += (leg * cx.view.summary().steps_per_unit).round() as u64;
        let serves = members(served ^ before).map(|word| request.via[word].clone()).collect();
        route.stops.push(Stop { place: Found::read(cx, stop.place, so_far)?, serves });
    }
    Ok(route)
}
