//! The last place for an odd `k`. The paper takes any; this takes the one that raises the objective most.

use std::cmp::Reverse;

use super::Candidates;
use super::score::Weights;
use crate::api::Result;

/// Some fetched candidate must not be among `chosen`. Equal gains go to the least id.
pub(super) fn best_addition(candidates: &mut Candidates<'_>, chosen: &[usize], weights: Weights) -> Result<usize> {
    if chosen.is_empty() {
        // One place has no spread, so the nearest is best.
        candidates.fetch_all(candidates.fetched[0].cost)?;
        let key = |&at: &usize| (candidates.fetched[at].cost, &candidates.fetched[at].id);
        return Ok((0..candidates.fetched.len()).min_by_key(key).unwrap_or(0));
    }
    let mut gains = Vec::new();
    let (_, gain) = weigh(candidates, chosen, weights, &mut gains)?;
    let costs = chosen.iter().map(|&member| u64::from(candidates.fetched[member].cost)).sum();
    candidates.fetch_all(weights.horizon(gain, chosen.len(), costs))?;
    weigh(candidates, chosen, weights, &mut gains).map(|(best, _)| best)
}

/// Extends `gains` to every fetched candidate, and returns the best that is not chosen, with its gain.
fn weigh(
    candidates: &Candidates<'_>,
    chosen: &[usize],
    weights: Weights,
    gains: &mut Vec<Option<i128>>,
) -> Result<(usize, i128)> {
    let new = gains.len()..candidates.fetched.len();
    gains.resize(new.end, Some(0));
    for &member in chosen {
        gains[member] = None;
    }
    let others: Vec<usize> = new.filter(|&at| gains[at].is_some()).collect();
    for &member in chosen {
        candidates.pairs(weights, member, others.iter().copied(), |pair| {
            if let Some(gain) = &mut gains[pair.other(member)] {
                *gain += i128::from(pair.score);
            }
        })?;
    }
    let open = gains.iter().enumerate().filter_map(|(at, gain)| Some((at, (*gain)?)));
    Ok(open.min_by_key(|&(at, gain)| (Reverse(gain), &candidates.fetched[at].id)).unwrap_or_default())
}
