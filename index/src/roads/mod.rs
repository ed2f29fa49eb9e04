//! The roads on pages: adjacency, vertices, geometry and the R-tree that snaps to them.

mod adjacency;
mod boxes;
mod check;
mod edge_tree;
mod geometry;
mod load;
mod map;
mod snap;
mod vertices;

pub(crate) use adjacency::Adjacency;
pub use adjacency::{Junction, Link};
pub use edge_tree::EdgeTree;
pub(crate) use edge_tree::StoredEdgeTree;
pub(crate) use geometry::Geometry;
pub use map::{Line, RoadMap};
pub use snap::{Snapped, SnapsToRoads};
pub(crate) use vertices::Vertices;
