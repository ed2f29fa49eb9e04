//! The inverted R-tree (IR, section 5): each word's places by coordinate alone. The places on an edge are found by
//! searching its bounding rectangle.
//!
//! The trees are packed, so their shape follows from their size. Three arrays hold them: each word's first rectangle,
//! first item and count of items; the rectangles, a level at a time from the top; and the items.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use rayon::prelude::*;
use wayside_storage::{Array, Error, Parts, Result, StructureWriter};

use super::{ImportedPlaces, ListEntry};
use crate::base::grid::GridPoint;
use crate::base::{Edge, Position, Site, Structure, Vertex};
use crate::input::BuildInput;
use crate::network::RoadMap;
use crate::places::{EVERY_PLACE, PlaceNo, WordId};
use crate::view::View;

const FANOUT: u32 = 16;

#[derive(Clone, Copy, Debug, PartialEq, Pod, Zeroable)]
#[repr(C)]
pub struct Rectangle {
    low: [i32; 2],
    high: [i32; 2],
}

impl Rectangle {
    pub const EMPTY: Self = Self { low: [i32::MAX; 2], high: [i32::MIN; 2] };

    /// Around an edge, or else around `vertex`.
    pub fn of_site(map: &impl RoadMap, vertex: Vertex, edge: Option<&Edge>) -> Result<Self> {
        match edge {
            Some(edge) => Ok(Self::around(map.line(edge)?.into_iter().map(Self::of_point))),
            None => map.point(vertex).map(Self::of_point),
        }
    }

    fn of_position(map: &impl RoadMap, position: &Position) -> Result<Self> {
        Self::of_site(map, position.anchor(), position.inside().map(|(edge, _)| edge).as_ref())
    }

    fn of_point(GridPoint(point): GridPoint) -> Self {
        Self { low: point, high: point }
    }

    fn around(parts: impl Iterator<Item = Self>) -> Self {
        parts.fold(Self::EMPTY, |a, b| Self {
            low: [0, 1].map(|axis| a.low[axis].min(b.low[axis])),
            high: [0, 1].map(|axis| a.high[axis].max(b.high[axis])),
        })
    }

    #[inline]
    fn meets(&self, other: &Self) -> bool {
        (self.low[0] <= other.high[0])
            & (other.low[0] <= self.high[0])
            & (self.low[1] <= other.high[1])
            & (other.low[1] <= self.high[1])
    }
}

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
struct LeafEntry {
    point: GridPoint,
    entry: ListEntry,
}

/// Where one word's tree lies.
#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct WordTree {
    first_rectangle: u32,
    first_item: u32,
    items: u32,
}

impl WordTree {
    /// The number of rectangles in a level, or of items in level 0.
    fn width(&self, level: u32) -> u32 {
        ((u64::from(self.items) + (1 << (level * FANOUT.ilog2())) - 1) >> (level * FANOUT.ilog2())) as u32
    }

    /// The level that the root holds.
    fn top(&self) -> u32 {
        self.items.saturating_sub(1).max(1).ilog(FANOUT)
    }
}

pub struct WordTrees {
    /// One for each word, and last that of [`EVERY_PLACE`].
    trees: Array<WordTree>,
    rectangles: Array<Rectangle>,
    items: Array<LeafEntry>,
}

impl WordTrees {
    pub(super) fn write(
        out: &mut StructureWriter<'_, '_>,
        input: &BuildInput<'_>,
        source: &ImportedPlaces,
    ) -> Result<()> {
        if source.by_word.items.len() + source.entries.len() > u32::MAX as usize {
            return Err(Error::Limit { what: "the number of entries in the words' R-trees", limit: u32::MAX.into() });
        }
        // A great circle can bulge out of its ends' rectangle, where a search would never look.
        let point_of = |position: &Position| {
            let Rectangle { low, high } = Rectangle::of_position(input.network, position)?;
            let GridPoint(point) = input.network.locate(position)?;
            Ok(GridPoint([0, 1].map(|axis| point[axis].clamp(low[axis], high[axis]))))
        };
        let places = input.places.places.par_iter();
        let points: Vec<GridPoint> = places.map(|place| point_of(&place.position)).collect::<Result<_>>()?;
        let item = |place: PlaceNo| LeafEntry { point: points[place as usize], entry: source.entries[place as usize] };

        let words = source.words();
        let stage = input.monitor.stage("R-trees of words", words.len());
        let pack = |&word: &WordId| {
            let mut items: Vec<LeafEntry> = source.list(word).iter().map(|entry| item(entry.place)).collect();
            arrange(&mut items);
            stage.advance(1)?;
            Ok((items.iter().map(|item| item.entry.place).collect(), rectangles(&items)))
        };
        let packed: Vec<(Vec<PlaceNo>, Vec<Rectangle>)> = words.par_iter().map(pack).collect::<Result<_>>()?;
        let mut trees = Vec::with_capacity(packed.len());
        let mut next = WordTree::zeroed();
        for (places, rectangles) in &packed {
            trees.push(WordTree { items: places.len() as u32, ..next });
            next.first_rectangle += rectangles.len() as u32;
            next.first_item += places.len() as u32;
        }
        out.array(trees)?;
        out.array(packed.iter().flat_map(|(_, rectangles)| rectangles).copied())?;
        out.array(packed.iter().flat_map(|(places, _)| places).map(|&place| item(place)))
    }

    pub(super) fn open(mut parts: Parts<'_>) -> Result<Self> {
        Ok(Self { trees: parts.array()?, rectangles: parts.array()?, items: parts.array()? })
    }

    /// The tree of a word that was there at import, or of [`EVERY_PLACE`].
    pub fn of(&self, view: &View<'_>, word: WordId) -> Result<WordTree> {
        self.trees.get(&view.reader, if word == EVERY_PLACE { view.imported_words() } else { word })
    }

    /// Appends a tree's entries at `site`, in no order, given the rectangle around it.
    pub fn search(
        &self,
        view: &View<'_>,
        tree: &WordTree,
        site: Site,
        around: &Rectangle,
        found: &mut Vec<ListEntry>,
    ) -> Result<()> {
        let mut level_start = tree.first_rectangle;
        let mut nodes = smallvec::SmallVec::<[u32; 16]>::from_slice(&[0]);
        let children = |start: u32, node: u32, level| {
            shifted(start, node * FANOUT..(node * FANOUT).saturating_add(FANOUT).min(tree.width(level)))
        };
        for level in (1..=tree.top()).rev() {
            for node in std::mem::take(&mut nodes) {
                self.rectangles.for_each(&view.reader, children(level_start, node, level), |at, rectangle| {
                    if rectangle.meets(around) {
                        nodes.push(at - level_start);
                    }
                })?;
            }
            level_start = level_start.saturating_add(tree.width(level));
        }
        for leaf in nodes {
            self.items.for_each(&view.reader, children(tree.first_item, leaf, 0), |_, item| {
                if item.entry.site == site {
                    found.push(item.entry);
                }
            })?;
        }
        Ok(())
    }

    pub(super) fn check(&self, view: &View<'_>, source: &ImportedPlaces) -> Result<()> {
        let around = |place| Rectangle::of_position(view, &view.place(place)?.position);
        let sites: Vec<Rectangle> = (0..view.imported_places()).map(around).collect::<Result<_>>()?;
        let is_at_its_site =
            |item: &LeafEntry| sites[item.entry.place as usize].meets(&Rectangle::of_point(item.point));
        for word in source.words() {
            let tree = self.of(view, word)?;
            let list = source.list(word);
            let items = read(view, &self.items, tree.first_item, tree.items)?;
            let mut entries: Vec<ListEntry> = items.iter().map(|item| item.entry).collect();
            entries.sort_unstable();
            if entries != list || !items.iter().all(is_at_its_site) {
                return Err(Error::damaged(
                    view.first_page(Structure::Ir),
                    "a word's R-tree disagrees with the places",
                ));
            }
            let expected = rectangles(&items);
            if read(view, &self.rectangles, tree.first_rectangle, expected.len() as u32)? != expected {
                return Err(Error::damaged(
                    view.first_page(Structure::Ir),
                    "a rectangle of a word's R-tree does not fit what it holds",
                ));
            }
        }
        Ok(())
    }
}

fn shifted(start: u32, range: Range<u32>) -> Range<u32> {
    start.saturating_add(range.start)..start.saturating_add(range.end)
}

fn read<T: Pod>(view: &View<'_>, array: &Array<T>, first: u32, count: u32) -> Result<Vec<T>> {
    let mut all = Vec::new();
    array.for_each(&view.reader, shifted(first, 0..count), |_, item| all.push(item))?;
    Ok(all)
}

/// Halves the items across their longer side, again and again, always between two subtrees.
fn arrange(items: &mut [LeafEntry]) {
    if items.len() <= FANOUT as usize {
        return;
    }
    let subtree = (FANOUT as usize).pow((items.len() - 1).ilog(FANOUT as usize));
    let middle = items.len().div_ceil(subtree) / 2 * subtree;
    let Rectangle { low, high } = Rectangle::around(items.iter().map(|item| Rectangle::of_point(item.point)));
    let axis = usize::from(high[1].abs_diff(low[1]) > high[0].abs_diff(low[0]));
    items.select_nth_unstable_by_key(middle, |item| (item.point.0[axis], item.entry.place));
    let (before, after) = items.split_at_mut(middle);
    arrange(before);
    arrange(after);
}

/// Every level from the top down. The root needs no rectangle.
fn rectangles(items: &[LeafEntry]) -> Vec<Rectangle> {
    let mut levels = vec![items.iter().map(|item| Rectangle::of_point(item.point)).collect::<Vec<_>>()];
    while let Some(below) = levels.last().filter(|below| below.len() > FANOUT as usize) {
        levels.push(below.chunks(FANOUT as usize).map(|node| Rectangle::around(node.iter().copied())).collect());
    }
    levels.into_iter().skip(1).rev().flatten().collect()
}
