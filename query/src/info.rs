use std::collections::BTreeMap;

use serde::Serialize;

use crate::{Coordinate, Index, Space, Unit};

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
    /// Whether any road is one-way, or costs more one way than the other.
    pub directed: bool,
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
