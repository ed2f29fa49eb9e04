//! Places by a score of cost and text together.

use wayside_index::Position;

use super::plan;
use super::results::describe;
use super::search::Search;
use crate::api::{Index, Method, Places, Ranked, Result, Score};
use crate::exec::words::Filter;
use crate::exec::{Best, Context, Hit, NO_LIMIT, Scorer, Twins};
use crate::methods::{expansion, gtree, hubs, kspin};

pub(crate) fn answer<'a>(cx: &'a Context<'a>, request: &Ranked) -> Result<(Places, Method)> {
    request.method.check("ranked", Ranked::METHODS)?;
    let scorer = Scorer::new(cx, request, Search::from(request).sieve(cx)?)?;
    let origin = cx.origin(&request.from)?;
    let method = if request.method == Method::Auto { choose(cx, request, &scorer)? } else { request.method };
    let hits = if scorer.sieve.drops_twins {
        best_without_twins(cx, method, &origin, &scorer, request.k)?
    } else {
        best(cx, method, &origin, &scorer, request.k)?
    };
    let shapes_from = request.geometry.then_some(&origin);
    let results = describe(cx, hits, request.k, shapes_from, |key| Some(scorer.score(key)))?;
    Ok((Places { results, objective: None }, method))
}

/// The best `k`, and any that tie with the last.
fn best<'a>(cx: &'a Context<'a>, method: Method, origin: &Position, scorer: &Scorer, k: usize) -> Result<Vec<Hit>> {
    let mut best = Best::new(k);
    match method {
        Method::Ine => expansion::ranked(cx, origin, scorer, &mut best)?,
        Method::Gtree => {
            gtree::ranked(cx, cx.need(cx.indexes.gtree.as_ref(), method, Index::Gtree)?, origin, scorer, &mut best)?;
        }
        Method::Hubs => hubs::top_k(cx, origin, scorer, &mut best)?,
        _ => kspin::top_k(cx, method, origin, scorer, &mut best)?,
    }
    Ok(best.into_hits())
}

/// Which twin is the second shows only once both are ranked. So it asks again for more, until `k` are left.
fn best_without_twins<'a>(
    cx: &'a Context<'a>,
    method: Method,
    origin: &Position,
    scorer: &Scorer,
    k: usize,
) -> Result<Vec<Hit>> {
    let mut wanted = k;
    loop {
        let mut hits = Vec::new();
        for hit in best(cx, method, origin, scorer, wanted)? {
            hits.push((hit, cx.view.place(hit.place)?.id()?.to_owned()));
        }
        hits.sort_unstable_by(|(a, a_id), (b, b_id)| a.key.total_cmp(&b.key).then(a_id.cmp(b_id)));
        let mut twins = Twins::default();
        let mut kept = Vec::new();
        for (hit, _) in &hits {
            if !twins.is_second(cx, hit.place)? {
                kept.push(*hit);
            }
        }
        if kept.len() >= k || hits.len() < wanted {
            return Ok(kept);
        }
        wanted = wanted.saturating_mul(2);
    }
}

fn choose(cx: &Context<'_>, request: &Ranked, scorer: &Scorer) -> Result<Method> {
    // With no weight on the text this is a search for the nearest places, which may be dense.
    let is_by_cost = request.score == Score::Blend && request.alpha == 1.0;
    let mut every_place = Filter::EVERYTHING;
    if is_by_cost && plan::choose(cx, &mut every_place, request.k, NO_LIMIT)? == Method::Ine {
        return Ok(Method::Ine);
    }
    if plan::has_lists(cx, kspin::ranked_words(scorer))? {
        cx.why(|| "the hubs list each word's places by cost".to_owned());
        return Ok(Method::Hubs);
    }
    let (method, reason) = match (plan::kspin_method(cx), &cx.indexes.gtree) {
        (Some(method), _) => (method, "K-SPIN bounds each word's places apart, so it scores the fewest"),
        (None, Some(_)) => (Method::Gtree, "the file has a G-tree and no K-SPIN index"),
        (None, None) => (Method::Ine, "the file has no index for ranked search"),
    };
    cx.why(|| reason.to_owned());
    Ok(method)
}
