//! Verifies each structure against the roads and places, which are first read into memory.

use wayside_storage::{Error, Result};

use crate::network::RoadNetwork;
use crate::{Structure, Vertex, View};

/// Fails unless `holds`.
pub(crate) fn ensure(holds: bool, page: u32, cause: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::damaged(page, cause)) }
}

/// A few vertices spread over the network, to search from.
pub(crate) fn sample_vertices(network: &RoadNetwork) -> impl Iterator<Item = Vertex> + use<> {
    network.vertices().step_by(network.vertex_count().div_ceil(3))
}

impl View<'_> {
    /// The page to name for a fault that no one record of the structure shows.
    pub fn first_page(&self, structure: Structure) -> u32 {
        let entry = self.file.store().catalog().iter().find(|entry| entry.name == structure.name());
        entry.map_or(self.file.catalog_pages().start, |entry| entry.pages.start)
    }

    /// The outcome for each structure that was looked into. Nothing can be held against unsound roads or places, so
    /// the list ends at the first fault in those.
    pub fn check_structures(&self) -> Vec<(Structure, Result<()>)> {
        let network = match self.load_network() {
            Ok(network) => network,
            Err(fault) => return vec![(self.blame(&fault, Structure::Adjacency), Err(fault))],
        };
        type Check = fn(&View<'_>, &RoadNetwork) -> Result<()>;
        let foundations: [(Structure, Check); 7] = [
            (Structure::Settings, |view, _| view.load_settings().map(drop)),
            (Structure::VertexIds, |view, network| view.check_vertex_ids(network)),
            (Structure::Adjacency, |view, network| view.check_adjacency(network)),
            (Structure::EdgeTree, |view, network| view.check_edge_tree(network)),
            (Structure::Changes, |view, _| view.check_changes()),
            (Structure::Points, |view, network| view.check_points(network)),
            // A shard has the whole network's dictionary and only some of its places.
            (
                Structure::Postings,
                |view, _| if view.layout.present.has(Structure::Shard) { Ok(()) } else { view.check_words() },
            ),
        ];
        let mut outcomes = Vec::new();
        for (structure, check) in foundations {
            if let Err(fault) = check(self, &network) {
                return vec![(self.blame(&fault, structure), Err(fault))];
            }
        }
        let layout = self.layout;
        outcomes.push((Structure::FilterTree, layout.filter_tree.check(self)));
        outcomes.extend(layout.landmarks.as_ref().map(|own| (Structure::Landmarks, own.check(self, &network))));
        outcomes.extend(layout.ch.as_ref().map(|(own, paths)| (Structure::Ch, own.check(self, paths, &network))));
        outcomes.extend(layout.labels.as_ref().map(|own| (Structure::Labels, own.check(self, &network))));
        outcomes.extend(layout.kspin.as_ref().map(|own| (Structure::Kspin, own.check(self))));
        outcomes.extend(layout.gtree.as_ref().map(|own| (Structure::Gtree, own.check(self))));
        outcomes.extend(layout.makr_parts.as_ref().map(|own| (Structure::MakrParts, own.check(self))));
        outcomes.push((Structure::If, layout.inverted.check(self)));
        outcomes.extend(layout.npd.as_ref().map(|own| (Structure::Npd, own.check(self))));
        let blamed = |(structure, outcome): (Structure, Result<()>)| {
            (outcome.as_ref().err().map_or(structure, |fault| self.blame(fault, structure)), outcome)
        };
        outcomes.into_iter().map(blamed).collect()
    }

    /// The owner of the page that a fault names, or else the structure being checked.
    fn blame(&self, fault: &Error, checked: Structure) -> Structure {
        let &Error::Damaged { page, .. } = fault else { return checked };
        let owner = self.file.store().catalog().iter().find(|entry| entry.pages.contains(&page));
        owner.and_then(|entry| Structure::named(&entry.name)).unwrap_or(checked)
    }
}
