//! Edge lists as pgRouting (`source,target,cost,reverse_cost`) and OSMnx (`u,v,length`) write them.

use rustc_hash::{FxHashMap, FxHashSet};
use wayside::{Coordinate, Road, Space, Unit};

use super::edge_columns::{Columns, Edge, has_ends};
use super::{Loaded, node_table};
use crate::geometry::flat_distance;
use crate::table::{BadRows, Table};
use crate::text::Text;
use crate::{Import, Input, Result};

pub(super) fn read(import: &Import, lists: &[&Input], node_tables: &[&Input]) -> Result<Loaded> {
    let (mut points, mut reports, mut files) = (FxHashMap::default(), Vec::new(), Vec::new());
    for input in node_tables {
        reports.push(node_table::read(import, input, &mut points)?);
    }
    let (mut unit, mut warnings) = (None, Vec::new());
    for input in lists {
        let (edges, own_unit, bad_rows) = read_edges(import, input, &mut warnings)?;
        if *unit.get_or_insert(own_unit) != own_unit && import.unit.is_none() {
            return Err(input.fault("its costs are in another unit than those of the edge list before it"));
        }
        files.push((edges, bad_rows));
    }
    for edge in files.iter_mut().flat_map(|(edges, _)| edges) {
        take_ends(&mut edge.road, &mut points);
    }

    let mut loaded = Loaded::fitting(import, unit.unwrap_or(Unit::Weight), points.values().copied());
    loaded.warnings.extend(warnings);
    let mut vertices: Vec<_> = points.iter().collect();
    vertices.sort_unstable_by_key(|&(id, _)| id);
    for (&id, &point) in vertices {
        loaded.place_vertex(id, point).map_err(|cause| node_tables.first().unwrap_or(&lists[0]).fault(cause))?;
    }
    let all = || files.iter().flat_map(|(edges, _)| edges);
    let listed: FxHashSet<_> = all().filter(|edge| edge.is_arc).map(|edge| (edge.road.from, edge.road.to)).collect();
    let has_opposite = |road: &Road| road.from != road.to && listed.contains(&(road.to, road.from));
    if all().all(|edge| edge.is_arc && !edge.is_two_way && !has_opposite(&edge.road)) {
        loaded.warnings.push("every edge was read as one-way; if they run both ways, use --two-way".to_owned());
    }
    let opposite_costs: FxHashMap<_, f64> =
        all().filter(|edge| edge.is_two_way).fold(FxHashMap::default(), |mut map, edge| {
            let least = map.entry((edge.road.to, edge.road.from)).or_insert(edge.road.cost);
            *least = least.min(edge.road.cost);
            map
        });
    for (edges, mut bad_rows) in files {
        for Edge { mut road, line, is_arc, is_two_way } in edges {
            // OSMnx lists a two-way street twice, other tools once.
            let is_listed_twice =
                opposite_costs.get(&(road.from, road.to)).is_some_and(|&cost| cost <= road.cost * 1.000_001);
            if is_two_way && (road.from == road.to || !is_listed_twice) {
                road.reverse_cost = Some(road.cost);
            }
            if loaded.space == Space::Abstract {
                road.shape.clear();
            } else if let Some(id) = [road.from, road.to].into_iter().find(|id| !points.contains_key(id)) {
                bad_rows.reject(line, format!("vertex {id} has no coordinates, from a node table or a geometry"))?;
                continue;
            }
            let added = if is_arc { loaded.network.add_arc(road) } else { loaded.network.add_road(road) };
            added.or_else(|cause| bad_rows.reject(line, cause))?;
        }
        reports.push(bad_rows);
    }
    loaded.bad_rows = reports.iter().map(|report| report.count).sum();
    loaded.warnings.extend(reports.iter().filter_map(BadRows::warning));
    Ok(loaded)
}

fn read_edges(import: &Import, input: &Input, warnings: &mut Vec<String>) -> Result<(Vec<Edge>, Unit, BadRows)> {
    let (options, watch) = (&import.tables, import.watch.stage(format!("reading {}", input.file_name())));
    let text = Text::detected(input, options.encoding.as_deref(), &watch)?;
    let mut table = Table::open(&text, options, &watch, |header| has_ends(header, options).is_ok())?;
    let columns = Columns::find(&table.header, import).map_err(|cause| table.fault(cause))?;
    table.learn_decimal_mark(&columns.numeric())?;
    let (mut edges, mut bad_rows, mut rows) = (Vec::new(), BadRows::new(input, options.skip_bad_rows), 0);
    while let Some(row) = table.next_row()? {
        rows += 1;
        match columns.edge(&table, &row, import.two_way) {
            Ok(edge) => edges.extend(edge),
            Err(cause) => bad_rows.reject(row.line, cause)?,
        }
    }
    bad_rows.require_a_good_one(rows)?;
    if edges.is_empty() {
        return Err(input.fault("the file has no roads"));
    }
    warnings.extend(table.short_rows_warning());
    Ok((edges, columns.unit, bad_rows))
}

/// Moves the ends of a road's line into `points`, first turning a line that was drawn from target to source.
fn take_ends(road: &mut Road, points: &mut FxHashMap<i64, Coordinate>) {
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
