//! The G-tree (Zhong, Li, Tan, Zhou and Gong): a tree of ever smaller pieces of the network. A piece's borders are its
//! vertices with a road to the outside, so every path in or out passes one, and a cost can be assembled from stored
//! costs between the borders of neighbouring nodes.
//!
//! The nodes are an array of [`Node`], level by level, so that siblings are adjacent. The paper's matrix of a node is
//! cut into blocks, one for each step that an assembly can take, and each block is one run of an extent. A node's run
//! holds, as u32:
//!
//! ```text
//! borders    its border vertices, ascending
//! rows       leaves only: [vertex][border]
//! upward     [parent's border][border]
//! across     for each sibling: [border][sibling's border]
//! next hops  leaves only, as u16: [border][vertex], the next vertex on a shortest path to that border
//! ```
//!
//! A directed network has `rows` and `upward` twice, first for leaving the node and then for entering it. An undirected
//! one has them once, and `across` only for later siblings. Every cost is that of a shortest path in the whole network.

mod blocks;
mod check;
mod node;
mod occurrences;
mod shape;
mod solve;

pub use blocks::Step;
pub use node::{Children, Node};
pub use occurrences::{Branch, ListSpan, Occurrence, WordList};
use wayside_storage::{Array, Extent, FileWriter, Result, Snapshot};

use self::occurrences::WordLists;
use self::shape::Shape;
use crate::base::Structure;
use crate::input::BuildInput;

pub struct Gtree {
    nodes: Array<Node>,
    costs: Extent,
    is_symmetric: bool,
    words: WordLists,
}

impl Gtree {
    pub(crate) fn open(file: &Snapshot) -> Result<Option<Self>> {
        Structure::Gtree.open(file, |mut parts| {
            Ok(Self {
                nodes: parts.array()?,
                costs: parts.extent()?,
                is_symmetric: parts.cursor.get::<u8>()? != 0,
                words: Structure::GtreeWords.require(file, WordLists::open)?,
            })
        })
    }
}

/// The paper's choices: larger leaves make a smaller tree, and longer searches inside one leaf.
fn default_leaf_size(vertices: usize) -> u32 {
    match vertices {
        ..100_000 => 64,
        100_000..1_000_000 => 128,
        1_000_000..10_000_000 => 256,
        _ => 512,
    }
}

pub(crate) fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>) -> Result<()> {
    let BuildInput { network, settings, monitor, .. } = *input;
    let leaf_size = settings.gtree_leaf.unwrap_or_else(|| default_leaf_size(network.vertex_count()));
    let shape = Shape::new(shape::outline(&network.bisection, settings.gtree_fanout, leaf_size), &network.arcs)?;
    input.effort().check_gtree(shape.closure_steps(), settings.gtree_fanout)?;
    Structure::Gtree.write(file, |out| {
        out.array(shape.nodes.iter().copied())?;
        out.extent(|extent| {
            solve::for_each_run(&shape, &network.arcs, monitor, |_, run| {
                extent.extend(bytemuck::cast_slice(run)).map(drop)
            })
        })?;
        out.description.push(network.arcs.is_symmetric().into());
        Ok(())
    })?;
    WordLists::write(file, input, &shape.nodes)
}
