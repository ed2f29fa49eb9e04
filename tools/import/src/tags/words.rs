//! What a place is found by, beside its name and category.

use super::{Tags, Values};

/// The values of these keys are words, also in other languages, as in `brand:ja`.
const NAME_KEYS: [&str; 7] = ["alt_name", "official_name", "short_name", "int_name", "loc_name", "brand", "cuisine"];
/// The values of these keys tell places of one category apart, as `religion` does a mosque from a church.
const DETAIL_KEYS: [&str; 4] = ["religion", "denomination", "sport", "healthcare:speciality"];
/// So do these values. Others are left out, since a table's column of such a name may hold any text.
const SUBTYPES: Values = &[
    ("information", &["office", "visitor_centre", "board", "map", "guidepost"]),
    ("station", &["subway", "light_rail", "monorail", "funicular", "train"]),
];
/// These keys are themselves words where a stop has them as `yes`.
const VEHICLE_KEYS: [&str; 5] = ["bus", "tram", "train", "subway", "ferry"];

impl<'a> Tags<'a> {
    /// Other names, and words for what the place is or offers.
    pub fn aliases(self) -> Vec<&'a str> {
        let mut aliases = Vec::new();
        for &(key, value) in self.0 {
            if is_name(key) || (DETAIL_KEYS.contains(&key) && !matches!(value, "yes" | "no" | "none")) {
                aliases.push(value);
            } else if let Some(diet) = key.strip_prefix("diet:")
                && matches!(value, "yes" | "only")
            {
                aliases.push(diet);
            }
        }
        aliases.extend(self.among(SUBTYPES));
        if self.get("atm").is_some_and(|value| value != "no") {
            aliases.push("atm");
        }
        if self.has("drinking_water", &["yes"]) {
            aliases.push("drinking_water");
        }
        aliases.extend(self.vehicles());
        aliases.sort_unstable();
        aliases.dedup();
        aliases
    }

    /// What calls at a stop. The category `station` does not say.
    fn vehicles(self) -> Vec<&'static str> {
        let mut vehicles = Vec::new();
        let is_railway_station = self.has("railway", &["station", "halt"]);
        // Elsewhere, as on a car park, `bus=yes` says who may enter.
        if is_railway_station || self.get("public_transport").is_some() {
            vehicles.extend(VEHICLE_KEYS.into_iter().filter(|key| self.has(key, &["yes"])));
        }
        // A railway station is for trains unless it says otherwise.
        if is_railway_station && vehicles.is_empty() && self.get("station").is_none() {
            vehicles.push("train");
        }
        if self.has("aerialway", &["station"]) {
            vehicles.push("aerialway");
        }
        vehicles
    }
}

/// Whether a tag with this key can give an alias.
pub(super) fn reads(key: &str) -> bool {
    let is_offer = matches!(key, "atm" | "drinking_water") || key.starts_with("diet:");
    let is_detail = DETAIL_KEYS.contains(&key) || SUBTYPES.iter().any(|(other, _)| *other == key);
    is_name(key) || is_offer || is_detail || VEHICLE_KEYS.contains(&key)
}

/// `name:fi` and `name:zh-Hant` are names; `name:etymology` and `name:en:source` are notes on one.
fn is_name(key: &str) -> bool {
    let (base, suffix) = key.split_once(':').unwrap_or((key, ""));
    let language = suffix.split(['-', '_']).next().unwrap_or_default();
    let is_language = (2..=3).contains(&language.len()) && !suffix.contains(':');
    (NAME_KEYS.contains(&base) && (suffix.is_empty() || is_language)) || (base == "name" && is_language)
}
