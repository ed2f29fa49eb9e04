//! Groups vertices into leaves and those into nodes, from the bottom up, and then encodes them from the top down.

use std::ops::Range;

use rayon::prelude::*;
use wayside_storage::{Encode, FileWriter, Result, SpillVec, TableWriter};

use super::boxes::Extents;
use super::children::MOST_CHILDREN;
use super::{Children, EdgeTree, RtreeNode};
use crate::base::grid::{Grid, GridPoint};
use crate::base::{Grouped, Structure, Vertex, grid};
use crate::network::RoadNetwork;

/// Snapping decodes every line of a leaf, and each leaf takes seven bytes.
const MOST_VERTICES: usize = 5;
/// The catalog holds this many pages' worth of the top nodes.
const TOP_PAGES: u32 = 2;

/// A leaf with its vertices, or a node with its children's indexes in the level below.
#[derive(Clone, Copy)]
struct Member {
    start: u32,
    end: u32,
    /// The size of the cell that is cut just before it.
    cut_size: u32,
    extents: Extents,
}

/// Divides `0..len` into runs of at most `most`, each ending at the largest cut in its reach. Their boxes are left empty.
fn group(len: usize, most: usize, cut_size: impl Fn(usize) -> u32) -> SpillVec<Member> {
    let mut members = SpillVec::new();
    let mut start = 0;
    while start < len {
        let ends = start + 1..=start + most;
        let end = if ends.contains(&len) { len } else { ends.max_by_key(|&end| cut_size(end)).unwrap_or(len) };
        members.push(Member {
            start: start as u32,
            end: end as u32,
            cut_size: cut_size(start),
            extents: Extents::EMPTY,
        });
        start = end;
    }
    members
}

fn leaves(network: &RoadNetwork) -> SpillVec<Member> {
    if network.grid == Grid::Abstract {
        return SpillVec::new();
    }
    let cut_sizes = network.bisection.cut_sizes();
    let mut leaves = group(cut_sizes.len(), MOST_VERTICES, |vertex| cut_sizes[vertex]);
    leaves.par_iter_mut().for_each(|leaf| leaf.extents = leaf_extents(network, leaf.start..leaf.end));
    leaves
}

fn leaf_extents(network: &RoadNetwork, tails: Range<Vertex>) -> Extents {
    let lift = |&point: &GridPoint| network.grid.lift_stored(point);
    let mut extents = Extents::EMPTY;
    for tail in tails.filter(|&tail| !network.edges.of(tail).is_empty()) {
        let start = lift(&network.points[tail as usize]);
        for edge in network.edges.of(tail) {
            let shape = network.shapes.of(RoadNetwork::edge_number(edge));
            let mut last = start;
            for point in shape.iter().chain([&network.points[edge.head as usize]]).map(lift) {
                let margin = network.grid.bulge(grid::distance(last, point));
                extents = extents.union(Extents::around(last, margin)).union(Extents::around(point, margin));
                last = point;
            }
        }
    }
    extents
}

fn parents(children: &[Member]) -> SpillVec<Member> {
    let mut parents = group(children.len(), MOST_CHILDREN, |child| children[child].cut_size);
    for parent in parents.iter_mut() {
        let boxes = (parent.start..parent.end).map(|child| children[child as usize].extents);
        parent.extents = boxes.fold(Extents::EMPTY, Extents::union);
    }
    if parents.is_empty() {
        parents.push(Member { start: 0, end: 0, cut_size: 0, extents: Extents::EMPTY });
    }
    parents
}

impl EdgeTree {
    pub fn new(network: &RoadNetwork) -> Result<Self> {
        let mut levels = vec![leaves(network)];
        let mut above = parents(&levels[0]);
        while above.len() > 1 {
            let next = parents(&above);
            levels.push(above);
            above = next;
        }
        let root = RtreeNode { level: levels.len() as u8, len: 1, index: 0, extents: above[0].extents };

        let mut nodes = Grouped::with_capacity(0, 0);
        let mut siblings = Vec::new();
        while let Some(mut below) = levels.pop() {
            let has_leaves = levels.is_empty();
            let first_below = (nodes.groups() + above.len()) as u32;
            for node in above.iter() {
                let children = &mut below[node.start as usize..node.end as usize];
                let first_vertex = children.first().map_or(0, |leaf| leaf.start);
                let mut listed =
                    Children::of(RtreeNode { level: levels.len() as u8 + 1, extents: node.extents, ..root });
                listed.first = if has_leaves { first_vertex } else { first_below + node.start };
                if !has_leaves {
                    siblings.push(first_below + node.start..first_below + node.end);
                }
                for child in children {
                    let coarse = node.extents.coarsen(&child.extents);
                    listed.push(coarse, if has_leaves { (child.end - child.start) as u8 } else { 1 });
                    // Each box is measured against its parent as readers will see it, rounding and all.
                    child.extents = node.extents.refine(coarse).unwrap_or(Extents::EMPTY);
                }
                nodes.items.extend_from_slice(&listed.encode());
                nodes.end_group();
            }
            above = below;
        }
        Ok(Self { root, nodes, siblings })
    }

    pub(crate) fn write(&self, file: &mut FileWriter<'_>) -> Result<()> {
        // Every search passes the top nodes.
        let room = TOP_PAGES * file.page_size().payload() as u32;
        let top = self.nodes.first[1..].partition_point(|&end| end <= room) as u32;
        Structure::EdgeTree.write(file, |out| {
            out.description.put(self.root.level);
            out.description.put(self.root.extents);
            out.description.put_varint(top);
            for node in 0..top {
                out.description.put_bytes(self.nodes.of(node));
            }
            out.listed_table(|table| {
                for siblings in &self.siblings {
                    let records = (siblings.start.max(top)..siblings.end).map(|node| self.nodes.of(node));
                    // Siblings are often read together, so they share a page if they can.
                    let bytes: usize = records.clone().map(|record| record.len() + TableWriter::RECORD_OVERHEAD).sum();
                    if bytes > table.room() {
                        table.end_page()?;
                    }
                    for record in records {
                        table.push(record)?;
                    }
                }
                Ok(())
            })
        })
    }
}
