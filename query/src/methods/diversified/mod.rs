//! Places that are near the origin and far from each other, from "Diversified Spatial Keyword Search on Road Networks"
//! (Zhang, Zhang, Zhang, Lin, Cheema and Wang, EDBT 2014).
//!
//! The answer is the greedy one: the best pair of matches, then the best pair of the rest, and so on. For an odd `k`
//! the place that raises the objective most comes last. `seq` and `com` choose alike, since both order pairs by a whole
//! number score and then by their ids.
//!
//! The paper's other half, finding the matches behind signatures, is in [`signatures`].

mod candidates;
mod core_pairs;
mod odd;
mod score;
mod sequential;
pub(crate) mod signatures;
mod spread;

pub(crate) use candidates::Candidates;
pub(crate) use score::Weights;
use wayside_index::Cost;

use crate::api::{Error, Method, Result, limits};
use crate::exec::Context;

/// Indexes into the fetched candidates.
pub(crate) fn choose(
    candidates: &mut Candidates<'_>,
    method: Method,
    k: usize,
    weights: Weights,
) -> Result<Vec<usize>> {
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
pub(crate) fn objective(
    cx: &Context<'_>,
    candidates: &Candidates<'_>,
    chosen: &[usize],
    lambda: f64,
    radius: f64,
) -> Result<f64> {
    if chosen.is_empty() {
        return Ok(0.0);
    }
    let mut costs = 0;
    let mut spreads = 0;
    for (rank, &candidate) in chosen.iter().enumerate() {
        costs += u64::from(candidates.fetched[candidate].cost);
        candidates.spreads(candidate, chosen[..rank].iter().copied(), |_, spread| spreads += u64::from(spread))?;
    }
    // A radius of 0, or a single result with no pairs, would divide by 0. The sum is then 0 too, and so is its share.
    let share = |sum: u64, terms: f64| if sum == 0 { 0.0 } else { cx.real(sum) / terms / radius };
    let count = chosen.len() as f64;
    Ok(lambda * (1.0 - share(costs, count)) + (1.0 - lambda) * share(spreads, count * (count - 1.0)))
}
