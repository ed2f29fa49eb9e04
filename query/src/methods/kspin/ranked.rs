//! K-SPIN's top-k search (section 4.2): take candidates from the heap with the best pseudo lower bound.
//!
//! A place not yet seen is still in the heap of each of its words, so it costs at least the greatest of those heaps'
//! bounds. It is enough that this one heap's score bound holds for it. A heap's pseudo lower bound therefore counts only
//! the words of the heaps whose bounds are no greater than its own.

use rustc_hash::FxHashSet;
use wayside_index::places::Posting;
use wayside_index::{Cost, Direction, EVERY_PLACE, INFINITE, PlaceNo, Position, WordId};

use super::{CandidateHeap, InvertedHeap};
use crate::api::{Method, Result};
use crate::exec::words::Membership;
use crate::exec::{Best, Context, CostOracle, Scorer};
use crate::methods::distances;

/// Renewing the pseudo bounds takes a step for each heap. With up to this many heaps it is done for each candidate, as
/// in the paper. With more, as typos can give, several candidates share one renewal, or the work would be quadratic.
const FEW_HEAPS: usize = 32;

struct TopK<'a, 's, H> {
    cx: &'a Context<'a>,
    scorer: &'s Scorer,
    /// One for each of the scorer's terms, and then perhaps that of every place.
    heaps: Vec<H>,
    /// The numbers of the heaps that are not yet empty.
    by_bound: Vec<usize>,
    oracle: Box<dyn CostOracle + 'a>,
    seen: FxHashSet<PlaceNo>,
    membership: Membership,
}

pub(crate) fn top_k<'a>(
    cx: &'a Context<'a>,
    method: Method,
    origin: &Position,
    scorer: &Scorer,
    best: &mut Best,
) -> Result<()> {
    let heaps = InvertedHeap::for_words(cx, method, origin, ranked_words(scorer))?;
    top_k_of(cx, method, origin, heaps, scorer, best)
}

/// The words that need a heap.
pub(crate) fn ranked_words(scorer: &Scorer) -> impl Iterator<Item = WordId> {
    scorer.terms.iter().map(|term| term.word.id).chain(scorer.ranks_every_place().then_some(EVERY_PLACE))
}

/// The search itself, given a heap for each of [`ranked_words`].
pub(crate) fn top_k_of<'a>(
    cx: &'a Context<'a>,
    method: Method,
    origin: &Position,
    heaps: Vec<impl CandidateHeap>,
    scorer: &Scorer,
    best: &mut Best,
) -> Result<()> {
    let mut search = TopK {
        cx,
        scorer,
        by_bound: (0..heaps.len()).collect(),
        heaps,
        oracle: distances::oracle(cx, method, origin, Direction::Forward)?,
        seen: FxHashSet::default(),
        membership: Membership::default(),
    };
    let mut promising = Vec::new();
    loop {
        cx.check_interrupt()?;
        // Taking from one heap changes what the others may assume, so every pseudo bound is worked out afresh.
        search.find_promising(best.threshold(), &mut promising);
        if promising.is_empty() {
            return Ok(());
        }
        for &(_, heap) in promising.iter().cycle().take(search.by_bound.len().div_ceil(FEW_HEAPS)) {
            search.take_candidate(heap, best)?;
        }
    }
}

/// Algorithm 2 for all heaps at once. `tops` has each heap's bound, ascending, and the most relevance that its word adds.
pub(super) fn pseudo_lower_bounds(
    tops: impl Iterator<Item = (Cost, f64)>,
    score: impl Fn(Cost, f64) -> f64,
) -> impl Iterator<Item = f64> {
    let mut relevance = 0.0;
    tops.map(move |(bound, most)| {
        relevance += most;
        score(bound, relevance)
    })
}

impl<H: CandidateHeap> TopK<'_, '_, H> {
    /// Lists the heaps whose pseudo lower bound is within `threshold`, each with that bound, best first.
    fn find_promising(&mut self, threshold: f64, promising: &mut Vec<(f64, usize)>) {
        self.by_bound.retain(|&heap| self.heaps[heap].bound() != INFINITE);
        self.by_bound.sort_by_key(|&heap| self.heaps[heap].bound());
        promising.clear();
        let most_relevance = |heap: usize| self.scorer.terms.get(heap).map_or(0.0, |term| term.most);
        let tops = self.by_bound.iter().map(|&heap| (self.heaps[heap].bound(), most_relevance(heap)));
        let pseudo_bounds = pseudo_lower_bounds(tops, |cost, relevance| self.scorer.key(cost, relevance));
        for (pseudo_bound, &heap) in pseudo_bounds.zip(&self.by_bound) {
            if pseudo_bound <= threshold {
                promising.push((pseudo_bound, heap));
            }
        }
        promising.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    fn take_candidate(&mut self, heap: usize, best: &mut Best) -> Result<()> {
        let Self { cx, scorer, .. } = *self;
        let Some(mut candidate) = self.heaps[heap].pop()? else { return Ok(()) };
        for posting in candidate.places {
            if !self.seen.insert(posting.place) {
                continue;
            }
            cx.count("candidates", 1);
            let is_ruled_out = |relevance| scorer.key(candidate.cost.bound, relevance) > best.threshold();
            // Posting lists often rule a place out and save reading its record. With many words they cost more than it.
            if self.heaps.len() <= FEW_HEAPS
                && is_ruled_out(self.relevance_bound(heap, posting, candidate.has_weights)?)
            {
                continue;
            }
            let relevance = scorer.relevance(&cx.view.place(posting.place)?.words()?);
            if !is_ruled_out(relevance) {
                let cost = candidate.cost.exact(cx, &mut *self.oracle)?;
                scorer.offer(cx, best, posting.place, cost, relevance)?;
            }
        }
        Ok(())
    }

    /// The most relevance that a place from `heap` can have.
    fn relevance_bound(&mut self, heap: usize, posting: Posting, has_weights: bool) -> Result<f64> {
        let mut most = 0.0;
        for (number, term) in self.scorer.terms.iter().enumerate() {
            if number == heap && has_weights {
                most += self.scorer.gain_bound(term, posting.count, posting.impact);
            } else if number == heap || self.membership.has(&self.cx.view, term.word.id, posting.place)? {
                most += term.most;
            }
        }
        Ok(most)
    }
}
