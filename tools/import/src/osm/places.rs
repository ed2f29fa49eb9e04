//! Which objects are places, what words they have and where they are reached.

use wayside::{Coordinate, Location, Place};

use super::element::{Element, Kind, Point, Tags};
use super::nodes::Nodes;
use crate::geometry::centre;

const CATEGORY_KEYS: [&str; 8] = ["amenity", "shop", "tourism", "leisure", "healthcare", "office", "craft", "historic"];
const STOPS: [(&str, &[&str]); 4] = [
    ("railway", &["station", "halt", "tram_stop", "stop"]),
    ("highway", &["bus_stop"]),
    ("aerialway", &["station"]),
    ("public_transport", &["station", "platform", "stop_position"]),
];
const ALIAS_KEYS: [&str; 7] = ["alt_name", "official_name", "short_name", "int_name", "loc_name", "brand", "cuisine"];
/// Points of an outline to try when an area's centre is far from every road.
const OUTLINE_POINTS: usize = 16;

/// A place, and other points at which it could be reached.
pub(crate) struct OsmPlace {
    pub place: Place,
    pub outline: Vec<Coordinate>,
}

/// A place whose position is not known yet.
pub(super) struct Draft {
    pub kind: Kind,
    pub id: i64,
    pub version: u32,
    place: Place,
    point: Point,
    /// A way's nodes; a relation's outer ways until they are replaced by theirs.
    pub members: Vec<i64>,
}

/// The categories that these tags give, joined by `;`.
pub(crate) fn category(tags: Tags) -> Option<String> {
    let mut values = Vec::new();
    for key in CATEGORY_KEYS {
        let stated = tags.get(key).into_iter().flat_map(|value| value.split(';')).map(str::trim);
        values.extend(
            stated.filter(|&value| !matches!(value, "no" | "")).map(|value| if value == "yes" { key } else { value }),
        );
    }
    values.extend(STOPS.iter().filter_map(|(key, stops)| tags.get(key).filter(|value| stops.contains(value))));
    let first_mentions = values.iter().enumerate().filter(|&(at, value)| !values[..at].contains(value));
    (!values.is_empty()).then(|| first_mentions.map(|(_, value)| *value).collect::<Vec<_>>().join(";"))
}

impl Draft {
    pub fn of(element: &Element) -> Option<Self> {
        let Element { kind, id, version, tags, point, .. } = *element;
        if tags.0.is_empty() || (kind == Kind::Relation && tags.get("type") != Some("multipolygon")) {
            return None;
        }
        let category = category(tags)?;
        let letter = ["n", "w", "r"][kind as usize];
        let mut aliases: Vec<_> = tags.0.iter().filter(|(key, _)| is_alias(key)).map(|(_, value)| *value).collect();
        aliases.extend(tags.get("atm").filter(|&value| value != "no").map(|_| "atm"));
        aliases.sort_unstable();
        aliases.dedup();
        let mut place = Place::new(format!("{letter}{id}"), Location::Vertex(id))
            .name(tags.get("name").unwrap_or_default())
            .category(category)
            .aliases(aliases);
        let details = [
            ("address", address(tags)),
            ("opening_hours", tags.get("opening_hours").map(str::to_owned)),
            ("phone", tags.first(&["phone", "contact:phone"]).map(str::to_owned)),
            ("website", tags.first(&["website", "contact:website", "url"]).map(str::to_owned)),
        ];
        place.attributes = details.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect();
        Some(Self { kind, id, version, place, point, members: element.members.to_vec() })
    }

    /// `None` if the extract has none of its nodes.
    pub fn locate(mut self, nodes: &Nodes) -> Option<OsmPlace> {
        let members: Vec<_> = self.members.iter().filter_map(|&id| nodes.get(id)).collect();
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

/// How good a way in a node is: 0 for none, 3 for the main one.
pub(super) fn entrance_rank(tags: Tags) -> u8 {
    match tags.get("entrance") {
        None | Some("no" | "emergency" | "exit") => 0,
        Some("main") => 3,
        Some(_) if matches!(tags.get("access"), Some("no" | "private")) => 1,
        Some("service" | "garage" | "staircase") => 1,
        Some(_) => 2,
    }
}

/// `name:fi` and `name:zh-Hant` are names; `name:etymology` and `name:en:source` are notes on one.
fn is_alias(key: &str) -> bool {
    let (base, suffix) = key.split_once(':').unwrap_or((key, ""));
    let is_language =
        (2..=3).contains(&suffix.split(['-', '_']).next().unwrap_or_default().len()) && !suffix.contains(':');
    (ALIAS_KEYS.contains(&base) && (suffix.is_empty() || is_language)) || (base == "name" && is_language)
}

fn address(tags: Tags) -> Option<String> {
    let joined = |parts: [Option<&str>; 2]| parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
    let street = joined([tags.first(&["addr:street", "addr:place"]), tags.get("addr:housenumber")]);
    let town = joined([tags.get("addr:postcode"), tags.get("addr:city")]);
    let parts: Vec<_> = [street, town].into_iter().filter(|part| !part.is_empty()).collect();
    tags.get("addr:full").map(str::to_owned).or((!parts.is_empty()).then(|| parts.join(", ")))
}
