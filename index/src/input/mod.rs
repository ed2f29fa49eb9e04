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

    pub(crate) fn effort(&self) -> Effort {
        Effort { occasion: self.occasion, vertices: self.network.vertex_count() }
    }
}
