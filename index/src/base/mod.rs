//! What every structure is made with.

pub(crate) mod arc_costs;
mod cost;
mod graph;
pub mod grid;
mod heap;
mod lists;
pub mod min_plus;
mod monitor;
mod number_table;
mod position;
mod scratch;
mod structure;
pub mod text;

pub use cost::{Cost, Direction, INFINITE, Vertex};
pub use graph::{Graph, Grouped};
pub use heap::{Costed, MinHeap, Real};
pub(crate) use lists::ByteList;
pub use lists::TextList;
pub(crate) use monitor::Stage;
pub use monitor::{Listener, Monitor};
pub use number_table::NumberTable;
pub use position::{Edge, Position, Site};
pub use scratch::{Reusable, Scratch};
pub(crate) use structure::ensure;
pub use structure::{Structure, StructureSet};

/// The longest word and the longest place id, in bytes: each must fit a B+-tree key.
pub const MAX_WORD_BYTES: usize = 200;
