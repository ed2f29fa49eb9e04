//! Which objects are places, what words they have and where they are reached.

use rustc_hash::FxHashSet;
use wayside::{Coordinate, Location, Place};

use super::element::{Element, Kind, Point};
use super::nodes::Node;
use crate::geometry::centre;
use crate::tags::{KeptTags, Tags};

/// Points of an outline to try when an area's centre is far from every road.
const OUTLINE_POINTS: usize = 16;

/// A place, and other points at which it could be reached.
pub(crate) struct OsmPlace {
    pub place: Place,
    pub outline: Vec<Coordinate>,
}

/// A place whose position is not known yet.
pub(super) struct UnlocatedPlace {
    pub kind: Kind,
    pub id: i64,
    pub version: u32,
    place: Place,
    point: Point,
    /// A way's nodes, or a relation's outer ways.
    pub members: Vec<i64>,
}

impl UnlocatedPlace {
    pub fn of(element: &Element, kept_tags: &KeptTags) -> Option<Self> {
        let Element { kind, id, version, tags, point, .. } = *element;
        if tags.0.is_empty() || (kind == Kind::Relation && tags.get("type") != Some("multipolygon")) {
            return None;
        }
        let category = tags.category()?;
        let letter = ["n", "w", "r"][kind as usize];
        let mut place = Place::new(format!("{letter}{id}"), Location::Vertex(id))
            .name(tags.get("name").unwrap_or_default())
            .category(category)
            .aliases(tags.aliases());
        let details = [
            ("address", address(tags)),
            ("opening_hours", tags.get("opening_hours").map(str::to_owned)),
            ("phone", tags.first(&["phone", "contact:phone"]).map(str::to_owned)),
            ("website", tags.first(&["website", "contact:website", "url"]).map(str::to_owned)),
        ];
        place.attributes = details.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect();
        kept_tags.append(tags, &mut place.attributes);
        let mut members = element.nodes.to_vec();
        if kind == Kind::Relation {
            let mut seen = FxHashSet::default();
            let outer_ways = element.members.iter().filter(|member| member.kind == Kind::Way && member.role != "inner");
            members.extend(outer_ways.map(|member| member.id));
            members.retain(|&way| seen.insert(way));
        }
        Some(Self { kind, id, version, place, point, members })
    }

    /// `members` are those of its nodes that the extract has. `None` if nothing says where it is.
    pub fn locate(mut self, members: &[Node]) -> Option<OsmPlace> {
        let points: Vec<_> = members.iter().map(|node| node.coordinate).collect();
        let entrance = members.iter().rev().filter(|node| node.entrance > 0).max_by_key(|node| node.entrance);
        let is_line = self.kind == Kind::Way && self.members.first() != self.members.last();
        let point = match entrance {
            Some(entrance) => entrance.coordinate,
            None if points.is_empty() => self.point.coordinate()?,
            None if is_line && points.len() > 2 => points[points.len() / 2],
            None => centre(&points, true),
        };
        self.place.location = point.into();
        let outline = points.iter().step_by(points.len().div_ceil(OUTLINE_POINTS).max(1)).copied().collect();
        Some(OsmPlace { place: self.place, outline })
    }
}

/// How good an entrance a node is: 0 for none, 3 for the main one.
pub(super) fn entrance_rank(tags: Tags) -> u8 {
    match tags.get("entrance") {
        None | Some("no" | "emergency" | "exit") => 0,
        Some("main") => 3,
        Some(_) if matches!(tags.get("access"), Some("no" | "private")) => 1,
        Some("service" | "garage" | "staircase") => 1,
        Some(_) => 2,
    }
}

fn address(tags: Tags) -> Option<String> {
    let joined = |parts: [Option<&str>; 2]| parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let street = joined([tags.first(&["addr:street", "addr:place"]), tags.get("addr:housenumber")]);
    let town = joined([tags.get("addr:postcode"), tags.get("addr:city")]);
    let parts: Vec<_> = [street, town].into_iter().filter(|part| !part.is_empty()).collect();
    tags.get("addr:full").map(str::to_owned).or((!parts.is_empty()).then(|| parts.join(", ")))
}
