//! What every builder is given.

mod effort;
mod footprint;
mod settings;

pub(crate) use effort::Effort;
pub use effort::Occasion;
pub use footprint::Footprint;
pub use settings::{MAX_FRAGMENTS, Settings};

use crate::base::{Monitor, Structure};
use crate::network::{RoadNetwork, Summary};
use crate::places::PlaceSet;
use crate::roads::EdgeTree;

/// A small network can afford more for each vertex than a large one. So by default the labels may take this much in all,
/// within two limits for each vertex.
const SHARE_BYTES: usize = 36 << 20;
const LEAST_BYTES: usize = 64;
const MOST_BYTES: usize = 144;

#[derive(Clone, Copy)]
pub struct BuildInput<'a> {
    pub network: &'a RoadNetwork,
    pub edge_tree: &'a EdgeTree,
    pub summary: &'a Summary,
    pub places: &'a PlaceSet,
    pub settings: &'a Settings,
    pub occasion: Occasion,
    pub monitor: &'a Monitor,
}

impl BuildInput<'_> {
    pub(crate) fn wants(&self, structure: Structure) -> bool {
        self.settings.wanted.has(structure)
    }

    pub(crate) fn wants_defaults(&self) -> bool {
        self.occasion == Occasion::Import { with_defaults: true }
    }

    /// The budget of the labels in each direction, in bytes for each vertex.
    pub(crate) fn label_bytes(&self) -> u32 {
        self.bytes_per_vertex(1)
    }

    /// The same for the hubs' lists.
    pub(crate) fn hub_bytes(&self) -> u32 {
        self.bytes_per_vertex(2)
    }

    fn bytes_per_vertex(&self, shares: usize) -> u32 {
        let by_size = (shares * SHARE_BYTES / self.network.vertex_count()).clamp(LEAST_BYTES, shares * MOST_BYTES);
        self.settings.label_bytes.unwrap_or(by_size as u32)
    }

    pub(crate) fn effort(&self) -> Effort {
        Effort { occasion: self.occasion, vertices: self.network.vertex_count() }
    }
}
