//! Puts any method's places through the sieve.

use wayside_index::{Cost, MinHeap, PlaceNo};

use super::{Sieve, Twins};
use crate::api::Result;
use crate::exec::{Context, PlaceStream};

struct Sifted<'a> {
    cx: &'a Context<'a>,
    by_road: Box<dyn PlaceStream + 'a>,
    sieve: Sieve,
    /// Places that qualify, by whole cost and id. A later one may yet come first, by a smaller gap or by its id.
    waiting: MinHeap<(Cost, String, PlaceNo)>,
    twins: Twins,
}

impl Sieve {
    #[inline]
    pub fn sift<'a>(self, cx: &'a Context<'a>, by_road: Box<dyn PlaceStream + 'a>) -> Box<dyn PlaceStream + 'a> {
        if self.is_open() {
            return by_road;
        }
        Box::new(Sifted { cx, by_road, sieve: self, waiting: MinHeap::default(), twins: Twins::default() })
    }
}

impl PlaceStream for Sifted<'_> {
    fn next(&mut self, limit: Cost) -> Result<Option<(Cost, PlaceNo)>> {
        let from_origin = self.sieve.off_road.map_or(0, |(_, cost)| cost);
        loop {
            let horizon = self.waiting.peek().map_or(limit, |first| first.0.min(limit));
            if let Some((by_road, place)) = self.by_road.next(horizon.saturating_sub(from_origin))? {
                if let Some(cost) = self.sieve.admit(self.cx, place, by_road)? {
                    self.waiting.push((cost, self.cx.view.place(place)?.id()?.to_owned(), place));
                }
                continue;
            }
            let Some((cost, _, place)) = self.waiting.pop_if(|first| first.0 <= limit) else { return Ok(None) };
            if !(self.sieve.drops_twins && self.twins.is_second(self.cx, place)?) {
                return Ok(Some((cost, place)));
            }
        }
    }
}
