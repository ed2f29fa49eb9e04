//! K-SPIN's top-k search (section 4.2): take candidates from the heap with the best pseudo lower bound.
//!
//! A place not yet seen costs at least the bound of every heap whose word it has. So the heap with the greatest such
//! bound can answer for it, and need count only the words of heaps whose bounds are no greater than its own.

use rustc_hash::FxHashSet;
use wayside_index::places::Posting;
use wayside_index::{Direction, EVERY_PLACE, INFINITE, Position};

use super::{Best, Scorer};
use crate::context::Context;
use crate::nearest::{Hit, InvertedHeap};
use crate::words::Membership;
use crate::{Method, Result, distance};

pub(super) fn search<'a>(
    cx: &'a Context<'a>,
    method: Method,
    origin: &Position,
    scorer: &Scorer,
    best: &mut Best,
) -> Result<()> {
    let terms = &scorer.terms;
    let words = terms.iter().map(|term| term.word.id).chain(scorer.ranks_every_place().then_some(EVERY_PLACE));
    let mut heaps = InvertedHeap::for_words(cx, method, origin, words)?;
    let mut oracle = distance::oracle(cx, method, origin, Direction::Forward)?;
    let (mut seen, mut membership) = (FxHashSet::default(), Membership::default());
    let mut by_bound: Vec<usize> = (0..heaps.len()).collect();
    loop {
        // Taking from one heap changes what the others may assume, so every pseudo bound is worked out afresh.
        by_bound.sort_by_key(|&at| heaps[at].bound());
        let (mut relevance, mut turn) = (0.0, None);
        for &at in by_bound.iter().take_while(|&&at| heaps[at].bound() != INFINITE) {
            relevance += terms.get(at).map_or(0.0, |term| term.most);
            let key = scorer.key(heaps[at].bound(), relevance);
            if key <= best.threshold() && turn.is_none_or(|(least, _)| key < least) {
                turn = Some((key, at));
            }
        }
        let Some((_, turn)) = turn else { return Ok(()) };
        let Some(mut candidate) = heaps[turn].pop()? else { continue };
        for Posting { place, count, impact } in candidate.places.into_iter().filter(|own| seen.insert(own.place)) {
            cx.count("candidates", 1);
            // The stored count and impact and the posting lists often rule a place out before its record is read.
            let mut most = 0.0;
            for (at, term) in terms.iter().enumerate() {
                if at == turn {
                    most += scorer.gain_bound(term, count, impact);
                } else if membership.has(&cx.view, term.word.id, place)? {
                    most += term.most;
                }
            }
            if scorer.key(candidate.way.bound, most) > best.threshold() {
                continue;
            }
            let relevance = scorer.relevance(&cx.view.place(place)?.words()?);
            if scorer.key(candidate.way.bound, relevance) <= best.threshold() {
                let cost = candidate.way.cost(cx, &mut *oracle)?;
                best.offer(Hit { key: scorer.key(cost, relevance), cost, place });
            }
        }
    }
}
