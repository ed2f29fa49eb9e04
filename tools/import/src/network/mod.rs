//! Reads a network from whichever files describe it.

mod cnode;
mod dimacs;
mod direction;
mod edge_columns;
mod edge_file;
mod edge_list;
mod edges;
mod fields;
mod format;
mod loaded;
mod node_table;
mod turn_table;
mod two_way;

use format::Format;
pub(crate) use loaded::LoadedNetwork;
use wayside::{Network, Space, Unit};

use crate::flags::InputsSeen;
use crate::osm::{self, OsmNetwork};
use crate::settings::Settings;
use crate::spilled::SizeCheck;
use crate::{Error, Input, Metric, Result};

/// The inputs, sorted by what they hold.
struct Files<'a> {
    /// That of the files of roads.
    format: Format,
    roads: Vec<&'a Input>,
    coordinates: Vec<&'a Input>,
}

impl<'a> Files<'a> {
    /// Refuses inputs that do not form one network.
    fn sort(inputs: &'a [Input], settings: &Settings) -> Result<Self> {
        let formats = inputs.iter().map(|input| Format::of(input, &settings.tables)).collect::<Result<Vec<_>>>()?;
        let road_formats = [Format::Osm, Format::DimacsArcs, Format::Cedge, Format::EdgeList];
        let Some(format) = road_formats.into_iter().find(|format| formats.contains(format)) else {
            let no_roads = "this holds points but no roads; give the file of arcs or edges with it";
            return Err(inputs.first().map_or(Error::setting("there is no input"), |input| input.error(no_roads)));
        };
        let mut roads = Vec::new();
        let mut coordinates = Vec::new();
        let mut strays = Vec::new();
        for (input, found) in inputs.iter().zip(formats) {
            match (format, found) {
                _ if found == format => roads.push(input),
                (Format::DimacsArcs, Format::DimacsCoordinates)
                | (Format::Cedge, Format::Cnode)
                | (Format::EdgeList, Format::NodeTable) => coordinates.push(input),
                _ => strays.push((input, found)),
            }
        }
        if let Some(&(stray, found)) = strays.first() {
            let advice = if found == Format::NodeTable { "; places go after --places" } else { "" };
            return Err(stray.error(format!("this cannot form one network with {}{advice}", roads[0].file_name())));
        }
        if matches!(format, Format::DimacsArcs | Format::Cedge)
            && let Some(extra) = roads.get(1).or(coordinates.get(1))
        {
            return Err(extra.error("a network in this format has one file of roads and at most one of coordinates"));
        }
        Ok(Self { format, roads, coordinates })
    }
}

pub(crate) fn load(
    settings: &Settings,
    inputs: &[Input],
    with_places: bool,
    check_size: SizeCheck,
    seen: &mut InputsSeen,
) -> Result<LoadedNetwork> {
    let inputs = inputs.iter().map(Input::reopenable).collect::<Result<Vec<_>>>()?;
    let Files { format, roads, coordinates } = Files::sort(&inputs, settings)?;
    let mut loaded = match format {
        Format::DimacsArcs => dimacs::read(settings, roads[0], coordinates.first().copied(), check_size)?,
        Format::Cedge => cnode::read(settings, roads[0], coordinates.first().copied())?,
        Format::EdgeList => edge_list::read(settings, &roads, &coordinates, check_size, seen)?,
        _ => read_osm(settings, &roads, with_places && settings.osm_places, check_size)?,
    };
    seen.has_osm_network = format == Format::Osm;
    seen.has_edge_list = format == Format::EdgeList;

    if settings.turn_restrictions {
        for input in &settings.turns {
            turn_table::read(settings, input, &mut loaded, seen)?;
        }
    } else if !settings.turns.is_empty() {
        loaded.warnings.push("--turns was ignored, because of --no-turn-restrictions".to_owned());
    } else if format != Format::Osm {
        loaded.warnings.push("--no-turn-restrictions had no effect, since this format has none".to_owned());
    }
    if format != Format::Osm {
        loaded.warnings.extend(zero_cost_warning(&loaded.network));
    }
    if format == Format::Cedge && settings.two_way {
        loaded.warnings.push("--two-way was ignored, since every edge in this format runs both ways".to_owned());
    }
    let has_one_cost = matches!(format, Format::DimacsArcs | Format::Cedge);
    if has_one_cost && settings.metric == Metric::Time && loaded.network.unit() != Unit::Seconds {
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

fn read_osm(
    settings: &Settings,
    extracts: &[&Input],
    with_places: bool,
    check_size: SizeCheck,
) -> Result<LoadedNetwork> {
    let has_other_unit = settings.unit.is_some_and(|unit| unit != settings.metric.unit());
    let has_other_space = settings.space.is_some_and(|space| space != Space::Degrees);
    if has_other_unit || has_other_space || settings.two_way {
        return Err(Error::setting("--unit, --space and --two-way do not apply to OpenStreetMap input"));
    }
    let profile = settings.profile.unwrap_or_default();
    let OsmNetwork { network, places, turns, warnings } = osm::read_network(
        extracts,
        profile,
        settings.metric,
        with_places.then_some(&settings.kept_tags),
        settings.turn_restrictions,
        check_size,
        &settings.monitor,
    )?;
    Ok(LoadedNetwork { network, space: Space::Degrees, places, warnings, bad_rows: 0, turns })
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
