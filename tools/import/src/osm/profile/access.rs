//! What access, `oneway` and barrier tags allow.

use super::Profile;
use super::rules::{BARRIERS, LOW_KERBS, PERMISSIONS, Permission};
use crate::tags::Tags;

/// Along a way's nodes, or against them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Direction {
    Forward,
    Backward,
}

impl Direction {
    pub fn name(self) -> &'static str {
        match self {
            Self::Forward => "forward",
            Self::Backward => "backward",
        }
    }
}

impl Profile {
    /// What the most specific access tag says. With a direction, `KEY:forward` or `KEY:backward` comes before `KEY`.
    pub(super) fn access(self, tags: Tags, direction: Option<Direction>) -> Option<Permission> {
        let mut keys = self.mode_names().iter().chain(&["access"]);
        keys.find_map(|key| permission(access_value(tags, key, direction)?))
    }

    /// A tag for this very mode opens ways whose class is closed to it; `access=yes` and `vehicle=yes` do not.
    pub(super) fn is_explicitly_allowed(self, tags: Tags, direction: Direction) -> bool {
        let keys = self.mode_names().iter().filter(|&&key| key != "vehicle");
        let values = keys.filter_map(|key| access_value(tags, key, Some(direction)));
        values.filter(|&value| value != "use_sidepath").find_map(permission) > Some(Permission::No)
    }

    /// Whether the way's one-way rules let this mode travel in a direction.
    pub(super) fn may_head(self, tags: Tags, direction: Direction) -> bool {
        let says = |value: Option<&str>| oneway_allows(value?, direction);
        let has_contraflow = self == Self::Bike && has_cycle_lane(tags, direction);
        for &mode in self.mode_names() {
            // A lane for bicycles overrules what is said of all vehicles, but not what is said of bicycles.
            if mode == "vehicle" && has_contraflow {
                return true;
            }
            if let Some(is_allowed) = says(tags.subkey("oneway", mode)) {
                return is_allowed;
            }
        }
        if self == Self::Foot {
            if let Some(moving @ ("forward" | "backward")) = tags.get("conveying") {
                return moving == direction.name();
            }
            // Elsewhere `oneway` is meant for vehicles.
            let binds_walkers = tags.get("highway") == Some("steps") || tags.get("route") == Some("ferry");
            return !binds_walkers || says(tags.get("oneway")).unwrap_or(true);
        }
        let is_implied =
            matches!(tags.get("junction"), Some("roundabout" | "circular")) || tags.get("highway") == Some("motorway");
        says(tags.get("oneway")).unwrap_or(direction == Direction::Forward || !is_implied)
    }

    /// Whether a node with these tags cannot be passed.
    pub(in crate::osm) fn is_stopped_by(self, tags: Tags) -> bool {
        let Some(barrier) = tags.get("barrier").filter(|&barrier| barrier != "no") else {
            return self.access(tags, None) == Some(Permission::No) && !is_beside_the_road(tags);
        };
        if let Some(permission) = self.access(tags, None) {
            return permission == Permission::No;
        }
        if barrier == "kerb" && (is_crossing(tags) || tags.get("kerb").is_some_and(|kerb| LOW_KERBS.contains(&kerb))) {
            return false;
        }
        let is_listed = BARRIERS.iter().any(|&(stops, kinds)| self.pick(stops) && kinds.contains(&barrier));
        is_listed || tags.get("locked") == Some("yes")
    }
}

fn access_value<'a>(tags: Tags<'a>, key: &str, direction: Option<Direction>) -> Option<&'a str> {
    direction.and_then(|direction| tags.subkey(key, direction.name())).or_else(|| tags.get(key))
}

/// What the value of an access tag says. Of a list, the most generous value counts.
pub(super) fn permission(value: &str) -> Option<Permission> {
    let look_up = |value: &str| PERMISSIONS.iter().find(|(_, values)| values.contains(&value.trim()));
    value.split(';').filter_map(look_up).map(|&(permission, _)| permission).max()
}

/// `None` if the value is unknown.
fn oneway_allows(value: &str, direction: Direction) -> Option<bool> {
    match value {
        "yes" | "1" | "true" => Some(direction == Direction::Forward),
        "-1" | "reverse" => Some(direction == Direction::Backward),
        "no" | "0" | "false" | "alternating" => Some(true),
        // Open in one direction or the other by the time of day, so neither can be relied on.
        "reversible" => Some(false),
        _ => None,
    }
}

/// Whether the tags give bicycles a lane or a right of their own in this direction.
fn has_cycle_lane(tags: Tags, direction: Direction) -> bool {
    let has_lane = |key: &str| {
        let is_opposite = tags.get(key).is_some_and(|lane| lane.starts_with("opposite"));
        is_opposite || tags.subkey(key, "oneway").and_then(|value| oneway_allows(value, direction)) == Some(true)
    };
    let has_right = matches!(tags.subkey("bicycle", direction.name()), Some("yes" | "designated" | "permissive"));
    has_right || ["cycleway", "cycleway:left", "cycleway:right", "cycleway:both"].into_iter().any(has_lane)
}

fn is_crossing(tags: Tags) -> bool {
    tags.get("highway") == Some("crossing") || tags.get("crossing").is_some()
}

/// Whether a node's access tags are about something other than passing it: `bicycle=no` on a crossing is about
/// crossing the road, and `access=private` on a car park about parking.
fn is_beside_the_road(tags: Tags) -> bool {
    let is_place = !tags.amenities_and_stops().is_empty() && tags.get("amenity") != Some("parking_entrance");
    is_place || is_crossing(tags) || tags.get("traffic_sign").is_some()
}
