//! Edge lists as pgRouting (`source,target,cost,reverse_cost`) and OSMnx (`u,v,length`) write them.

use rayon::prelude::*;
use wayside::{Coordinate, Space, Unit};
use wayside_storage::SpillVec;

use super::LoadedNetwork;
use super::edge_file::EdgeFile;
use super::edges::{Edge, EdgeKind, Edges};
use super::node_table::{self, NodeRow};
use super::two_way::{NO_EFFECT, open_unlisted_directions};
use crate::error::{counted, or_blame};
use crate::flags::InputsSeen;
use crate::geometry::flat_distance;
use crate::monitor::Monitor;
use crate::settings::Settings;
use crate::spilled::{IdSet, Size, SizeCheck, Span};
use crate::table::PointRules;
use crate::{Input, Metric, Result};

/// Every vertex of the node tables and the edges, and where it is, if that is known.
struct Vertices {
    ids: IdSet,
    points: SpillVec<Option<Coordinate>>,
}

impl Vertices {
    fn new(nodes: &[NodeRow], edges: &[Edge]) -> Self {
        let ends = edges.iter().flat_map(|edge| [edge.from, edge.to]);
        let ids: IdSet = nodes.iter().map(|node| node.id).chain(ends).collect();
        let mut nodes = nodes.iter().peekable();
        let points = ids.iter().map(|&id| nodes.next_if(|node| node.id == id).map(|node| node.point)).collect();
        Self { ids, points }
    }

    fn point(&self, id: i64) -> Option<Coordinate> {
        self.points[self.ids.position(id)?]
    }

    fn place_if_unknown(&mut self, id: i64, point: Coordinate) {
        if let Some(position) = self.ids.position(id) {
            self.points[position].get_or_insert(point);
        }
    }
}

pub(super) fn read(
    settings: &Settings,
    lists: &[&Input],
    node_tables: &[&Input],
    check_size: SizeCheck,
    seen: &mut InputsSeen,
) -> Result<LoadedNetwork> {
    let can_swap_columns = seen.point_headers.len() + node_tables.len() == 1;
    let rules = PointRules { space: settings.space, can_choose_space: true, can_swap_columns };
    let mut nodes = SpillVec::new();
    let mut warnings = Vec::new();
    let mut bad_rows = 0;
    for input in node_tables {
        let (table, skipped) = node_table::read(settings, input, rules, &mut nodes)?;
        warnings.extend(table.warnings());
        warnings.extend(skipped.warning());
        bad_rows += skipped.count;
        seen.point_headers.push(table.layout.header.clone());
        seen.headers.push(table.layout.header);
    }

    let mut edges = Edges::default();
    let files = lists.iter().map(|input| EdgeFile::read(settings, input, &mut edges)).collect::<Result<Vec<_>>>()?;
    let unit = common_unit(settings, &files)?;
    settings.monitor.stage("sorting vertices").report(0, 1)?;
    let mut vertices = Vertices::new(&nodes, &edges.list);
    drop(nodes);
    check_size(Size { vertices: vertices.ids.len(), roads: edges.list.len(), ..Size::default() })?;

    for edge in &mut edges.list {
        if edge.shape.len() > 0 {
            take_ends(edge, &mut edges.shapes[edge.shape], &mut vertices);
        }
    }
    warnings.extend(direction_warning(settings, &files, &edges.list));
    warnings.extend(open_two_way_edges(&mut edges, &settings.monitor)?);
    let is_listed_twice = |edge: &Edge| edge.kind == EdgeKind::TwoWay && edge.reverse_cost.is_none();
    if settings.two_way && files.iter().all(|file| !file.states_directions) && edges.list.iter().all(is_listed_twice) {
        warnings.push(NO_EFFECT.to_owned());
    }
    if settings.metric == Metric::Time && settings.tables.cost_column.is_some() && unit != Unit::Seconds {
        let advice = "if the costs are seconds, say so with --unit s";
        warnings.push(format!("--metric was ignored, since --cost-column picks the costs; {advice}"));
    }

    let mut loaded = LoadedNetwork::fitting(settings, unit, vertices.points.iter().flatten().copied());
    loaded.warnings.extend(warnings);
    loaded.bad_rows = bad_rows;
    let monitor = settings.monitor.stage("adding vertices");
    for (done, (&id, &point)) in vertices.ids.iter().zip(&vertices.points).enumerate() {
        monitor.step(done, vertices.ids.len())?;
        let added = point.map_or(Ok(()), |point| loaded.add_vertex(id, point));
        or_blame(added, |cause| Err(node_tables.first().unwrap_or(&lists[0]).error(cause)))?;
    }
    // Usually every vertex has its coordinates, and then no edge needs to look for them.
    let is_any_unplaced = loaded.space != Space::Abstract && vertices.points.contains(&None);
    let vertices = is_any_unplaced.then_some(vertices);
    for file in files {
        seen.headers.push(file.header.clone());
        add_edges(file, &edges, vertices.as_ref(), &mut loaded, &settings.monitor.stage("adding roads"))?;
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
fn direction_warning(settings: &Settings, files: &[EdgeFile], edges: &[Edge]) -> Option<String> {
    if files.iter().all(|file| file.states_directions) {
        let cause = "a one-way flag or a reverse cost already says which edges run both ways";
        return settings.two_way.then(|| format!("--two-way was ignored, since {cause}"));
    }
    if edges.iter().any(|edge| edge.kind != EdgeKind::OneWay) {
        return None;
    }
    let undirected = |edge: &Edge| ((edge.from.min(edge.to), edge.from.max(edge.to)), edge.from < edge.to);
    let mut arcs: SpillVec<_> = edges.iter().map(undirected).collect();
    arcs.par_sort_unstable();
    let has_opposite_arcs = arcs.windows(2).any(|pair| pair[0].0 == pair[1].0 && pair[0].1 != pair[1].1);
    (!has_opposite_arcs).then(|| "every edge was read as one-way; if they run both ways, use --two-way".to_owned())
}

/// Returns a warning if some rows could be paired differently.
fn open_two_way_edges(edges: &mut Edges, monitor: &Monitor) -> Result<Option<String>> {
    let doubtful = open_unlisted_directions(edges, monitor)?;
    let edges = counted(doubtful, "two-way edge");
    let warning = format!("{edges} have an opposite edge of another shape; each was read as its own street");
    Ok((doubtful > 0).then_some(warning))
}

/// With `vertices`, an edge whose end has no coordinates there is a bad row.
fn add_edges(
    file: EdgeFile,
    edges: &Edges,
    vertices: Option<&Vertices>,
    loaded: &mut LoadedNetwork,
    monitor: &Monitor,
) -> Result<()> {
    let EdgeFile { edges: indexes, mut bad_rows, warnings, .. } = file;
    for index in indexes {
        monitor.step(index, edges.list.len())?;
        let edge = &edges.list[index];
        let is_unplaced = |&id: &i64| vertices.is_some_and(|vertices| vertices.point(id).is_none());
        if let Some(id) = [edge.from, edge.to].into_iter().find(is_unplaced) {
            bad_rows.reject(edge.line, format!("vertex {id} has no coordinates, from a node table or a geometry"))?;
            continue;
        }
        let mut road = edges.road(edge);
        if loaded.space == Space::Abstract {
            road.shape.clear();
        }
        let network = &mut loaded.network;
        let added = if edge.kind == EdgeKind::Whole { network.add_road(road) } else { network.add_arc(road) };
        or_blame(added, |cause| bad_rows.reject(edge.line, cause))?;
    }
    loaded.bad_rows += bad_rows.count;
    loaded.warnings.extend(warnings);
    loaded.warnings.extend(bad_rows.warning());
    Ok(())
}

/// Moves the ends of an edge's line into `vertices`, first turning a line that was drawn from target to source.
fn take_ends(edge: &mut Edge, line: &mut [Coordinate], vertices: &mut Vertices) {
    let [first, .., last] = *line else { return };
    let gap = |id, end| vertices.point(id).map_or(0.0, |known| flat_distance(known, end));
    if gap(edge.from, last) + gap(edge.to, first) < gap(edge.from, first) + gap(edge.to, last) {
        line.reverse();
    }
    vertices.place_if_unknown(edge.from, line[0]);
    vertices.place_if_unknown(edge.to, line[line.len() - 1]);
    edge.shape = Span { start: edge.shape.start + 1, end: edge.shape.end - 1 };
}
