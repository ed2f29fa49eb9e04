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
mod values;
mod xml;

use extracts::Extracts;
use map::Map;
pub(crate) use places::OsmPlace;
pub use profile::{Metric, Profile};
use restrictions::{Restriction, WayArcs};
use wayside::{Network, Space, Unit};

use crate::monitor::Monitor;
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
    pub places: Vec<OsmPlace>,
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
    monitor: &Monitor,
) -> Result<OsmNetwork> {
    let mut extracts = Extracts::open(inputs, monitor)?;
    let mut map = Map::read(&mut extracts, Some(profile), places)?;
    let mut ignored = 0;
    if !with_turn_rules {
        ignored = map.restrictions.len() as u64;
        map.restrictions.clear();
        for way in &mut map.ways {
            way.travel.is_destination_only = false;
        }
    }
    let mut arcs = WayArcs::wanting(map.restrictions.iter().flat_map(Restriction::ways));
    let mut network = Network::new(metric.unit(), Space::Degrees);
    let road_count =
        roads::add(&map.ways, &map.nodes, metric, &mut network, &mut arcs, &monitor.stage("joining roads"))?;
    if road_count == 0 {
        let cause = if map.ways.is_empty() { "" } else { ": it has the ways but not their nodes" };
        return Err(inputs[0].error(format!("the file has no roads for the {profile} profile{cause}")));
    }
    network.set_metadata("licence", LICENCE);
    network.set_metadata("profile", profile.to_string());
    if let Some(date) = extracts.date() {
        network.set_metadata("date", date);
    }

    let monitor = monitor.stage("restricting turns");
    let mut turns = restrictions::apply(&map.restrictions, &arcs, &map.closed_ways, &mut network, &monitor)?;
    turns.ignored = ignored;
    let mut warnings = Vec::from_iter(turns.warning());
    warnings.extend(extracts.warnings());
    Ok(OsmNetwork { network, places: map.into_places(), turns, warnings })
}

/// Only the places, to add to another network, and any warnings.
pub(crate) fn read_places(
    inputs: &[Input],
    kept_tags: &KeptTags,
    monitor: &Monitor,
) -> Result<(Vec<OsmPlace>, Vec<String>)> {
    let inputs: Vec<_> = inputs.iter().collect();
    let mut extracts = Extracts::open(&inputs, monitor)?;
    let places = Map::read(&mut extracts, None, Some(kept_tags))?.into_places();
    Ok((places, extracts.warnings()))
}
