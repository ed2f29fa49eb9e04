//! Places by a score of cost and text together.

use super::plan;
use super::results::describe;
use crate::api::{Index, Method, Places, Ranked, Result, Score};
use crate::exec::words::Filter;
use crate::exec::{Best, Context, NO_LIMIT, Scorer};
use crate::methods::{expansion, gtree, kspin};

pub(crate) fn answer<'a>(cx: &'a Context<'a>, request: &Ranked) -> Result<(Places, Method)> {
    request.method.check("ranked", Ranked::METHODS)?;
    let scorer = Scorer::new(cx, request)?;
    let origin = cx.origin(&request.from)?;
    let method = if request.method == Method::Auto { choose(cx, request)? } else { request.method };
    let mut best = Best::new(request.k);
    match method {
        Method::Ine => expansion::ranked(cx, &origin, &scorer, &mut best)?,
        Method::Gtree => {
            gtree::ranked(cx, cx.need(cx.indexes.gtree.as_ref(), method, Index::Gtree)?, &origin, &scorer, &mut best)?;
        }
        _ => kspin::top_k(cx, method, &origin, &scorer, &mut best)?,
    }
    let shapes_from = request.geometry.then_some(&origin);
    let results = describe(cx, best.into_hits(), request.k, shapes_from, |key| Some(scorer.score(key)))?;
    Ok((Places { results, objective: None }, method))
}

fn choose(cx: &Context<'_>, request: &Ranked) -> Result<Method> {
    // With no weight on the text this is a search for the nearest places, which may be dense.
    let is_by_cost = request.score == Score::Blend && request.alpha == 1.0;
    let mut every_place = Filter::EVERYTHING;
    if is_by_cost && plan::choose(cx, &mut every_place, request.k, NO_LIMIT)? == Method::Ine {
        return Ok(Method::Ine);
    }
    let (method, reason) = match (plan::kspin_method(cx), &cx.indexes.gtree) {
        (Some(method), _) => (method, "K-SPIN bounds each word's places apart, so it scores the fewest"),
        (None, Some(_)) => (Method::Gtree, "the file has a G-tree and no K-SPIN index"),
        (None, None) => (Method::Ine, "the file has no index for ranked search"),
    };
    cx.why(|| reason.to_owned());
    Ok(method)
}
