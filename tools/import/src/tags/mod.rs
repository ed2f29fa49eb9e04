//! OpenStreetMap's tags, and what they make of a place. Tables exported from the map have them as columns.

mod categories;
mod kept;
mod words;

pub(crate) use kept::KeptTags;

/// Keys, each with some of its values.
type Values = &'static [(&'static str, &'static [&'static str])];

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

    /// Those of the listed values that the tags have.
    fn among(self, listed: Values) -> impl Iterator<Item = &'a str> {
        listed.iter().filter_map(move |(key, values)| self.get(key).filter(|value| values.contains(value)))
    }

    /// Whether `key` has one of these values.
    fn has(self, key: &str, values: &[&str]) -> bool {
        self.get(key).is_some_and(|value| values.contains(&value))
    }
}

/// Whether a tag with this key can add to a place's category or aliases.
pub(crate) fn gives_words(key: &str) -> bool {
    categories::reads(key) || words::reads(key)
}
