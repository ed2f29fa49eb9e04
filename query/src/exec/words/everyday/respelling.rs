//! What a word stands for when no place, or hardly any, has it in any form.

use wayside_index::filter_tree::Similar;

use super::names;
use crate::api::{Result, Spelling, Typos, limits};
use crate::exec::Context;
use crate::exec::words::spelling;

const MOST_PLACES_OF_A_SLIP: u64 = 5;
const SLIP_IS_RARER_BY: u64 = 20;

pub(super) enum Guess {
    /// Words of the database, if any.
    Words(Vec<Similar>),
    /// A word of an everyday name, which no place need have.
    NameWord(&'static str),
}

/// The words that start with it, or else its closest spellings. The response tells of a correction.
pub(super) fn guess(cx: &Context<'_>, word: &str) -> Result<Guess> {
    let mut completions = Vec::new();
    cx.view.for_each_word_from(word, |text, word| {
        if completions.len() <= limits::SPELLINGS {
            completions.push(Similar { text: text.to_owned(), edits: 0, word });
        }
        Ok(())
    })?;
    if !completions.is_empty() {
        return Ok(Guess::Words(completions));
    }
    let allowance = spelling::allowance(word);
    let (edits, closest) = spelling::closest(cx, word, 1..=allowance)?;
    if let Some((name_edits, name_word)) = closest_name_word(word, allowance) {
        let is_closest = closest.is_empty() || name_edits < edits.into();
        if is_closest || matches!(&closest[..], [only] if only.text == name_word) {
            let used = vec![name_word.to_owned()];
            cx.note_spelling(Spelling { word: word.to_owned(), used, suggestions: Vec::new() });
            return Ok(Guess::NameWord(name_word));
        }
    }
    if closest.is_empty() {
        spelling::note_unmatched(cx, word, &[], Typos::Auto)?;
    } else {
        spelling::note_corrected(cx, word, closest.clone());
    }
    Ok(Guess::Words(closest))
}

/// A slip that some place's name makes too, such as "resturant", finds only that place. So it gets a note.
pub(super) fn note_likely_slip(cx: &Context<'_>, word: &str, places: u64) -> Result<()> {
    if places > MOST_PLACES_OF_A_SLIP {
        return Ok(());
    }
    if let Some((_, meant)) = closest_name_word(word, spelling::allowance(word).min(1))
        && cx.view.word(meant)?.is_some_and(|common| u64::from(common.places) >= places * SLIP_IS_RARER_BY)
    {
        cx.note(format!("few places have the word {word:?}; did you mean {meant:?}?"));
    }
    Ok(())
}

/// `None` if the word is one of them already.
fn closest_name_word(word: &str, allowance: u8) -> Option<(usize, &'static str)> {
    let allowance = usize::from(allowance);
    let length = word.chars().count();
    let vocabulary = names::vocabulary().iter().filter(|other| other.chars().count().abs_diff(length) <= allowance);
    let closest = vocabulary.map(|other| (strsim::levenshtein(word, other), other.as_str())).min();
    closest.filter(|(edits, _)| (1..=allowance).contains(edits))
}
