//! Where the roads, places and words of an open file lie.

use wayside_storage::{Blob, Error, Result, Snapshot};

use crate::base::{Structure, StructureSet};
use crate::network::Summary;
use crate::places::{Dictionary, Points, PostingLists, Synonyms};
use crate::roads::{Adjacency, StoredEdgeTree, StoredGeometry, StoredTurnRules, Vertices};

/// The catalog, parsed. It holds addresses and counts only; every page is read through a [`View`](super::View).
pub struct Layout {
    pub summary: Summary,
    pub present: StructureSet,
    pub synonyms: Option<Synonyms>,
    pub(crate) settings: Blob,
    pub(crate) bisection: Blob,
    pub(crate) vertices: Vertices,
    pub(crate) adjacency: Adjacency,
    pub(crate) geometry: StoredGeometry,
    pub(crate) edge_tree: StoredEdgeTree,
    pub(crate) turn_rules: Option<StoredTurnRules>,
    pub(crate) points: Points,
    pub(crate) dictionary: Dictionary,
    pub(crate) postings: PostingLists,
}

impl Layout {
    /// Structures of a later release are left alone.
    pub fn open(file: &Snapshot) -> Result<Self> {
        let layout = Self {
            summary: Structure::Network.require(file, Summary::open)?,
            present: file.store().catalog().iter().filter_map(|entry| Structure::named(&entry.name)).collect(),
            synonyms: Structure::Synonyms.open(file, Synonyms::open)?,
            settings: Structure::Settings.require(file, |mut parts| parts.blob())?,
            bisection: Structure::Partition.require(file, |mut parts| parts.blob())?,
            vertices: Vertices::open(file)?,
            adjacency: Structure::Adjacency.require(file, Adjacency::open)?,
            geometry: StoredGeometry::open(file)?,
            edge_tree: Structure::EdgeTree
                .require(file, |parts| StoredEdgeTree::open(parts, file.catalog_pages().start))?,
            turn_rules: Structure::Turns.open(file, StoredTurnRules::open)?,
            points: Points::open(file)?,
            dictionary: Structure::Dictionary.require(file, Dictionary::open)?,
            postings: Structure::Postings.require(file, PostingLists::open)?,
        };
        let vertices = layout.summary.vertices;
        if vertices == 0 || [layout.vertices.len(), layout.adjacency.len()] != [vertices; 2] {
            return Err(Error::damaged(file.catalog_pages().start, "the catalog disagrees on the number of vertices"));
        }
        Ok(layout)
    }

    /// Whether the points file is of release 1, which stores no gaps or attribute names, and in a shard no categories.
    pub fn has_first_points_layout(&self) -> bool {
        self.points.attribute_names.is_none()
    }

    pub fn forbidden_turns(&self) -> u64 {
        self.turn_rules.as_ref().map_or(0, |rules| rules.forbidden_turns)
    }

    /// The share of arcs whose ends lie in one page of the adjacency file.
    pub fn arcs_inside_page(&self) -> f64 {
        self.adjacency.arcs_inside_page as f64 / self.summary.input.arcs.max(1) as f64
    }
}
