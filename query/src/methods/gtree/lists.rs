//! The occurrence lists of one query. Each is a word's stored tree, together with occurrences held in memory: the
//! places added since the import, or a set that came with the query.

use std::ops::Range;

use roaring::RoaringBitmap;
use smallvec::SmallVec;
use wayside_index::gtree::{Branch, Gtree, Node, Occurrence, WordList};
use wayside_index::places::Posting;
use wayside_index::{View, WordId};

use crate::api::Result;

pub(super) struct List<'a> {
    /// `None` for a set that came with the query.
    pub word: Option<WordId>,
    stored: Option<WordList<'a>>,
    /// By vertex.
    held: Vec<Occurrence>,
}

/// The part of one list that lies in one node.
#[derive(Clone, Default)]
pub(super) struct Share {
    /// Its place among the query's lists.
    pub list: usize,
    /// Its count and impact cover the held occurrences too.
    pub branch: Branch,
    held: Range<usize>,
}

impl Share {
    /// The share of one place alone.
    pub fn of_place(list: usize, posting: Posting) -> Self {
        Self { list, branch: Branch { count: posting.count, impact: posting.impact, ..Branch::default() }, held: 0..0 }
    }
}

impl<'a> List<'a> {
    pub fn of_word(view: &View<'a>, tree: &Gtree, word: WordId) -> Result<Self> {
        let added = view.added_postings(word, ..)?;
        let held = added.iter().flat_map(|added| Occurrence::all_of(added.posting, &added.position)).collect();
        Ok(Self::new(Some(word), tree.word_list(view, word)?, held))
    }

    pub fn of_places(view: &View<'a>, places: &RoaringBitmap) -> Result<Self> {
        let mut held = Vec::new();
        for place in places {
            held.extend(Occurrence::all_of(Posting::bare(place), &view.place(place)?.position));
        }
        Ok(Self::new(None, None, held))
    }

    fn new(word: Option<WordId>, stored: Option<WordList<'a>>, mut held: Vec<Occurrence>) -> Self {
        held.sort_unstable_by_key(|occurrence| occurrence.vertex);
        Self { word, stored, held }
    }

    /// `None` if it is empty.
    fn share(&self, list: usize, mut branch: Branch, held: Range<usize>) -> Option<Share> {
        self.held[held.clone()].iter().for_each(|held| branch.cover(held.posting.count, held.posting.impact));
        (!branch.list.is_empty() || !held.is_empty()).then_some(Share { list, branch, held })
    }

    /// The root's share of it, which is the query's list number `list`.
    pub fn whole(&self, list: usize) -> Option<Share> {
        self.share(list, self.stored.as_ref().map(|stored| stored.root).unwrap_or_default(), 0..self.held.len())
    }

    /// Shares out a node's `share` among its `children`, giving `visit` each one's place among them.
    pub fn divide(
        &self,
        view: &View<'a>,
        (node, children): (&Node, &[Node]),
        share: &Share,
        mut visit: impl FnMut(usize, Share),
    ) -> Result<()> {
        let mut branches = SmallVec::<[Branch; 4]>::from_elem(Branch::default(), children.len());
        if let Some(stored) = &self.stored {
            stored.for_each_child(view, node, share.branch.list, |slot, branch| branches[slot] = branch)?;
        }
        let mut held = share.held.clone();
        for (slot, (child, branch)) in children.iter().zip(branches).enumerate() {
            let end = held.start + self.held[held.clone()].partition_point(|next| next.vertex < child.vertices().end);
            self.share(share.list, branch, held.start..end).into_iter().for_each(|share| visit(slot, share));
            held.start = end;
        }
        Ok(())
    }

    /// Visits the occurrences of a leaf's `share`.
    pub fn for_each(
        &self,
        view: &View<'a>,
        leaf: &Node,
        share: &Share,
        mut visit: impl FnMut(Occurrence),
    ) -> Result<()> {
        if let Some(stored) = &self.stored {
            stored.for_each_occurrence(view, leaf, share.branch.list, &mut visit)?;
        }
        self.held[share.held.clone()].iter().copied().filter(|held| leaf.contains(held.vertex)).for_each(visit);
        Ok(())
    }
}
