//! The plain scan: one exact cost for every matching place. With few matches, no index of words is worth reading.

use wayside_index::{Cost, Costed, Direction, INFINITE, MinHeap, PlaceNo, Position};

use crate::api::Result;
use crate::exec::words::Filter;
use crate::exec::{Context, PlaceStream};
use crate::methods::distances;

pub(crate) struct Scan(MinHeap<Costed>);

impl Scan {
    pub fn new<'a>(cx: &'a Context<'a>, origin: &Position, filter: &Filter) -> Result<Self> {
        let places = filter.places(&cx.view)?;
        let mut by_cost = MinHeap::default();
        cx.count("candidates", places.len());
        cx.count("exact_distances", places.len());
        if !places.is_empty() {
            let mut oracle = distances::oracle(cx, distances::quickest(cx), origin, Direction::Forward)?;
            for place in places {
                match oracle.cost(&cx.view.place(place)?.position)? {
                    INFINITE => {}
                    cost => by_cost.push(Costed::new(cost, place)),
                }
            }
        }
        Ok(Self(by_cost))
    }
}

impl PlaceStream for Scan {
    fn next(&mut self, limit: Cost) -> Result<Option<(Cost, PlaceNo)>> {
        Ok(self.0.pop_if(|next| next.cost() <= limit).map(|next| (next.cost(), next.item())))
    }
}
