//! Ferries and shuttle trains that are mapped as route relations, whose ways may have no tags of their own.

use rustc_hash::FxHashMap;

use super::element::{Element, Kind};
use super::nodes::Nodes;
use super::profile::{Profile, Travel};
use super::roads::{self, Way};
use super::values::duration;
use crate::tags::Tags;

/// A member with one of these keys is a street, a pier or a terminal, and no part of the crossing.
const LAND_KEYS: [&str; 5] = ["highway", "man_made", "public_transport", "amenity", "building"];

pub(super) struct FerryRoute {
    pub id: i64,
    pub version: u32,
    /// All but its duration, which is that of all its ways together.
    tags: Vec<(String, String)>,
    seconds: Option<f32>,
    ways: Vec<i64>,
}

impl FerryRoute {
    pub fn of(relation: &Element) -> Option<Self> {
        if !matches!(relation.tags.get("route"), Some("ferry" | "shuttle_train")) {
            return None;
        }
        let mut ways = Vec::new();
        for member in relation.members {
            if member.kind == Kind::Way && !member.role.starts_with("platform") && !member.role.starts_with("stop") {
                ways.push(member.id);
            }
        }
        ways.sort_unstable();
        ways.dedup();
        // A relation's `oneway` says nothing of how each of its ways is drawn.
        let tags = relation.tags.0.iter().filter(|(key, _)| !matches!(*key, "duration" | "oneway"));
        let tags = tags.map(|&(key, value)| (key.to_owned(), value.to_owned())).collect();
        let seconds = relation.tags.get("duration").and_then(duration);
        Some(Self { id: relation.id, version: relation.version, tags, seconds, ways })
    }
}

pub(super) struct Ferries {
    routes: Vec<FerryRoute>,
    /// For each way, its positions in `routes`.
    routes_of_way: FxHashMap<i64, Vec<usize>>,
}

impl Ferries {
    pub fn new(routes: Vec<FerryRoute>) -> Self {
        let mut routes_of_way = FxHashMap::<i64, Vec<usize>>::default();
        for (index, route) in routes.iter().enumerate() {
            for &way in &route.ways {
                routes_of_way.entry(way).or_default().push(index);
            }
        }
        Self { routes, routes_of_way }
    }

    /// How any way may be travelled. A ferry's way takes the tags that it lacks from a route that carries this mode.
    pub fn travel(&self, way: &Element, profile: Profile) -> Option<Travel> {
        let routes = self.routes_of_way.get(&way.id).filter(|_| way.tags.first(&LAND_KEYS).is_none());
        let Some(routes) = routes else { return profile.travel(way.tags) };
        if profile.is_forbidden_by(way.tags) {
            return None;
        }
        routes.iter().find_map(|&route| {
            let mut tags = way.tags.0.to_vec();
            tags.extend(self.routes[route].tags.iter().map(|(key, value)| (key.as_str(), value.as_str())));
            profile.travel(Tags(&tags))
        })
    }

    /// Shares each whole route's duration by length among those of its ways that have none. `ways` ascend by id.
    pub fn share_durations(&self, ways: &mut [Way], nodes: &Nodes) {
        for route in &self.routes {
            let Some(seconds) = route.seconds else { continue };
            let measure = |id: &i64| {
                let index = ways.binary_search_by_key(id, |way| way.id).ok()?;
                Some((index, roads::whole_length(&ways[index], nodes)?))
            };
            let Some(mut parts) = route.ways.iter().map(measure).collect::<Option<Vec<_>>>() else { continue };
            parts.retain(|&(index, _)| ways[index].travel.is_ferry);
            let total: f64 = parts.iter().map(|&(_, metres)| metres).sum();
            for (index, metres) in parts {
                ways[index].travel.duration.get_or_insert(seconds * (metres / total) as f32);
            }
        }
    }
}
