//! Turns a row of an edge list into its ends, costs and shape.

use wayside::{Coordinate, Space, Unit};

use super::direction::{Code, DirectionColumn};
use crate::geometry::parse_geometry;
use crate::settings::Settings;
use crate::table::{GEOMETRY, Header, Layout, Role, Row, is_null};
use crate::{Metric, TableOptions};

const SOURCE: Role = Role {
    what: "edge's start",
    flag: Some("--source-column"),
    names: &["u", "source", "from", "fromnode", "fromnodeid", "fromid", "sourceid", "startnode", "src", "node1"],
};
const TARGET: Role = Role {
    what: "edge's end",
    flag: Some("--target-column"),
    names: &["v", "target", "to", "tonode", "tonodeid", "toid", "targetid", "endnode", "dst", "node2"],
};
const COST: Role = Role {
    what: "cost",
    flag: Some("--cost-column"),
    names: &["cost", "weight", "lengthm", "length", "distance", "dist", "traveltime", "*cost", "*length"],
};
const TIME: Role =
    Role { what: "travel time", flag: COST.flag, names: &["traveltime", "costs", "seconds", "time", "duration"] };
const REVERSE_COST: Role =
    Role { what: "reverse cost", flag: Some("--reverse-cost-column"), names: &["reversecost", "revcost", "rcost"] };

pub(super) fn has_ends(header: &Header, options: &TableOptions) -> Result<(), String> {
    ends(header, options).map(drop)
}

fn ends(header: &Header, options: &TableOptions) -> Result<[usize; 2], String> {
    Ok([
        header.require(&SOURCE, options.source_column.as_deref())?,
        header.require(&TARGET, options.target_column.as_deref())?,
    ])
}

pub(super) struct Columns {
    ends: [usize; 2],
    cost: usize,
    reverse_cost: Option<usize>,
    /// pgRouting's pair of costs, when another column was chosen: their signs still say which directions are open.
    signs: Option<[usize; 2]>,
    pub direction: Option<DirectionColumn>,
    /// An undirected OSMnx graph has `u` and `v` in either order, and keeps the edge's direction in `from` and `to`.
    true_ends: Option<[usize; 2]>,
    geometry: Option<usize>,
    /// pgRouting's `x1`, `y1`, `x2`, `y2`.
    corners: Option<[usize; 4]>,
    pub unit: Unit,
}

impl Columns {
    pub fn find(header: &Header, settings: &Settings) -> Result<Self, String> {
        let options = &settings.tables;
        let ends = ends(header, options)?;
        let role = if settings.metric == Metric::Time { &TIME } else { &COST };
        let cost = header.require(role, options.cost_column.as_deref())?;
        let key = header.key(cost);
        let usual_reverse = header.find(&REVERSE_COST, None)?;
        let signs = header.named("cost").zip(usual_reverse).filter(|&(usual, _)| usual != cost).map(<[_; 2]>::from);
        let reverse_cost = match options.reverse_cost_column.as_deref() {
            Some(chosen) => header.find(&REVERSE_COST, Some(chosen))?,
            None => header.named(&format!("reverse{key}")).or(usual_reverse.filter(|_| signs.is_none())),
        };
        let is_osmnx = header.key(ends[0]) == "u";
        let unit = match key.as_str() {
            "lengthm" => Unit::Metres,
            "length" if is_osmnx => Unit::Metres,
            "traveltime" | "seconds" => Unit::Seconds,
            // pgRouting's `cost_s`, and not the plural.
            "costs" if !header.names[cost].eq_ignore_ascii_case("costs") => Unit::Seconds,
            _ => Unit::Weight,
        };
        let chosen_geometry = options.geometry_column.as_deref().filter(|name| header.named(name).is_some());
        let corners: Option<Vec<_>> = ["x1", "y1", "x2", "y2"].iter().map(|name| header.named(name)).collect();
        Ok(Self {
            ends,
            cost,
            reverse_cost,
            signs,
            direction: DirectionColumn::find(header)?,
            true_ends: header.named("from").zip(header.named("to")).filter(|_| is_osmnx).map(<[_; 2]>::from),
            geometry: header.find(&GEOMETRY, chosen_geometry)?,
            corners: corners.and_then(|columns| columns.try_into().ok()),
            unit,
        })
    }

    pub fn numeric(&self) -> Vec<usize> {
        [self.cost].into_iter().chain(self.reverse_cost).chain(self.corners.into_iter().flatten()).collect()
    }

    pub fn has_reverse_costs(&self) -> bool {
        self.reverse_cost.is_some() || self.signs.is_some()
    }

    /// Returns the row, and its shape from `from` to `to`, both included.
    pub fn read(&self, layout: &Layout, row: &Row, space: Option<Space>) -> Result<(EdgeRow, Vec<Coordinate>), String> {
        row.check()?;
        let from = layout.integer(row, self.ends[0])?;
        let to = layout.integer(row, self.ends[1])?;
        let costs = self.costs(layout, row)?;
        let code = match self.direction.map(|column| column.read(layout, row)) {
            // Beside reverse costs the flag decides nothing, so it may hold anything.
            Some(Err(_)) if self.has_reverse_costs() => None,
            code => code.transpose()?,
        };
        let is_stored_backward = self.true_ends.is_some_and(|[start, end]| {
            from != to && layout.integer(row, start) == Ok(to) && layout.integer(row, end) == Ok(from)
        });
        let mut shape = self.shape(layout, row, space)?;
        if is_stored_backward {
            shape.reverse();
        }
        let is_capital_f_or_t = self.direction.is_some_and(|flag| matches!(row.cell(flag.column), "F" | "T"));
        Ok((EdgeRow { from, to, costs, code, is_capital_f_or_t, is_stored_backward, line: row.line }, shape))
    }

    fn costs(&self, layout: &Layout, row: &Row) -> Result<Costs, String> {
        let cost_if_open = |column| -> Result<Option<f64>, String> {
            if is_null(row.cell(column)) {
                return Ok(None);
            }
            Ok(Some(layout.float(row, column)?).filter(|&cost| cost >= 0.0))
        };
        let cost = layout.float(row, self.cost)?;
        if let Some(reverse) = self.reverse_cost {
            return Ok(Costs::Pair(cost_if_open(self.cost)?, cost_if_open(reverse)?));
        }
        if cost < 0.0 {
            return Err(format!("the cost {cost} is negative, which closes a direction only beside a reverse_cost"));
        }
        let Some([forward, backward]) = self.signs else { return Ok(Costs::Single(cost)) };
        Ok(Costs::Pair(cost_if_open(forward)?.and(Some(cost)), cost_if_open(backward)?.and(Some(cost))))
    }

    fn shape(&self, layout: &Layout, row: &Row, space: Option<Space>) -> Result<Vec<Coordinate>, String> {
        if let Some(column) = self.geometry.filter(|&column| !is_null(row.cell(column))) {
            let points = layout.parse(row, column, |cell| parse_geometry(cell, space))?;
            return if points.len() < 2 { Err("an edge's geometry must be a line".to_owned()) } else { Ok(points) };
        }
        let Some([x1, y1, x2, y2]) = self.corners else { return Ok(Vec::new()) };
        let point = |x, y| Ok::<_, String>(Coordinate::new(layout.float(row, y)?, layout.float(row, x)?));
        Ok(vec![point(x1, y1)?, point(x2, y2)?])
    }
}

/// What one row says, apart from its shape.
#[derive(Clone, Copy)]
pub(super) struct EdgeRow {
    pub from: i64,
    pub to: i64,
    pub costs: Costs,
    /// Its one-way flag.
    pub code: Option<Code>,
    pub is_capital_f_or_t: bool,
    /// Whether the edge's own direction is from `to` to `from`.
    pub is_stored_backward: bool,
    pub line: u64,
}

#[derive(Clone, Copy)]
pub(super) enum Costs {
    /// Something else says in which directions it applies.
    Single(f64),
    /// Forward and backward, each `None` if that direction is closed.
    Pair(Option<f64>, Option<f64>),
}
