//! Tells a two-way street that is listed once from one that is listed in each direction, as OSMnx lists them.
//!
//! Two rows are one street if they have the same ends and the same shape, in opposite order. Each then keeps its own
//! cost, which on a slope differs from the other's.

use std::cmp::Ordering;

use rustc_hash::FxHashSet;
use wayside::{Coordinate, Road};

pub(super) const NO_EFFECT: &str = "--two-way had no effect, since every edge is listed in both directions";

/// A two-way row, turned so that both rows of a street compare as equal.
struct Listing<'a> {
    road: &'a mut Road,
    is_reversed: bool,
}

impl<'a> Listing<'a> {
    fn new(road: &'a mut Road) -> Self {
        // A loop's direction shows only in its shape.
        let shape_order = || road.shape.iter().map(bits).cmp(road.shape.iter().rev().map(bits));
        let is_reversed = road.from.cmp(&road.to).then_with(shape_order).is_gt();
        Self { road, is_reversed }
    }

    fn ends(&self) -> (i64, i64) {
        (self.road.from.min(self.road.to), self.road.from.max(self.road.to))
    }

    fn shape(&self) -> impl Iterator<Item = [u64; 2]> {
        let shape = &self.road.shape;
        (0..shape.len()).map(|at| bits(&shape[if self.is_reversed { shape.len() - 1 - at } else { at }]))
    }

    fn compare_street(&self, other: &Self) -> Ordering {
        self.ends().cmp(&other.ends()).then_with(|| self.shape().cmp(other.shape()))
    }
}

fn bits(point: &Coordinate) -> [u64; 2] {
    [point.lat.to_bits(), point.lon.to_bits()]
}

/// Gives a reverse cost to each of these two-way rows whose other direction no row lists.
///
/// Returns how many of those have an opposite row of another shape, and so might have been meant as one street.
pub(super) fn open_unlisted_directions<'a>(rows: impl Iterator<Item = &'a mut Road>) -> u64 {
    let mut listings: Vec<_> = rows.map(Listing::new).collect();
    listings.sort_by(|a, b| {
        a.compare_street(b).then(a.is_reversed.cmp(&b.is_reversed)).then(a.road.cost.total_cmp(&b.road.cost))
    });
    let mut listed_once = Vec::new();
    for street in listings.chunk_by_mut(|a, b| a.compare_street(b).is_eq()) {
        let (along, against) = street.split_at(street.partition_point(|listing| !listing.is_reversed));
        for position in unpaired(along, against) {
            let road = &mut *street[position].road;
            road.reverse_cost = Some(road.cost);
            listed_once.push((road.from, road.to));
        }
    }
    let ends: FxHashSet<_> = listed_once.iter().copied().collect();
    listed_once.iter().filter(|&&(from, to)| from != to && ends.contains(&(to, from))).count() as u64
}

/// Pairs the rows of parallel streets that nothing but cost tells apart: equal costs first, then cheapest first.
///
/// Both sides ascend by cost. Returns the positions left over, counted through `along` and then `against`.
fn unpaired(along: &[Listing], against: &[Listing]) -> Vec<usize> {
    let mut along_left = Vec::new();
    let mut against_left = Vec::new();
    let mut next = 0;
    for (position, listing) in along.iter().enumerate() {
        while against.get(next).is_some_and(|other| other.road.cost < listing.road.cost) {
            against_left.push(along.len() + next);
            next += 1;
        }
        if against.get(next).is_some_and(|other| other.road.cost == listing.road.cost) {
            next += 1;
        } else {
            along_left.push(position);
        }
    }
    against_left.extend(along.len() + next..along.len() + against.len());
    let pairs = along_left.len().min(against_left.len());
    [&along_left[pairs..], &against_left[pairs..]].concat()
}
