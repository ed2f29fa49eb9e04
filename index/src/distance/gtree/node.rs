//! The tree's nodes, as stored and as read.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use smallvec::SmallVec;
use wayside_storage::{Error, Result};

use super::Gtree;
use crate::base::{Structure, Vertex};
use crate::view::View;

/// No file holds this many costs, so sums of offsets below it cannot overflow.
const MAX_OFFSET: u64 = 1 << 48;

pub type Children = SmallVec<[Node; 4]>;

/// A run of vertices in bisection order.
///
/// Its *members* are the borders of its children, one child after another: the rows and columns of its matrix.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Pod, Zeroable)]
#[repr(C)]
pub struct Node {
    /// Where its run starts, counted in costs.
    pub(super) offset: u64,
    pub(super) start: Vertex,
    pub(super) end: Vertex,
    pub(super) first_child: u32,
    pub(super) children: u16,
    /// 0 at the root.
    pub(super) depth: u16,
    pub(super) borders: u16,
    pub(super) parent_borders: u16,
    /// Where its borders start among its parent's members.
    pub(super) first_member: u16,
    pub(super) parent_members: u16,
}

impl Node {
    /// Past the depth of any bisection, and shallow enough for recursion.
    const MAX_DEPTH: u16 = 100;

    #[inline]
    pub fn vertices(&self) -> Range<Vertex> {
        self.start..self.end
    }

    #[inline]
    pub fn contains(&self, vertex: Vertex) -> bool {
        self.vertices().contains(&vertex)
    }

    #[inline]
    pub fn is_leaf(&self) -> bool {
        self.children == 0
    }

    #[inline]
    pub fn depth(&self) -> usize {
        self.depth.into()
    }

    #[inline]
    pub fn borders(&self) -> usize {
        self.borders.into()
    }

    pub(super) fn child_numbers(&self) -> Range<usize> {
        self.first_child as usize..self.first_child as usize + usize::from(self.children)
    }

    /// Where its borders lie among its parent's members.
    pub(super) fn members(&self) -> Range<usize> {
        self.first_member.into()..usize::from(self.first_member) + self.borders()
    }
}

impl Gtree {
    #[cold]
    pub(super) fn damaged_node(&self, view: &View<'_>, number: u32, cause: &'static str) -> Error {
        let per_page = (view.reader.page_size().payload() / size_of::<Node>()) as u32;
        let number = number.min(self.nodes.len().saturating_sub(1));
        Error::damaged(view.first_page(Structure::Gtree) + number / per_page, cause)
    }

    #[inline]
    pub fn root(&self, view: &View<'_>) -> Result<Node> {
        let root = self.nodes.get(&view.reader, 0)?;
        if root.vertices() != (0..view.summary().vertices) || (root.offset, root.depth, root.borders) != (0, 0, 0) {
            return Err(self.damaged_node(view, 0, "the G-tree's root is not the whole network"));
        }
        Ok(root)
    }

    /// The children of a node that is not a leaf. They are sure to share out its vertices in order, so every walk down
    /// the tree ends.
    #[inline]
    pub fn children(&self, view: &View<'_>, parent: &Node) -> Result<Children> {
        let numbers = parent.first_child..parent.first_child.saturating_add(parent.children.into());
        let mut children = Children::new();
        let mut next_vertex = parent.start;
        let mut next_member = 0;
        let mut fits = parent.children >= 2 && parent.depth < Node::MAX_DEPTH;
        self.nodes.for_each(&view.reader, numbers, |_, child| {
            fits &= child.start == next_vertex && child.end > next_vertex && child.depth == parent.depth + 1;
            fits &= child.parent_borders == parent.borders && child.members().start == next_member;
            fits &= child.offset < MAX_OFFSET;
            next_vertex = child.end;
            next_member = child.members().end;
            children.push(child);
        })?;
        if !fits || next_vertex != parent.end {
            return Err(self.damaged_node(view, parent.first_child, "a G-tree node does not fit its parent"));
        }
        Ok(children)
    }
}
