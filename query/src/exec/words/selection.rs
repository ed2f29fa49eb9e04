//! The places that a request's words mean. Indexes know only words, so a test of a place's category waits for its record.

use wayside_index::{PlaceNo, WordId, text};

use super::Filter;

/// Built through [`Selection::all`], [`Selection::any`] and [`Selection::not`], which leave it a plain
/// [`Selection::Words`] unless it has a category in it.
#[derive(Clone, Debug)]
pub(crate) enum Selection {
    Words(Filter),
    /// Places with any of these, as [`plain_category`] gives them.
    Category(Vec<String>),
    All(Vec<Selection>),
    Any(Vec<Selection>),
    Not(Box<Selection>),
}

/// `fast_food` and "Fast Food" are one category.
pub(crate) fn plain_category(category: &str) -> String {
    text::query_words(category).join(" ")
}

impl Selection {
    pub const EVERYTHING: Self = Self::Words(Filter::EVERYTHING);
    pub const NOTHING: Self = Self::Words(Filter::NOTHING);

    pub fn all(parts: impl IntoIterator<Item = Self>) -> Self {
        let (filters, mut rest) = separate(parts);
        let filter = Filter::all(filters);
        if rest.is_empty() || filter.is_nothing() {
            return Self::Words(filter);
        }
        rest.push(Self::Words(filter));
        Self::All(rest)
    }

    pub fn any(parts: impl IntoIterator<Item = Self>) -> Self {
        let (filters, mut rest) = separate(parts);
        let filter = Filter::any(filters);
        if rest.is_empty() || filter.is_everything() {
            return Self::Words(filter);
        }
        rest.push(Self::Words(filter));
        Self::Any(rest)
    }

    pub fn not(self) -> Self {
        match self {
            Self::Words(filter) => Self::Words(filter.not()),
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn is_nothing(&self) -> bool {
        matches!(self, Self::Words(filter) if filter.is_nothing())
    }

    /// The filter for a method, and the selection itself if what the method finds must still be tested.
    #[inline]
    pub fn into_filter(self) -> (Filter, Option<Self>) {
        match self {
            Self::Words(filter) => (filter, None),
            other => (other.superset(), Some(other)),
        }
    }

    /// Every place in it meets this.
    pub fn superset(&self) -> Filter {
        self.by_words(true)
    }

    /// As if every test of a category came out as `assumed`.
    fn by_words(&self, assumed: bool) -> Filter {
        match self {
            Self::Words(filter) => filter.clone(),
            Self::Category(_) if assumed => Filter::EVERYTHING,
            Self::Category(_) => Filter::NOTHING,
            Self::All(parts) => Filter::all(parts.iter().map(|part| part.by_words(assumed))),
            Self::Any(parts) => Filter::any(parts.iter().map(|part| part.by_words(assumed))).without_absorbed(),
            Self::Not(inner) => inner.by_words(!assumed).not(),
        }
    }

    pub fn contains(&self, place: PlaceNo, words: &[(WordId, u32)], categories: &[String]) -> bool {
        match self {
            Self::Words(filter) => filter.matches(place, words),
            Self::Category(wanted) => categories.iter().any(|category| wanted.contains(category)),
            Self::All(parts) => parts.iter().all(|part| part.contains(place, words, categories)),
            Self::Any(parts) => parts.iter().any(|part| part.contains(place, words, categories)),
            Self::Not(inner) => !inner.contains(place, words, categories),
        }
    }
}

/// The parts that are only words, and the rest.
fn separate(parts: impl IntoIterator<Item = Selection>) -> (Vec<Filter>, Vec<Selection>) {
    let mut filters = Vec::new();
    let mut rest = Vec::new();
    for part in parts {
        match part {
            Selection::Words(filter) => filters.push(filter),
            other => rest.push(other),
        }
    }
    (filters, rest)
}
