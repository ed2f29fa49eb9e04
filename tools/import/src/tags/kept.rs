//! Which tags a place keeps as attributes, for results to show and conditions to read.

use super::Tags;
use crate::error::quoted;
use crate::{Error, Result};

/// A pattern is a key, or the start of some keys and then `*`.
const USUAL_PATTERNS: &[&[&str]] = &[
    // Whether one can go there at all. Searches read these themselves.
    &["access", "disused", "abandoned", "opening_hours"],
    // Whom it suits.
    &["wheelchair", "toilets:wheelchair", "changing_table", "dog", "smoking", "fee"],
    // What it is, and whose.
    &["brand", "operator", "cuisine", "diet:*", "religion", "denomination", "sport", "stars", "capacity", "ele"],
    // What it offers.
    &["takeaway", "delivery", "drive_through", "outdoor_seating", "internet_access", "atm", "drinking_water"],
    &["dispensing", "emergency", "parking", "covered", "indoor", "defibrillator:location"],
];

/// The usual tags, and any more that the user asked for.
#[derive(Clone, Default)]
pub(crate) struct KeptTags {
    pub extra_patterns: Vec<String>,
}

impl KeptTags {
    /// Refuses a pattern that could match no key.
    pub fn check(&self) -> Result<()> {
        for pattern in &self.extra_patterns {
            let start = pattern.strip_suffix('*').unwrap_or(pattern);
            if pattern.is_empty() || start.contains(['*', '=', ',', ';', ' ']) {
                let forms = "a key such as payment:cash, the start of some such as payment:*, or * for all";
                return Err(Error::setting(format!("--keep-tags takes {forms}, not {}", quoted(pattern))));
            }
        }
        Ok(())
    }

    /// Appends the kept tags in order of key. An attribute that is there already stays as it is.
    pub fn append(&self, tags: Tags, attributes: &mut Vec<(String, String)>) {
        let mut kept: Vec<_> = tags.0.iter().filter(|(key, value)| !value.is_empty() && self.keeps(key)).collect();
        kept.sort_by_key(|(key, _)| key);
        kept.dedup_by_key(|(key, _)| key);
        kept.retain(|(key, _)| attributes.iter().all(|(other, _)| other != key));
        attributes.extend(kept.into_iter().map(|&(key, value)| (key.to_owned(), value.to_owned())));
    }

    /// The name is a field of the place already.
    fn keeps(&self, key: &str) -> bool {
        let is_usual = USUAL_PATTERNS.iter().copied().flatten().any(|pattern| Self::matches(pattern, key));
        let is_extra = self.extra_patterns.iter().any(|pattern| Self::matches(pattern, key));
        (is_usual || is_extra) && !matches!(key, "" | "name")
    }

    pub fn matches(pattern: &str, key: &str) -> bool {
        match pattern.strip_suffix('*') {
            Some(start) => key.starts_with(start),
            None => key == pattern,
        }
    }
}
