//! The matches fetched so far, nearest first.

use std::cell::RefCell;
use std::cmp::Ordering;

use rustc_hash::FxHashMap;
use wayside_index::{Cost, PlaceNo, Position};

use super::score::{Pair, Weights};
use super::spread::Spreads;
use crate::api::limits::DIVERSE_CANDIDATES;
use crate::api::{Error, Result};
use crate::exec::{Context, PlaceStream};

/// The objective and an odd `k` ask again for spreads that choosing pairs has measured. Past this many, those few more
/// searches no longer matter.
const MOST_REMEMBERED: usize = 1 << 12;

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
    spreads: RefCell<Spreads<'a>>,
    /// Spreads by their two candidates, the earlier first.
    remembered: RefCell<FxHashMap<[usize; 2], Cost>>,
}

impl<'a> Candidates<'a> {
    pub fn new(cx: &'a Context<'a>, stream: Box<dyn PlaceStream + 'a>, limit: Cost) -> Self {
        Self {
            cx,
            stream,
            limit,
            fetched: Vec::new(),
            spreads: RefCell::new(Spreads::new(cx)),
            remembered: RefCell::default(),
        }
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
        let mut remembered = self.remembered.borrow_mut();
        let key = |other: usize| [from.min(other), from.max(other)];
        let mut unknown = Vec::new();
        for other in others {
            match remembered.get(&key(other)) {
                Some(&spread) => visit(other, spread),
                None => unknown.push(other),
            }
        }
        if unknown.is_empty() {
            return Ok(());
        }
        self.cx.count("pair_distances", unknown.len() as u64);
        let from = &self.fetched[from];
        let mut spreads = self.spreads.borrow_mut();
        let mut oracle = spreads.oracle(&from.position)?;
        for other in unknown {
            let Candidate { cost, position, .. } = &self.fetched[other];
            // The bounds assume that a spread is at most the path through the origin. A damaged file must not break that.
            let spread = oracle.cost(position)?.min(from.cost.saturating_add(*cost));
            if remembered.len() < MOST_REMEMBERED {
                remembered.insert(key(other), spread);
            }
            visit(other, spread);
        }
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
