//! Roads and places from OpenStreetMap.

mod element;
mod extracts;
mod map;
mod nodes;
mod pbf;
mod places;
mod profile;
mod roads;
mod values;
mod xml;

use extracts::Extracts;
use map::Map;
pub(crate) use places::OsmPlace;
pub use profile::{Metric, Profile};
use wayside::{Network, Space, Unit};

use crate::error::counted;
use crate::monitor::Monitor;
use crate::text::Text;
use crate::{Input, Result};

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
    pub turn_restrictions: u64,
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

pub(crate) fn read_network(
    inputs: &[&Input],
    profile: Profile,
    metric: Metric,
    with_places: bool,
    monitor: &Monitor,
) -> Result<OsmNetwork> {
    let mut extracts = Extracts::open(inputs, monitor)?;
    let map = Map::read(&mut extracts, Some(profile), with_places)?;
    let mut network = Network::new(metric.unit(), Space::Degrees);
    let road_count = roads::add(&map.ways, &map.nodes, metric, &mut network, &monitor.stage("joining roads"))?;
    if road_count == 0 {
        let cause = if map.ways.is_empty() { "" } else { ": it has the ways but not their nodes" };
        return Err(inputs[0].error(format!("the file has no roads for the {profile} profile{cause}")));
    }
    network.set_metadata("licence", LICENCE);
    network.set_metadata("profile", profile.to_string());
    if let Some(date) = extracts.date() {
        network.set_metadata("date", date);
    }

    let turn_restrictions = if profile == Profile::Car { map.turn_restrictions } else { 0 };
    let mut warnings = Vec::new();
    if turn_restrictions > 0 {
        let count = counted(turn_restrictions, "turn restriction");
        warnings.push(format!("the map has {count}, which routes do not obey"));
    }
    warnings.extend(extracts.warnings());
    Ok(OsmNetwork { network, places: map.into_places(), turn_restrictions, warnings })
}

/// Only the places, to add to another network, and any warnings.
pub(crate) fn read_places(inputs: &[Input], monitor: &Monitor) -> Result<(Vec<OsmPlace>, Vec<String>)> {
    let inputs: Vec<_> = inputs.iter().collect();
    let mut extracts = Extracts::open(&inputs, monitor)?;
    let places = Map::read(&mut extracts, None, true)?.into_places();
    Ok((places, extracts.warnings()))
}
