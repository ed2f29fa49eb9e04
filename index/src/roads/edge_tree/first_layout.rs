//! Version 1, which is read and never written. Its shape is implicit, and only boxes are stored.
//!
//! A leaf is the edges that one vertex is the tail of, and a node is 16 consecutive boxes of the level below. The
//! description holds the number of leaves (u32) and the root's box. The other levels lie from the top down in one array.

use wayside_storage::{Array, Parts, Reader, Result};

use super::boxes::Coarse;
use super::{Children, RtreeNode};

const FANOUT: u32 = 16;

pub(crate) struct FirstEdgeTree {
    vertices: u32,
    pub(super) root: RtreeNode,
    boxes: Array<Coarse>,
}

impl FirstEdgeTree {
    pub(super) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let vertices: u32 = parts.cursor.get()?;
        let level = vertices.saturating_sub(1).max(1).ilog(FANOUT) as u8 + 1;
        let root = RtreeNode { level, len: 1, index: 0, extents: parts.cursor.get()? };
        Ok(Self { vertices, root, boxes: parts.array()? })
    }

    fn width(&self, level: u8) -> u32 {
        self.vertices.div_ceil(FANOUT.pow(level.into()))
    }

    pub(super) fn read_children(&self, reader: &Reader<'_>, children: &mut Children) -> Result<()> {
        let node = children.parent;
        let first = node.index * FANOUT;
        let end = first.saturating_add(FANOUT).min(self.width(node.level - 1));
        let level_start: u32 = (node.level..self.root.level).map(|level| self.width(level)).sum();
        let in_array = level_start.saturating_add(first)..level_start.saturating_add(end);
        children.first = first;
        self.boxes.for_each(reader, in_array, |_, coarse| children.push(coarse, 1))
    }
}
