//! The table that gives an edge list's vertices their coordinates.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;
use wayside::{Coordinate, Space};

use crate::table::{BadRows, Header, PointColumns, Role, Table};
use crate::text::Text;
use crate::{Import, Input, Result, TableOptions};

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

/// Adds the table's vertices to `points`.
pub(super) fn read(import: &Import, input: &Input, points: &mut FxHashMap<i64, Coordinate>) -> Result<BadRows> {
    let (options, watch) = (&import.tables, import.watch.stage(format!("reading {}", input.file_name())));
    let text = Text::detected(input, options.encoding.as_deref(), &watch)?;
    let mut table = Table::open(&text, options, &watch, |header| fits(header, options))?;
    let (id, point) = columns(&table.header, options).map_err(|cause| table.fault(cause))?;
    table.learn_decimal_mark(&point.columns())?;
    let space = import.space.or(point.says_degrees(&table.header).then_some(Space::Degrees));
    let (mut bad_rows, mut rows) = (BadRows::new(input, options.skip_bad_rows), 0);
    while let Some(row) = table.next_row()? {
        rows += 1;
        let mut add = || {
            let (id, point) = (table.whole(&row, id)?, point.read(&table, &row, space)?);
            match points.entry(id) {
                Entry::Occupied(known) if *known.get() != point => {
                    return Err(format!("vertex {id} is given both at {} and at {point}", known.get()));
                }
                entry => entry.or_insert(point),
            };
            Ok(())
        };
        if let Err(cause) = row.flaw.clone().map_or_else(&mut add, Err) {
            bad_rows.reject(row.line, cause)?;
        }
    }
    bad_rows.require_a_good_one(rows)?;
    Ok(bad_rows)
}
