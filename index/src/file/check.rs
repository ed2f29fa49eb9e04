//! Verifies each structure against the roads and places, which are first read into memory.

use wayside_storage::{Error, Result};

use super::StoredIndexes;
use crate::base::Structure;
use crate::network::RoadNetwork;
use crate::view::View;

type Check = fn(&View<'_>, &RoadNetwork) -> Result<()>;

/// The checks of what the indexes are compared with. Each relies on those before it.
const BASE_CHECKS: [(Structure, Check); 8] = [
    (Structure::Settings, |view, _| view.load_settings().map(drop)),
    (Structure::VertexIds, |view, network| view.check_vertex_ids(network)),
    (Structure::Adjacency, |view, network| view.check_adjacency(network)),
    (Structure::Geometry, |view, network| view.check_geometry(network)),
    (Structure::EdgeTree, |view, network| view.check_edge_tree(network)),
    (Structure::Changes, |view, _| view.check_changes()),
    (Structure::Points, |view, network| view.check_points(network)),
    // A shard has the whole network's dictionary and only some of its places.
    (
        Structure::Postings,
        |view, _| if view.layout.present.has(Structure::Shard) { Ok(()) } else { view.check_words() },
    ),
];

impl StoredIndexes {
    /// The outcome for each structure that was checked. An index cannot be compared with damaged roads or places, so
    /// the list ends at the first fault in those.
    pub fn check(&self, view: &View<'_>) -> Vec<(Structure, Result<()>)> {
        let network = match view.load_network() {
            Ok(network) => network,
            Err(fault) => return vec![blame(view, Structure::Adjacency, Err(fault))],
        };
        for (structure, check) in BASE_CHECKS {
            if let Err(fault) = check(view, &network) {
                return vec![blame(view, structure, Err(fault))];
            }
        }
        let full_labels = self.labels.as_ref().and_then(|labels| labels.full());
        let ch = self.ch.as_ref().map(|(ch, _)| ch);
        let outcomes = [
            (Structure::FilterTree, Some(self.filter_tree.check(view))),
            (Structure::Landmarks, self.landmarks.as_ref().map(|landmarks| landmarks.check(view, &network))),
            (Structure::Ch, self.ch.as_ref().map(|(ch, paths)| ch.check(view, paths, &network))),
            (Structure::Labels, self.labels.as_ref().map(|labels| labels.check(view, &network))),
            (Structure::Strands, self.strands.as_ref().map(|strands| strands.check(view, ch, &network))),
            (Structure::Hubs, self.hubs.as_ref().map(|hubs| hubs.check(view, self.budgeted_labels()))),
            (
                Structure::Kspin,
                self.kspin.as_ref().map(|kspin| {
                    kspin.check(view, self.landmarks.as_ref(), full_labels.zip(self.spot_labels.as_ref()))
                }),
            ),
            (Structure::Gtree, self.gtree.as_ref().map(|gtree| gtree.check(view))),
            (Structure::MakrParts, self.makr_parts.as_ref().map(|parts| parts.check(view, self.landmarks.as_ref()))),
            (Structure::If, Some(self.inverted.check(view))),
            (Structure::Npd, self.npd.as_ref().map(|npd| npd.check(view))),
        ];
        outcomes.into_iter().filter_map(|(structure, outcome)| Some(blame(view, structure, outcome?))).collect()
    }
}

/// Pairs an outcome with the owner of the page that its fault names, or else with the structure that was `checked`.
fn blame(view: &View<'_>, checked: Structure, outcome: Result<()>) -> (Structure, Result<()>) {
    let Err(Error::Damaged { page, .. }) = outcome else { return (checked, outcome) };
    let owner = view.file.store().catalog().iter().find(|entry| entry.pages.contains(&page));
    (owner.and_then(|entry| Structure::named(&entry.name)).unwrap_or(checked), outcome)
}
