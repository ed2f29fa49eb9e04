//! A kind of place: a category, a word that the place has, or both.

use wayside_index::text;

use crate::api::Result;
use crate::exec::Context;
use crate::exec::words::{Filter, Selection, plain_category};

/// Where vehicles stop for passengers. These and car parks take the names of what they serve.
pub(crate) const STOPS: [&str; 10] = [
    "bus stop",
    "tram stop",
    "stop",
    "stop position",
    "platform",
    "halt",
    "station",
    "subway entrance",
    "taxi",
    "bicycle rental",
];
const CAR_PARKS: [&str; 5] = ["parking", "parking entrance", "parking space", "bicycle parking", "motorcycle parking"];

/// As written in `kinds.txt`: `category`, `category + word` or `+ word`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Kind {
    pub written: String,
    /// Empty where any will do.
    category: String,
    /// Those of the category too.
    pub words: Vec<String>,
}

impl Kind {
    pub fn parse(written: &str) -> Self {
        let category = written.split('+').next().unwrap_or_default();
        Self {
            written: written.trim().to_owned(),
            category: plain_category(category),
            words: text::query_words(written),
        }
    }

    pub fn selection(&self, cx: &Context<'_>) -> Result<Selection> {
        let mut parts = Vec::new();
        for word in &self.words {
            let Some(word) = cx.view.word(word)? else { return Ok(Selection::NOTHING) };
            parts.push(Selection::Words(Filter::Word(word)));
        }
        if !self.category.is_empty() {
            parts.push(Selection::Category(vec![self.category.clone()]));
        }
        // Only a damaged file can hold a kind with no words.
        Ok(if parts.is_empty() { Selection::NOTHING } else { Selection::all(parts) })
    }
}

pub(super) fn stops_and_car_parks() -> Selection {
    Selection::Category(STOPS.iter().chain(&CAR_PARKS).map(|&category| category.to_owned()).collect())
}
