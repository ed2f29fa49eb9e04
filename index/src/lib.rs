//! Wayside's on-disk structures, each with its layout, builder and reader. It knows nothing of queries, and is not for
//! direct use: its API changes without notice.
//!
//! Each folder uses only those above it in this list.
//!
//! | folder | holds |
//! |---|---|
//! | `base` | costs, positions, heaps, coordinates, the text analyser and the names of structures |
//! | `network` | the roads in memory, as builders see them, their partition, and what turn rules make of them |
//! | `places` | the points file, the dictionary and the posting lists |
//! | `roads` | the adjacency file, the vertices, the shapes and the R-tree of edges |
//! | `changes` | the keys and totals of the tree that commits write |
//! | `input` | what every builder is given |
//! | `view` | one query's access to roads, places and words, with the changes merged in |
//! | `distance` | the hierarchy, labels, strands, landmarks, the G-tree and the NPD-index |
//! | `keywords` | the FilterTree, the hubs' lists, K-SPIN, MAKR's parts, and the inverted file with its signatures |
//! | `file` | a whole file: building, opening, changing, checking and sharding it |

mod base;
mod changes;
mod distance;
mod file;
mod input;
mod keywords;
pub mod network;
pub mod places;
mod roads;
mod view;

pub use base::{
    Cost, Costed, Direction, Edge, Graph, INFINITE, Listener, MAX_WORD_BYTES, MinHeap, Monitor, NumberTable, Position,
    Real, Reusable, Scratch, Site, Structure, StructureSet, TextList, Vertex, grid, min_plus, text,
};
pub use changes::{AddedPosting, SiteCache};
pub use distance::{ch, gtree, labels, landmarks, npd, strands};
pub use file::{FileState, ShardLabel, ShardPlan, StoredIndexes, apply_changes, write_database};
pub use input::{BuildInput, Footprint, MAX_FRAGMENTS, Occasion, Settings};
pub use keywords::{filter_tree, hubs, kspin, makr_parts, signatures};
pub use network::{EdgeInfo, EdgeKind, Line, Notes, RoadMap, Split, Summary};
pub use places::{EVERY_PLACE, PlaceNo, Word, WordId};
pub use roads::{EdgeTree, Junction, Link, Neighbour, Skimmed, SnapRule, Snapped, SnapsToRoads};
pub use view::{Expansion, Layout, NO_PARENT, Postings, View, ViewSource};
