//! SEQ: fetch every match, score every pair, and take the best pairs greedily (Algorithm 1).

use wayside_index::Cost;

use super::Candidates;
use super::score::Weights;
use crate::api::Result;

/// The ends of the first `pairs` greedy pairs.
pub(super) fn choose(candidates: &mut Candidates<'_>, pairs: usize, weights: Weights) -> Result<Vec<usize>> {
    candidates.fetch_all(Cost::MAX)?;
    if pairs == 0 {
        return Ok(Vec::new());
    }
    let count = candidates.fetched.len();
    let wanted = 2 * pairs;
    let mut contenders = Vec::new();
    let mut row = Vec::new();
    for candidate in 1..count {
        candidates.pairs(weights, candidate, 0..candidate, |pair| row.push(pair))?;
        // Keeping every pair would take quadratic memory. Fewer than `wanted` candidates are chosen before this one, so
        // one of its best `wanted` partners is still free.
        if row.len() > wanted {
            row.select_nth_unstable_by(wanted, |a, b| candidates.order(a, b));
            row.truncate(wanted);
        }
        contenders.append(&mut row);
    }
    contenders.sort_unstable_by(|a, b| candidates.order(a, b));
    let mut chosen = Vec::new();
    let mut is_taken = vec![false; count];
    for [a, b] in contenders.iter().map(|pair| pair.ends()) {
        if chosen.len() < wanted && !is_taken[a] && !is_taken[b] {
            is_taken[a] = true;
            is_taken[b] = true;
            chosen.extend([a, b]);
        }
    }
    Ok(chosen)
}
