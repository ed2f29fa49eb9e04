use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use wayside_index::grid::{Grid, GridPoint, Xy};

use crate::api::{Error, Result};

/// A point in degrees. On a plane network `lon` is x and `lat` is y. It will never gain a field.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Coordinate {
    /// Latitude, or y.
    pub lat: f64,
    /// Longitude, or x.
    pub lon: f64,
}

impl Coordinate {
    /// Latitude comes first.
    pub const fn new(lat: f64, lon: f64) -> Self {
        Self { lat, lon }
    }

    pub(crate) fn xy(self) -> Xy {
        [self.lon, self.lat]
    }

    pub(crate) fn stored(grid: Grid, point: GridPoint) -> Self {
        let [lon, lat] = grid.load(point);
        Self { lat, lon }
    }
}

impl fmt::Display for Coordinate {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{},{}", self.lat, self.lon)
    }
}

/// Somewhere on the network.
///
/// As text it is `LAT,LON`, `vertex:ID`, `edge:FROM,TO,OFFSET` or `place:ID`.
///
/// ```
/// use wayside::Location;
///
/// assert_eq!("vertex:12".parse::<Location>()?, Location::Vertex(12));
/// assert_eq!("-33.9,18.4".parse::<Location>()?, Location::at(-33.9, 18.4));
/// # Ok::<(), wayside::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Fields", into = "Fields")]
#[non_exhaustive]
pub enum Location {
    /// The nearest usable point of a road.
    Coordinate(Coordinate),
    /// A vertex, by the input's own id.
    Vertex(i64),
    /// A point on an arc. Of parallel arcs, the cheapest that is long enough is meant.
    Edge {
        /// The vertex that the arc leaves.
        from: i64,
        /// The vertex that the arc enters.
        to: i64,
        /// The cost from `from` to the point.
        offset: f64,
    },
    /// Where the place with this id lies.
    Place(String),
}

impl Location {
    /// The nearest usable point of a road. Latitude comes first.
    pub const fn at(lat: f64, lon: f64) -> Self {
        Self::Coordinate(Coordinate::new(lat, lon))
    }

    /// Where the place with this id lies.
    pub fn place(id: impl Into<String>) -> Self {
        Self::Place(id.into())
    }
}

impl From<Coordinate> for Location {
    fn from(point: Coordinate) -> Self {
        Self::Coordinate(point)
    }
}

impl FromStr for Location {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        parse(text.trim()).ok_or_else(|| {
            Error::invalid_request(format!(
                "{text:?} is not a location; write LAT,LON, vertex:ID, edge:FROM,TO,OFFSET or place:ID"
            ))
        })
    }
}

fn parse(text: &str) -> Option<Location> {
    fn field<T: FromStr>(text: &str) -> Option<T> {
        text.trim().parse().ok()
    }
    let finite = |text| field::<f64>(text).filter(|number| number.is_finite());
    match text.split_once(':') {
        Some(("place", id)) => Some(Location::place(id)),
        Some(("vertex", id)) => field(id).map(Location::Vertex),
        Some(("edge", rest)) => {
            let (from, rest) = rest.split_once(',')?;
            let (to, offset) = rest.split_once(',')?;
            Some(Location::Edge { from: field(from)?, to: field(to)?, offset: finite(offset)? })
        }
        Some(_) => None,
        None => {
            let (lat, lon) = text.split_once(',')?;
            Some(Location::at(finite(lat)?, finite(lon)?))
        }
    }
}

impl fmt::Display for Location {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Coordinate(point) => point.fmt(formatter),
            Self::Vertex(id) => write!(formatter, "vertex:{id}"),
            Self::Edge { from, to, offset } => write!(formatter, "edge:{from},{to},{offset}"),
            Self::Place(id) => write!(formatter, "place:{id}"),
        }
    }
}

/// A location's JSON form.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a location such as {\"lat\":60.17,\"lon\":24.94} or {\"vertex\":12}")]
struct Fields {
    #[serde(skip_serializing_if = "Option::is_none")]
    lat: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lon: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vertex: Option<i64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    edge: Option<[i64; 2]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    offset: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    place: Option<String>,
}

impl TryFrom<Fields> for Location {
    type Error = &'static str;

    fn try_from(fields: Fields) -> Result<Self, Self::Error> {
        match (fields.lat, fields.lon, fields.vertex, fields.edge, fields.offset, fields.place) {
            (Some(lat), Some(lon), None, None, None, None) => Ok(Self::at(lat, lon)),
            (None, None, Some(id), None, None, None) => Ok(Self::Vertex(id)),
            (None, None, None, Some([from, to]), Some(offset), None) => Ok(Self::Edge { from, to, offset }),
            (None, None, None, None, None, Some(id)) => Ok(Self::Place(id)),
            _ => Err("a location has either lat and lon, or vertex, or edge and offset, or place"),
        }
    }
}

impl From<Location> for Fields {
    fn from(location: Location) -> Self {
        let none = Self::default();
        match location {
            Location::Coordinate(point) => Self { lat: Some(point.lat), lon: Some(point.lon), ..none },
            Location::Vertex(id) => Self { vertex: Some(id), ..none },
            Location::Edge { from, to, offset } => Self { edge: Some([from, to]), offset: Some(offset), ..none },
            Location::Place(id) => Self { place: Some(id), ..none },
        }
    }
}
