//! What every builder is given.

mod effort;
mod settings;

pub(crate) use effort::Effort;
pub use effort::Occasion;
pub use settings::{MAX_FRAGMENTS, Settings};

use crate::base::{Monitor, Structure};
use crate::network::{RoadNetwork, Summary};
use crate::places::PlaceSet;
use crate::roads::EdgeTree;

/// A small network can afford more for each vertex than a large one, so the default budget is a share of this.
const LABEL_BYTES_IN_ALL: usize = 48 << 20;
const LEAST_LABEL_BYTES: usize = 64;
const MOST_LABEL_BYTES: usize = 256;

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

    /// The budget of the labels in each direction, and of the hubs' lists, in bytes for each vertex.
    pub(crate) fn label_bytes(&self) -> u32 {
        let by_size = LABEL_BYTES_IN_ALL / self.network.vertex_count();
        self.settings.label_bytes.unwrap_or(by_size.clamp(LEAST_LABEL_BYTES, MOST_LABEL_BYTES) as u32)
    }

    pub(crate) fn effort(&self) -> Effort {
        Effort { occasion: self.occasion, vertices: self.network.vertex_count() }
    }
}
