//! Which objects are places, and what words they have.

use std::io;

use rustc_hash::FxHashSet;
use wayside::{Coordinate, Place};

use crate::Result;
use crate::osm::element::{Element, Kind, Point};
use crate::tags::{KeptTags, Tags};

/// What an object's own tags and members say of a place.
pub(in crate::osm) struct PlaceDraft {
    pub(super) kind: Kind,
    pub(super) id: i64,
    pub(super) version: u32,
    pub(super) point: Point,
    /// Its id, words and attributes, for [`unpack`].
    pub(super) text: Vec<u8>,
    /// A way's nodes, or a relation's outer ways.
    pub(super) members: Vec<i64>,
}

impl PlaceDraft {
    pub fn of(element: &Element, kept_tags: &KeptTags) -> Option<Self> {
        let Element { kind, id, version, tags, point, .. } = *element;
        if tags.0.is_empty() || (kind == Kind::Relation && tags.get("type") != Some("multipolygon")) {
            return None;
        }
        let category = tags.category()?;
        let letter = ["n", "w", "r"][kind as usize];
        let details = [
            ("address", address(tags)),
            ("opening_hours", tags.get("opening_hours").map(str::to_owned)),
            ("phone", tags.first(&["phone", "contact:phone"]).map(str::to_owned)),
            ("website", tags.first(&["website", "contact:website", "url"]).map(str::to_owned)),
        ];
        let mut attributes = details.into_iter().filter_map(|(key, value)| Some((key.to_owned(), value?))).collect();
        kept_tags.append(tags, &mut attributes);
        let mut members = element.nodes.to_vec();
        if kind == Kind::Relation {
            let mut seen = FxHashSet::default();
            let outer_ways = element.members.iter().filter(|member| member.kind == Kind::Way && member.role != "inner");
            members.extend(outer_ways.map(|member| member.id));
            members.retain(|&way| seen.insert(way));
        }
        let name = tags.get("name").unwrap_or_default();
        // Only a map with keys other than strings can fail to be written.
        let text = serde_json::to_vec(&(format!("{letter}{id}"), name, category, tags.aliases(), attributes)).ok()?;
        Some(Self { kind, id, version, point, text, members })
    }
}

/// The place that has a draft's text.
pub(super) fn unpack(text: &[u8], point: Coordinate) -> Result<Place> {
    let (id, name, category, aliases, attributes): (String, String, String, Vec<String>, _) =
        serde_json::from_slice(text).map_err(|cause| wayside::Error::from(io::Error::from(cause)))?;
    let mut place = Place::new(id, point).name(name).category(category).aliases(aliases);
    place.attributes = attributes;
    Ok(place)
}

/// How good an entrance a node is: 0 for none, 3 for the main one.
pub(in crate::osm) fn entrance_rank(tags: Tags) -> u8 {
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
