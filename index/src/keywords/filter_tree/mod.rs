//! The FilterTree (Li, Lu and Lu, as Yao, Tang and Li use it in "Multi-Approximate-Keyword Routing in GIS Data"): finds
//! every word within some edits of a given one, and looks at few others.
//!
//! Words are grouped by length, then by gram, then by the gram's position, down to inverted lists. A match has about
//! the query's length and shares enough grams with it at about the same positions. What passes is verified.
//!
//! The tree holds distinct words, each with its id and number of places. A word added since the import is one entry of
//! the changes tree, under its length and text, so adding it writes one leaf; only the length filter applies to those.

mod edits;
mod search;
mod trees;

pub use edits::EditDistance;
use trees::length_of;
pub(crate) use trees::{FilterTrees, TreeWords};
use wayside_storage::{Batch, Encode, FileWriter, Result, Snapshot};

use crate::base::Structure;
use crate::changes::Key;
use crate::input::BuildInput;
use crate::places::{Word, WordId};
use crate::view::View;

pub struct FilterTree(FilterTrees);

/// A live word that is close to the one asked for.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Similar {
    pub text: String,
    pub edits: u8,
    pub word: Word,
}

impl FilterTree {
    pub(crate) fn open(file: &Snapshot) -> Result<Self> {
        Structure::FilterTree.require(file, |mut parts| FilterTrees::open(&mut parts).map(Self))
    }

    /// The live words within `most` edits of a folded word, in text order, and how many words were verified.
    pub fn similar(&self, view: &View<'_>, word: &str, most: u8) -> Result<(Vec<Similar>, u64)> {
        let mut found = Vec::new();
        let verified = self.0.search(view, 0, word, most, |text, edits, mut payload| {
            let word = Word { id: payload.varint32()?, places: payload.varint32()? };
            found.push(Similar { text: text.to_owned(), edits, word });
            Ok(())
        })?;
        apply_changes(view, word, most, found, verified)
    }

    /// The same answer from the fewest pages. For a single edit, that is from the dictionary's two.
    pub fn similar_by_any_means(&self, view: &View<'_>, word: &str, most: u8) -> Result<(Vec<Similar>, u64)> {
        if most == 1
            && let Some(found) = view.layout.dictionary.within_one_edit(&view.reader, word)?
        {
            let similar = |(text, entry): (String, Word)| Similar { edits: (text != word).into(), text, word: entry };
            let verified = found.len() as u64;
            return apply_changes(view, word, most, found.into_iter().map(similar).collect(), verified);
        }
        self.similar(view, word, most)
    }

    pub(crate) fn check(&self, view: &View<'_>) -> Result<()> {
        let mut words = 0_u64;
        self.0.check(view, 1, |_, text, mut payload| {
            let word = Word { id: payload.varint32()?, places: payload.varint32()? };
            words += 1;
            if word.id >= view.imported_words() || view.word_entry(text)? != Some(view.with_live_count(word)?) {
                return Err(payload.damaged("the FilterTree and the dictionary disagree on a word"));
            }
            Ok(())
        })?;
        let mut expected = u64::from(view.imported_words());
        view.for_each_added_word("", |_, _| {
            expected += 1;
            Ok(())
        })?;
        for_each_added(view, [0, u8::MAX], |text, id| {
            words += 1;
            if view.find_added_word(text)? != Some(id) {
                return Err(view.inconsistent("the FilterTree has a word that was never added"));
            }
            Ok(())
        })?;
        if words == expected { Ok(()) } else { Err(view.inconsistent("the FilterTree lacks a word")) }
    }
}

/// From the imported words that were `found` to the live ones, in text order.
fn apply_changes(
    view: &View<'_>,
    word: &str,
    most: u8,
    mut found: Vec<Similar>,
    mut verified: u64,
) -> Result<(Vec<Similar>, u64)> {
    if view.counts.next_word > view.imported_words() {
        let edit_distance = EditDistance::new(word);
        for_each_added(view, search::length_window(&edit_distance, most), |text, id| {
            verified += 1;
            if let Some(edits) = edit_distance.edits(text, most) {
                found.push(Similar { text: text.to_owned(), edits, word: Word { id, places: 0 } });
            }
            Ok(())
        })?;
    }
    for similar in &mut found {
        similar.word = view.with_live_count(similar.word)?;
    }
    found.retain(|similar| similar.word.places > 0);
    found.sort_unstable();
    Ok((found, verified))
}

pub(crate) fn write(file: &mut FileWriter<'_>, input: &BuildInput<'_>) -> Result<()> {
    let mut words = TreeWords::default();
    let mut payload = Vec::new();
    for (id, text) in (0..).zip(input.places.words.iter()) {
        payload.clear();
        payload.put_varint(id);
        payload.put_len(input.places.postings.of(id).len());
        words.add(0, text, &payload);
    }
    Structure::FilterTree.write(file, |out| FilterTrees::write(out, words))
}

fn added_key(text: &str) -> Vec<u8> {
    [&[Key::Spelling as u8, length_of(text)], text.as_bytes()].concat()
}

pub(crate) fn add_word(batch: &mut Batch, word: WordId, text: &str) {
    batch.put(added_key(text), word.to_le_bytes().into());
}

pub(crate) fn remove_word(batch: &mut Batch, text: &str) {
    batch.delete(added_key(text));
}

/// Visits the added words whose lengths lie within `lengths`.
fn for_each_added(
    view: &View<'_>,
    [shortest, longest]: [u8; 2],
    mut visit: impl FnMut(&str, WordId) -> Result<()>,
) -> Result<()> {
    view.changes.scan(&view.reader, &[Key::Spelling as u8, shortest], |key, mut value| match *key {
        [kind, length, ref text @ ..] if kind == Key::Spelling as u8 && length <= longest => {
            let text = std::str::from_utf8(text).ok().filter(|text| length_of(text) == length);
            visit(text.ok_or_else(|| value.damaged("an added word is malformed"))?, value.get()?).map(|()| true)
        }
        _ => Ok(false),
    })
}
