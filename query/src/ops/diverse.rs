//! The `diverse` request.

use super::plan;
use super::results::describe;
use super::search::Search;
use crate::api::{Diverse, Error, Match, Method, Places, Result};
use crate::exec::{Context, Hit};
use crate::methods::diversified::{Candidates, Weights, choose, objective};
use crate::ops::nearest;

pub(crate) fn answer<'a>(cx: &'a Context<'a>, request: &Diverse) -> Result<(Places, Method)> {
    request.method.check("diverse", Diverse::METHODS)?;
    let Diverse { k, lambda, .. } = *request;
    if !(0.0..=1.0).contains(&lambda) {
        return Err(Error::invalid_request(format!("lambda must be from 0 to 1, not {lambda}")));
    }
    let limit = cx.steps(request.radius)?;
    let radius = request.radius.in_unit(cx.unit)?;
    let search = Search::from(request);
    let mut sieve = search.sieve(cx)?;
    let mut filter = sieve.select(search.words(cx).list(&request.words, Match::All)?);
    let origin = cx.origin(&request.from)?;
    // The paper's two methods fetch their matches behind its signatures, even where another source reads less.
    let source = if request.method != Method::Auto && cx.indexes.inverted.signatures.is_some() {
        Method::Sif
    } else {
        plan::choose(cx, &mut filter, k, limit)?
    };
    let method = if request.method == Method::Auto { Method::Com } else { request.method };
    let reason =
        if request.method == Method::Auto { "it never weighs more matches than seq" } else { "it was asked for" };
    cx.why(|| format!("{reason}; the matches come from {source}"));
    cx.count("candidates_pruned", 0);

    let matches = sieve.sift(cx, nearest::stream(cx, source, &origin, filter, usize::MAX)?);
    let mut candidates = Candidates::new(cx, matches, limit);
    let chosen = choose(&mut candidates, method, k, Weights::new(lambda))?;
    let hit = |&at: &usize| {
        let candidate = &candidates.fetched[at];
        Hit { key: candidate.cost.into(), cost: candidate.cost, place: candidate.place }
    };
    let shapes_from = request.geometry.then_some(&origin);
    let results = describe(cx, chosen.iter().map(hit).collect(), k, shapes_from, |_| None)?;
    Ok((Places { results, objective: Some(objective(cx, &candidates, &chosen, lambda, radius)?) }, method))
}
