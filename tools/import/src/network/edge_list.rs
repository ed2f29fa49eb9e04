//! Edge lists as pgRouting (`source,target,cost,reverse_cost`) and OSMnx (`u,v,length`) write them.

use rustc_hash::{FxHashMap, FxHashSet};
use wayside::{Coordinate, Road, Space, Unit};

use super::edge_file::{Edge, EdgeFile, EdgeKind};
use super::two_way::{NO_EFFECT, open_unlisted_directions};
use super::{LoadedNetwork, node_table};
use crate::error::counted;
use crate::flags::InputsSeen;
use crate::geometry::flat_distance;
use crate::settings::Settings;
use crate::table::PointRules;
use crate::{Input, Metric, Result};

type Points = FxHashMap<i64, Coordinate>;

pub(super) fn read(
    settings: &Settings,
    lists: &[&Input],
    node_tables: &[&Input],
    seen: &mut InputsSeen,
) -> Result<LoadedNetwork> {
    let can_swap_columns = seen.point_headers.len() + node_tables.len() == 1;
    let rules = PointRules { space: settings.space, can_choose_space: true, can_swap_columns };
    let mut points = Points::default();
    let mut warnings = Vec::new();
    let mut bad_rows = 0;
    for input in node_tables {
        let (table, skipped) = node_table::read(settings, input, rules, &mut points)?;
        warnings.extend(table.warnings());
        warnings.extend(skipped.warning());
        bad_rows += skipped.count;
        seen.point_headers.push(table.layout.header.clone());
        seen.headers.push(table.layout.header);
    }

    let mut files = lists.iter().map(|input| EdgeFile::read(settings, input)).collect::<Result<Vec<_>>>()?;
    let unit = common_unit(settings, &files)?;
    for edge in files.iter_mut().flat_map(|file| &mut file.edges) {
        take_ends(&mut edge.road, &mut points);
    }
    warnings.extend(direction_warning(settings, &files));
    warnings.extend(open_two_way_edges(&mut files));
    let is_listed_twice = |edge: &Edge| edge.kind == EdgeKind::TwoWay && edge.road.reverse_cost.is_none();
    if settings.two_way && files.iter().all(|file| !file.states_directions && file.edges.iter().all(is_listed_twice)) {
        warnings.push(NO_EFFECT.to_owned());
    }
    if settings.metric == Metric::Time && settings.tables.cost_column.is_some() && unit != Unit::Seconds {
        let advice = "if the costs are seconds, say so with --unit s";
        warnings.push(format!("--metric was ignored, since --cost-column picks the costs; {advice}"));
    }

    let mut loaded = LoadedNetwork::fitting(settings, unit, points.values().copied());
    loaded.warnings.extend(warnings);
    loaded.bad_rows = bad_rows;
    let mut vertices: Vec<_> = points.iter().collect();
    vertices.sort_unstable_by_key(|&(id, _)| id);
    for (&id, &point) in vertices {
        loaded.add_vertex(id, point).map_err(|cause| node_tables.first().unwrap_or(&lists[0]).error(cause))?;
    }
    for file in files {
        seen.headers.push(file.header.clone());
        add_edges(file, &points, &mut loaded)?;
    }
    Ok(loaded)
}

fn common_unit(settings: &Settings, files: &[EdgeFile]) -> Result<Unit> {
    if let Some(unit) = settings.unit {
        return Ok(unit);
    }
    match files.iter().find(|file| file.unit != files[0].unit) {
        Some(file) => Err(file.bad_rows.input.error("its costs are in another unit than those of the first edge list")),
        None => Ok(files[0].unit),
    }
}

/// Says so if `--two-way` has no effect, or if it looks forgotten.
fn direction_warning(settings: &Settings, files: &[EdgeFile]) -> Option<String> {
    if files.iter().all(|file| file.states_directions) {
        let cause = "a one-way flag or a reverse cost already says which edges run both ways";
        return settings.two_way.then(|| format!("--two-way was ignored, since {cause}"));
    }
    let edges = || files.iter().flat_map(|file| &file.edges);
    if edges().any(|edge| edge.kind != EdgeKind::OneWay) {
        return None;
    }
    let arcs: FxHashSet<_> = edges().map(|edge| (edge.road.from, edge.road.to)).collect();
    let has_opposite_arcs = arcs.iter().any(|&(from, to)| from != to && arcs.contains(&(to, from)));
    (!has_opposite_arcs).then(|| "every edge was read as one-way; if they run both ways, use --two-way".to_owned())
}

/// Returns a warning if some rows could be paired differently.
fn open_two_way_edges(files: &mut [EdgeFile]) -> Option<String> {
    let edges = files.iter_mut().flat_map(|file| &mut file.edges);
    let two_way = edges.filter(|edge| edge.kind == EdgeKind::TwoWay);
    let doubtful = open_unlisted_directions(two_way.map(|edge| &mut edge.road));
    let edges = counted(doubtful, "two-way edge");
    (doubtful > 0).then(|| format!("{edges} have an opposite edge of another shape; each was read as its own street"))
}

fn add_edges(file: EdgeFile, points: &Points, loaded: &mut LoadedNetwork) -> Result<()> {
    let EdgeFile { edges, mut bad_rows, warnings, .. } = file;
    for Edge { mut road, line, kind } in edges {
        if loaded.space == Space::Abstract {
            road.shape.clear();
        } else if let Some(id) = [road.from, road.to].into_iter().find(|id| !points.contains_key(id)) {
            bad_rows.reject(line, format!("vertex {id} has no coordinates, from a node table or a geometry"))?;
            continue;
        }
        let added = if kind == EdgeKind::Whole { loaded.network.add_road(road) } else { loaded.network.add_arc(road) };
        added.or_else(|cause| bad_rows.reject(line, cause))?;
    }
    loaded.bad_rows += bad_rows.count;
    loaded.warnings.extend(warnings);
    loaded.warnings.extend(bad_rows.warning());
    Ok(())
}

/// Moves the ends of a road's line into `points`, first turning a line that was drawn from target to source.
fn take_ends(road: &mut Road, points: &mut Points) {
    let &[mut first, .., mut last] = road.shape.as_slice() else { return };
    let gap = |id, end| points.get(&id).map_or(0.0, |&known| flat_distance(known, end));
    if gap(road.from, last) + gap(road.to, first) < gap(road.from, first) + gap(road.to, last) {
        road.shape.reverse();
        (first, last) = (last, first);
    }
    points.entry(road.from).or_insert(first);
    points.entry(road.to).or_insert(last);
    road.shape = road.shape[1..road.shape.len() - 1].to_vec();
}
