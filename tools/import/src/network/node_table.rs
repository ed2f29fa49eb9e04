//! The table that gives an edge list's vertices their coordinates.

use rustc_hash::FxHashMap;
use wayside::Coordinate;

use crate::settings::Settings;
use crate::table::{BadRows, Header, Layout, PointColumns, PointRules, Role, Row, Table};
use crate::text::Text;
use crate::{Input, Result, TableOptions};

const ID: Role =
    Role { what: "vertex id", flag: None, names: &["id", "osmid", "nodeid", "node", "vertexid", "vertex", "vid"] };

pub(super) fn fits(header: &Header, options: &TableOptions) -> bool {
    columns(header, options).is_ok()
}

fn columns(header: &Header, options: &TableOptions) -> Result<(usize, PointColumns), String> {
    // The column flags may be meant for a places file instead.
    let point =
        PointColumns::find(header, options).or_else(|_| PointColumns::find(header, &TableOptions::default()))?;
    Ok((header.require(&ID, None)?, point.ok_or("the node table has no coordinates")?))
}

/// Adds the table's vertices to `points`. Returns the table, read to its end, and its bad rows.
pub(super) fn read(
    settings: &Settings,
    input: &Input,
    rules: PointRules,
    points: &mut FxHashMap<i64, Coordinate>,
) -> Result<(Table, BadRows)> {
    let options = &settings.tables;
    let monitor = settings.monitor.stage(format!("reading {}", input.file_name()));
    let text = Text::detected(input, options.encoding.as_deref(), &monitor)?;
    let mut table = Table::open(&text, options, &monitor, |header| fits(header, options))?;
    let (id_column, point_columns) = columns(&table.layout.header, options).map_err(|cause| table.error(cause))?;
    table.learn_decimal_mark(&point_columns.columns())?;

    let parse = |layout: &Layout, row: &Row| {
        row.check()?;
        Ok((layout.integer(row, id_column)?, point_columns.read(layout, row, rules)?))
    };
    let mut add_vertex = |(id, point)| {
        let known = *points.entry(id).or_insert(point);
        if known == point { Ok(()) } else { Err(format!("vertex {id} is given both at {known} and at {point}")) }
    };
    let mut bad_rows = BadRows::new(input, options.skip_bad_rows);
    let mut rows = 0;
    table.for_each(parse, |line, vertex: Result<_, String>| {
        rows += 1;
        vertex.and_then(&mut add_vertex).or_else(|cause| bad_rows.reject(line, cause))
    })?;
    bad_rows.require_a_good_one(rows)?;
    Ok((table, bad_rows))
}
