//! OpenStreetMap's objects, the same from PBF and from XML.

use wayside::Coordinate;

use crate::tags::Tags;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    Node,
    Way,
    Relation,
}

/// Which kinds of element a part of a file has, by `Kind as usize`.
pub(super) type Contents = [bool; 3];

/// A position in 10⁻⁷ degrees, OpenStreetMap's own precision.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Point {
    lat: i32,
    lon: i32,
}

impl Point {
    pub const MISSING: Self = Self { lat: i32::MAX, lon: i32::MAX };

    /// Writers mark an unknown position by an impossible one.
    pub fn new(lat: i64, lon: i64) -> Self {
        if lat.unsigned_abs() > 900_000_000 || lon.unsigned_abs() > 1_800_000_000 {
            return Self::MISSING;
        }
        Self { lat: lat as i32, lon: lon as i32 }
    }

    pub fn coordinate(self) -> Option<Coordinate> {
        (self != Self::MISSING).then(|| Coordinate::new(f64::from(self.lat) / 1e7, f64::from(self.lon) / 1e7))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub kind: Kind,
    pub id: i64,
    pub role: &'a str,
}

pub(super) struct Element<'a> {
    pub kind: Kind,
    pub id: i64,
    /// 0 if the file does not say.
    pub version: u32,
    pub tags: Tags<'a>,
    /// A node's position, or the centre that Overpass gives a way or a relation.
    pub point: Point,
    /// A way's nodes.
    pub nodes: &'a [i64],
    /// A relation's nodes and ways.
    pub members: &'a [Member<'a>],
    /// The positions of a way's nodes, in files that carry them.
    pub points: &'a [Point],
}

/// Whether `version` is known to come before `other`. A file without versions says nothing of age.
pub(super) fn is_older(version: u32, other: u32) -> bool {
    version != 0 && version < other
}

/// Receives the elements of one kind. `visit` runs on many threads, and `merge` sees its results in file order.
pub(super) struct Visitor<V, M> {
    pub kind: Kind,
    pub visit: V,
    pub merge: M,
}

pub(super) const HISTORY: &str = "this is a history or change file, which holds many states of the map; \
    use an ordinary extract, which `osmium time-filter` can cut from a history file";
