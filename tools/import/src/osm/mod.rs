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
use wayside::{Space, Unit};

use crate::error::counted;
use crate::network::Loaded;
use crate::text::Text;
use crate::watch::Watch;
use crate::{Error, Import, Input, Result};

pub(crate) const LICENCE: &str = "© OpenStreetMap contributors, ODbL";

pub(crate) fn recognises(input: &Input) -> Result<bool> {
    Ok(input.extension() == "pbf"
        || pbf::recognises(&input.head()?)
        || Text::declared(input, None)?.head()?.starts_with('<'))
}

/// The roads of the extracts, and their places if those are wanted.
pub(crate) fn read(import: &Import, inputs: &[&Input], with_places: bool) -> Result<Loaded> {
    let profile = import.profile.unwrap_or_default();
    let unit = if import.metric == Metric::Time { Unit::Seconds } else { Unit::Metres };
    if import.unit.is_some_and(|own| own != unit)
        || import.space.is_some_and(|own| own != Space::Degrees)
        || import.two_way
    {
        return Err(Error::setting("--unit, --space and --two-way do not apply to OpenStreetMap input"));
    }
    let mut extracts = Extracts::open(inputs, &import.watch)?;
    let map = Map::read(&mut extracts, Some(profile), with_places)?;
    let mut loaded = Loaded::new(unit, Space::Degrees);
    if roads::add(&map.ways, &map.nodes, import.metric, &mut loaded.network, &import.watch.stage("joining roads"))? == 0
    {
        let cause = if map.ways.is_empty() { "" } else { ": it has the ways but not their nodes" };
        return Err(inputs[0].fault(format!("the file has no roads for the {profile} profile{cause}")));
    }
    loaded.network.set_metadata("licence", LICENCE);
    loaded.network.set_metadata("profile", profile.to_string());
    if let Some(date) = extracts.date() {
        loaded.network.set_metadata("date", date);
    }
    if profile == Profile::Car && map.turn_restrictions > 0 {
        loaded.turn_restrictions = map.turn_restrictions;
        let count = counted(map.turn_restrictions, "turn restriction");
        loaded.warnings.push(format!("the map has {count}, which routes do not obey"));
    }
    loaded.warnings.extend(extracts.warnings());
    loaded.places = map.into_places();
    Ok(loaded)
}

/// Only the places, to add to another network, and any warnings.
pub(crate) fn read_places(inputs: &[Input], watch: &Watch) -> Result<(Vec<OsmPlace>, Vec<String>)> {
    let inputs: Vec<_> = inputs.iter().collect();
    let mut extracts = Extracts::open(&inputs, watch)?;
    let places = Map::read(&mut extracts, None, true)?.into_places();
    Ok((places, extracts.warnings()))
}
