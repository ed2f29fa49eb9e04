//! SEQ: fetch every match, score every pair, and take the best pairs greedily (Algorithm 1).

use wayside_index::Cost;

use super::Candidates;
use super::score::Weights;
use crate::api::Result;

/// The ends of the first `pairs` greedy pairs.
pub(super) fn choose(candidates: &mut Candidates<'_>, pairs: usize, weights: Weights) -> Result<Vec<usize>> {
    candidates.fetch_all(Cost::MAX)?;
    let (count, wanted) = (candidates.fetched.len(), 2 * pairs);
    let (mut contenders, mut row) = (Vec::new(), Vec::new());
    for own in (1..count).filter(|_| pairs > 0) {
        candidates.pairs(weights, own, 0..own, |pair| row.push(pair))?;
        // Fewer than `wanted` of its partners can be taken before it is, so memory need not grow with all the pairs.
        if row.len() > wanted {
            row.select_nth_unstable_by(wanted, |a, b| candidates.order(a, b));
            row.truncate(wanted);
        }
        contenders.append(&mut row);
    }
    contenders.sort_unstable_by(|a, b| candidates.order(a, b));
    let (mut chosen, mut is_taken) = (Vec::new(), vec![false; count]);
    for [a, b] in contenders.iter().map(|pair| pair.ends()) {
        if chosen.len() < wanted && !is_taken[a] && !is_taken[b] {
            (is_taken[a], is_taken[b]) = (true, true);
            chosen.extend([a, b]);
        }
    }
    Ok(chosen)
}
