//! Writes a whole database, structure by structure.

use wayside_storage::{FileWriter, Result};

use super::FileState;
use super::road_indexes::RoadIndexes;
use crate::base::Structure;
use crate::changes::Counts;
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
///
/// `old` is the file that the input was loaded from, if its road indexes may be copied.
pub fn write_database(
    mut file: FileWriter<'_>,
    input: &BuildInput<'_>,
    old: Option<&FileState>,
) -> Result<Vec<String>> {
    let BuildInput { network, places, .. } = *input;
    input.summary.write(&mut file)?;
    input.settings.write(&mut file)?;
    network.bisection.write(&mut file)?;
    let copied = old.map_or(Ok(None), |old| RoadIndexes::copy(&mut file, input, old))?;
    let RoadIndexes { sweeps, arrival_labels, landmarks } =
        copied.map_or_else(|| RoadIndexes::build(&mut file, input), Ok)?;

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

    let mut warnings = Vec::new();
    if input.wants_defaults() && sweeps.is_none() {
        warnings.push(NOT_FLAT.to_owned());
    }
    if let Some(arrival_labels) = arrival_labels {
        Hubs::write(&mut file, input, &arrival_labels)?;
    }
    if let Some(landmarks) = landmarks {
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
