//! Places by a score of cost and text together.

mod best;
mod kspin;
mod scorer;

pub(crate) use best::Best;
pub(crate) use scorer::Scorer;
use wayside_index::Position;

use crate::context::Context;
use crate::nearest::{self, Hit, NO_LIMIT};
use crate::words::Filter;
use crate::{Index, Method, Places, Ranked, Result, Score, gtree};

pub(crate) fn answer<'a>(cx: &'a Context<'a>, request: &Ranked) -> Result<(Places, Method)> {
    request.method.check("ranked", Ranked::METHODS)?;
    let (scorer, origin) = (Scorer::new(cx, request)?, cx.origin(&request.from)?);
    let method = if request.method == Method::Auto { choose(cx, request)? } else { request.method };
    let mut best = Best::new(request.k);
    match method {
        Method::Ine => expand(cx, &origin, &scorer, &mut best)?,
        Method::Gtree => {
            gtree::ranked(
                cx,
                cx.need(cx.view.layout.gtree.as_ref(), method, Index::Gtree)?,
                &origin,
                &scorer,
                &mut best,
            )?;
        }
        _ => kspin::search(cx, method, &origin, &scorer, &mut best)?,
    }
    let shapes_from = request.geometry.then_some(&origin);
    let results = nearest::describe(cx, best.into_hits(), request.k, shapes_from, |key| Some(scorer.score(key)))?;
    Ok((Places { results, objective: None }, method))
}

fn choose(cx: &Context<'_>, request: &Ranked) -> Result<Method> {
    // With no weight on the text this is a search for the nearest places, which may be dense.
    let is_by_cost = request.score == Score::Blend && request.alpha == 1.0;
    let mut every_place = Filter::EVERYTHING;
    if is_by_cost && nearest::plan::choose(cx, &mut every_place, request.k, NO_LIMIT)? == Method::Ine {
        return Ok(Method::Ine);
    }
    let (method, reason) = match (nearest::plan::kspin_method(cx), &cx.view.layout.gtree) {
        (Some(method), _) => (method, "K-SPIN bounds each word's places apart, so it scores the fewest"),
        (None, Some(_)) => (Method::Gtree, "the file has a G-tree and no K-SPIN index"),
        (None, None) => (Method::Ine, "the file has no index for ranked search"),
    };
    cx.why(|| reason.to_owned());
    Ok(method)
}

/// The G-tree paper's baseline, NKS: expand until even the most relevant text could not make up for the cost.
fn expand<'a>(cx: &'a Context<'a>, origin: &Position, scorer: &Scorer, best: &mut Best) -> Result<()> {
    let mut stream = nearest::stream(cx, Method::Ine, origin, scorer.competitors(cx)?)?;
    while let Some(reach) = scorer.reach(best.threshold())
        && let Some((cost, place)) = stream.next(reach)?
    {
        best.offer(Hit { key: scorer.key(cost, scorer.relevance(&cx.view.place(place)?.words()?)), cost, place });
    }
    Ok(())
}
