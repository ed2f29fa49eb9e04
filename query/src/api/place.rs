use std::collections::BTreeMap;

use wayside_index::text;

use crate::api::setters::setters;
use crate::api::{Error, Location, Result, limits};

/// A place to store.
///
/// ```
/// use wayside::{Location, Place};
///
/// let cafe = Place::new("n1", Location::at(60.17, 24.94))
///     .name("Café Aalto")
///     .category("cafe")
///     .keywords(["wifi"])
///     .attribute("opening_hours", "Mo-Fr 09:00-20:00");
/// assert_eq!(cafe.id, "n1");
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// Unique and not empty.
    pub id: String,
    /// Where it lies.
    pub location: Location,
    /// Returned with results, and split into words.
    pub name: String,
    /// Returned with results, and split into words.
    pub category: String,
    /// More text to split into words, such as other names. It adds only words that the place lacks.
    pub aliases: Vec<String>,
    /// Words that are folded but not split. A repeat raises the word's count.
    pub keywords: Vec<String>,
    /// Returned with results, and tested by conditions. They give no words.
    pub attributes: Vec<(String, String)>,
}

impl Place {
    /// A place with no name and no words.
    pub fn new(id: impl Into<String>, location: impl Into<Location>) -> Self {
        Self {
            id: id.into(),
            location: location.into(),
            name: String::new(),
            category: String::new(),
            aliases: Vec::new(),
            keywords: Vec::new(),
            attributes: Vec::new(),
        }
    }

    setters! {
        name: into String,
        category: into String,
        aliases: list String,
        keywords: list String,
    }

    /// Adds one of the [`attributes`](Self::attributes).
    #[must_use]
    pub fn attribute(mut self, key: impl Into<String>, value: impl Into<String>) -> Self {
        self.attributes.push((key.into(), value.into()));
        self
    }

    /// Each folded word, with how often it occurs.
    pub(crate) fn words(&self) -> BTreeMap<String, u32> {
        let mut words = BTreeMap::new();
        let split = [&self.name, &self.category].into_iter().flat_map(|free| text::place_words(free));
        for word in split.chain(self.keywords.iter().map(|keyword| text::fold(keyword))).filter(|word| !word.is_empty())
        {
            *words.entry(word).or_default() += 1;
        }
        for word in self.aliases.iter().flat_map(|alias| text::place_words(alias)) {
            words.entry(word).or_insert(1);
        }
        words
    }
}

pub(crate) fn check_word(word: &str) -> Result<()> {
    Error::check_limit("the length of a word in bytes", word.len(), limits::WORD_BYTES)
}
