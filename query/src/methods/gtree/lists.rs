//! The occurrence lists of one query. Each is a word's stored tree, together with occurrences held in memory: the
//! places added since the import, or a set that came with the query.

use std::ops::Range;

use roaring::RoaringBitmap;
use smallvec::SmallVec;
use wayside_index::gtree::{Branch, Gtree, Node, Occurrence, WordList};
use wayside_index::places::Posting;
use wayside_index::{View, WordId};

use crate::api::Result;

pub(super) struct OccurrenceList<'a> {
    /// `None` for a set that came with the query.
    pub word: Option<WordId>,
    stored: Option<WordList<'a>>,
    /// The occurrences in memory, by vertex.
    in_memory: Vec<Occurrence>,
}

/// The part of one list that lies in one node.
#[derive(Clone, Default)]
pub(super) struct Sublist {
    /// The list's index among the query's.
    pub list: usize,
    /// Its count and impact cover the occurrences in memory too.
    pub branch: Branch,
    in_memory: Range<usize>,
}

impl Sublist {
    /// The sublist of one place alone.
    pub fn of_place(list: usize, posting: Posting) -> Self {
        Self {
            list,
            branch: Branch { count: posting.count, impact: posting.impact, ..Branch::default() },
            in_memory: 0..0,
        }
    }
}

impl<'a> OccurrenceList<'a> {
    pub fn of_word(view: &View<'a>, tree: &Gtree, word: WordId) -> Result<Self> {
        let added = view.added_postings(word, ..)?;
        let in_memory = added.iter().flat_map(|added| Occurrence::all_of(added.posting, &added.position)).collect();
        Ok(Self::new(Some(word), tree.word_list(view, word)?, in_memory))
    }

    pub fn of_places(view: &View<'a>, places: &RoaringBitmap) -> Result<Self> {
        let mut in_memory = Vec::new();
        for place in places {
            in_memory.extend(Occurrence::all_of(Posting::bare(place), &view.place(place)?.position));
        }
        Ok(Self::new(None, None, in_memory))
    }

    fn new(word: Option<WordId>, stored: Option<WordList<'a>>, mut in_memory: Vec<Occurrence>) -> Self {
        in_memory.sort_unstable_by_key(|occurrence| occurrence.vertex);
        Self { word, stored, in_memory }
    }

    /// `None` if it is empty.
    fn sublist(&self, list: usize, mut branch: Branch, in_memory: Range<usize>) -> Option<Sublist> {
        for occurrence in &self.in_memory[in_memory.clone()] {
            branch.cover(occurrence.posting.count, occurrence.posting.impact);
        }
        (!branch.list.is_empty() || !in_memory.is_empty()).then_some(Sublist { list, branch, in_memory })
    }

    /// The root's sublist of it, which is the query's list number `list`.
    pub fn whole(&self, list: usize) -> Option<Sublist> {
        self.sublist(list, self.stored.as_ref().map(|stored| stored.root).unwrap_or_default(), 0..self.in_memory.len())
    }

    /// Divides a node's `sublist` among its `children`, giving `visit` each one's index among them.
    pub fn divide(
        &self,
        view: &View<'a>,
        node: &Node,
        children: &[Node],
        sublist: &Sublist,
        mut visit: impl FnMut(usize, Sublist),
    ) -> Result<()> {
        let mut branches = SmallVec::<[Branch; 4]>::from_elem(Branch::default(), children.len());
        if let Some(stored) = &self.stored {
            stored.for_each_child(view, node, sublist.branch.list, |slot, branch| branches[slot] = branch)?;
        }
        let mut in_memory = sublist.in_memory.clone();
        for (slot, (child, branch)) in children.iter().zip(branches).enumerate() {
            let end = in_memory.start
                + self.in_memory[in_memory.clone()].partition_point(|next| next.vertex < child.vertices().end);
            if let Some(in_child) = self.sublist(sublist.list, branch, in_memory.start..end) {
                visit(slot, in_child);
            }
            in_memory.start = end;
        }
        Ok(())
    }

    /// Visits the occurrences of a leaf's `sublist`.
    pub fn for_each(
        &self,
        view: &View<'a>,
        leaf: &Node,
        sublist: &Sublist,
        mut visit: impl FnMut(Occurrence),
    ) -> Result<()> {
        if let Some(stored) = &self.stored {
            stored.for_each_occurrence(view, leaf, sublist.branch.list, &mut visit)?;
        }
        for &occurrence in &self.in_memory[sublist.in_memory.clone()] {
            if leaf.contains(occurrence.vertex) {
                visit(occurrence);
            }
        }
        Ok(())
    }
}
