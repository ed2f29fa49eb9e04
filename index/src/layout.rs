//! Where everything in an open file lies.

use wayside_storage::{Blob, Error, Result, Snapshot};

use crate::ch::{Ch, ChPaths};
use crate::filter_tree::FilterTree;
use crate::gtree::Gtree;
use crate::inverted::Inverted;
use crate::kspin::{Kspin, SpotLabels};
use crate::labels::Labels;
use crate::landmarks::Landmarks;
use crate::makr_parts::MakrParts;
use crate::npd::Npd;
use crate::places::{Dictionary, Points, PostingLists};
use crate::roads::{Adjacency, Geometry, StoredEdgeTree, Vertices};
use crate::{Structure, StructureSet, Summary};

/// The catalog, parsed. It holds addresses and counts only; every page is read through a [`View`](crate::View).
pub struct Layout {
    pub summary: Summary,
    pub present: StructureSet,
    pub(crate) settings: Blob,
    pub(crate) bisection: Blob,
    pub(crate) vertices: Vertices,
    pub(crate) adjacency: Adjacency,
    pub(crate) geometry: Geometry,
    pub(crate) edge_tree: StoredEdgeTree,
    pub(crate) points: Points,
    pub(crate) dictionary: Dictionary,
    pub(crate) postings: PostingLists,
    pub filter_tree: FilterTree,
    pub landmarks: Option<Landmarks>,
    pub ch: Option<(Ch, ChPaths)>,
    pub labels: Option<Labels>,
    pub kspin: Option<Kspin>,
    pub spot_labels: Option<SpotLabels>,
    pub gtree: Option<Gtree>,
    pub makr_parts: Option<MakrParts>,
    pub inverted: Inverted,
    pub npd: Option<Npd>,
}

impl Layout {
    /// Structures of a later release are left alone.
    pub fn open(file: &Snapshot) -> Result<Self> {
        let layout = Self {
            summary: Structure::Network.require(file, Summary::open)?,
            present: file.store().catalog().iter().filter_map(|entry| Structure::named(&entry.name)).collect(),
            settings: Structure::Settings.require(file, |mut parts| parts.blob())?,
            bisection: Structure::Partition.require(file, |mut parts| parts.blob())?,
            vertices: Vertices::open(file)?,
            adjacency: Structure::Adjacency.require(file, Adjacency::open)?,
            geometry: Structure::Geometry.require(file, Geometry::open)?,
            edge_tree: Structure::EdgeTree.require(file, StoredEdgeTree::open)?,
            points: Points::open(file)?,
            dictionary: Structure::Dictionary.require(file, Dictionary::open)?,
            postings: Structure::Postings.require(file, PostingLists::open)?,
            filter_tree: FilterTree::open(file)?,
            landmarks: Structure::Landmarks.open(file, Landmarks::open)?,
            ch: Structure::Ch.open(file, Ch::open)?.zip(Structure::ChPaths.open(file, ChPaths::open)?),
            labels: Structure::Labels.open(file, Labels::open)?,
            kspin: Structure::Kspin.open(file, Kspin::open)?,
            spot_labels: Structure::SpotLabels.open(file, SpotLabels::open)?,
            gtree: Gtree::open(file)?,
            makr_parts: MakrParts::open(file)?,
            inverted: Inverted::open(file)?,
            npd: Npd::open(file)?,
        };
        let vertices = layout.summary.vertices;
        if vertices == 0 || [layout.vertices.len(), layout.adjacency.len()] != [vertices; 2] {
            return Err(Error::damaged(file.catalog_pages().start, "the catalog disagrees on the number of vertices"));
        }
        Ok(layout)
    }

    /// The share of arcs whose ends lie in one page of the adjacency file.
    pub fn arcs_inside_page(&self) -> f64 {
        self.adjacency.arcs_inside_page as f64 / self.summary.arcs.max(1) as f64
    }
}
