//! Places that are near the origin and far from each other, from "Diversified Spatial Keyword Search on Road Networks"
//! (Zhang, Zhang, Zhang, Lin, Cheema and Wang, EDBT 2014).
//!
//! The answer is the greedy one: the best pair of matches, then the best pair of the rest, and so on. For an odd `k`
//! the place that raises the objective most comes last. `seq` and `com` choose alike, since both order pairs by a whole
//! number score and then by their ids.

mod candidates;
mod core_pairs;
mod odd;
mod score;
mod sequential;
mod spread;

use candidates::Candidates;
use score::Weights;
use wayside_index::Cost;

use crate::context::Context;
use crate::nearest::{self, Hit};
use crate::words;
use crate::{Diverse, Error, Match, Method, Places, Result, limits};

pub(crate) fn answer<'a>(cx: &'a Context<'a>, request: &Diverse) -> Result<(Places, Method)> {
    request.method.check("diverse", Diverse::METHODS)?;
    let Diverse { k, lambda, .. } = *request;
    if !(0.0..=1.0).contains(&lambda) {
        return Err(Error::invalid_request(format!("lambda must be from 0 to 1, not {lambda}")));
    }
    let (limit, radius) = (cx.steps(request.radius)?, request.radius.in_unit(cx.unit)?);
    let mut filter = words::resolve_list(cx, &request.words, Match::All, request.typos)?;
    let origin = cx.origin(&request.from)?;
    let source = match cx.view.layout.inverted.signatures {
        Some(_) => Method::Sif,
        None => nearest::plan::choose(cx, &mut filter, k, limit)?,
    };
    let method = if request.method == Method::Auto { Method::Com } else { request.method };
    let reason =
        if request.method == Method::Auto { "it never weighs more matches than seq" } else { "it was asked for" };
    cx.why(|| format!("{reason}; the matches come from {source}"));
    cx.count("candidates_pruned", 0);

    let mut candidates = Candidates::new(cx, nearest::stream(cx, source, &origin, filter)?, limit);
    let chosen = choose(&mut candidates, method, k, Weights::new(lambda))?;
    let hit = |&at: &usize| {
        let candidate = &candidates.fetched[at];
        Hit { key: candidate.cost.into(), cost: candidate.cost, place: candidate.place }
    };
    let shapes_from = request.geometry.then_some(&origin);
    let results = nearest::describe(cx, chosen.iter().map(hit).collect(), k, shapes_from, |_| None)?;
    Ok((Places { results, objective: Some(objective(cx, &candidates, &chosen, lambda, radius)?) }, method))
}

/// Indexes into the fetched candidates.
fn choose(candidates: &mut Candidates<'_>, method: Method, k: usize, weights: Weights) -> Result<Vec<usize>> {
    if k == 0 {
        return Ok(Vec::new());
    }
    while candidates.fetched.len() <= k.min(limits::DIVERSE_RESULTS) {
        if !candidates.fetch(Cost::MAX)? {
            return Ok((0..candidates.fetched.len()).collect());
        }
    }
    Error::check_limit("k for diverse", k, limits::DIVERSE_RESULTS)?;
    let mut chosen = match method {
        Method::Seq => sequential::choose(candidates, k / 2, weights)?,
        _ => core_pairs::choose(candidates, k / 2, weights)?,
    };
    if k % 2 == 1 {
        chosen.push(odd::best_addition(candidates, &chosen, weights)?);
    }
    Ok(chosen)
}

/// The paper's equation 2, with each pair counted once. Sums are exact, so the order of `chosen` does not matter.
fn objective(cx: &Context<'_>, candidates: &Candidates<'_>, chosen: &[usize], lambda: f64, radius: f64) -> Result<f64> {
    if chosen.is_empty() {
        return Ok(0.0);
    }
    let (mut costs, mut spreads) = (0, 0);
    for (rank, &own) in chosen.iter().enumerate() {
        costs += u64::from(candidates.fetched[own].cost);
        candidates.spreads(own, chosen[..rank].iter().copied(), |_, spread| spreads += u64::from(spread))?;
    }
    // A sum of 0 is no share of any radius, and nothing else can come with a radius of 0 or with one result's spread.
    let share = |sum: u64, terms: f64| if sum == 0 { 0.0 } else { cx.real(sum) / terms / radius };
    let count = chosen.len() as f64;
    Ok(lambda * (1.0 - share(costs, count)) + (1.0 - lambda) * share(spreads, count * (count - 1.0)))
}
