//! Tells a two-way street that is listed once from one that is listed in each direction, as OSMnx lists them.
//!
//! Two rows are one street if they have the same ends and the same shape, in opposite order. Each then keeps its own
//! cost, which on a slope differs from the other's.

use std::cmp::Ordering;

use rayon::prelude::*;
use wayside::Coordinate;
use wayside_storage::SpillVec;

use super::edges::{Edge, EdgeKind, Edges};
use crate::Result;
use crate::monitor::Monitor;
use crate::spilled::{Lists, Span};

pub(super) const NO_EFFECT: &str = "--two-way had no effect, since every edge is listed in both directions";

type Shapes = Lists<Coordinate>;

/// A two-way row, turned so that both rows of a street compare as equal.
#[derive(Clone, Copy)]
struct Listing {
    /// The lower id first.
    ends: (i64, i64),
    shape: Span,
    is_reversed: bool,
    cost: f64,
    /// Its position among the edges.
    index: usize,
}

impl Listing {
    fn new(index: usize, edge: &Edge, shapes: &Shapes) -> Self {
        let Edge { from, to, cost, shape, .. } = *edge;
        // A loop's direction shows only in its shape.
        let shape_order = || shapes[shape].iter().map(bits).cmp(shapes[shape].iter().rev().map(bits));
        let is_reversed = from.cmp(&to).then_with(shape_order).is_gt();
        Self { ends: (from.min(to), from.max(to)), shape, is_reversed, cost, index }
    }

    fn shape(&self, shapes: &Shapes) -> impl Iterator<Item = [u64; 2]> {
        let shape = &shapes[self.shape];
        (0..shape.len()).map(|at| bits(&shape[if self.is_reversed { shape.len() - 1 - at } else { at }]))
    }

    fn compare_street(&self, other: &Self, shapes: &Shapes) -> Ordering {
        self.ends.cmp(&other.ends).then_with(|| self.shape(shapes).cmp(other.shape(shapes)))
    }

    fn compare_in_street(&self, other: &Self) -> Ordering {
        let by_direction = self.is_reversed.cmp(&other.is_reversed);
        by_direction.then(self.cost.total_cmp(&other.cost)).then(self.index.cmp(&other.index))
    }
}

fn bits(point: &Coordinate) -> [u64; 2] {
    [point.lat.to_bits(), point.lon.to_bits()]
}

/// Gives a reverse cost to each two-way row whose other direction no row lists.
///
/// Returns how many of those have an opposite row of another shape, and so might have been meant as one street.
pub(super) fn open_unlisted_directions(edges: &mut Edges, monitor: &Monitor) -> Result<u64> {
    let Edges { list, shapes } = edges;
    let monitor = monitor.stage("pairing directions");
    monitor.report(0, 1)?;
    let two_way = list.iter().enumerate().filter(|(_, edge)| edge.kind == EdgeKind::TwoWay);
    let mut listings: SpillVec<_> = two_way.map(|(index, edge)| Listing::new(index, edge, shapes)).collect();
    listings.par_sort_unstable_by(|a, b| a.compare_street(b, shapes).then_with(|| a.compare_in_street(b)));

    let mut listed_once = SpillVec::new();
    let mut doubtful = 0;
    for parallel in listings.chunk_by(|a, b| a.ends == b.ends) {
        let mut opened = Vec::new();
        for street in parallel.chunk_by(|a, b| a.compare_street(b, shapes).is_eq()) {
            let (along, against) = street.split_at(street.partition_point(|listing| !listing.is_reversed));
            opened.extend(unpaired(along, against).into_iter().map(|position| street[position]));
        }
        let (low, high) = parallel[0].ends;
        if low != high && opened.iter().any(|listing| listing.is_reversed != opened[0].is_reversed) {
            doubtful += opened.len() as u64;
        }
        listed_once.extend(opened.iter().map(|listing| listing.index));
    }
    // In order, so that each page of the edges is needed once.
    listed_once.par_sort_unstable();
    for &index in &listed_once {
        list[index].reverse_cost = Some(list[index].cost);
    }
    monitor.report(1, 1)?;
    Ok(doubtful)
}

/// Pairs the rows of parallel streets that nothing but cost tells apart: equal costs first, then cheapest first.
///
/// Both sides ascend by cost. Returns the positions left over, counted through `along` and then `against`.
fn unpaired(along: &[Listing], against: &[Listing]) -> Vec<usize> {
    let mut along_left = Vec::new();
    let mut against_left = Vec::new();
    let mut next = 0;
    for (position, listing) in along.iter().enumerate() {
        while against.get(next).is_some_and(|other| other.cost < listing.cost) {
            against_left.push(along.len() + next);
            next += 1;
        }
        if against.get(next).is_some_and(|other| other.cost == listing.cost) {
            next += 1;
        } else {
            along_left.push(position);
        }
    }
    against_left.extend(along.len() + next..along.len() + against.len());
    let pairs = along_left.len().min(against_left.len());
    [&along_left[pairs..], &against_left[pairs..]].concat()
}
