//! Geometries as hexadecimal well-known binary, which PostGIS writes unless asked for text.

use wayside::Coordinate;

use super::{DEEPEST_COLLECTION, Geometry};

const HAS_SRID: u32 = 0x2000_0000;

pub(super) fn parse(hex: &str) -> Option<Geometry> {
    let byte = |digits| u8::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let bytes: Vec<u8> = hex.as_bytes().chunks(2).map(byte).collect::<Option<_>>()?;
    let mut reader = Reader { bytes: &bytes, is_little_endian: true, found: Geometry::default() };
    reader.geometry(0)?;
    reader.bytes.is_empty().then_some(reader.found)
}

struct Reader<'a> {
    bytes: &'a [u8],
    is_little_endian: bool,
    found: Geometry,
}

impl Reader<'_> {
    /// The next value's bytes, least significant first.
    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (&(mut taken), rest) = self.bytes.split_first_chunk::<N>()?;
        self.bytes = rest;
        if !self.is_little_endian {
            taken.reverse();
        }
        Some(taken)
    }

    fn integer(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }

    fn geometry(&mut self, depth: usize) -> Option<()> {
        self.is_little_endian = self.take()? == [1];
        let code = self.integer()?;
        if code & HAS_SRID != 0 {
            self.found.srid = Some(self.integer()?);
        }
        // PostGIS flags z and m in the top bits, ISO in the thousands.
        let iso_code = code & 0xFFFF;
        let extra_axes = (code >> 30).count_ones() + (iso_code / 1000).count_ones();
        match iso_code % 1000 {
            1 => self.point(extra_axes),
            2 => self.line(extra_axes),
            // A polygon's rings.
            3 => (0..self.integer()?).try_for_each(|_| self.line(extra_axes)),
            // The three multi-geometries, and a collection.
            4..=7 if depth < DEEPEST_COLLECTION => (0..self.integer()?).try_for_each(|_| self.geometry(depth + 1)),
            _ => None,
        }
    }

    fn line(&mut self, extra_axes: u32) -> Option<()> {
        (0..self.integer()?).try_for_each(|_| self.point(extra_axes))
    }

    fn point(&mut self, extra_axes: u32) -> Option<()> {
        let x = f64::from_le_bytes(self.take()?);
        let y = f64::from_le_bytes(self.take()?);
        // Two NaNs stand for an empty point.
        if !(x.is_nan() && y.is_nan()) {
            self.found.points.push(Coordinate::new(y, x));
        }
        (0..extra_axes).try_for_each(|_| self.take::<8>().map(drop))
    }
}
