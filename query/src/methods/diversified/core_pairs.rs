//! COM: keep the greedy pairs of the matches seen so far as each new one arrives (Algorithm 5), drop the matches that
//! can no longer be chosen, and stop when no farther one could be (Algorithm 6).
//!
//! The worst core pair is the threshold. It only ever rises, so a pair that falls short of it is forgotten.

use wayside_index::Cost;

use super::Candidates;
use super::score::{Pair, Theta, Weights};
use crate::api::Result;

#[cfg(test)]
#[path = "../../../tests/papers/core_pairs.rs"]
mod paper_examples;

/// The ends of the first `pairs` greedy pairs.
pub(super) fn choose(candidates: &mut Candidates<'_>, pairs: usize, weights: Weights) -> Result<Vec<usize>> {
    let mut core = CorePairs::new(pairs, weights);
    while pairs > 0 && (core.seen.len() < candidates.fetched.len() || candidates.fetch(core.horizon(candidates))?) {
        core.admit(candidates)?;
    }
    Ok(core.pairs.iter().flat_map(Pair::ends).collect())
}

#[derive(Default)]
struct Seen {
    /// Its core pair.
    pair: Option<Pair>,
    /// Its pairs that reach the threshold. Each has a core object at one end, or it would be a core pair itself.
    contenders: Vec<Pair>,
}

struct CorePairs {
    weights: Weights,
    wanted: usize,
    /// Best first.
    pairs: Vec<Pair>,
    seen: Vec<Seen>,
    /// The seen candidates that have not been pruned.
    active: Vec<usize>,
}

impl CorePairs {
    fn new(wanted: usize, weights: Weights) -> Self {
        Self { weights, wanted, pairs: Vec::new(), seen: Vec::new(), active: Vec::new() }
    }

    /// There is none until the core is full.
    fn threshold(&self) -> Option<Pair> {
        self.pairs.get(self.wanted - 1).copied()
    }

    /// Takes in the next fetched candidate.
    fn admit(&mut self, candidates: &Candidates<'_>) -> Result<()> {
        let new = self.seen.len();
        let threshold = self.threshold();
        let contends = |pair: &Pair| threshold.is_none_or(|threshold| candidates.order(pair, &threshold).is_lt());
        let at_best = |other| Pair::new(self.weights.bound(candidates.costs(new, other)), new, other);
        let mut contenders = Vec::new();
        let possible_partners = self.active.iter().copied().filter(|&other| contends(&at_best(other)));
        candidates.pairs(self.weights, new, possible_partners, |pair| {
            if contends(&pair) {
                contenders.push(pair);
            }
        })?;
        for pair in &contenders {
            self.seen[pair.other(new)].contenders.push(*pair);
        }
        self.seen.push(Seen { pair: None, contenders });
        self.active.push(new);

        let mut unpaired = Some(new);
        while let Some(candidate) = unpaired {
            unpaired = self.pair_off(candidates, candidate);
        }
        self.prune(candidates, threshold != self.threshold());
        Ok(())
    }

    /// Gives an unpaired candidate the best pair that it can win. If that breaks a core pair, returns the one left over.
    fn pair_off(&mut self, candidates: &Candidates<'_>, candidate: usize) -> Option<usize> {
        // Lemma 1: a core object leaves its partner only for a better pair.
        let wins = |pair: &&Pair| {
            let rival = self.seen[pair.other(candidate)].pair.or(self.threshold());
            rival.is_none_or(|rival| candidates.order(pair, &rival).is_lt())
        };
        let won = *self.seen[candidate].contenders.iter().filter(wins).min_by(|a, b| candidates.order(a, b))?;
        let broken = self.seen[won.other(candidate)].pair;
        if let Some(lost) = broken.or(self.threshold()) {
            self.pairs.retain(|pair| *pair != lost);
            for end in lost.ends() {
                self.seen[end].pair = None;
            }
        }
        self.pairs.insert(self.pairs.partition_point(|pair| candidates.order(pair, &won).is_lt()), won);
        for end in won.ends() {
            self.seen[end].pair = Some(won);
        }
        broken.map(|broken| broken.other(won.other(candidate)))
    }

    /// Drops each candidate that reaches the threshold neither with a seen one nor, at best, with one to come.
    fn prune(&mut self, candidates: &Candidates<'_>, has_risen: bool) {
        let Some(threshold) = self.threshold() else { return };
        let nearest_to_come = candidates.fetched[self.seen.len() - 1].cost;
        let before = self.active.len();
        self.active.retain(|&candidate| {
            let contenders = &mut self.seen[candidate].contenders;
            let cost = candidates.fetched[candidate].cost;
            if has_risen {
                contenders.retain(|pair| candidates.order(pair, &threshold).is_le());
                contenders.shrink_to(2 * contenders.len());
            }
            let may_reach = |other| self.weights.bound([cost, other]) >= threshold.score;
            !contenders.is_empty() || may_reach(nearest_to_come) || may_reach(candidates.limit)
        });
        candidates.cx.count("candidates_pruned", (before - self.active.len()) as u64);
    }

    /// Past this cost no match can change the core, whether it pairs with a seen candidate or with another like itself.
    fn horizon(&self, candidates: &Candidates<'_>) -> Cost {
        let Some(threshold) = self.threshold() else { return Cost::MAX };
        let with_partner = |partner: usize, score: Theta| {
            self.weights.horizon(score.into(), 1, candidates.fetched[partner].cost.into())
        };
        let mut horizon = self.weights.horizon(threshold.score.into(), 2, 0);
        // The nearer a partner, the farther a match may be. Candidates come nearest first, so the first unpaired one decides.
        if let Some(&unpaired) = self.active.iter().find(|&&candidate| self.seen[candidate].pair.is_none()) {
            horizon = horizon.max(with_partner(unpaired, threshold.score));
        }
        // To take a core object from its partner, a match must beat their pair.
        for pair in &self.pairs {
            for end in pair.ends() {
                horizon = horizon.max(with_partner(end, pair.score));
            }
        }
        horizon
    }
}
