//! Writes a whole database, structure by structure.

use wayside_storage::{Error, FileWriter, Result};

use crate::base::Structure;
use crate::changes::Counts;
use crate::distance::ch::{Ch, ChPaths, Hierarchy};
use crate::distance::labels::Labels;
use crate::distance::landmarks::LandmarkRows;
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

    // Choosing landmarks keeps one core busy, so the hierarchy is built beside it.
    let wants_landmarks = input.wants(Structure::Landmarks) || input.wants_defaults();
    let (landmarks, written) = rayon::join(
        || wants_landmarks.then(|| LandmarkRows::new(network, input.monitor)).transpose(),
        || write_hierarchy(&mut file, input),
    );
    let hierarchy = written?;
    let mut warnings = Vec::new();
    if input.wants_defaults() && hierarchy.is_none() {
        warnings.push(NOT_FLAT.to_owned());
    }
    if let Some(landmarks) = landmarks? {
        landmarks.write(&mut file, network)?;
        // K-SPIN is of no use without an index of distances.
        if input.wants(Structure::Kspin) || input.wants_defaults() && hierarchy.is_some() {
            Kspin::write(&mut file, input, &landmarks, hierarchy.as_ref())?;
        }
        if input.wants(Structure::MakrParts) {
            makr_parts::write(&mut file, input, &landmarks)?;
        }
    }
    drop(hierarchy);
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

/// Writes the hierarchy and all that is made from it alone. Returns it, if one is wanted and the network suits it.
fn write_hierarchy(file: &mut FileWriter<'_>, input: &BuildInput<'_>) -> Result<Option<Hierarchy>> {
    let is_named = input.wants(Structure::Ch) || input.wants(Structure::Labels);
    if !is_named && !input.wants_defaults() {
        return Ok(None);
    }
    let limit = input.effort().triangles(is_named);
    let Some(hierarchy) = Hierarchy::new(input.network, limit, input.monitor)? else {
        let what = "the network is too far from flat for the ch and labels indexes (leave them out): their work";
        return if is_named { Err(Error::Limit { what, limit }) } else { Ok(None) };
    };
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
    Ok(Some(hierarchy))
}
