//! Wayside's on-disk structures, each with its layout, builder and reader. It knows nothing of queries, and is not for
//! direct use: its API changes without notice.

mod build;
pub mod ch;
pub mod changes;
mod check;
mod cost;
mod effort;
mod expansion;
pub mod filter_tree;
pub mod grid;
pub mod gtree;
mod heap;
pub mod inverted;
pub mod kspin;
pub mod labels;
pub mod landmarks;
mod layout;
pub mod makr_parts;
pub mod min_plus;
mod monitor;
pub mod network;
pub mod npd;
mod partition;
pub mod places;
mod position;
mod roads;
mod scratch;
mod settings;
mod structure;
mod summary;
pub mod text;
mod view;
mod ways;

pub use build::{BuildInput, write_database};
pub use cost::{Cost, Direction, INFINITE, Vertex};
pub use effort::Occasion;
pub use expansion::{Expansion, NO_PARENT};
pub use heap::{Costed, MinHeap, Real};
pub use layout::Layout;
use monitor::Stage;
pub use monitor::{Listener, Monitor};
pub use places::{EVERY_PLACE, PlaceNo, Word, WordId};
pub use position::{Edge, Position, Site};
pub use roads::{EdgeTree, Junction, Line, Link, RoadMap, Snapped, SnapsToRoads};
pub use scratch::{Reusable, Scratch};
pub use settings::Settings;
pub use structure::{Structure, StructureSet};
pub use summary::{Notes, Summary};
pub use view::{State, View};

/// The longest word and the longest place id, in bytes: each must fit a B+-tree key.
pub const MAX_WORD_BYTES: usize = 200;
