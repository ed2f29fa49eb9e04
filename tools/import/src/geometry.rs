//! Distances, centres, and geometries written as WKT or hexadecimal WKB.

use wayside::Coordinate;

use crate::error::quoted;

const EARTH_RADIUS: f64 = 6_371_008.8;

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

/// Every point of a geometry, in order. There is at least one.
pub(crate) fn parse_geometry(cell: &str) -> Result<Vec<Coordinate>, String> {
    let points = if cell.starts_with('0') { from_wkb(cell) } else { from_wkt(cell) };
    points
        .filter(|points| {
            !points.is_empty() && points.iter().all(|point| point.lat.is_finite() && point.lon.is_finite())
        })
        .ok_or_else(|| format!("{} is not a geometry such as POINT (24.94 60.17)", quoted(cell)))
}

fn from_wkt(text: &str) -> Option<Vec<Coordinate>> {
    let (kind, body) = text.split_once('(')?;
    let kind = kind.rsplit(';').next()?.trim().to_ascii_uppercase();
    let is_known =
        ["POINT", "LINESTRING", "POLYGON"].iter().any(|name| kind.trim_start_matches("MULTI").starts_with(name));
    if !is_known || body.matches('(').count() + 1 != body.matches(')').count() {
        return None;
    }
    let points: Option<Vec<_>> = (body.split(','))
        .map(|position| {
            let mut numbers =
                position.split(|c: char| c.is_whitespace() || c == '(' || c == ')').filter(|part| !part.is_empty());
            let (x, y) = (numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?);
            Some(Coordinate::new(y, x))
        })
        .collect();
    points.filter(|points| points.len() == 1 || !kind.starts_with("POINT"))
}

/// PostGIS writes this form unless asked for text.
fn from_wkb(hex: &str) -> Option<Vec<Coordinate>> {
    let pairs = hex.as_bytes().chunks(2).map(|pair| u8::from_str_radix(str::from_utf8(pair).ok()?, 16).ok());
    let bytes: Vec<u8> = pairs.collect::<Option<_>>()?;
    let mut reader = Wkb { bytes: &bytes, is_little_endian: true, points: Vec::new() };
    reader.geometry(true)?;
    reader.bytes.is_empty().then_some(reader.points)
}

struct Wkb<'a> {
    bytes: &'a [u8],
    is_little_endian: bool,
    points: Vec<Coordinate>,
}

impl Wkb<'_> {
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&(mut taken), rest) = self.bytes.split_first_chunk::<N>()?;
        self.bytes = rest;
        if !self.is_little_endian {
            taken.reverse();
        }
        Some(taken)
    }

    fn count(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn geometry(&mut self, may_nest: bool) -> Option<()> {
        self.is_little_endian = self.take()? == [1];
        let code = self.count()?;
        if code & 0x2000_0000 != 0 {
            self.count()?; // the reference system
        }
        // PostGIS flags z and m in the top bits, ISO in the thousands.
        let extra = (code >> 30).count_ones() + ((code & 0xFFFF) / 1000).count_ones();
        match (code & 0xFFFF) % 1000 {
            1 => self.point(extra),
            2 => self.line(extra),
            3 => (0..self.count()?).try_for_each(|_| self.line(extra)),
            4..=6 if may_nest => (0..self.count()?).try_for_each(|_| self.geometry(false)),
            _ => None,
        }
    }

    fn line(&mut self, extra: u32) -> Option<()> {
        (0..self.count()?).try_for_each(|_| self.point(extra))
    }

    fn point(&mut self, extra: u32) -> Option<()> {
        let (x, y) = (f64::from_le_bytes(self.take()?), f64::from_le_bytes(self.take()?));
        self.points.push(Coordinate::new(y, x));
        (0..extra).try_for_each(|_| self.take::<8>().map(drop))
    }
}
