//! Reads one edge list, and settles in which directions each of its edges runs.

use std::ops::Range;

use wayside::Unit;
use wayside_storage::SpillVec;

use super::direction::{Convention, Direction, unclear_column};
use super::edge_columns::{Columns, Costs, EdgeRow, has_ends};
use super::edges::{Edge, EdgeKind, Edges};
use crate::error::{counted, quoted};
use crate::settings::Settings;
use crate::spilled::Span;
use crate::table::{BadRows, Header, Layout, Row, Table};
use crate::text::Text;
use crate::{Input, Result};

pub(super) struct EdgeFile {
    /// Its part of the edges of all the files.
    pub edges: Range<usize>,
    pub header: Header,
    pub unit: Unit,
    /// Whether a column says which edges are two-way, so that `--two-way` has nothing to decide.
    pub states_directions: bool,
    pub bad_rows: BadRows,
    pub warnings: Vec<String>,
}

impl EdgeFile {
    /// Adds the file's edges to `edges`. Their shapes include their ends.
    pub fn read(settings: &Settings, input: &Input, edges: &mut Edges) -> Result<Self> {
        let options = &settings.tables;
        let monitor = settings.monitor.stage(format!("reading {}", input.file_name()));
        let text = Text::detected(input, options.encoding.as_deref(), &monitor)?;
        let mut table = Table::open(&text, options, &monitor, |header| has_ends(header, options).is_ok())?;
        let columns = Columns::find(&table.layout.header, settings).map_err(|cause| table.error(cause))?;
        table.learn_decimal_mark(&columns.numeric())?;

        let mut rows = SpillVec::new();
        let mut convention = Convention::default();
        let mut bad_rows = BadRows::new(input, options.skip_bad_rows);
        let parse = |layout: &Layout, row: &Row| columns.read(layout, row, settings.space);
        table.for_each(parse, |line, row| {
            let (row, shape) = match row {
                Ok(row) => row,
                Err(cause) => return bad_rows.reject(line, cause),
            };
            if let Some(code) = row.code {
                convention.observe(code, row.is_capital_f_or_t);
            }
            rows.push((row, edges.shapes.push(&shape)));
            Ok(())
        })?;
        bad_rows.require_a_good_one(rows.len() as u64 + bad_rows.count)?;
        if let Some(column) = columns.direction.filter(|_| !columns.has_reverse_costs()) {
            convention.check(column, &table.layout.header).map_err(|cause| table.error(cause))?;
        }

        let stated = |row: &EdgeRow| Some(convention.direction(columns.direction?, row.code?));
        let mut warnings = table.warnings();
        if let Some(message) = direction_warning(&rows, &columns, &table.layout.header, stated) {
            warnings.push(input.error(message).to_string());
        }
        let default = if settings.two_way { Direction::Both } else { Direction::Forward };
        let first = edges.list.len();
        for &(row, shape) in &rows {
            add_edge(edges, row, shape, stated(&row).unwrap_or(default));
        }
        let edges = first..edges.list.len();
        if edges.is_empty() {
            return Err(input.error("the file has no roads"));
        }
        let states_directions = columns.direction.is_some() || columns.has_reverse_costs();
        Ok(Self { edges, header: table.layout.header, unit: columns.unit, states_directions, bad_rows, warnings })
    }
}

fn direction_warning(
    rows: &[(EdgeRow, Span)],
    columns: &Columns,
    header: &Header,
    stated: impl Fn(&EdgeRow) -> Option<Direction>,
) -> Option<String> {
    let count = |test: &dyn Fn(&EdgeRow) -> bool| rows.iter().filter(|(row, _)| test(row)).count() as u64;
    match (columns.direction, columns.has_reverse_costs()) {
        (Some(flag), true) => {
            let is_two_way = |row: &EdgeRow| matches!(row.costs, Costs::Pair(Some(_), Some(_)));
            let overruled = count(&|row| is_two_way(row) && stated(row).is_some_and(|d| d != Direction::Both));
            let name = quoted(&header.names[flag.column]);
            let edges = counted(overruled, "edge");
            (overruled > 0).then(|| format!("the reverse cost opens {edges} both ways, against the column {name}"))
        }
        (Some(_), false) => {
            let closed = count(&|row| stated(row) == Some(Direction::Closed));
            (closed > 0).then(|| format!("left out {} marked N, for no travel", counted(closed, "edge")))
        }
        (None, false) => {
            let name = quoted(unclear_column(header)?);
            Some(format!("the column {name} was not read; if it says which edges are one-way, rename it \"oneway\""))
        }
        (None, true) => None,
    }
}

/// Adds a row's edge, unless it is closed in both directions. `direction` counts only if the row has a single cost.
fn add_edge(edges: &mut Edges, row: EdgeRow, shape: Span, direction: Direction) {
    let EdgeRow { from, to, costs, line, is_stored_backward, .. } = row;
    let (forward, backward, kind) = match (costs, direction) {
        (Costs::Pair(forward, backward), _) => (forward, backward, EdgeKind::Whole),
        (Costs::Single(_), Direction::Closed) => return,
        (Costs::Single(cost), Direction::Both) => (Some(cost), None, EdgeKind::TwoWay),
        (Costs::Single(cost), _) if (direction == Direction::Forward) == is_stored_backward => {
            (None, Some(cost), EdgeKind::OneWay)
        }
        (Costs::Single(cost), _) => (Some(cost), None, EdgeKind::OneWay),
    };
    match (forward, backward) {
        (Some(cost), reverse_cost) => edges.list.push(Edge { from, to, cost, reverse_cost, shape, line, kind }),
        (None, Some(cost)) => {
            edges.shapes[shape].reverse();
            edges.list.push(Edge { from: to, to: from, cost, reverse_cost: None, shape, line, kind });
        }
        (None, None) => {}
    }
}
