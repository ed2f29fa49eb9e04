//! What a word stands for when no place has it in any form.

use wayside_index::filter_tree::Similar;

use super::names;
use crate::api::{Result, Spelling, Typos, limits};
use crate::exec::Context;
use crate::exec::words::spelling;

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

/// `None` if the word is one of them already.
fn closest_name_word(word: &str, allowance: u8) -> Option<(usize, &'static str)> {
    let allowance = usize::from(allowance);
    let length = word.chars().count();
    let vocabulary = names::vocabulary().iter().filter(|other| other.chars().count().abs_diff(length) <= allowance);
    let closest = vocabulary.map(|other| (strsim::levenshtein(word, other), other.as_str())).min();
    closest.filter(|(edits, _)| (1..=allowance).contains(edits))
}
