//! Each word's occurrence lists: the part of the tree that has the word, with the greatest count and impact below each
//! node. A place is listed at every vertex that it can be reached from, since its edge may join two leaves.
//!
//! A word's tree is written children first, in varints. It lies in the word's table record if it is small, and
//! otherwise in the extent. The last record is that of [`EVERY_PLACE`].
//!
//! ```text
//! record = root's branch, 0 and the tree | root's branch, 1 + its offset in the extent
//! inner  = (child's index among its siblings, branch)*
//! branch = offset in the tree, length, weight
//! leaf   = (place - previous place, vertex - leaf's first, cost from the vertex, weight)*
//! weight = (count - 1) << 8 | impact
//! ```

use rayon::prelude::*;
use wayside_storage::{Bytes, Cursor, Encode, Extent, FileWriter, Parts, Result, Table};

use super::{Gtree, Node};
use crate::base::{Cost, Direction, Position, Structure, Vertex};
use crate::input::BuildInput;
use crate::places::{EVERY_PLACE, Impact, Posting, WordId};
use crate::view::View;

/// A tree of at most this many bytes stays in its record.
const SMALL: usize = 512;
/// Words encoded between writes.
const BATCH: usize = 4096;

/// A place, as listed at one of the vertices that it can be reached from.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub vertex: Vertex,
    /// From the vertex to the place.
    pub rest: Cost,
    pub posting: Posting,
}

impl Occurrence {
    pub fn all_of(posting: Posting, position: &Position) -> impl Iterator<Item = Self> + use<> {
        position.ends(Direction::Backward).map(move |(vertex, rest)| Self { vertex, rest, posting })
    }
}

/// Where one node's list lies in a word's tree. It is empty if the node lacks the word.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ListSpan {
    offset: u64,
    len: u32,
}

/// A node in a word's tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Branch {
    pub list: ListSpan,
    /// No place below it has more of the word.
    pub count: u32,
    pub impact: Impact,
}

impl Branch {
    /// Raises its bounds to hold for one more place.
    #[inline]
    pub fn cover(&mut self, count: u32, impact: Impact) {
        self.count = self.count.max(count);
        self.impact = self.impact.max(impact);
    }

    fn encode(&self, out: &mut Vec<u8>) {
        out.put_varint(self.list.offset);
        out.put_varint(self.list.len);
        self.impact.encode_with(self.count.max(1), out);
    }

    #[inline]
    fn decode(cursor: &mut Cursor<'_>) -> Result<Self> {
        let list = ListSpan { offset: cursor.varint()?, len: cursor.varint32()? };
        Impact::decode_with_count(cursor).map(|(count, impact)| Self { list, count, impact })
    }
}

/// One word's tree, and its root.
pub(super) fn encode(nodes: &[Node], mut occurrences: Vec<Occurrence>) -> (Branch, Vec<u8>) {
    occurrences.sort_by_key(|occurrence| occurrence.vertex);
    let mut tree = Vec::new();
    let root = encode_below(nodes, &nodes[0], &mut occurrences, &mut tree);
    (root, tree)
}

fn encode_below(nodes: &[Node], node: &Node, mut occurrences: &mut [Occurrence], tree: &mut Vec<u8>) -> Branch {
    let mut branch = Branch::default();
    let mut list = Vec::new();
    if node.is_leaf() {
        occurrences.sort_by_key(|occurrence| occurrence.posting.place);
        let mut previous = 0;
        for &Occurrence { vertex, rest, posting } in &*occurrences {
            list.put_varint(posting.place - previous);
            list.put_varint(vertex - node.start);
            list.put_varint(rest);
            posting.impact.encode_with(posting.count, &mut list);
            branch.cover(posting.count, posting.impact);
            previous = posting.place;
        }
    }
    for (slot, child) in nodes[node.child_numbers()].iter().enumerate() {
        let count = occurrences.partition_point(|next| next.vertex < child.end);
        let (in_child, later) = occurrences.split_at_mut(count);
        occurrences = later;
        if !in_child.is_empty() {
            let below = encode_below(nodes, child, in_child, tree);
            list.put_len(slot);
            below.encode(&mut list);
            branch.cover(below.count, below.impact);
        }
    }
    branch.list = ListSpan::new(tree.len(), list.len());
    tree.append(&mut list);
    branch
}

pub(super) struct WordLists {
    trees: Extent,
    records: Table,
}

impl WordLists {
    pub fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { trees: parts.extent()?, records: parts.table()? })
    }

    pub fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>, nodes: &[Node]) -> Result<()> {
        let set = input.places;
        let words: Vec<WordId> = set.word_ids().chain([EVERY_PLACE]).collect();
        let stage = input.monitor.stage("G-tree word lists", words.len());
        let tree_of = |&word: &WordId| {
            let all_of = |posting: Posting| Occurrence::all_of(posting, &set.places[posting.place as usize].position);
            encode(nodes, set.postings_of(word).flat_map(all_of).collect())
        };
        Structure::GtreeWords.write(file, |out| {
            let mut records = Vec::with_capacity(words.len());
            out.extent(|trees| {
                for batch in words.chunks(BATCH) {
                    for (root, tree) in batch.par_iter().map(tree_of).collect::<Vec<_>>() {
                        let mut record = Vec::new();
                        root.encode(&mut record);
                        if tree.len() <= SMALL {
                            record.push(0);
                            record.extend(tree);
                        } else {
                            record.put_varint(1 + trees.push(&tree)?);
                        }
                        records.push(record);
                    }
                    stage.advance(batch.len())?;
                }
                Ok(())
            })?;
            out.table(|table| records.iter().try_for_each(|record| table.push(record).map(drop)))
        })
    }

    pub fn len(&self) -> u32 {
        self.records.len()
    }
}

/// The tree of one word over the imported places, removed ones included.
pub struct WordList<'a> {
    pub root: Branch,
    /// The rest of its record, which is the tree itself if `outside` is `None`.
    pub(super) record: Bytes<'a>,
    outside: Option<(Extent, u64)>,
}

impl Gtree {
    /// `None` for a word that came after the import.
    pub fn word_list<'a>(&self, view: &View<'a>, word: WordId) -> Result<Option<WordList<'a>>> {
        if word >= view.imported_words() && word != EVERY_PLACE {
            return Ok(None);
        }
        let record = self.words.records.get(&view.reader, word.min(view.imported_words()))?;
        let mut cursor = record.cursor();
        let root = Branch::decode(&mut cursor)?;
        let outside = cursor.varint()?.checked_sub(1).map(|offset| (self.words.trees, offset));
        let left = cursor.rest().len();
        Ok(Some(WordList { root, record: record.tail(left)?, outside }))
    }
}

impl ListSpan {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(super) fn new(offset: usize, len: usize) -> Self {
        Self { offset: offset as u64, len: len as u32 }
    }
}

impl<'a> WordList<'a> {
    #[inline]
    pub(super) fn read(&self, view: &View<'a>, ListSpan { offset, len }: ListSpan) -> Result<Bytes<'a>> {
        match self.outside {
            Some((trees, start)) => trees.read(&view.reader, start.saturating_add(offset), len as usize),
            None => self.record.clone().slice(offset as usize..offset.saturating_add(len.into()) as usize),
        }
    }

    /// Visits those children of `node`, whose list is `list`, that have the word, each with its index among them all.
    #[inline]
    pub fn for_each_child(
        &self,
        view: &View<'a>,
        node: &Node,
        list: ListSpan,
        mut visit: impl FnMut(usize, Branch),
    ) -> Result<()> {
        let bytes = self.read(view, list)?;
        let mut cursor = bytes.cursor();
        let mut unlisted = 0..u32::from(node.children);
        while !cursor.is_empty() {
            let slot = cursor.varint32()?;
            if !unlisted.contains(&slot) {
                return Err(cursor.damaged("a word's list names a child that its G-tree node lacks"));
            }
            unlisted.start = slot + 1;
            visit(slot as usize, Branch::decode(&mut cursor)?);
        }
        Ok(())
    }

    /// Visits the word's occurrences in `leaf`, whose list is `list`.
    #[inline]
    pub fn for_each_occurrence(
        &self,
        view: &View<'a>,
        leaf: &Node,
        list: ListSpan,
        mut visit: impl FnMut(Occurrence),
    ) -> Result<()> {
        let bytes = self.read(view, list)?;
        let mut cursor = bytes.cursor();
        let mut place = 0_u32;
        while !cursor.is_empty() {
            place = place.saturating_add(cursor.varint32()?);
            let vertex = leaf.start.saturating_add(cursor.varint32()?);
            let rest = cursor.varint32()?;
            let (count, impact) = Impact::decode_with_count(&mut cursor)?;
            if !leaf.contains(vertex) || place >= view.imported_places() {
                return Err(cursor.damaged("a word's list holds a place that cannot be in its G-tree leaf"));
            }
            visit(Occurrence { vertex, rest, posting: Posting { place, count, impact } });
        }
        Ok(())
    }
}
