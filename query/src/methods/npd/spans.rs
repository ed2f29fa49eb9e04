//! Sets of points on one edge, exact under union, intersection and complement.
//!
//! An edge is a row of cells: cell `2n` is the point `n` steps from the tail, and cell `2n + 1` is the road strictly
//! between it and the next. So a set knows whether each of its ends belongs to it.

use smallvec::{SmallVec, smallvec};
use wayside_index::Cost;

/// The cells, ascending, at which the set starts and stops by turns. With an odd number it runs to the head.
#[derive(Clone, Debug, Default, PartialEq)]
pub(super) struct Spans(SmallVec<[u64; 4]>);

impl Spans {
    pub fn whole() -> Self {
        Self(smallvec![0])
    }

    /// The points from `first` to `last`, both included, of an edge of `span` steps.
    pub fn between(first: Cost, last: Cost, span: Cost) -> Self {
        let (start, stop) = (2 * u64::from(first), 2 * u64::from(last) + 1);
        Self(if last >= span { smallvec![start] } else { smallvec![start, stop] })
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn is_whole(&self) -> bool {
        matches!(*self.0, [0])
    }

    pub fn contains(&self, point: Cost) -> bool {
        self.0.partition_point(|&cell| cell <= 2 * u64::from(point)) % 2 == 1
    }

    pub fn complement(mut self) -> Self {
        if self.0.first() == Some(&0) {
            self.0.remove(0);
        } else {
            self.0.insert(0, 0);
        }
        self
    }

    pub fn union(self, other: Self) -> Self {
        if self.is_empty() { other } else { self.merge(&other, |a, b| a || b) }
    }

    pub fn intersection(self, other: Self) -> Self {
        if self.is_whole() { other } else { self.merge(&other, |a, b| a && b) }
    }

    fn merge(&self, other: &Self, keeps: impl Fn(bool, bool) -> bool) -> Self {
        let mut merged = SmallVec::new();
        // How many cells of each set have been passed. An odd number means being inside that set.
        let (mut in_self, mut in_other) = (0, 0);
        while let Some(&cell) = self.0.get(in_self).into_iter().chain(other.0.get(in_other)).min() {
            in_self += usize::from(self.0.get(in_self) == Some(&cell));
            in_other += usize::from(other.0.get(in_other) == Some(&cell));
            if keeps(in_self % 2 == 1, in_other % 2 == 1) != (merged.len() % 2 == 1) {
                merged.push(cell);
            }
        }
        Self(merged)
    }

    /// Its runs of road, in steps from the tail. Single points, whether in or out, make no difference to them.
    pub fn stretches(&self, span: Cost) -> SmallVec<[[Cost; 2]; 2]> {
        let mut stretches: SmallVec<[[Cost; 2]; 2]> = SmallVec::new();
        for run in self.0.chunks(2) {
            let (start, end) = ((run[0] / 2) as Cost, run.get(1).map_or(span, |stop| (stop / 2) as Cost));
            match stretches.last_mut() {
                Some([_, last]) if *last == start => *last = end,
                _ if start < end => stretches.push([start, end]),
                _ => {}
            }
        }
        stretches
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_complement_leaves_out_the_ends_and_a_point_has_no_length() {
        let outside = Spans::between(2, 5, 9).complement();
        assert_eq!([1, 2, 5, 6, 9].map(|point| outside.contains(point)), [true, false, false, true, true]);
        assert_eq!(*outside.stretches(9), [[0, 2], [5, 9]]);
        let meeting = Spans::between(0, 4, 9).intersection(Spans::between(4, 9, 9));
        assert!(meeting.contains(4) && meeting.stretches(9).is_empty());
        assert_eq!(*meeting.complement().stretches(9), [[0, 9]]);
        assert_eq!(*Spans::between(0, 4, 9).union(Spans::between(5, 9, 9)).stretches(9), [[0, 4], [5, 9]]);
    }
}
