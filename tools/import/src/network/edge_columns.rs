//! Turns a row of an edge list into a road.

use wayside::{Coordinate, Road, Unit};

use crate::error::quoted;
use crate::geometry::parse_geometry;
use crate::table::{GEOMETRY, Header, Role, Row, Table, is_null};
use crate::{Import, Metric, TableOptions};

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
const ONE_WAY: Role = Role { what: "one-way flag", flag: None, names: &["oneway"] };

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
    /// pgRouting's pair of costs, when another column was chosen: their signs still say which ways are open.
    signs: Option<[usize; 2]>,
    one_way: Option<usize>,
    geometry: Option<usize>,
    /// pgRouting's `x1`, `y1`, `x2`, `y2`.
    corners: Option<[usize; 4]>,
    pub unit: Unit,
}

impl Columns {
    pub fn find(header: &Header, import: &Import) -> Result<Self, String> {
        let options = &import.tables;
        let ends = ends(header, options)?;
        let role = if import.metric == Metric::Time { &TIME } else { &COST };
        let cost = header.require(role, options.cost_column.as_deref())?;
        let key = header.key(cost);
        let usual_reverse = header.find(&REVERSE_COST, None)?;
        let signs = header.named("cost").zip(usual_reverse).filter(|&(usual, _)| usual != cost).map(<[_; 2]>::from);
        let reverse_cost = match options.reverse_cost_column.as_deref() {
            Some(chosen) => header.find(&REVERSE_COST, Some(chosen))?,
            None => header.named(&format!("reverse{key}")).or(usual_reverse.filter(|_| signs.is_none())),
        };
        let unit = match key.as_str() {
            "lengthm" => Unit::Metres,
            "length" if header.key(ends[0]) == "u" => Unit::Metres,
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
            one_way: header.find(&ONE_WAY, None)?,
            geometry: header.find(&GEOMETRY, chosen_geometry)?,
            corners: corners.and_then(|columns| columns.try_into().ok()),
            unit,
        })
    }

    pub fn numeric(&self) -> Vec<usize> {
        [self.cost].into_iter().chain(self.reverse_cost).chain(self.corners.into_iter().flatten()).collect()
    }

    /// `None` for an edge that is closed both ways. The road's shape still includes its ends.
    pub fn edge(&self, table: &Table, row: &Row, all_two_way: bool) -> Result<Option<Edge>, String> {
        row.flaw.clone().map_or(Ok(()), Err)?;
        let (from, to) = (table.whole(row, self.ends[0])?, table.whole(row, self.ends[1])?);
        let open = |column| match is_null(row.cell(column)) {
            true => Ok(None),
            false => table.real(row, column).map(|cost| (cost >= 0.0).then_some(cost)),
        };
        let cost = table.real(row, self.cost)?;
        let mut is_two_way = false;
        let (forward, backward) = match (self.reverse_cost, self.signs) {
            (Some(reverse), _) => ((cost >= 0.0).then_some(cost), open(reverse)?),
            _ if cost < 0.0 => {
                return Err(format!("the cost {cost} is negative, which means \"no way\" only beside a reverse_cost"));
            }
            (None, Some([forward, backward])) => (open(forward)?.and(Some(cost)), open(backward)?.and(Some(cost))),
            (None, None) => {
                let direction = self.one_way.map(|column| table.parse(row, column, direction)).transpose()?;
                is_two_way = direction.map_or(all_two_way, |direction| direction == 0);
                if direction == Some(-1) { (None, Some(cost)) } else { (Some(cost), None) }
            }
        };
        let mut shape = self.line(table, row)?;
        let road = match (forward, backward) {
            (Some(cost), Some(reverse)) => Road::one_way(from, to, cost).reverse_cost(reverse),
            (Some(cost), None) => Road::one_way(from, to, cost),
            (None, Some(cost)) => {
                shape.reverse();
                Road::one_way(to, from, cost)
            }
            (None, None) => return Ok(None),
        };
        let is_arc = self.reverse_cost.is_none() && self.signs.is_none();
        Ok(Some(Edge { road: road.shape(shape), line: row.line, is_arc, is_two_way }))
    }

    fn line(&self, table: &Table, row: &Row) -> Result<Vec<Coordinate>, String> {
        if let Some(column) = self.geometry.filter(|&column| !is_null(row.cell(column))) {
            let points = table.parse(row, column, parse_geometry)?;
            return if points.len() < 2 { Err("an edge's geometry must be a line".to_owned()) } else { Ok(points) };
        }
        let Some([x1, y1, x2, y2]) = self.corners else { return Ok(Vec::new()) };
        let point = |x, y| Ok::<_, String>(Coordinate::new(table.real(row, y)?, table.real(row, x)?));
        Ok(vec![point(x1, y1)?, point(x2, y2)?])
    }
}

/// 1 for forwards only, -1 for backwards only, 0 for both ways.
fn direction(cell: &str) -> Result<i8, String> {
    match cell.to_lowercase().as_str() {
        "true" | "t" | "yes" | "y" | "1" | "1.0" | "wahr" | "vrai" => Ok(1),
        "false" | "f" | "no" | "n" | "0" | "0.0" | "" | "falsch" | "faux" => Ok(0),
        "-1" | "reversed" => Ok(-1),
        _ => Err(format!("{} is not true, false or -1", quoted(cell))),
    }
}

pub(super) struct Edge {
    pub road: Road,
    pub line: u64,
    /// Whether another row may give its other direction.
    pub is_arc: bool,
    /// Whether the other direction is open even if no row gives it.
    pub is_two_way: bool,
}
