//! All of a map's restrictions.

use std::cmp::Reverse;

use rayon::prelude::*;
use wayside_storage::SpillVec;

use super::relation::Restriction;
use crate::osm::extracts::NewestVersions;
use crate::spilled::{IdSet, Lists, Span};

#[derive(Default)]
pub(in crate::osm) struct Restrictions {
    /// Each with its number in the order of the files.
    copies: SpillVec<(usize, Restriction<Span>)>,
    way_lists: Lists<i64>,
}

impl Restrictions {
    pub fn push(&mut self, restriction: &Restriction<Vec<i64>>) {
        self.copies.push((self.copies.len(), restriction.map(|ways| self.way_lists.push(ways))));
    }

    pub fn len(&self) -> usize {
        self.copies.len()
    }

    pub fn ids(&self) -> impl Iterator<Item = i64> {
        self.copies.iter().map(|(_, copy)| copy.id)
    }

    /// The ways that they need.
    pub fn way_ids(&self) -> IdSet {
        self.iter().flat_map(|restriction| restriction.ways()).collect()
    }

    /// An extract may drop the members that lie outside it, so of the newest copies the fullest counts.
    pub fn drop_repeats(&mut self, newest: &NewestVersions) {
        self.copies.retain(|(_, copy)| newest.is_current(copy.id, copy.version));
        self.copies
            .par_sort_unstable_by_key(|&(number, copy)| (copy.id, Reverse((copy.version, copy.member_count)), number));
        self.copies.dedup_by_key(|(_, copy)| copy.id);
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Restriction<&[i64]>> {
        self.copies.iter().map(|(_, copy)| copy.map(|&ways| &self.way_lists[ways]))
    }
}
