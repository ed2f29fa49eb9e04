//! How much work an index may take to build.
//!
//! Roads are nearly planar, so about √n vertices cut n of them in two. Indexes that rest on such cuts take time that
//! grows with the cube of their size: n√n for roads, but n³ for a random graph or a star. Each builder estimates its
//! work, and compares it with what a planar network of the same size could need, with room to spare.

use wayside_storage::{Error, Result};

/// Why a file is being built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Occasion {
    /// A new network. The default indexes are built as far as it suits them.
    Import { with_defaults: bool },
    /// A network that has had just these indexes built for it before, and so is never refused.
    Rebuild,
}

/// An index that was asked for by name may take this many times the work of a default one.
const NAMED_FACTOR: f64 = 4.0;

/// The limits for one network.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub occasion: Occasion,
    pub vertices: usize,
}

impl Effort {
    /// About the size of a planar network's top cut.
    fn planar_cut(self) -> f64 {
        (self.vertices as f64).sqrt()
    }

    fn unless_rebuilding(self, limit: f64) -> u64 {
        if self.occasion == Occasion::Rebuild { u64::MAX } else { limit as u64 }
    }

    /// The triangles that contraction may visit. A square grid has about 10 n√n, and any network may take a second.
    pub fn triangles(self, is_named: bool) -> u64 {
        let limit = 2e8 + 32.0 * self.planar_cut().powi(3);
        self.unless_rebuilding(if is_named { NAMED_FACTOR * limit } else { limit })
    }

    /// Holds a G-tree to its limit, given the sum of the cubes of its matrices' sides.
    pub fn check_gtree(self, steps: u64, fanout: u32) -> Result<()> {
        let planar_side = f64::from(fanout).sqrt() * self.planar_cut();
        let limit = self.unless_rebuilding(1e10 + 128.0 * planar_side.powi(3));
        let what = "the network is too far from flat for the gtree index (leave it out): the work for its matrices";
        if steps > limit { Err(Error::Limit { what, limit }) } else { Ok(()) }
    }

    /// Holds an NPD-index to its limit. Each portal costs a search.
    pub fn check_portals(self, portals: usize, fragments: usize) -> Result<()> {
        let limit = self.unless_rebuilding(2048.0 + 16.0 * (fragments as f64).sqrt() * self.planar_cut());
        let what = "the network is too far from flat for the npd index or shards: the number of portals";
        if portals as u64 > limit { Err(Error::Limit { what, limit }) } else { Ok(()) }
    }
}
