//! The roads on pages: adjacency, vertices, geometry and the R-tree that snaps to them.

mod adjacency;
mod boxes;
mod edge_tree;
mod extras;
mod geometry;
mod snap;
mod turn_rules;
mod vertices;

pub(crate) use adjacency::Adjacency;
pub use adjacency::{Junction, Link};
pub use edge_tree::EdgeTree;
pub(crate) use edge_tree::{Boxes, RtreeNode, StoredEdgeTree};
pub(crate) use geometry::Geometry;
pub(crate) use snap::snap;
pub use snap::{SnapRule, Snapped, SnapsToRoads};
pub(crate) use turn_rules::StoredTurnRules;
pub(crate) use vertices::Vertices;
