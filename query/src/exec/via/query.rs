//! A request as every method sees it, and the routes that they return.

use roaring::RoaringBitmap;
use wayside_index::{PlaceNo, Position};

use super::goal::{Goal, Words};
use super::work::Work;
use crate::api::Result;
use crate::exec::Context;
use crate::exec::words::ResolvedWord;

pub(crate) struct ViaQuery<'a> {
    pub cx: &'a Context<'a>,
    pub from: Position,
    pub to: Position,
    pub terms: Vec<ResolvedWord>,
    pub goal: Goal,
    pub k: usize,
    pub work: Work,
}

/// A place that matches some of the words.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Candidate {
    pub position: Position,
    pub place: PlaceNo,
    pub words: Words,
}

/// A route, or the start of one. The order of the fields is the order of routes.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Tour {
    pub cost: u64,
    count: usize,
    pub ids: Vec<String>,
    pub stops: Vec<Candidate>,
}

/// The live places that match each word.
pub(crate) struct Matches(pub Vec<RoaringBitmap>);

impl Matches {
    pub fn of_any(&self) -> RoaringBitmap {
        roaring::MultiOps::union(&self.0)
    }

    #[inline]
    pub fn words_of(&self, place: PlaceNo) -> Words {
        self.0.iter().rev().fold(0, |words, places| words << 1 | Words::from(places.contains(place)))
    }

    #[inline]
    pub fn candidate(&self, cx: &Context<'_>, place: PlaceNo) -> Result<Candidate> {
        let position = cx.view.departure(cx.view.place(place)?.position)?;
        Ok(Candidate { position, place, words: self.words_of(place) })
    }
}

impl ViaQuery<'_> {
    #[inline]
    pub fn spend(&self, steps: usize) -> Result<()> {
        self.work.spend(self.cx.view.reader.interrupt(), steps)
    }

    pub fn matches(&self) -> Result<Matches> {
        self.terms.iter().map(|term| term.filter.places(&self.cx.view)).collect::<Result<_>>().map(Matches)
    }

    pub fn id(&self, candidate: &Candidate) -> Result<String> {
        Ok(self.cx.view.place(candidate.place)?.id()?.to_owned())
    }

    pub fn tour(&self, cost: u64, stops: Vec<Candidate>) -> Result<Tour> {
        let ids = stops.iter().map(|stop| self.id(stop)).collect::<Result<_>>()?;
        Ok(Tour { cost, count: stops.len(), ids, stops })
    }

    /// The origin, the stops and the destination.
    pub fn points(&self, stops: &[Candidate]) -> Vec<Position> {
        [self.from].into_iter().chain(stops.iter().map(|stop| stop.position)).chain([self.to]).collect()
    }

    /// Drops the stops that serve nothing new.
    pub fn trim(&self, stops: &mut Vec<Candidate>) {
        let mut served = 0;
        stops.retain(|stop| {
            let before = served;
            served = self.goal.advance(before, stop.words);
            served != before
        });
    }

    /// The best k of some routes, without repeats.
    pub fn best(&self, mut tours: Vec<Tour>) -> Vec<Tour> {
        tours.sort_unstable();
        tours.dedup();
        tours.truncate(self.k);
        tours
    }
}
