//! The indexes that depend on the roads alone: the hierarchy, the labels, the strands and the landmarks.
//!
//! They are most of a file and of its build. They lie before everything that places affect, so they have the same page
//! numbers whatever the places, and compaction can copy them.

use wayside_storage::{CatalogEntry, Error, FileWriter, Result};

use super::FileState;
use crate::base::Structure;
use crate::distance::ch::{Ch, ChPaths, Hierarchy, Sweeps};
use crate::distance::labels::{ArrivalLabels, Labels};
use crate::distance::landmarks::{LandmarkLanes, PlaceLandmarks};
use crate::distance::strands::Strands;
use crate::input::BuildInput;

/// In the order that they are written in.
const STRUCTURES: [Structure; 5] =
    [Structure::Ch, Structure::ChPaths, Structure::Labels, Structure::Strands, Structure::Landmarks];

/// What the builders of keyword indexes need from them.
pub(super) struct RoadIndexes {
    /// If there is a hierarchy.
    pub sweeps: Option<Sweeps>,
    /// If the hubs' lists are to be built.
    pub arrival_labels: Option<ArrivalLabels>,
    pub landmarks: Option<PlaceLandmarks>,
}

impl RoadIndexes {
    pub fn build(file: &mut FileWriter<'_>, input: &BuildInput<'_>) -> Result<Self> {
        let network = input.network;
        let hierarchy = contract(input)?;
        let sweeps = hierarchy.as_ref().map(|hierarchy| Sweeps::new(hierarchy, network.arcs.is_symmetric()));
        // Choosing landmarks keeps one core busy, so the hierarchy is written beside it.
        let wants_landmarks = input.wants(Structure::Landmarks) || input.wants_defaults();
        let (lanes, arrival_labels) = rayon::join(
            || wants_landmarks.then(|| LandmarkLanes::new(network, sweeps.as_ref(), input.monitor)).transpose(),
            || hierarchy.map_or(Ok(None), |hierarchy| write_hierarchy(file, input, &hierarchy)),
        );
        let arrival_labels = arrival_labels?.filter(|_| input.wants(Structure::Hubs) || input.wants_defaults());
        let lanes = lanes?;
        if let Some(lanes) = &lanes {
            lanes.write(file, network)?;
        }
        Ok(Self { sweeps, arrival_labels, landmarks: lanes.map(|lanes| lanes.of_places(input.places)) })
    }

    /// Copies them from the `old` file that `input` was loaded from. If they are not what a build would write here, or
    /// are damaged, it writes nothing and gives `None`.
    pub fn copy(file: &mut FileWriter<'_>, input: &BuildInput<'_>, old: &FileState) -> Result<Option<Self>> {
        let Some(entries) = entries_to_copy(old, file.next_page()) else { return Ok(None) };
        let indexes = match verify(input, old, &entries).and_then(|()| Self::read(input, old)) {
            Err(Error::Damaged { .. }) => return Ok(None),
            outcome => outcome?,
        };
        let stage = input.monitor.stage("copying road indexes", entries.iter().map(|entry| entry.pages.len()).sum());
        for entry in entries {
            file.copy_structure(old.file.store(), entry)?;
            stage.advance(entry.pages.len())?;
        }
        Ok(Some(indexes))
    }

    fn read(input: &BuildInput<'_>, old: &FileState) -> Result<Self> {
        let view = old.view(input.monitor.interrupt.clone());
        let hierarchy = match &old.indexes.ch {
            _ if !input.wants(Structure::Hubs) && !input.wants(Structure::Kspin) => None,
            Some((ch, _)) => Some(ch.read_hierarchy(&view, input.network, input.monitor)?),
            None => contract(input)?,
        };
        let labels = old.indexes.budgeted_labels().filter(|_| input.wants(Structure::Hubs));
        let arrival_labels = labels
            .zip(hierarchy.as_ref())
            .map(|(labels, hierarchy)| ArrivalLabels::read(&view, labels, input, hierarchy));
        let stored_landmarks = old.indexes.landmarks.as_ref();
        Ok(Self {
            arrival_labels: arrival_labels.transpose()?,
            sweeps: hierarchy.map(|hierarchy| Sweeps::new(&hierarchy, input.network.arcs.is_symmetric())),
            landmarks: stored_landmarks.map(|stored| PlaceLandmarks::read(&view, stored, input.places)).transpose()?,
        })
    }
}

/// Those of `old`, if they have today's layouts and lie in today's order from `first_page` on.
fn entries_to_copy(old: &FileState, first_page: u32) -> Option<Vec<&CatalogEntry>> {
    let has = |structure| old.layout.present.has(structure);
    let is_complete = has(Structure::ChPaths) == has(Structure::Ch)
        && has(Structure::Strands) == (has(Structure::Ch) && has(Structure::Labels));
    let mut entries = Vec::new();
    let mut next_page = first_page;
    for structure in STRUCTURES.into_iter().filter(|&structure| has(structure)) {
        let entry = old.file.store().catalog().iter().find(|entry| entry.name == structure.name())?;
        if (entry.version, entry.pages.start) != (structure.version(), next_page) {
            return None;
        }
        next_page = entry.pages.end;
        entries.push(entry);
    }
    is_complete.then_some(entries)
}

fn verify(input: &BuildInput<'_>, old: &FileState, entries: &[&CatalogEntry]) -> Result<()> {
    let stage = input.monitor.stage("verifying road indexes", entries.iter().map(|entry| entry.pages.len()).sum());
    for page in entries.iter().flat_map(|entry| entry.pages.clone()) {
        old.file.store().read_verified(page)?;
        stage.advance(1)?;
    }
    Ok(())
}

/// The hierarchy, if one is wanted and the network suits it.
fn contract(input: &BuildInput<'_>) -> Result<Option<Hierarchy>> {
    let is_named = input.wants(Structure::Ch) || input.wants(Structure::Labels);
    if !is_named && !input.wants_defaults() {
        return Ok(None);
    }
    let limit = input.effort().triangles(is_named);
    let hierarchy = Hierarchy::new(input.network, limit, input.monitor)?;
    if hierarchy.is_none() && is_named {
        let what = "the network is too far from flat for the ch and labels indexes (leave them out): their work";
        return Err(Error::Limit { what, limit });
    }
    Ok(hierarchy)
}

/// Writes the hierarchy and all that is made from it alone. Returns the places' labels, if it wrote labels.
fn write_hierarchy(
    file: &mut FileWriter<'_>,
    input: &BuildInput<'_>,
    hierarchy: &Hierarchy,
) -> Result<Option<ArrivalLabels>> {
    let wants_ch = input.wants(Structure::Ch) || input.wants_defaults();
    if wants_ch {
        Ch::write(file, input.network, hierarchy)?;
        ChPaths::write(file, input.network, hierarchy)?;
    }
    let wants_labels =
        input.wants(Structure::Labels) || input.wants_defaults() && Labels::can_hold(input.network, hierarchy);
    if !wants_labels {
        return Ok(None);
    }
    let arrival_labels = Labels::write(file, input, hierarchy)?;
    if wants_ch {
        Strands::write(file, input, hierarchy, arrival_labels.district_size)?;
    }
    Ok(Some(arrival_labels))
}
