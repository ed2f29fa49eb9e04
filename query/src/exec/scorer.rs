//! The two scores, in one form: a key to minimise that rises with cost and falls with relevance, where relevance is a
//! sum over the query's words.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use wayside_index::places::{Impact, vector_length};
use wayside_index::{Cost, PlaceNo, Word, WordId};

use crate::api::{Error, Ranked, Result, Score};
use crate::exec::words::{Filter, WordReader};
use crate::exec::{Best, Context, Hit, NO_LIMIT, Sieve};

/// Bounds are widened by this, so that rounding never makes one cut off a place that it covers.
const SLACK: f64 = 1.0 + 1e-12;

/// One distinct word of the query.
pub(crate) struct ScoredWord {
    pub word: Word,
    /// What a place gains for each unit of the word: its impact for `ratio`, its count for `blend`.
    weight: f64,
    /// The most that any place gains from it.
    pub most: f64,
}

enum Rule {
    Ratio,
    Blend { alpha: f64, scale: f64 },
}

pub(crate) struct Scorer {
    pub terms: Vec<ScoredWord>,
    /// Each word's index in `terms`.
    numbers: FxHashMap<WordId, usize>,
    /// No place is more relevant.
    most: f64,
    rule: Rule,
    steps_per_unit: f64,
    pub sieve: Sieve,
}

impl Scorer {
    pub fn new<'a>(cx: &'a Context<'a>, request: &Ranked, mut sieve: Sieve) -> Result<Self> {
        let summary = cx.view.summary();
        if !(0.0..=1.0).contains(&request.alpha) {
            return Err(Error::invalid_request(format!("alpha must be from 0 to 1, not {}", request.alpha)));
        }
        let scale = request.scale.map_or(Ok(cx.real(summary.extent.max(1))), |scale| scale.in_unit(cx.unit))?;
        if scale < 1e-100 {
            return Err(Error::invalid_request("scale must be more than 0"));
        }
        if request.words.is_empty() {
            return Err(Error::invalid_request("ranked needs at least one word"));
        }
        let mut terms: Vec<ScoredWord> = Vec::new();
        let scored = WordReader { cx, typos: request.typos, interpret: request.interpret }.scored(&request.words)?;
        sieve.require(if request.score == Score::Blend { scored.among_all } else { scored.among_matches });
        for word in scored.words {
            let idf = (1.0 + f64::from(cx.view.counts.live_places) / f64::from(word.places)).ln();
            let stats = cx.view.word_stats(word.id)?;
            let units = if request.score == Score::Ratio { stats.max_impact.bound() } else { stats.max_count().into() };
            terms.push(ScoredWord { word, weight: idf, most: idf * units });
        }
        let (rule, divisor) = match request.score {
            Score::Ratio => (Rule::Ratio, terms.iter().map(|term| term.weight.powi(2)).sum::<f64>().sqrt()),
            Score::Blend => (Rule::Blend { alpha: request.alpha, scale }, terms.iter().map(|term| term.most).sum()),
        };
        for term in &mut terms {
            term.weight /= divisor;
            term.most = term.most / divisor * SLACK;
        }
        let numbers = terms.iter().map(|term| term.word.id).zip(0..).collect();
        let most = terms.iter().map(|term| term.most).sum();
        Ok(Self { terms, numbers, most, rule, steps_per_unit: summary.steps_per_unit, sieve })
    }

    /// Whether places with none of the words compete.
    pub fn ranks_every_place(&self) -> bool {
        matches!(self.rule, Rule::Blend { .. })
    }

    pub fn competitors(&self, cx: &Context<'_>) -> Result<Filter> {
        if self.ranks_every_place() {
            return Ok(Filter::EVERYTHING);
        }
        let words: Vec<Word> = self.terms.iter().map(|term| term.word).collect();
        Filter::any_word(&cx.view, &words, words.len())
    }

    /// The exact relevance of a place with these words.
    pub fn relevance(&self, words: &[(WordId, u32)]) -> f64 {
        // A place has few words, while typos can give a query any number.
        let mut shared: SmallVec<[(usize, u32); 8]> =
            words.iter().filter_map(|(word, count)| Some((*self.numbers.get(word)?, *count))).collect();
        // Adding in the query's order makes the rounding the same however the file numbers its words.
        shared.sort_unstable();
        let counts = shared.into_iter().map(|(number, count)| (self.terms[number].weight, count));
        match self.rule {
            Rule::Blend { .. } => counts.map(|(weight, count)| weight * f64::from(count)).sum(),
            Rule::Ratio => {
                counts.map(|(weight, count)| weight * Impact::weight(count)).sum::<f64>()
                    / vector_length(words).max(1.0)
            }
        }
    }

    /// The most that `term` adds to a place whose count and impact of it are at most these.
    pub fn gain_bound(&self, term: &ScoredWord, count: u32, impact: Impact) -> f64 {
        let units = if self.ranks_every_place() { count.into() } else { impact.bound() };
        (term.weight * units * SLACK).min(term.most)
    }

    /// Lower is better. Given a lower bound on cost and an upper bound on relevance, it is a lower bound.
    pub fn key(&self, cost: Cost, relevance: f64) -> f64 {
        let cost = f64::from(cost) / self.steps_per_unit;
        match self.rule {
            Rule::Ratio if relevance > 0.0 => cost / relevance,
            Rule::Ratio => f64::INFINITY,
            Rule::Blend { alpha, scale } => 0.0 - (alpha * (1.0 - cost / scale) + (1.0 - alpha) * relevance),
        }
    }

    /// Offers a place at its cost by road, if it qualifies. The sieve can only raise a cost, so bounds still hold.
    #[inline]
    pub fn offer(
        &self,
        cx: &Context<'_>,
        best: &mut Best,
        place: PlaceNo,
        by_road: Cost,
        relevance: f64,
    ) -> Result<()> {
        if let Some(cost) = self.sieve.admit(cx, place, by_road)? {
            best.offer(Hit { key: self.key(cost, relevance), cost, place });
        }
        Ok(())
    }

    pub fn score(&self, key: f64) -> f64 {
        if self.ranks_every_place() { 0.0 - key } else { key }
    }

    /// The greatest cost at which a place could have a key of at most `threshold`, if there is one.
    pub fn cost_limit(&self, threshold: f64) -> Option<Cost> {
        let is_within = |cost: Cost| self.key(cost, self.most) <= threshold;
        let (mut low, mut high) = (0, NO_LIMIT);
        while low < high {
            let middle = high - (high - low) / 2;
            if is_within(middle) { low = middle } else { high = middle - 1 }
        }
        is_within(low).then_some(low)
    }
}
