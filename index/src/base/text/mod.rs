//! The text analyser: one locale-independent rule that turns names and queries into words.

mod folding;
mod splitting;

pub use folding::fold;
pub use splitting::{place_words, query_words};

/// Stored in every file. Any change to the words that a text gives needs a new version.
pub(crate) const VERSION: u32 = 1;
