//! Our exact method: dynamic programming over position and words served.
//!
//! A greedy route gives an upper bound on the cost. Only the places and roads that a route within that bound could
//! touch are read ([`insertion`] or [`finder`]), into a small graph ([`corridor`]). One sweep of that graph for each set of words then
//! gives the cost to finish from every place ([`stages`]), and with those costs the best routes are read off in order.

mod bounds;
mod corridor;
mod finder;
mod first_route;
mod insertion;
mod legs;
mod spots;
mod stages;
mod sweep;

use corridor::Corridor;
use finder::Finder;
use first_route::{first_route, order_of_service};
use insertion::Insertion;
use wayside_index::{Cost, INFINITE};

use crate::api::limits::{EXACT_VIA_WORDS, VIA_WORDS};
use crate::api::{Error, Result};
use crate::exec::via::{Goal, Tour, ViaQuery, Words};
use crate::methods::distances;

/// No route costs more.
const NO_UPPER_BOUND: u64 = (VIA_WORDS as u64 + 1) * Cost::MAX as u64;
/// From this many words on, tightening the upper bound and the corridor saves more sweeps than it takes.
const NARROW_FROM: u32 = 5;

pub(crate) fn search(query: &ViaQuery<'_>) -> Result<Vec<Tour>> {
    let mut tours = Vec::new();
    improve(query, &query.goal, query.k, &mut tours)?;
    Ok(tours)
}

/// The best routes that the limits allow it to find, and whether they are the best of all.
pub(crate) fn best_effort(query: &ViaQuery<'_>) -> Result<(Vec<Tour>, bool)> {
    let mut tours = Vec::new();
    let (is_exact, why) = match improve(query, &query.goal, query.k, &mut tours) {
        Ok(true) => (true, "dp is the quickest exact method for a route with via"),
        Ok(false) => (false, "there are too many via words to try every order, so dp kept to a greedy one"),
        Err(_) if query.work.is_exhausted() && !tours.is_empty() => {
            (false, "dp reached its limit of work, so this is the best that it had found")
        }
        Err(error) => return Err(error),
    };
    query.cx.why(|| why.to_owned());
    Ok((tours, is_exact))
}

/// Why there is no route: the words that no place between the ends has, or else the first that cannot be served along
/// with those before it. If no path joins the ends at all, just the words that no place has.
pub(crate) fn unserved(query: &ViaQuery<'_>) -> Result<Words> {
    let count = query.terms.len();
    if distances::cost(query.cx, distances::quickest(query.cx), &query.from, &query.to)? == INFINITE {
        return Ok(query.terms.iter().rev().fold(0, |words, term| words << 1 | Words::from(term.filter.is_nothing())));
    }
    let missing = Finder::new(query, &query.matches()?)?.find_one_for_each(query.goal.all())?;
    if missing != 0 {
        return Ok(missing);
    }
    for first in 2..count {
        let mut tours = Vec::new();
        improve(query, &query.goal.first(first), 1, &mut tours)?;
        if tours.is_empty() {
            return Ok(1 << (first - 1));
        }
    }
    Ok(1 << (count - 1))
}

/// Keeps in `best` the best routes so far, so that they outlive an error. Returns whether it tried every order.
fn improve(query: &ViaQuery<'_>, goal: &Goal, k: usize, best: &mut Vec<Tour>) -> Result<bool> {
    if k == 0 || query.terms[..goal.all().count_ones() as usize].iter().any(|term| term.filter.is_nothing()) {
        return Ok(true);
    }
    let matches = query.matches()?;
    let mut finder = Finder::new(query, &matches)?;
    let Some(direct) = finder.direct() else { return Ok(true) };
    let mut insertion = Insertion::new(query, goal, &matches, direct)?;
    let cheap_stops = match insertion.as_mut().map(Insertion::cheap_stops).transpose()?.flatten() {
        Some(cheap_stops) => cheap_stops,
        None => {
            finder.find_one_for_each(goal.all())?;
            if !finder.may_serve(goal.all()) {
                return Ok(true);
            }
            finder.least_detours(goal.all())?
        }
    };
    let (stops, cost) = first_route(query, goal, cheap_stops)?;
    let greedy_order = Goal::Ordered(order_of_service(goal, &stops));
    if let Some(cost) = cost {
        *best = vec![query.tour(cost, stops)?];
    }
    let free_words = if let Goal::AnyOrder(words) = goal { words.count_ones() } else { 0 };
    let is_exact = free_words as usize <= EXACT_VIA_WORDS;

    let mut upper_bound = cost.unwrap_or(NO_UPPER_BOUND);
    loop {
        let found = match &mut insertion {
            Some(insertion) => insertion.all_within(upper_bound)?,
            None => finder.all_within(upper_bound)?,
        };
        let mut corridor = Corridor::new(query, &mut finder, found, upper_bound, free_words)?;
        let mut tight_bound = upper_bound;
        if free_words >= NARROW_FROM {
            let in_order = stages::best_routes(query, &corridor, &greedy_order, upper_bound, k)?;
            let in_order =
                in_order.into_iter().filter_map(|tour| trimmed(query, tour).transpose()).collect::<Result<Vec<_>>>()?;
            *best = query.best([in_order, best.clone()].concat());
            tight_bound = best.get(k - 1).map_or(upper_bound, |kth| kth.cost.min(upper_bound));
        }
        if is_exact {
            // Narrowing takes the costs between stops for bounds, which with turn rules they are not.
            if free_words >= NARROW_FROM && !query.cx.view.summary().has_splits() {
                corridor.narrow(query, goal.all(), tight_bound)?;
            }
            *best = stages::best_routes(query, &corridor, goal, tight_bound, k)?;
        }
        if best.len() >= k || upper_bound == NO_UPPER_BOUND {
            if !is_exact && best.is_empty() {
                // One-way roads defeated the greedy order, and that does not show that there is no route.
                Error::check_limit(
                    "the number of via words to try in every order",
                    free_words as usize,
                    EXACT_VIA_WORDS,
                )?;
            }
            return Ok(is_exact);
        }
        // The upper bound is only known to admit one route, so it rises until it admits k.
        let summary = query.cx.view.summary();
        let detour = (2 * upper_bound.saturating_sub(direct)).max(u64::from(summary.mean_edge_cost as Cost)) + 1;
        upper_bound = if detour > 4 * u64::from(summary.extent) { NO_UPPER_BOUND } else { direct + detour };
    }
}

/// A route for one order of the words, less the stops that any order makes needless. `None` if it needed one of those
/// to get round a turn rule.
fn trimmed(query: &ViaQuery<'_>, tour: Tour) -> Result<Option<Tour>> {
    let mut stops = tour.stops.clone();
    query.trim(&mut stops);
    if stops.len() == tour.stops.len() {
        return Ok(Some(tour));
    }
    let method = distances::quickest(query.cx);
    let points = query.points(&stops);
    let mut total = 0;
    for leg in points.windows(2) {
        match distances::cost(query.cx, method, &leg[0], &leg[1])? {
            INFINITE => return Ok(None),
            cost => total += u64::from(cost),
        }
    }
    query.tour(total, stops).map(Some)
}
