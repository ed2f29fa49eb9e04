use wayside::{Coordinate, Space};

use super::header::{GEOMETRY, LATITUDE, LONGITUDE};
use super::numbers::{degrees, is_null};
use super::{Header, Layout, Row, TableOptions};
use crate::error::quoted;
use crate::geometry::{centre, is_on_earth, parse_geometry};

/// The columns that give each row a coordinate.
#[derive(Clone, Copy)]
pub(crate) enum PointColumns {
    Pair { lat: usize, lon: usize },
    Geometry(usize),
}

/// What a table's coordinates must be, and which flags could mend them if they are not.
#[derive(Clone, Copy)]
pub(crate) struct PointRules {
    /// `None` if the headers decide.
    pub space: Option<Space>,
    /// False for OpenStreetMap and for a database that exists, whose space no flag changes.
    pub can_choose_space: bool,
    /// False beside another table of points, since the column flags would swap its coordinates too.
    pub can_swap_columns: bool,
}

impl Default for PointRules {
    fn default() -> Self {
        Self { space: None, can_choose_space: false, can_swap_columns: true }
    }
}

impl PointColumns {
    pub fn find(header: &Header, options: &TableOptions) -> Result<Option<Self>, String> {
        let lat = options.lat_column.as_deref();
        let lon = options.lon_column.as_deref();
        let is_chosen = lat.is_some() || lon.is_some();
        if let Some(column) =
            options.geometry_column.as_ref().and_then(|name| header.named(name)).filter(|_| !is_chosen)
        {
            return Ok(Some(Self::Geometry(column)));
        }
        match (header.find(&LATITUDE, lat)?, header.find(&LONGITUDE, lon)?) {
            (Some(lat), Some(lon)) if lat != lon => Ok(Some(Self::Pair { lat, lon })),
            _ if is_chosen => Err(format!("give both --lat-column and --lon-column; {}", header.listing())),
            _ => Ok(header.find(&GEOMETRY, None)?.map(Self::Geometry)),
        }
    }

    pub fn columns(self) -> Vec<usize> {
        match self {
            Self::Pair { lat, lon } => vec![lat, lon],
            Self::Geometry(column) => vec![column],
        }
    }

    pub fn is_blank(self, row: &Row) -> bool {
        match self {
            Self::Pair { lat, lon } => is_null(row.cell(lat)) && is_null(row.cell(lon)),
            Self::Geometry(column) => is_null(row.cell(column)),
        }
    }

    /// Whether the headers promise degrees, as `lat` does and `y` does not.
    fn says_degrees(self, header: &Header) -> bool {
        matches!(self, Self::Pair { lat, .. } if header.key(lat).contains("lat"))
    }

    /// The row's coordinate, which is checked if it is in degrees.
    pub fn read(self, layout: &Layout, row: &Row, rules: PointRules) -> Result<Coordinate, String> {
        let space = rules.space.or(self.says_degrees(&layout.header).then_some(Space::Degrees));
        let point = match self {
            Self::Pair { lat, lon } if space == Some(Space::Degrees) => Coordinate::new(
                layout.parse(row, lat, |cell| degrees(cell, ['N', 'S']))?,
                layout.parse(row, lon, |cell| degrees(cell, ['E', 'W']))?,
            ),
            Self::Pair { lat, lon } => Coordinate::new(layout.float(row, lat)?, layout.float(row, lon)?),
            Self::Geometry(column) => {
                let points = layout.parse(row, column, |cell| parse_geometry(cell, space))?;
                centre(&points, space == Some(Space::Degrees))
            }
        };
        if space != Some(Space::Degrees) || is_on_earth(point) {
            return Ok(point);
        }
        if is_on_earth(Coordinate::new(point.lon, point.lat)) {
            return Err(format!("{} is no latitude, so {}", point.lat, self.swap_advice(&layout.header, rules)));
        }
        let other_advice = if rules.can_choose_space { ", or use --space plane if the network is flat" } else { "" };
        Err(format!("{point} is outside latitude ±90 and longitude ±180; convert it to WGS 84{other_advice}"))
    }

    pub fn swap_advice(self, header: &Header, rules: PointRules) -> String {
        match self {
            Self::Pair { lat, lon } if !rules.can_swap_columns => format!(
                "latitude and longitude look swapped; if they are, exchange the headers {} and {}",
                quoted(&header.names[lat]),
                quoted(&header.names[lon])
            ),
            Self::Pair { lat, lon } => format!(
                "latitude and longitude look swapped; if they are, use --lat-column {} --lon-column {}",
                quoted(&header.names[lon]),
                quoted(&header.names[lat])
            ),
            Self::Geometry(_) => "latitude and longitude look swapped; a geometry gives longitude first".to_owned(),
        }
    }
}
