//! OpenStreetMap's tags, and the words that they give a place. Tables exported from the map have them as columns.

use rustc_hash::FxHashSet;

pub(crate) const CATEGORY_KEYS: [&str; 8] =
    ["amenity", "shop", "tourism", "leisure", "healthcare", "office", "craft", "historic"];
const STOPS: [(&str, &[&str]); 4] = [
    ("railway", &["station", "halt", "tram_stop", "stop"]),
    ("highway", &["bus_stop"]),
    ("aerialway", &["station"]),
    ("public_transport", &["station", "platform", "stop_position"]),
];
const ALIAS_KEYS: [&str; 7] = ["alt_name", "official_name", "short_name", "int_name", "loc_name", "brand", "cuisine"];

/// Keys and their values.
#[derive(Clone, Copy)]
pub(crate) struct Tags<'a>(pub &'a [(&'a str, &'a str)]);

impl<'a> Tags<'a> {
    pub fn get(self, key: &str) -> Option<&'a str> {
        self.0.iter().find(|(other, _)| *other == key).map(|(_, value)| *value)
    }

    /// The value of `key:suffix`.
    pub fn subkey(self, key: &str, suffix: &str) -> Option<&'a str> {
        let is_wanted = |other: &str| other.strip_prefix(key).and_then(|rest| rest.strip_prefix(':')) == Some(suffix);
        self.0.iter().find(|(other, _)| is_wanted(other)).map(|(_, value)| *value)
    }

    /// The value of the first of `keys` that is present.
    pub fn first(self, keys: &[&str]) -> Option<&'a str> {
        keys.iter().find_map(|key| self.get(key))
    }

    /// The categories that the tags give, joined by `;`, or `None` if they describe no place.
    pub fn category(self) -> Option<String> {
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
        for (key, stops) in STOPS {
            categories.extend(self.get(key).filter(|value| stops.contains(value)));
        }
        let mut seen = FxHashSet::default();
        categories.retain(|&category| seen.insert(category));
        (!categories.is_empty()).then(|| categories.join(";"))
    }

    /// What else a place is found by: other names, its brand, its cuisine, and "atm" if it has one.
    pub fn aliases(self) -> Vec<&'a str> {
        let mut aliases: Vec<_> = self.0.iter().filter(|(key, _)| is_alias(key)).map(|(_, value)| *value).collect();
        if self.get("atm").is_some_and(|value| value != "no") {
            aliases.push("atm");
        }
        aliases.sort_unstable();
        aliases.dedup();
        aliases
    }
}

/// Whether a tag with this key can add to a place's category or aliases.
pub(crate) fn gives_words(key: &str) -> bool {
    CATEGORY_KEYS.contains(&key) || STOPS.iter().any(|(stop_key, _)| *stop_key == key) || key == "atm" || is_alias(key)
}

/// `name:fi` and `name:zh-Hant` are names; `name:etymology` and `name:en:source` are notes on one.
fn is_alias(key: &str) -> bool {
    let (base, suffix) = key.split_once(':').unwrap_or((key, ""));
    let language = suffix.split(['-', '_']).next().unwrap_or_default();
    let is_language = (2..=3).contains(&language.len()) && !suffix.contains(':');
    (ALIAS_KEYS.contains(&base) && (suffix.is_empty() || is_language)) || (base == "name" && is_language)
}
