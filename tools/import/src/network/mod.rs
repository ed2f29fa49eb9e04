//! Reads a network from whichever files describe it.

mod cnode;
mod dimacs;
mod direction;
mod edge_columns;
mod edge_file;
mod edge_list;
mod fields;
mod format;
mod loaded;
mod node_table;
mod two_way;

use format::Format;
pub(crate) use loaded::LoadedNetwork;
use wayside::{Network, Space, Unit};

use crate::flags::InputsSeen;
use crate::osm::{self, OsmNetwork};
use crate::settings::Settings;
use crate::{Error, Input, Metric, Result};

pub(crate) fn load(
    settings: &Settings,
    inputs: &[Input],
    with_places: bool,
    seen: &mut InputsSeen,
) -> Result<LoadedNetwork> {
    let inputs = inputs.iter().map(Input::reopenable).collect::<Result<Vec<_>>>()?;
    let formats = inputs.iter().map(|input| Format::of(input, &settings.tables)).collect::<Result<Vec<_>>>()?;
    let all = |format| inputs.iter().zip(&formats).filter(move |(_, own)| **own == format).map(|(input, _)| input);
    let leading = [Format::Osm, Format::DimacsArcs, Format::Cedge, Format::EdgeList]
        .into_iter()
        .find(|format| formats.contains(format));
    let Some(leading) = leading else {
        let no_roads = "this holds points but no roads; give the file of arcs or edges with it";
        return Err(inputs.first().map_or(Error::setting("there is no input"), |input| input.error(no_roads)));
    };
    let partner = match leading {
        Format::DimacsArcs => Format::DimacsCoordinates,
        Format::Cedge => Format::Cnode,
        Format::EdgeList => Format::NodeTable,
        other => other,
    };
    let (roads, points): (Vec<_>, Vec<_>) = (all(leading).collect(), all(partner).collect());
    if let Some((stray, format)) = inputs.iter().zip(&formats).find(|(_, format)| ![leading, partner].contains(format))
    {
        let advice = if *format == Format::NodeTable { "; places go after --places" } else { "" };
        return Err(stray.error(format!("this cannot form one network with {}{advice}", roads[0].file_name())));
    }
    if let (Format::DimacsArcs | Format::Cedge, Some(extra)) = (leading, roads.get(1).or(points.get(1))) {
        return Err(extra.error("a network in this format has one file of roads and at most one of coordinates"));
    }

    let mut loaded = match leading {
        Format::DimacsArcs => dimacs::read(settings, roads[0], points.first().copied())?,
        Format::Cedge => cnode::read(settings, roads[0], points.first().copied())?,
        Format::EdgeList => edge_list::read(settings, &roads, &points, seen)?,
        _ => read_osm(settings, &roads, with_places && settings.osm_places)?,
    };
    seen.has_osm_network = leading == Format::Osm;
    seen.has_edge_list = leading == Format::EdgeList;
    if leading != Format::Osm {
        loaded.warnings.extend(zero_cost_warning(&loaded.network));
    }
    if leading == Format::Cedge && settings.two_way {
        loaded.warnings.push("--two-way was ignored, since every edge in this format runs both ways".to_owned());
    }
    if matches!(leading, Format::DimacsArcs | Format::Cedge)
        && settings.metric == Metric::Time
        && loaded.network.unit() != Unit::Seconds
    {
        loaded.warnings.push("--metric was ignored; if the weights are seconds, say so with --unit s".to_owned());
    }
    let mut names: Vec<_> = inputs.iter().map(Input::file_name).collect();
    names.sort();
    loaded.network.set_metadata("source", names.join(", "));
    for (key, value) in &settings.metadata {
        loaded.network.set_metadata(key, value);
    }
    Ok(loaded)
}

fn read_osm(settings: &Settings, extracts: &[&Input], with_places: bool) -> Result<LoadedNetwork> {
    let has_other_unit = settings.unit.is_some_and(|unit| unit != settings.metric.unit());
    let has_other_space = settings.space.is_some_and(|space| space != Space::Degrees);
    if has_other_unit || has_other_space || settings.two_way {
        return Err(Error::setting("--unit, --space and --two-way do not apply to OpenStreetMap input"));
    }
    let profile = settings.profile.unwrap_or_default();
    let OsmNetwork { network, places, turn_restrictions, warnings } =
        osm::read_network(extracts, profile, settings.metric, with_places, &settings.monitor)?;
    Ok(LoadedNetwork { network, space: Space::Degrees, places, warnings, bad_rows: 0, turn_restrictions })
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
