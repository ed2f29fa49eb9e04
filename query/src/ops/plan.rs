//! How `auto` chooses a method for `nearest` and `within`: it estimates each one's work from the counts that the file
//! stores, and takes the least. That means expansion for the densest words, and for others their hubs' lists. Where
//! those are lacking, it means K-SPIN for sparse words and a scan for the rarest.
//!
//! Work is counted in vertices settled, the unit of expansion. The other steps are rough multiples of that.

use wayside_index::kspin::Kspin;
use wayside_index::{Cost, EVERY_PLACE, WordId};

use crate::api::{Method, Result};
use crate::exec::Context;
use crate::exec::words::Filter;
use crate::methods::distances;

/// Real places cluster, so an expansion from a given origin often goes much farther than an even spread would need.
const CLUSTERING: f64 = 3.0;
const LOAD_PLACE: f64 = 0.6;
const START_HEAP: f64 = 12.0;
const POP_CANDIDATE: f64 = 4.0;
const READ_POSTINGS: f64 = 8.0;
/// A scan fetches both ends of a place's edge from scattered pages, where K-SPIN has one label at hand.
const SCAN_COSTS: f64 = 5.0;
const START_LISTS: f64 = 8.0;
const TAKE_FROM_LISTS: f64 = 1.5;
/// The hubs' lists lack added places, so each is measured. Past this many in a word, K-SPIN is quicker.
const FEW_ADDITIONS: u32 = 24;
/// K-SPIN takes about this many candidates for each that it needs.
const OVERSHOOT: f64 = 1.5;
/// Past this many, posting lists are too long to intersect just to count the matches.
const COUNTABLE: u64 = 1 << 17;

/// K-SPIN over the quickest distance index, if the file has both.
pub(crate) fn kspin_method(cx: &Context<'_>) -> Option<Method> {
    cx.indexes.kspin.as_ref()?;
    match distances::quickest(cx) {
        Method::Labels => Some(Method::KsLabels),
        Method::Ch => Some(Method::KsCh),
        Method::Gtree => Some(Method::KsGtree),
        _ => None,
    }
}

/// The work for a distance index to start from an origin, and for each cost after that.
fn distance_work(cx: &Context<'_>) -> Option<(f64, f64)> {
    match distances::quickest(cx) {
        Method::Labels => Some((6.0, 6.0)),
        Method::Ch | Method::Gtree => Some((200.0, 25.0)),
        _ => None,
    }
}

/// Whether the hubs' lists have nearly all the places of these words.
pub(crate) fn has_lists(cx: &Context<'_>, words: impl IntoIterator<Item = WordId>) -> Result<bool> {
    let Some(hubs) = &cx.indexes.hubs else { return Ok(false) };
    for word in words {
        if !hubs.lists(&cx.view, word)? || !Kspin::has_few_additions(&cx.view, word, FEW_ADDITIONS)? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// It may replace `filter` by an equal one that is cheaper to test.
pub(crate) fn choose(cx: &Context<'_>, filter: &mut Filter, k: usize, limit: Cost) -> Result<Method> {
    let view = &cx.view;
    let summary = view.summary();
    let Some((start, per_cost)) = distance_work(cx) else {
        cx.why(|| "the file has no distance index, so only expansion applies".to_owned());
        return Ok(Method::Ine);
    };
    let heaps = filter.covering_words(view);
    let listed = heaps.iter().map(|word| f64::from(word.places)).sum::<f64>();
    if !filter.is_plain_union() && !matches!(filter, Filter::Among(_)) && filter.at_most(view) <= COUNTABLE {
        let words =
            heaps.iter().map(|&word| if word.id == EVERY_PLACE { Filter::EVERYTHING } else { Filter::Word(word) });
        *filter = Filter::all([Filter::any(words), Filter::Among(filter.places(view)?)]);
    }
    let matches = filter.at_most(view) as f64;
    let vertices = f64::from(summary.vertices);
    let places = f64::from(view.counts.live_places);
    // A road network is about flat, so the vertices within a radius grow with its square.
    let share_in_radius = ((f64::from(limit) / summary.mean_edge_cost.max(1.0) + 1.0).powi(2) / vertices).min(1.0);
    let share_searched = (k as f64 / matches.max(1.0)).min(share_in_radius);
    let settled = vertices * share_searched * if share_searched < share_in_radius { CLUSTERING } else { 1.0 };

    let expansion = if matches == 0.0 { 0.0 } else { settled.min(vertices) * (1.0 + LOAD_PLACE * places / vertices) };
    let scan = start + READ_POSTINGS * heaps.len() as f64 + matches * (SCAN_COSTS * per_cost + LOAD_PLACE);
    let share_popped = (share_searched * OVERSHOOT).min(1.0);
    let kspin = start + START_HEAP * heaps.len() as f64 + share_popped * (listed * POP_CANDIDATE + matches * per_cost);
    let hubs = start + START_LISTS * heaps.len() as f64 + share_searched * listed * TAKE_FROM_LISTS;
    let choices = [
        Some((Method::Ine, expansion)),
        Some((Method::Scan, scan)),
        kspin_method(cx).map(|method| (method, kspin)),
        (hubs < expansion.min(scan) && has_lists(cx, heaps.iter().map(|word| word.id))?)
            .then_some((Method::Hubs, hubs)),
    ];
    let (method, _) = choices.into_iter().flatten().min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or((Method::Ine, 0.0));
    cx.why(|| {
        let verdict = match method {
            _ if matches == 0.0 => "so there is nothing to search for",
            Method::Ine => "so near ones are quickest found by expanding",
            Method::Scan => "few enough to measure the cost to each",
            Method::Hubs => "and their hubs list them by cost",
            _ => "sparse enough for lower bounds to beat expanding",
        };
        let estimates: Vec<_> = choices.iter().flatten().map(|(method, work)| format!("{method} {work:.0}")).collect();
        format!(
            "up to {matches} places match among {vertices} vertices, {verdict} (estimated work: {})",
            estimates.join(", ")
        )
    });
    Ok(method)
}
