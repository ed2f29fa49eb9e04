//! The roads on pages: adjacency, vertices, geometry and the R-tree that snaps to them.

mod adjacency;
mod edge_tree;
mod extras;
mod flat;
mod geometry;
mod skim;
mod snap;
mod turn_rules;
mod vertices;

pub(crate) use adjacency::Adjacency;
pub use adjacency::{Junction, Link};
pub use edge_tree::EdgeTree;
pub(crate) use edge_tree::{Boxes, Children, RtreeNode, StoredEdgeTree};
pub(crate) use geometry::{Geometry, MapEdge, StoredGeometry, for_each_line_of};
pub use skim::{Neighbour, Skimmed};
pub(crate) use snap::{Lines, snap};
pub use snap::{SnapRule, Snapped, SnapsToRoads};
pub(crate) use turn_rules::StoredTurnRules;
pub(crate) use vertices::Vertices;
