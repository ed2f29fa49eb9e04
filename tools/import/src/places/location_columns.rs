//! Turns a row's cells into a place's location.

use wayside::Location;

use crate::TableOptions;
use crate::table::{Header, Layout, PointColumns, PointRules, Role, Row, is_null};

const VERTEX: Role = Role { what: "vertex", flag: None, names: &["vertex", "vertexid"] };
const FROM: Role = Role { what: "arc's start", flag: None, names: &["from"] };
const TO: Role = Role { what: "arc's end", flag: None, names: &["to"] };
const OFFSET: Role = Role { what: "offset", flag: None, names: &["offset"] };

/// The columns that say where a place is. A row uses the most exact kind that it fills in.
pub(super) struct LocationColumns {
    vertex: Option<usize>,
    edge: Option<[usize; 3]>,
    pub point: Option<PointColumns>,
}

impl LocationColumns {
    pub fn find(header: &Header, options: &TableOptions) -> Result<Self, String> {
        let point = PointColumns::find(header, options)?;
        let vertex = header.find(&VERTEX, None)?;
        let edge = match (header.find(&FROM, None)?, header.find(&TO, None)?, header.find(&OFFSET, None)?) {
            (Some(from), Some(to), Some(offset)) => Some([from, to, offset]),
            _ => None,
        };
        if point.is_none() && vertex.is_none() && edge.is_none() {
            return Err(format!(
                "no header says where the places are: it needs lat and lon, a WKT geometry, vertex, or from, to and \
                 offset. Name other columns with --lat-column and --lon-column, or --geometry-column; {}",
                header.listing()
            ));
        }
        Ok(Self { vertex, edge, point })
    }

    pub fn columns(&self) -> Vec<usize> {
        let point = self.point.into_iter().flat_map(PointColumns::columns);
        point.chain(self.vertex).chain(self.edge.into_iter().flatten()).collect()
    }

    pub fn read(&self, layout: &Layout, row: &Row, rules: PointRules) -> Result<Location, String> {
        if let Some(column) = self.vertex.filter(|&column| !is_null(row.cell(column))) {
            return layout.integer(row, column).map(Location::Vertex);
        }
        if let Some([from, to, offset]) = self.edge.filter(|edge| edge.iter().any(|&column| !is_null(row.cell(column))))
        {
            let from = layout.integer(row, from)?;
            let to = layout.integer(row, to)?;
            let offset = layout.float(row, offset)?;
            return Ok(Location::Edge { from, to, offset });
        }
        let columns = self.point.filter(|columns| !columns.is_blank(row)).ok_or("the row has no location")?;
        columns.read(layout, row, rules).map(Location::Coordinate)
    }
}
