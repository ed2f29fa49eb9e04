//! Corrections and "did you mean".

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use wayside_index::filter_tree::Similar;

use crate::api::{Result, Spelling, Typos};
use crate::exec::Context;

/// The most spellings that a response lists for one word. All that match are searched.
const LISTED: usize = 32;
const SUGGESTIONS: usize = 5;
const SUGGESTION_EDITS: u8 = 3;

/// The edits that `auto` allows. Short words and numbers get none, since their neighbours mean something else.
pub(super) fn allowance(word: &str) -> u8 {
    match word.chars().count() {
        _ if !word.chars().any(char::is_alphabetic) => 0,
        ..=3 => 0,
        4..=5 => 1,
        _ => 2,
    }
}

/// The first of `edits` within which there are words, and those words in text order.
pub(super) fn closest(cx: &Context<'_>, word: &str, edits: RangeInclusive<u8>) -> Result<(u8, Vec<Similar>)> {
    for most in edits {
        cx.check_interrupt()?;
        let found = if most == 0 {
            Vec::from_iter(cx.view.word(word)?.map(|entry| Similar { text: word.to_owned(), edits: 0, word: entry }))
        } else {
            let (found, verified) = cx.indexes.filter_tree.similar_by_any_means(&cx.view, word, most)?;
            cx.count("spellings_verified", verified);
            found
        };
        if !found.is_empty() {
            return Ok((most, found));
        }
    }
    Ok((0, Vec::new()))
}

/// The closest first, and among those the commonest.
fn likeliest(mut words: Vec<Similar>, most: usize) -> Vec<String> {
    words.sort_unstable();
    words.dedup_by(|a, b| a.text == b.text);
    words.sort_by_key(|similar| (similar.edits, Reverse(similar.word.places)));
    words.into_iter().take(most).map(|similar| similar.text).collect()
}

/// As a response lists them.
pub(super) fn listed(words: Vec<Similar>) -> Vec<String> {
    likeliest(words, LISTED)
}

pub(super) fn note_corrected(cx: &Context<'_>, word: &str, used: Vec<Similar>) {
    cx.note_spelling(Spelling { word: word.to_owned(), used: listed(used), suggestions: Vec::new() });
}

/// Offers the words closest to the whole, and its pieces with each put right.
pub(super) fn note_unmatched(cx: &Context<'_>, whole: &str, pieces: &[String], typos: Typos) -> Result<()> {
    let suggest = |word: &str, fewest: u8| -> Result<Vec<String>> {
        let tried = match typos {
            Typos::Edits(edits) => edits,
            Typos::Auto => allowance(word),
        };
        // A little past what was tried, but never so far that half the word is gone.
        let most = tried.max(1).saturating_add(1).min(SUGGESTION_EDITS).min((word.chars().count() / 2) as u8);
        Ok(likeliest(closest(cx, word, fewest..=most)?.1, SUGGESTIONS))
    };
    let mut suggestions = suggest(whole, 1)?;
    let corrected: Option<Vec<String>> =
        pieces.iter().map(|piece| Ok(suggest(piece, 0)?.into_iter().next())).collect::<Result<_>>()?;
    let phrase = corrected.map(|words| words.join(" ")).filter(|phrase| !phrase.is_empty());
    if let Some(phrase) = phrase
        && !suggestions.contains(&phrase)
    {
        suggestions.push(phrase);
    }
    cx.note_spelling(Spelling { word: whole.to_owned(), used: Vec::new(), suggestions });
    Ok(())
}
