//! The matches fetched so far, nearest first.

use std::cmp::Ordering;

use wayside_index::{Cost, PlaceNo, Position};

use super::score::{Pair, Weights};
use super::spread;
use crate::api::limits::DIVERSE_CANDIDATES;
use crate::api::{Error, Result};
use crate::exec::{Context, PlaceStream};

pub(crate) struct Candidate {
    pub cost: Cost,
    pub place: PlaceNo,
    pub id: Box<str>,
    /// With one-way rules lifted.
    position: Position,
}

pub(crate) struct Candidates<'a> {
    pub cx: &'a Context<'a>,
    stream: Box<dyn PlaceStream + 'a>,
    /// The radius.
    pub limit: Cost,
    pub fetched: Vec<Candidate>,
}

impl<'a> Candidates<'a> {
    pub fn new(cx: &'a Context<'a>, stream: Box<dyn PlaceStream + 'a>, limit: Cost) -> Self {
        Self { cx, stream, limit, fetched: Vec::new() }
    }

    /// Fetches the next match if it lies within `horizon`, and says whether it did.
    pub fn fetch(&mut self, horizon: Cost) -> Result<bool> {
        let Some((cost, place)) = self.stream.next(horizon.min(self.limit))? else { return Ok(false) };
        if self.fetched.len() == DIVERSE_CANDIDATES {
            let what = "the number of matches that diverse must weigh within this radius".to_owned();
            return Err(Error::Limit { what, limit: DIVERSE_CANDIDATES as u64 });
        }
        let record = self.cx.view.place(place)?;
        self.fetched.push(Candidate { cost, place, id: record.id()?.into(), position: record.position.two_way() });
        Ok(true)
    }

    pub fn fetch_all(&mut self, horizon: Cost) -> Result<()> {
        while self.fetch(horizon)? {}
        Ok(())
    }

    pub fn costs(&self, a: usize, b: usize) -> [Cost; 2] {
        [self.fetched[a].cost, self.fetched[b].cost]
    }

    /// Visits each of `others` with its distance from `from`.
    pub fn spreads(
        &self,
        from: usize,
        others: impl Iterator<Item = usize>,
        mut visit: impl FnMut(usize, Cost),
    ) -> Result<()> {
        self.cx.check_interrupt()?;
        let mut others = others.peekable();
        let from = &self.fetched[from];
        if others.peek().is_none() {
            return Ok(());
        }
        let mut oracle = spread::oracle(self.cx, &from.position)?;
        let mut count = 0;
        for other in others {
            let Candidate { cost, position, .. } = &self.fetched[other];
            // The bounds assume that a spread is at most the path through the origin. A damaged file must not break that.
            visit(other, oracle.cost(position)?.min(from.cost.saturating_add(*cost)));
            count += 1;
        }
        self.cx.count("pair_distances", count);
        Ok(())
    }

    /// Visits the pair of `from` and each of `others`.
    pub fn pairs(
        &self,
        weights: Weights,
        from: usize,
        others: impl Iterator<Item = usize>,
        mut visit: impl FnMut(Pair),
    ) -> Result<()> {
        self.spreads(from, others, |other, spread| {
            visit(Pair::new(weights.score(self.costs(from, other), spread), from, other));
        })
    }

    /// The better pair comes first: by score, then by the lesser id, then by the greater.
    #[inline]
    pub fn order(&self, a: &Pair, b: &Pair) -> Ordering {
        let ids = |pair: &Pair| {
            let [one, other] = pair.ends().map(|end| &*self.fetched[end].id);
            (one.min(other), one.max(other))
        };
        b.score.cmp(&a.score).then_with(|| ids(a).cmp(&ids(b)))
    }
}
