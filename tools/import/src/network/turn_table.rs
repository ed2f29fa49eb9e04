//! A table of forbidden turns, each a path of vertex ids.

use rustc_hash::FxHashSet;
use wayside::{ForbiddenTurn, Network};

use super::LoadedNetwork;
use crate::error::quoted;
use crate::flags::InputsSeen;
use crate::settings::Settings;
use crate::table::{BadRows, Role, Row, Table};
use crate::text::Text;
use crate::{Input, Result};

const PATH: Role = Role { what: "forbidden turn's vertex ids", flag: None, names: &["path"] };

/// Forbids the table's turns in a network whose roads are all there.
pub(super) fn read(
    settings: &Settings,
    input: &Input,
    loaded: &mut LoadedNetwork,
    seen: &mut InputsSeen,
) -> Result<()> {
    let input = input.reopenable()?;
    let options = &settings.tables;
    let monitor = settings.monitor.stage(format!("reading {}", input.file_name()));
    let text = Text::detected(&input, options.encoding.as_deref(), &monitor)?;
    let mut table = Table::open(&text, options, &monitor, |header| header.require(&PATH, None).is_ok())?;
    let column = table.layout.header.require(&PATH, None).map_err(|cause| table.error(cause))?;

    let mut rows = Vec::new();
    while let Some(row) = table.next_row()? {
        rows.push((row.line, path_in(&table, &row, column)));
    }
    let row_count = rows.len() as u64;
    let vertices = rows.iter().filter_map(|(_, path)| path.as_ref().ok()).flatten().copied().collect();
    let arcs = arcs_among(&vertices, &loaded.network);
    let mut forbid = |path: Vec<i64>| {
        check_steps(&path, &arcs)?;
        loaded.network.forbid_turn(ForbiddenTurn::new(path)).map_err(|cause| cause.to_string())
    };
    let mut bad_rows = BadRows::new(&input, options.skip_bad_rows);
    for (line, path) in rows {
        path.and_then(&mut forbid).or_else(|cause| bad_rows.reject(line, cause))?;
    }
    bad_rows.require_a_good_one(row_count)?;

    loaded.turns.applied += row_count - bad_rows.count;
    loaded.bad_rows += bad_rows.count;
    loaded.warnings.extend(text.warning.clone());
    loaded.warnings.extend(table.warnings());
    loaded.warnings.extend(bad_rows.warning());
    if row_count == 0 {
        loaded.warnings.push(input.error("the table has no turns").to_string());
    }
    seen.headers.push(table.layout.header);
    Ok(())
}

fn path_in(table: &Table, row: &Row, column: usize) -> Result<Vec<i64>, String> {
    // Under a header of one column, commas can only be the path's own.
    if table.layout.header.names.len() == 1 {
        return parse_path(&row.cells.join(","));
    }
    row.check()?;
    parse_path(row.cell(column))
}

/// Reads `1 2 3`, `1;2;3`, `[1, 2, 3]`, `1 -> 2 -> 3`, `1-2-3` and the like.
fn parse_path(text: &str) -> Result<Vec<i64>, String> {
    let mut spaced = String::new();
    let mut characters = text.chars().peekable();
    while let Some(character) = characters.next() {
        let is_separator = match character {
            // A dash is a minus sign only at the start of a number.
            '-' | '−' => {
                spaced.ends_with(|c: char| c.is_ascii_digit()) || !characters.peek().is_some_and(char::is_ascii_digit)
            }
            _ => ",;|>→–[](){}'\"".contains(character),
        };
        spaced.push(if is_separator { ' ' } else { character });
    }
    let mut path = Vec::new();
    for word in spaced.replace('−', "-").split_whitespace() {
        // Data frames turn whole numbers into `12.0`.
        let id = word.strip_suffix(".0").unwrap_or(word).parse();
        path.push(id.map_err(|_| format!("{} in the path {} is not a vertex id", quoted(word), quoted(text)))?);
    }
    if path.len() < 3 {
        return Err(format!("the path {} needs three or more vertex ids, as in \"1 2 3\"", quoted(text)));
    }
    Ok(path)
}

/// The tail and head of each arc between two of these vertices.
fn arcs_among(vertices: &FxHashSet<i64>, network: &Network) -> FxHashSet<(i64, i64)> {
    let mut arcs = FxHashSet::default();
    for road in network.roads().filter(|road| vertices.contains(&road.from) && vertices.contains(&road.to)) {
        arcs.insert((road.from, road.to));
        if road.reverse_cost.is_some() {
            arcs.insert((road.to, road.from));
        }
    }
    arcs
}

fn check_steps(path: &[i64], arcs: &FxHashSet<(i64, i64)>) -> Result<(), String> {
    for (&from, &to) in path.iter().zip(&path[1..]) {
        if !arcs.contains(&(from, to)) {
            let hint = if arcs.contains(&(to, from)) {
                "the road between them is one-way"
            } else {
                "a path lists the ids of neighbouring vertices, not those of edges"
            };
            return Err(format!("no road leads from vertex {from} to vertex {to}; {hint}"));
        }
    }
    Ok(())
}
