use std::collections::BTreeMap;

use serde::Serialize;
use wayside_index::{FileState, Structure};
use wayside_storage::FORMAT;

use crate::api::{Coordinate, Index, Space, Unit};
use crate::database::Snapshot;

/// What a database holds.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Info {
    /// The version of the file format.
    pub format: u32,
    /// Junctions and ends of roads.
    pub vertices: u64,
    /// Roads between vertices, a two-way road counted once.
    pub edges: u64,
    /// Directions of travel along edges.
    pub arcs: u64,
    /// Whether any road is one-way, or costs more in one direction than in the other.
    pub directed: bool,
    /// Paths that no trip may follow. A restriction that allows only one exit makes one for each of the others.
    pub forbidden_turns: u64,
    /// Places.
    pub places: u64,
    /// Distinct words that some place has.
    pub words: u64,
    /// Places added or removed since the file was imported or compacted.
    pub pending_changes: u64,
    /// What costs measure.
    pub unit: Unit,
    /// The smallest step of cost, in `unit`.
    pub resolution: f64,
    /// The mean cost of an edge.
    pub mean_edge_cost: f64,
    /// About the cost of the longest trip.
    pub extent: f64,
    /// What coordinates are.
    pub space: Space,
    /// The south-west and north-east corners of the network, if it has coordinates.
    pub bounds: Option<[Coordinate; 2]>,
    /// How far, in metres, a coordinate may be from the road.
    pub max_snap: f64,
    /// Notes from the import. `source`, `date`, `licence` and `profile` are the usual keys.
    pub metadata: BTreeMap<String, String>,
    /// The optional indexes that it has.
    pub indexes: Vec<Index>,
    /// The share of arcs, from 0 to 1, whose two ends lie in one page of the adjacency file.
    pub arcs_inside_page: f64,
    /// Bytes in a page.
    pub page_size: u64,
    /// Pages in the file.
    pub pages: u64,
    /// Every structure in the file.
    pub structures: Vec<StructureInfo>,
    /// What the build left out or doubts, and why. Only [`Builder::write`](crate::Builder::write) gives any.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub warnings: Vec<String>,
}

impl Snapshot {
    /// What the database holds. It reads no pages.
    pub fn info(&self) -> Info {
        let FileState { file, layout, counts, .. } = self.state();
        let summary = &layout.summary;
        let space = Space::of(layout.summary.grid);
        let structure = |name: &str, version: u32, pages: std::ops::Range<u32>| StructureInfo {
            name: name.to_owned(),
            version,
            pages: pages.len() as u64,
        };
        let mut structures = vec![structure("header", FORMAT, file.header_pages())];
        structures.extend(
            file.store().catalog().iter().map(|entry| structure(&entry.name, entry.version, entry.pages.clone())),
        );
        structures.push(structure("catalog", FORMAT, file.catalog_pages()));
        let changes = Structure::Changes;
        structures.push(structure(changes.name(), changes.version(), file.catalog_pages().end..file.page_count()));
        Info {
            format: FORMAT,
            vertices: summary.input.vertices.into(),
            edges: summary.input.edges.into(),
            arcs: summary.input.arcs,
            directed: !summary.input.is_symmetric,
            forbidden_turns: layout.forbidden_turns(),
            places: counts.live_places.into(),
            words: counts.live_words.into(),
            pending_changes: u64::from(counts.added) + u64::from(counts.removed),
            unit: self.unit(),
            resolution: summary.real(1_u32),
            mean_edge_cost: summary.mean_edge_cost / summary.steps_per_unit,
            extent: summary.real(summary.extent),
            space,
            bounds: (space != Space::Abstract)
                .then(|| summary.bounds.map(|corner| Coordinate::stored(summary.grid, corner))),
            max_snap: self.max_snap(),
            metadata: summary.notes.metadata.clone(),
            indexes: Index::ALL.iter().copied().filter(|index| index.is_in(layout.present)).collect(),
            arcs_inside_page: layout.arcs_inside_page(),
            page_size: file.store().page_size().bytes() as u64,
            pages: file.page_count().into(),
            structures,
            warnings: Vec::new(),
        }
    }
}

/// One named structure in the file.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct StructureInfo {
    /// Its name.
    pub name: String,
    /// The version of its layout.
    pub version: u32,
    /// The pages that it takes.
    pub pages: u64,
}
