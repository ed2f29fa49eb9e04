//! The table that gives an edge list's vertices their coordinates.

use rayon::prelude::*;
use wayside::Coordinate;
use wayside_storage::SpillVec;

use crate::settings::Settings;
use crate::table::{BadRows, Header, Layout, PointColumns, PointRules, Role, Row, Table};
use crate::text::Text;
use crate::{Input, Result, TableOptions};

const ID: Role =
    Role { what: "vertex id", flag: None, names: &["id", "osmid", "nodeid", "node", "vertexid", "vertex", "vid"] };

#[derive(Clone, Copy)]
pub(super) struct NodeRow {
    pub id: i64,
    pub point: Coordinate,
    /// 0 once its table has been read.
    line: u64,
}

pub(super) fn fits(header: &Header, options: &TableOptions) -> bool {
    columns(header, options).is_ok()
}

fn columns(header: &Header, options: &TableOptions) -> Result<(usize, PointColumns), String> {
    // The column flags may be meant for a places file instead.
    let point =
        PointColumns::find(header, options).or_else(|_| PointColumns::find(header, &TableOptions::default()))?;
    Ok((header.require(&ID, None)?, point.ok_or("the node table has no coordinates")?))
}

/// Adds the table's vertices to `nodes`, which ascend by id. Returns the table, read to its end, and its bad rows.
pub(super) fn read(
    settings: &Settings,
    input: &Input,
    rules: PointRules,
    nodes: &mut SpillVec<NodeRow>,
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
    let mut bad_rows = BadRows::new(input, options.skip_bad_rows);
    let mut rows = 0;
    let ending = table.for_each(parse, |line, node: Result<_, String>| {
        rows += 1;
        node.map(|(id, point)| nodes.push(NodeRow { id, point, line })).or_else(|cause| bad_rows.reject(line, cause))
    });
    // Any such row comes before the one at which reading stopped.
    drop_repeats(nodes, &mut bad_rows)?;
    ending?;
    bad_rows.require_a_good_one(rows)?;
    Ok((table, bad_rows))
}

/// Keeps the first row of each vertex. A later one that puts it elsewhere is a bad row.
fn drop_repeats(nodes: &mut SpillVec<NodeRow>, bad_rows: &mut BadRows) -> Result<()> {
    nodes.par_sort_unstable_by_key(|node| (node.id, node.line));
    let mut conflicts = SpillVec::new();
    for rows in nodes.chunk_by(|a, b| a.id == b.id) {
        let known = rows[0].point;
        conflicts.extend(rows[1..].iter().filter(|row| row.point != known).map(|&row| (row, known)));
    }
    conflicts.par_sort_unstable_by_key(|(row, _)| row.line);
    for &(NodeRow { id, point, line }, known) in &conflicts {
        bad_rows.reject(line, format_args!("vertex {id} is given both at {known} and at {point}"))?;
    }
    nodes.dedup_by_key(|node| node.id);
    nodes.iter_mut().for_each(|node| node.line = 0);
    Ok(())
}
