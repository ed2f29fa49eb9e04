//! Where each block of costs lies, and the min-plus products over them.

use wayside_storage::{Bytes, Result};

use super::{Gtree, Node};
use crate::base::{Cost, Direction, Vertex, min_plus};
use crate::view::View;

const COST_BYTES: usize = size_of::<Cost>();
const HOP_BYTES: usize = size_of::<u16>();
/// Stands for the next hop where no shortest path goes on by an arc that stays in the leaf and costs more than 0.
pub(super) const NO_HOP: u16 = u16::MAX;

/// One step of an assembly: the block that leads from the borders of one node to those of the next.
#[derive(Clone, Copy)]
pub struct Step {
    offset: u64,
    rows: usize,
    columns: usize,
    /// Whether a row is a border that the step starts from, rather than one that it leads to.
    rows_are_starts: bool,
}

impl Step {
    /// The entries that it looks up and adds.
    #[inline]
    pub fn operations(&self) -> u64 {
        (self.rows * self.columns) as u64
    }
}

impl Node {
    #[inline]
    fn rows_len(&self) -> u64 {
        if self.is_leaf() { u64::from(self.end - self.start) * u64::from(self.borders) } else { 0 }
    }

    #[inline]
    fn upward_len(&self) -> u64 {
        u64::from(self.parent_borders) * u64::from(self.borders)
    }

    #[inline]
    fn rows_offset(&self) -> u64 {
        self.offset + u64::from(self.borders)
    }

    #[inline]
    fn across_offset(&self, is_symmetric: bool) -> u64 {
        self.rows_offset() + copies(is_symmetric) * (self.rows_len() + self.upward_len())
    }

    /// How many of the parent's members before `member` it has `across` columns for.
    #[inline]
    fn columns_before(&self, member: usize, is_symmetric: bool) -> u64 {
        let skipped = self.members();
        let earlier = if is_symmetric { 0 } else { member.min(skipped.start) };
        (earlier + member.saturating_sub(skipped.end)) as u64
    }

    #[inline]
    fn next_hops_offset(&self, is_symmetric: bool) -> u64 {
        let columns = self.columns_before(self.parent_members.into(), is_symmetric);
        self.across_offset(is_symmetric) + u64::from(self.borders) * columns
    }

    pub(super) fn run_end(&self, is_symmetric: bool) -> u64 {
        self.next_hops_offset(is_symmetric) + self.rows_len().div_ceil(2)
    }
}

/// A directed network stores `rows` and `upward` once for each direction.
#[inline]
fn copies(is_symmetric: bool) -> u64 {
    if is_symmetric { 1 } else { 2 }
}

impl Gtree {
    /// Which copy of `rows` or `upward` serves a search in `direction` that leaves a node.
    #[inline]
    fn copy_for(&self, direction: Direction) -> u64 {
        direction.pick(0, copies(self.is_symmetric) - 1)
    }

    #[inline]
    pub(super) fn read<'a>(&self, view: &View<'a>, offset: u64, costs: usize) -> Result<Bytes<'a>> {
        self.costs.read(&view.reader, offset * COST_BYTES as u64, costs * COST_BYTES)
    }

    /// Which of the node's borders `vertex` is. A road from outside the node must lead to it.
    #[inline]
    pub fn border_number(&self, view: &View<'_>, node: &Node, vertex: Vertex) -> Result<usize> {
        let list = self.read(view, node.offset, node.borders())?;
        let found = list.as_chunks().0.binary_search_by_key(&vertex, |&border| Vertex::from_le_bytes(border));
        found.map_err(|_| list.damaged("a road enters a G-tree node at a vertex that is not its border"))
    }

    #[inline]
    fn row_offset(&self, leaf: &Node, direction: Direction, vertex: Vertex) -> u64 {
        let before = u64::from(vertex - leaf.start) * u64::from(leaf.borders);
        leaf.rows_offset() + self.copy_for(direction) * leaf.rows_len() + before
    }

    /// The costs of a search in `direction` from a vertex of `leaf` to each of its borders.
    #[inline]
    pub fn row<'a>(&self, view: &View<'a>, leaf: &Node, direction: Direction, vertex: Vertex) -> Result<Bytes<'a>> {
        self.read(view, self.row_offset(leaf, direction, vertex), leaf.borders())
    }

    /// The cost from a vertex of `leaf` to one of its borders.
    #[inline]
    pub fn cost_to_border(&self, view: &View<'_>, leaf: &Node, vertex: Vertex, border: usize) -> Result<Cost> {
        self.read(view, self.row_offset(leaf, Direction::Forward, vertex) + border as u64, 1)?.cursor().get()
    }

    /// Follows the stored next hops from `vertex` towards one of its leaf's borders, until there is none. Appends the
    /// vertices that it passes, and returns the one that it stops at.
    #[inline]
    pub fn follow_next_hops(
        &self,
        view: &View<'_>,
        leaf: &Node,
        mut vertex: Vertex,
        border: usize,
        passed: &mut Vec<Vertex>,
    ) -> Result<Vertex> {
        let len = leaf.vertices().len() * HOP_BYTES;
        let offset = leaf.next_hops_offset(self.is_symmetric) * COST_BYTES as u64 + border as u64 * len as u64;
        let bytes = self.costs.read(&view.reader, offset, len)?;
        let next_hops = bytes.as_chunks().0;
        for _ in 0..next_hops.len() {
            match u16::from_le_bytes(next_hops[(vertex - leaf.start) as usize]) {
                NO_HOP => return Ok(vertex),
                next if usize::from(next) < next_hops.len() => {
                    passed.push(vertex);
                    vertex = leaf.start + Vertex::from(next);
                }
                _ => break,
            }
        }
        Err(bytes.damaged("the next hops of a G-tree leaf lead nowhere"))
    }

    /// From the borders of `child` to those of its parent.
    #[inline]
    pub fn up(&self, child: &Node, direction: Direction) -> Step {
        let upward = child.rows_offset() + copies(self.is_symmetric) * child.rows_len();
        let offset = upward + self.copy_for(direction) * child.upward_len();
        Step { offset, rows: child.parent_borders.into(), columns: child.borders(), rows_are_starts: false }
    }

    /// From the borders of its parent to those of `child`.
    #[inline]
    pub fn down(&self, child: &Node, direction: Direction) -> Step {
        Step { rows_are_starts: true, ..self.up(child, direction.reversed()) }
    }

    /// From the borders of one node to those of its sibling.
    #[inline]
    pub fn across(&self, from: &Node, to: &Node, direction: Direction) -> Step {
        let rows_are_starts = if self.is_symmetric { from.start < to.start } else { direction == Direction::Forward };
        let (owner, other) = if rows_are_starts { (from, to) } else { (to, from) };
        let before = owner.columns_before(other.first_member.into(), self.is_symmetric);
        let offset = owner.across_offset(self.is_symmetric) + u64::from(owner.borders) * before;
        Step { offset, rows: owner.borders(), columns: other.borders(), rows_are_starts }
    }

    /// Lowers the costs `to` to the costs `from` plus the step's block. Each has one entry for each border of its node.
    pub fn take(&self, view: &View<'_>, step: Step, from: &[Cost], to: &mut [Cost]) -> Result<()> {
        let mut row = 0;
        let mut column = 0;
        self.for_each_piece(view, step, |mut piece| {
            // A page may end inside a row.
            while !piece.is_empty() {
                let rest_of_row = (step.columns - column) * COST_BYTES;
                let (run, rest) = piece.split_at(piece.len().min(rest_of_row));
                piece = rest;
                if step.rows_are_starts {
                    min_plus::relax(&mut to[column..], from[row], run);
                } else {
                    to[row] = to[row].min(min_plus::min_sum(&from[column..], run));
                }
                column += run.len() / COST_BYTES;
                if column == step.columns {
                    row += 1;
                    column = 0;
                }
            }
        })
    }

    #[inline]
    fn for_each_piece(&self, view: &View<'_>, step: Step, visit: impl FnMut(&[u8])) -> Result<()> {
        let len = step.rows * step.columns * COST_BYTES;
        self.costs.for_each_piece(&view.reader, step.offset * COST_BYTES as u64, len, visit)
    }

    /// The costs from each border of `child` to one border of its parent.
    #[inline]
    pub fn costs_to_parent_border<'a>(&self, view: &View<'a>, child: &Node, border: usize) -> Result<Bytes<'a>> {
        let upward = self.up(child, Direction::Forward);
        self.read(view, upward.offset + (border * upward.columns) as u64, upward.columns)
    }

    /// Appends the costs from one border of `child` to each border of its parent.
    pub fn costs_from_border(&self, view: &View<'_>, child: &Node, border: usize, out: &mut Vec<Cost>) -> Result<()> {
        let upward = self.up(child, Direction::Forward);
        // One column of the block is wanted. This is its next entry, counted from the start of the piece at hand.
        let mut next = border;
        self.for_each_piece(view, upward, |piece| {
            let costs = piece.as_chunks().0;
            while let Some(&cost) = costs.get(next) {
                out.push(Cost::from_le_bytes(cost));
                next += upward.columns;
            }
            next -= costs.len();
        })
    }
}
