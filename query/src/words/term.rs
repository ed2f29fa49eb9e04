//! One word as a user writes it.

use wayside_index::text;

use super::Filter;
use crate::context::Context;
use crate::place::check_word;
use crate::{Error, Result, Spelling, Typos};

/// A place meets it by having the whole of `written` as a keyword, or else every word that it splits into.
pub(crate) fn resolve(cx: &Context<'_>, written: &str, _typos: Typos) -> Result<Filter> {
    let whole = text::fold(written);
    if whole.is_empty() {
        return Err(Error::invalid_request("a word is empty"));
    }
    check_word(&whole)?;
    let exact = |word: &str| Ok(Filter::any(cx.view.word(word)?.map(Filter::Word)));
    let pieces = text::query_words(written);
    let mut filter = exact(&whole)?;
    if !pieces.is_empty() && pieces != [whole.as_str()] {
        filter =
            Filter::any([filter, Filter::all(pieces.iter().map(|piece| exact(piece)).collect::<Result<Vec<_>>>()?)]);
    }
    if filter.is_nothing() {
        cx.note_spelling(Spelling { word: whole, used: Vec::new(), suggestions: Vec::new() });
    }
    Ok(filter)
}
