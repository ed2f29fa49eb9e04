//! Writes a whole database, structure by structure.

use wayside_storage::{Error, FileWriter, Result};

use crate::base::Structure;
use crate::changes::Counts;
use crate::distance::ch::{Ch, ChPaths, Hierarchy, Sweeps};
use crate::distance::labels::Labels;
use crate::distance::landmarks::LandmarkLanes;
use crate::distance::strands::Strands;
use crate::distance::{gtree, npd};
use crate::input::BuildInput;
use crate::keywords::hubs::Hubs;
use crate::keywords::kspin::Kspin;
use crate::keywords::{filter_tree, makr_parts, signatures};
use crate::places::{Dictionary, Points, PostingLists};
use crate::roads::{Adjacency, Geometry, StoredTurnRules, Vertices};

const NOT_FLAT: &str = "the network is far from flat, or its coordinates do not follow its roads, so the indexes ch, \
    labels, hubs and kspin would take too long to build and were left out; answers are exact, but slower";

/// The same input gives the same bytes, on any number of threads. Returns warnings.
pub fn write_database(mut file: FileWriter<'_>, input: &BuildInput<'_>) -> Result<Vec<String>> {
    let BuildInput { network, places, .. } = *input;
    input.summary.write(&mut file)?;
    input.settings.write(&mut file)?;
    network.bisection.write(&mut file)?;
    Vertices::write(&mut file, network)?;
    Adjacency::write(&mut file, network, places, input.monitor)?;
    Geometry::write(&mut file, network)?;
    input.edge_tree.write(&mut file)?;
    StoredTurnRules::write(&mut file, &network.turns.rules)?;

    let stage = input.monitor.stage("places and words", 1);
    Points::write(&mut file, places)?;
    Dictionary::write(&mut file, places)?;
    PostingLists::write(&mut file, places)?;
    filter_tree::write(&mut file, input)?;
    stage.advance(1)?;

    let hierarchy = contract(input)?;
    let sweeps = hierarchy.as_ref().map(|hierarchy| Sweeps::new(hierarchy, network.arcs.is_symmetric()));
    // Choosing landmarks keeps one core busy, so the hierarchy is written beside it.
    let wants_landmarks = input.wants(Structure::Landmarks) || input.wants_defaults();
    let (landmarks, written) = rayon::join(
        || wants_landmarks.then(|| LandmarkLanes::new(network, sweeps.as_ref(), input.monitor)).transpose(),
        || hierarchy.map_or(Ok(()), |hierarchy| write_hierarchy(&mut file, input, hierarchy)),
    );
    written?;
    let mut warnings = Vec::new();
    if input.wants_defaults() && sweeps.is_none() {
        warnings.push(NOT_FLAT.to_owned());
    }
    if let Some(lanes) = landmarks? {
        lanes.write(&mut file, network)?;
        let landmarks = lanes.of_places(places);
        drop(lanes);
        // K-SPIN is of no use without an index of distances.
        if input.wants(Structure::Kspin) || input.wants_defaults() && sweeps.is_some() {
            Kspin::write(&mut file, input, &landmarks, sweeps.as_ref())?;
        }
        if input.wants(Structure::MakrParts) {
            makr_parts::write(&mut file, input, &landmarks)?;
        }
    }
    drop(sweeps);
    if input.wants(Structure::Gtree) {
        gtree::write(&mut file, input)?;
    }
    signatures::write(&mut file, input)?;
    if input.wants(Structure::Npd) {
        npd::write(&mut file, input)?;
    }
    file.finish(&Counts::fresh(places.places.len() as u32, places.words.len() as u32).encode())?;
    Ok(warnings)
}

/// The hierarchy, if one is wanted and the network suits it.
fn contract(input: &BuildInput<'_>) -> Result<Option<Hierarchy>> {
    let is_named = input.wants(Structure::Ch) || input.wants(Structure::Labels);
    if !is_named && !input.wants_defaults() {
        return Ok(None);
    }
    let limit = input.effort().triangles(is_named);
    let Some(hierarchy) = Hierarchy::new(input.network, limit, input.monitor)? else {
        let what = "the network is too far from flat for the ch and labels indexes (leave them out): their work";
        return if is_named { Err(Error::Limit { what, limit }) } else { Ok(None) };
    };
    Ok(Some(hierarchy))
}

/// Writes the hierarchy and all that is made from it alone.
fn write_hierarchy(file: &mut FileWriter<'_>, input: &BuildInput<'_>, hierarchy: Hierarchy) -> Result<()> {
    let wants_ch = input.wants(Structure::Ch) || input.wants_defaults();
    if wants_ch {
        Ch::write(file, input.network, &hierarchy)?;
        ChPaths::write(file, input.network, &hierarchy)?;
    }
    if input.wants(Structure::Labels) || input.wants_defaults() && Labels::can_hold(input.network, &hierarchy) {
        let arrival_labels = Labels::write(file, input, &hierarchy)?;
        if wants_ch {
            Strands::write(file, input, &hierarchy, arrival_labels.district_size)?;
        }
        if input.wants(Structure::Hubs) || input.wants_defaults() {
            Hubs::write(file, input, &arrival_labels)?;
        }
    }
    Ok(())
}
