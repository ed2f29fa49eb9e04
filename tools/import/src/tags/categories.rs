//! Which tags make an object a place, and the category that each gives it.

use rustc_hash::FxHashSet;

use super::{Tags, Values};

/// Every value of these keys is a category.
const CATEGORY_KEYS: [&str; 8] = ["amenity", "shop", "tourism", "leisure", "healthcare", "office", "craft", "historic"];

const STOPS: Values = &[
    ("railway", &["station", "halt", "tram_stop", "stop"]),
    ("highway", &["bus_stop"]),
    ("aerialway", &["station"]),
    ("public_transport", &["station", "platform", "stop_position"]),
];

/// The other values of these keys, such as trees and hydrants, are many and seldom looked for.
const DESTINATIONS: Values = &[
    ("aeroway", &["aerodrome", "terminal", "heliport", "helipad"]),
    ("emergency", &["defibrillator", "ambulance_station", "lifeguard", "first_aid", "assembly_point"]),
    ("emergency", &["mountain_rescue", "water_rescue"]),
    ("highway", &["services", "rest_area", "trailhead"]),
    ("landuse", &["cemetery"]),
    ("man_made", &["lighthouse", "windmill", "watermill", "observatory"]),
    ("natural", &["beach", "peak", "volcano", "spring", "hot_spring", "cave_entrance"]),
    ("railway", &["subway_entrance"]),
    ("waterway", &["waterfall"]),
];

/// These count only with a name: most towers are masts, and most piers are a boat's mooring.
const LANDMARKS: Values = &[
    ("landuse", &["allotments", "recreation_ground"]),
    ("man_made", &["tower", "pier", "bridge"]),
    ("natural", &["bay", "cape", "arch"]),
    ("place", &["square"]),
    ("water", &["lake", "reservoir"]),
];

/// A key, a value that would mislead without it, and the category.
const RENAMED: [(&str, &str, &str); 1] = [("emergency", "phone", "emergency_phone")];

impl<'a> Tags<'a> {
    /// The categories that the tags give, joined by `;`, or `None` if they describe no place.
    pub fn category(self) -> Option<String> {
        let mut categories = self.amenities_and_stops();
        categories.extend(self.among(DESTINATIONS));
        if self.get("name").is_some() {
            categories.extend(self.among(LANDMARKS));
        }
        for (key, value, category) in RENAMED {
            if self.has(key, &[value]) {
                categories.push(category);
            }
        }
        let mut seen = FxHashSet::default();
        categories.retain(|&category| seen.insert(category));
        (!categories.is_empty()).then(|| categories.join(";"))
    }

    /// The categories from [`CATEGORY_KEYS`], and those of stops and stations.
    pub fn amenities_and_stops(self) -> Vec<&'a str> {
        let mut categories = Vec::new();
        for key in CATEGORY_KEYS {
            let Some(values) = self.get(key) else { continue };
            for value in values.split(';').map(str::trim) {
                match value {
                    "" | "no" => {}
                    "yes" => categories.push(key),
                    _ => categories.push(value),
                }
            }
        }
        categories.extend(self.among(STOPS));
        categories
    }
}

/// Whether a tag with this key can give a category.
pub(super) fn reads(key: &str) -> bool {
    let mut listed = [STOPS, DESTINATIONS, LANDMARKS].into_iter().flatten();
    CATEGORY_KEYS.contains(&key) || listed.any(|(other, _)| *other == key)
}
