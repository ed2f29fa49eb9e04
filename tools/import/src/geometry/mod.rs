//! Distances, centres, and geometries written as WKT or hexadecimal WKB.

mod wkb;
mod wkt;

use wayside::{Coordinate, Space};

use crate::error::quoted;

const EARTH_RADIUS: f64 = 6_371_008.8;
/// How deeply collections may nest.
const DEEPEST_COLLECTION: usize = 8;
/// An unknown system, WGS 84, and the national systems that are within a few metres of it, such as ETRS89 and NAD83.
const SRIDS_IN_DEGREES: [u32; 12] = [0, 4326, 4979, 4258, 4269, 4283, 4167, 4612, 4617, 4674, 6668, 7844];

#[derive(Default)]
struct Geometry {
    points: Vec<Coordinate>,
    /// The number of its coordinate system, where PostGIS gave one.
    srid: Option<u32>,
}

pub(crate) fn is_on_earth(point: Coordinate) -> bool {
    point.lat.abs() <= 90.0 && point.lon.abs() <= 180.0
}

/// The great-circle distance.
pub(crate) fn metres_between(a: Coordinate, b: Coordinate) -> f64 {
    let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
    let narrowing = a.lat.to_radians().cos() * b.lat.to_radians().cos();
    2.0 * EARTH_RADIUS * (haversine(b.lat - a.lat) + narrowing * haversine(b.lon - a.lon)).sqrt().min(1.0).asin()
}

/// The straight distance, taking coordinates as flat.
pub(crate) fn flat_distance(a: Coordinate, b: Coordinate) -> f64 {
    (a.lat - b.lat).hypot(a.lon - b.lon)
}

/// The south-west and north-east corners.
pub(crate) fn bounds(points: impl IntoIterator<Item = Coordinate>) -> [Coordinate; 2] {
    let corner = |value| Coordinate::new(value, value);
    points.into_iter().fold([corner(f64::INFINITY), corner(f64::NEG_INFINITY)], |[low, high], point| {
        [
            Coordinate::new(low.lat.min(point.lat), low.lon.min(point.lon)),
            Coordinate::new(high.lat.max(point.lat), high.lon.max(point.lon)),
        ]
    })
}

/// The middle of the box around one or more points. In degrees the box may span ±180°.
pub(crate) fn centre(points: &[Coordinate], in_degrees: bool) -> Coordinate {
    let [mut low, mut high] = bounds(points.iter().copied());
    let wraps = in_degrees && high.lon - low.lon > 180.0 && is_on_earth(low) && is_on_earth(high);
    if wraps {
        [low, high] = bounds(points.iter().map(|point| Coordinate::new(point.lat, point.lon.rem_euclid(360.0))));
    }
    let lon = low.lon.midpoint(high.lon);
    Coordinate::new(low.lat.midpoint(high.lat), if wraps && lon > 180.0 { lon - 360.0 } else { lon })
}

/// Every point of a geometry, in order. There is at least one. `space` is the network's, if that is known yet.
pub(crate) fn parse_geometry(cell: &str, space: Option<Space>) -> Result<Vec<Coordinate>, String> {
    let Some(Geometry { points, srid }) = parse(cell) else {
        return Err(format!("{} is not a geometry such as POINT (24.94 60.17)", quoted(cell)));
    };
    if points.is_empty() {
        return Err("the geometry is empty".to_owned());
    }
    let counts_as_degrees = match space {
        Some(space) => space == Space::Degrees,
        None => points.iter().copied().all(is_on_earth),
    };
    match srid {
        Some(srid) if counts_as_degrees && !SRIDS_IN_DEGREES.contains(&srid) => {
            Err(format!("the geometry has SRID {srid}, and not WGS 84; convert it with ST_Transform(geom, 4326)"))
        }
        _ => Ok(points),
    }
}

pub(crate) fn is_geometry(cell: &str) -> bool {
    parse(cell).is_some_and(|geometry| !geometry.points.is_empty())
}

fn parse(cell: &str) -> Option<Geometry> {
    // psql puts `\x` before binary data, COPY doubles the backslash, and other databases write `0x`.
    let hex = ["\\x", "\\\\x", "0x"].iter().find_map(|prefix| cell.strip_prefix(prefix)).unwrap_or(cell);
    let geometry = if hex.starts_with('0') { wkb::parse(hex) } else { wkt::parse(cell) }?;
    geometry.points.iter().all(|point| point.lat.is_finite() && point.lon.is_finite()).then_some(geometry)
}
