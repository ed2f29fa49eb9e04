//! An R-tree of edges, packed in bisection order. Its leaves and nodes end at the bisection's cuts, so few overlap.
//!
//! A leaf is the edges that a few consecutive vertices are the tails of. Nodes are numbered from the root down.
//!
//! ```text
//! description = the root's level (u8) and box (6 × f64), count, the first nodes (length-prefixed), a table of the rest
//! node        = level (u8), count (u8), its first child or its first leaf's first vertex (u32), seven columns
//! ```
//!
//! A column has a byte for each child. Six give its box in 255ths of the node's, and the last a leaf's number of vertices,
//! or else 1.

mod boxes;
mod build;
mod children;
mod first_layout;

use std::ops::Range;

use boxes::Extents;
pub(crate) use children::{Children, Ranking};
use first_layout::FirstEdgeTree;
use wayside_storage::{Cursor, Parts, Reader, Result, Table};

use crate::base::grid::Xyz;
use crate::base::{Grouped, Vertex};

/// A node stands for at least about this many tails.
const TAILS_OF_A_NODE: usize = 8;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RtreeNode {
    /// 0 for a leaf.
    level: u8,
    /// A leaf's number of vertices.
    len: u8,
    /// A node's number, or a leaf's first vertex.
    index: u32,
    pub extents: Extents,
}

impl RtreeNode {
    /// The tails of a leaf's edges; `None` for any other node.
    pub fn tails(&self) -> Option<Range<Vertex>> {
        (self.level == 0).then(|| self.index..self.index.saturating_add(self.len.into()))
    }
}

/// The tree, whether in memory during a build or on pages.
pub(crate) trait Boxes {
    fn root(&self) -> RtreeNode;
    /// Fills in what [`Children::of`] made, in place because it is large.
    fn read_children(&self, children: &mut Children) -> Result<()>;

    /// `node` is no leaf.
    fn children(&self, node: RtreeNode) -> Result<Children> {
        let mut children = Children::of(node);
        self.read_children(&mut children)?;
        Ok(children)
    }

    /// The tails of edges that may lie within `radius` of `centre`. Past `limit` vertices, an even sample of them.
    fn tails_near(&self, centre: Xyz, radius: f64, limit: usize) -> Result<Vec<Vertex>> {
        let stride = |tails: usize| tails.div_ceil(limit.max(1)).max(1);
        let mut nodes = vec![self.root()];
        for _ in 0..self.root().level {
            let mut children = Vec::new();
            for &node in nodes.iter().step_by(stride(nodes.len() * TAILS_OF_A_NODE)) {
                children.extend(self.children(node)?.iter().filter(|child| child.extents.distance(centre) <= radius));
            }
            nodes = children;
        }
        let tails = nodes.iter().filter_map(RtreeNode::tails).flatten();
        Ok(tails.clone().step_by(stride(tails.count())).collect())
    }
}

/// The tree in memory, where places are snapped during an import.
pub struct EdgeTree {
    root: RtreeNode,
    /// Each node's record.
    nodes: Grouped<u8>,
    /// The nodes below the root, by parent.
    siblings: Vec<Range<u32>>,
}

impl Boxes for EdgeTree {
    fn root(&self) -> RtreeNode {
        self.root
    }

    #[inline]
    fn read_children(&self, children: &mut Children) -> Result<()> {
        children.decode(Cursor::new(self.nodes.of(children.parent.index), 0))
    }
}

pub(crate) enum StoredEdgeTree {
    Current {
        root: RtreeNode,
        /// The nodes that the catalog holds.
        top: Vec<Box<[u8]>>,
        catalog_page: u32,
        rest: Table,
    },
    First(FirstEdgeTree),
}

impl StoredEdgeTree {
    pub fn open(mut parts: Parts<'_>, catalog_page: u32) -> Result<Self> {
        if parts.version == 1 {
            return FirstEdgeTree::open(parts).map(Self::First);
        }
        let root = RtreeNode { level: parts.cursor.get()?, len: 1, index: 0, extents: parts.cursor.get()? };
        if root.level == 0 {
            return Err(parts.damaged());
        }
        let top = (0..parts.cursor.count()?).map(|_| parts.cursor.bytes().map(Box::from)).collect::<Result<_>>()?;
        Ok(Self::Current { root, top, catalog_page, rest: parts.table()? })
    }

    pub fn root(&self) -> RtreeNode {
        match self {
            Self::Current { root, .. } => *root,
            Self::First(tree) => tree.root,
        }
    }

    #[inline]
    pub fn read_children(&self, reader: &Reader<'_>, children: &mut Children) -> Result<()> {
        let node = children.parent;
        match self {
            Self::First(tree) => tree.read_children(reader, children),
            Self::Current { top, catalog_page, rest, .. } => {
                let on_page;
                let record = match top.get(node.index as usize) {
                    Some(record) => Cursor::new(record, *catalog_page),
                    None => {
                        on_page = rest.get(reader, node.index - top.len() as u32)?;
                        on_page.cursor()
                    }
                };
                children.decode(record)
            }
        }
    }
}
