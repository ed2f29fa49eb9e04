use wayside::{Coordinate, Network, Space, Unit};

use crate::TurnCounts;
use crate::geometry::is_on_earth;
use crate::osm::OsmPlaces;
use crate::settings::Settings;

/// What the network's files gave.
pub(crate) struct LoadedNetwork {
    pub network: Network,
    pub space: Space,
    pub places: OsmPlaces,
    pub warnings: Vec<String>,
    pub bad_rows: u64,
    pub turns: TurnCounts,
}

impl LoadedNetwork {
    pub fn new(unit: Unit, space: Space) -> Self {
        let network = Network::new(unit, space);
        Self {
            network,
            space,
            places: OsmPlaces::default(),
            warnings: Vec::new(),
            bad_rows: 0,
            turns: TurnCounts::default(),
        }
    }

    /// Starts a network in the space that the user chose, or else the one that `points` fit.
    pub(super) fn fitting(settings: &Settings, unit: Unit, points: impl IntoIterator<Item = Coordinate>) -> Self {
        let mut points = points.into_iter().peekable();
        let (space, warning) = match settings.space {
            Some(space) => (space, None),
            None if points.peek().is_none() => (
                Space::Abstract,
                Some("the network has no coordinates, so locations must be vertices, edges or places"),
            ),
            None if points.all(is_on_earth) => (Space::Degrees, None),
            None => (Space::Plane, Some("the coordinates are too large for degrees, so they were read as x and y")),
        };
        let mut loaded = Self::new(settings.unit.unwrap_or(unit), space);
        loaded.warnings.extend(warning.map(str::to_owned));
        loaded
    }

    /// Adds a vertex, unless the user chose to ignore coordinates.
    pub(super) fn add_vertex(&mut self, id: i64, point: Coordinate) -> wayside::Result<()> {
        if self.space == Space::Abstract { Ok(()) } else { self.network.add_vertex(id, point) }
    }
}
