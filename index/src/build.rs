//! Writes a whole database, structure by structure.

use wayside_storage::{FileWriter, Result};

use crate::ch::{Ch, ChPaths, Hierarchy};
use crate::changes::Counts;
use crate::kspin::Kspin;
use crate::labels::Labels;
use crate::landmarks::LandmarkRows;
use crate::network::RoadNetwork;
use crate::places::{Dictionary, PlaceSet, Points, PostingLists};
use crate::roads::{Adjacency, EdgeTree, Geometry, Vertices};
use crate::{Monitor, Settings, Structure, Summary, filter_tree, gtree, inverted, makr_parts, npd};

#[derive(Clone, Copy)]
pub struct BuildInput<'a> {
    pub network: &'a RoadNetwork,
    pub edge_tree: &'a EdgeTree,
    pub summary: &'a Summary,
    pub places: &'a PlaceSet,
    pub settings: &'a Settings,
    /// Labels that were not asked for are built too if their costs take no more bytes than this.
    pub label_allowance: u64,
    pub monitor: &'a Monitor,
}

impl BuildInput<'_> {
    pub(crate) fn wants(&self, structure: Structure) -> bool {
        self.settings.wanted.has(structure)
    }
}

/// The same input gives the same bytes, on any number of threads.
pub fn write_database(mut file: FileWriter<'_>, input: &BuildInput<'_>) -> Result<()> {
    let BuildInput { network, places, .. } = *input;
    input.summary.write(&mut file)?;
    input.settings.write(&mut file)?;
    network.bisection.write(&mut file)?;
    Vertices::write(&mut file, network)?;
    Adjacency::write(&mut file, input)?;
    Geometry::write(&mut file, network)?;
    input.edge_tree.write(&mut file)?;

    let stage = input.monitor.stage("places and words", 1);
    Points::write(&mut file, places)?;
    Dictionary::write(&mut file, places)?;
    PostingLists::write(&mut file, places)?;
    filter_tree::write(&mut file, input)?;
    stage.advance(1)?;

    // Choosing landmarks keeps one core busy, so the hierarchy is built beside it.
    let (landmarks, written) = rayon::join(
        || input.wants(Structure::Landmarks).then(|| LandmarkRows::new(network, input.monitor)).transpose(),
        || write_hierarchy(&mut file, input),
    );
    let (hierarchy, has_labels) = written?;
    if let Some(landmarks) = landmarks? {
        landmarks.write(&mut file, network)?;
        if input.wants(Structure::Kspin) {
            Kspin::write(&mut file, input, &landmarks, hierarchy.as_ref(), has_labels)?;
        }
        if input.wants(Structure::MakrParts) {
            makr_parts::write(&mut file, input, &landmarks)?;
        }
    }
    drop(hierarchy);
    if input.wants(Structure::Gtree) {
        gtree::write(&mut file, input)?;
    }
    inverted::write(&mut file, input)?;
    if input.wants(Structure::Npd) {
        npd::write(&mut file, input)?;
    }
    file.finish(&Counts::fresh(places.places.len() as u32, places.words.len() as u32).encode())
}

/// Returns the hierarchy, if one is wanted, and whether labels were made from it.
fn write_hierarchy(file: &mut FileWriter<'_>, input: &BuildInput<'_>) -> Result<(Option<Hierarchy>, bool)> {
    if !input.wants(Structure::Ch) && !input.wants(Structure::Labels) {
        return Ok((None, false));
    }
    let hierarchy = Hierarchy::new(input.network, input.monitor)?;
    if input.wants(Structure::Ch) {
        Ch::write(file, input.network, &hierarchy)?;
        ChPaths::write(file, input.network, &hierarchy)?;
    }
    let has_labels = input.wants(Structure::Labels) || Labels::size(input.network, &hierarchy) <= input.label_allowance;
    if has_labels {
        Labels::write(file, input, &hierarchy)?;
    }
    Ok((Some(hierarchy), has_labels))
}
