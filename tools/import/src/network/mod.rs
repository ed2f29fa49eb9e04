//! Reads a network from whichever files describe it.

mod cnode;
mod dimacs;
mod direction;
mod edge_columns;
mod edge_file;
mod edge_list;
mod fields;
mod kind;
mod node_table;
mod two_way;

use kind::Kind;
use wayside::{Coordinate, Network, Space, Unit};

use crate::flags::InputsSeen;
use crate::geometry::is_on_earth;
use crate::osm::{self, OsmPlace};
use crate::{Error, Import, Input, Metric, Result};

/// What the network's files gave.
pub(crate) struct Loaded {
    pub network: Network,
    pub space: Space,
    pub places: Vec<OsmPlace>,
    pub warnings: Vec<String>,
    pub bad_rows: u64,
    pub turn_restrictions: u64,
}

impl Loaded {
    pub fn new(unit: Unit, space: Space) -> Self {
        let network = Network::new(unit, space);
        Self { network, space, places: Vec::new(), warnings: Vec::new(), bad_rows: 0, turn_restrictions: 0 }
    }

    /// Starts a network in the space that the user chose, or else the one that `points` fit.
    fn fitting(import: &Import, unit: Unit, points: impl IntoIterator<Item = Coordinate>) -> Self {
        let mut points = points.into_iter().peekable();
        let (space, warning) = match import.space {
            Some(space) => (space, None),
            None if points.peek().is_none() => (
                Space::Abstract,
                Some("the network has no coordinates, so locations must be vertices, edges or places"),
            ),
            None if points.all(is_on_earth) => (Space::Degrees, None),
            None => (Space::Plane, Some("the coordinates are too large for degrees, so they were read as x and y")),
        };
        let mut loaded = Self::new(import.unit.unwrap_or(unit), space);
        loaded.warnings.extend(warning.map(str::to_owned));
        loaded
    }

    /// Adds a vertex, unless the user chose to ignore coordinates.
    fn place_vertex(&mut self, id: i64, point: Coordinate) -> wayside::Result<()> {
        if self.space == Space::Abstract { Ok(()) } else { self.network.add_vertex(id, point) }
    }
}

pub(crate) fn load(import: &Import, with_places: bool, seen: &mut InputsSeen) -> Result<Loaded> {
    let inputs = import.inputs.iter().map(Input::rereadable).collect::<Result<Vec<_>>>()?;
    let kinds = inputs.iter().map(|input| Kind::of(input, &import.tables)).collect::<Result<Vec<_>>>()?;
    let all = |kind| inputs.iter().zip(&kinds).filter(move |(_, own)| **own == kind).map(|(input, _)| input);
    let leading =
        [Kind::Osm, Kind::DimacsArcs, Kind::Cedge, Kind::EdgeList].into_iter().find(|kind| kinds.contains(kind));
    let Some(leading) = leading else {
        let no_roads = "this holds points but no roads; give the file of arcs or edges with it";
        return Err(inputs.first().map_or(Error::setting("there is no input"), |input| input.fault(no_roads)));
    };
    let partner = match leading {
        Kind::DimacsArcs => Kind::DimacsCoordinates,
        Kind::Cedge => Kind::Cnode,
        Kind::EdgeList => Kind::NodeTable,
        other => other,
    };
    let (roads, points): (Vec<_>, Vec<_>) = (all(leading).collect(), all(partner).collect());
    if let Some((stray, kind)) = inputs.iter().zip(&kinds).find(|(_, kind)| ![leading, partner].contains(kind)) {
        let advice = if *kind == Kind::NodeTable { "; places go after --places" } else { "" };
        return Err(stray.fault(format!("this cannot form one network with {}{advice}", roads[0].file_name())));
    }
    if let (Kind::DimacsArcs | Kind::Cedge, Some(extra)) = (leading, roads.get(1).or(points.get(1))) {
        return Err(extra.fault("a network in this format has one file of roads and at most one of coordinates"));
    }

    let mut loaded = match leading {
        Kind::DimacsArcs => dimacs::read(import, roads[0], points.first().copied())?,
        Kind::Cedge => cnode::read(import, roads[0], points.first().copied())?,
        Kind::EdgeList => edge_list::read(import, &roads, &points, seen)?,
        _ => osm::read(import, &roads, with_places && import.osm_places)?,
    };
    seen.has_osm_network = leading == Kind::Osm;
    seen.has_edge_list = leading == Kind::EdgeList;
    if leading != Kind::Osm {
        loaded.warnings.extend(zero_cost_warning(&loaded.network));
    }
    if leading == Kind::Cedge && import.two_way {
        loaded.warnings.push("--two-way was ignored, since every edge in this format runs both ways".to_owned());
    }
    if matches!(leading, Kind::DimacsArcs | Kind::Cedge)
        && import.metric == Metric::Time
        && loaded.network.unit() != Unit::Seconds
    {
        loaded.warnings.push("--metric was ignored; if the weights are seconds, say so with --unit s".to_owned());
    }
    let mut names: Vec<_> = inputs.iter().map(Input::file_name).collect();
    names.sort();
    loaded.network.set_metadata("source", names.join(", "));
    for (key, value) in &import.metadata {
        loaded.network.set_metadata(key, value);
    }
    Ok(loaded)
}

/// Real networks have a few free edges. More than one in ten suggests the wrong column, or costs rounded away.
fn zero_cost_warning(network: &Network) -> Option<String> {
    let mut edges = 0;
    let mut free = 0;
    for road in network.roads().filter(|road| road.from != road.to) {
        edges += 1;
        free += u64::from(road.cost == 0.0 || road.reverse_cost == Some(0.0));
    }
    (10 * free > edges)
        .then(|| format!("the cost is 0 on {free} of {edges} edges; check that the costs are the right ones"))
}
