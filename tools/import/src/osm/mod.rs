//! Roads and places from OpenStreetMap.

mod element;
mod extracts;
mod ferries;
mod map;
mod nodes;
mod pbf;
mod places;
mod profile;
mod restrictions;
mod roads;
mod size;
mod values;
mod xml;

use extracts::Extracts;
use map::Map;
pub(crate) use places::{OsmPlace, OsmPlaces};
pub use profile::{Metric, Profile};
use restrictions::{Restrictions, WayArcs};
use roads::Junctions;
use size::STEPS_PER_RESTRICTION;
use wayside::{Network, Space, Unit};

use crate::monitor::Monitor;
use crate::spilled::{Size, SizeCheck};
use crate::tags::KeptTags;
use crate::text::Text;
use crate::{Input, Result, TurnCounts};

pub(crate) const LICENCE: &str = "© OpenStreetMap contributors, ODbL";

pub(crate) fn recognises(input: &Input) -> Result<bool> {
    Ok(input.extension() == "pbf"
        || pbf::recognises(&input.head()?)
        || Text::declared(input, None)?.head()?.starts_with('<'))
}

/// The roads of some extracts, and what else was found with them.
pub(crate) struct OsmNetwork {
    pub network: Network,
    pub places: OsmPlaces,
    pub turns: TurnCounts,
    pub warnings: Vec<String>,
}

impl Metric {
    pub(crate) fn unit(self) -> Unit {
        match self {
            Self::Distance => Unit::Metres,
            Self::Time => Unit::Seconds,
        }
    }
}

/// `places` says which tags the places keep, or is `None` if no places are wanted.
pub(crate) fn read_network(
    inputs: &[&Input],
    profile: Profile,
    metric: Metric,
    places: Option<&KeptTags>,
    with_turn_rules: bool,
    check_size: SizeCheck,
    monitor: &Monitor,
) -> Result<OsmNetwork> {
    let mut extracts = Extracts::open(inputs, monitor)?;
    let Map { mut ways, nodes, mut restrictions, closed_ways, places } =
        Map::read(&mut extracts, Some(profile), places, check_size, monitor)?;
    let places = places.locate(&nodes, &monitor.stage("locating places"))?;
    let mut ignored = 0;
    if !with_turn_rules {
        ignored = restrictions.len() as u64;
        restrictions = Restrictions::default();
        for way in &mut ways {
            way.travel.is_destination_only = false;
        }
    }
    let junctions = Junctions::find(&ways, &nodes, &monitor.stage("finding junctions"))?;
    if junctions.road_count == 0 {
        let cause = if ways.is_empty() { "" } else { ": it has the ways but not their nodes" };
        return Err(inputs[0].error(format!("the file has no roads for the {profile} profile{cause}")));
    }
    let turn_rules = junctions.destination_only_roads(&ways, &nodes) + STEPS_PER_RESTRICTION * restrictions.len();
    check_size(Size {
        vertices: junctions.vertex_count,
        roads: junctions.road_count,
        places: places.len(),
        turn_rules,
    })?;

    let mut arcs = WayArcs::wanting(restrictions.way_ids());
    let mut network = Network::new(metric.unit(), Space::Degrees);
    roads::add(&ways, &nodes, &junctions, metric, &mut network, &mut arcs, &monitor.stage("joining roads"))?;
    drop((ways, nodes, junctions));
    network.set_metadata("licence", LICENCE);
    network.set_metadata("profile", profile.to_string());
    if let Some(date) = extracts.date() {
        network.set_metadata("date", date);
    }

    let monitor = monitor.stage("restricting turns");
    let mut turns = restrictions::apply(&restrictions, &arcs, &closed_ways, &mut network, &monitor)?;
    turns.ignored = ignored;
    let mut warnings = Vec::from_iter(turns.warning());
    warnings.extend(extracts.warnings());
    Ok(OsmNetwork { network, places, turns, warnings })
}

/// Only the places, to add to another network, and any warnings.
pub(crate) fn read_places(
    inputs: &[Input],
    kept_tags: &KeptTags,
    monitor: &Monitor,
) -> Result<(OsmPlaces, Vec<String>)> {
    let inputs: Vec<_> = inputs.iter().collect();
    let mut extracts = Extracts::open(&inputs, monitor)?;
    let map = Map::read(&mut extracts, None, Some(kept_tags), &|_| Ok(()), monitor)?;
    let places = map.places.locate(&map.nodes, &monitor.stage("locating places"))?;
    Ok((places, extracts.warnings()))
}
