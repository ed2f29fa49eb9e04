//! Telling on standard error how a request's words were read.

use wayside::{Reading, Response, Spelling};

use super::{note, warn};

/// The most kinds or words that a reading lists.
const MEANINGS_SHOWN: usize = 6;

/// The warnings and the corrected spellings.
pub fn note_spelling(response: &Response) {
    warn(&response.notes);
    for Spelling { word, used, suggestions, .. } in &response.spelling {
        if !used.is_empty() {
            note(format_args!("No place has the word {word:?}; searched for {}.", quoted(used)));
        } else if response.interpreted.iter().any(|reading| reading.word == *word && !reading.kinds.is_empty()) {
            note(format_args!("No place has the word {word:?}, or is of that kind."));
        } else if !suggestions.is_empty() {
            note(format_args!("No place has the word {word:?}; did you mean {}?", quoted(suggestions)));
        } else {
            note(format_args!("No place has the word {word:?}."));
        }
    }
}

/// A line for each word that was taken for more than itself, unless its spelling has been noted already.
pub fn note_meanings(response: &Response) {
    for reading in &response.interpreted {
        if response.spelling.iter().any(|spelling| spelling.word == reading.word) {
            continue;
        }
        let mut meanings = meanings(reading);
        if meanings.is_empty() {
            continue;
        }
        if meanings.len() > MEANINGS_SHOWN {
            let more = meanings.split_off(MEANINGS_SHOWN - 1).len();
            meanings.push(format!("{more} more"));
        }
        note(format_args!("{:?} also matches {}.", reading.word, meanings.join(", ")));
    }
}

/// The kinds, or else in quotes the words, leaving out what only repeats the word.
fn meanings(reading: &Reading) -> Vec<String> {
    if reading.kinds.is_empty() {
        let others = reading.words.iter().filter(|&word| !reading.word.split(' ').any(|part| part == word));
        return others.map(|word| format!("{word:?}")).collect();
    }
    let mut meanings = Vec::new();
    for kind in &reading.kinds {
        // `+ atm` is a place of any category that has an ATM.
        let kind = kind.trim_start_matches("+ ").to_owned();
        if kind.replace('_', " ") != reading.word.replace('_', " ") && !meanings.contains(&kind) {
            meanings.push(kind);
        }
    }
    meanings
}

fn quoted(words: &[String]) -> String {
    words.iter().map(|word| format!("{word:?}")).collect::<Vec<_>>().join(" or ")
}
