//! Everyday names for kinds of place: the built-in table `kinds.txt`, and the synonyms that a file stores.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use wayside_index::TextList;
use wayside_index::places::Synonym;
use wayside_index::text;

use super::forms;
use super::kinds::Kind;
use crate::api::{Error, Result, limits};
use crate::exec::Context;
use crate::exec::words::Selection;

/// Words that say nothing about what is wanted. A place with "&" in its name has no word for it.
const FILLERS: [&[&str]; 5] = [&["and"], &["near", "me"], &["nearby"], &["nearest"], &["closest"]];
/// Synonyms that one completion looks at.
const MOST_COMPLETED: usize = 1000;

static TABLE: LazyLock<Table> = LazyLock::new(|| Table::parse(include_str!("kinds.txt")));

/// A line of the table.
struct Entry {
    kinds: Vec<Kind>,
    names: Vec<String>,
    is_suggested: bool,
}

#[derive(Default)]
struct Table {
    entries: Vec<Entry>,
    /// By a name's words, joined by spaces.
    kinds: FxHashMap<String, Vec<Kind>>,
    most_words: usize,
    vocabulary: BTreeSet<String>,
}

impl Table {
    fn parse(text: &str) -> Self {
        let mut table = Self::default();
        for (kinds, names) in text.lines().filter(|line| !line.starts_with('#')).filter_map(|line| line.split_once('='))
        {
            let entry = Entry {
                kinds: kinds.trim_start_matches('*').split(',').map(Kind::parse).collect(),
                names: names.split(',').map(text::fold).collect(),
                is_suggested: kinds.starts_with('*'),
            };
            for name in &entry.names {
                let words = without_fillers(text::query_words(name));
                table.most_words = table.most_words.max(words.len());
                table.kinds.entry(words.join(" ")).or_default().extend(entry.kinds.iter().cloned());
                table.vocabulary.extend(words);
            }
            table.entries.push(entry);
        }
        table
    }

    fn kinds(&self, words: &str) -> &[Kind] {
        self.kinds.get(words).map_or(&[], Vec::as_slice)
    }
}

/// Every word of every built-in name.
pub(super) fn vocabulary() -> &'static BTreeSet<String> {
    &TABLE.vocabulary
}

/// Fillers stay if there is nothing else.
pub(super) fn without_fillers(words: Vec<String>) -> Vec<String> {
    let mut kept = Vec::new();
    let mut rest = &words[..];
    while let Some(word) = rest.first() {
        let filler = FILLERS.iter().find(|filler| rest.get(..filler.len()).is_some_and(|start| start == **filler));
        if filler.is_none() {
            kept.push(word.clone());
        }
        rest = &rest[filler.map_or(1, |filler| filler.len())..];
    }
    if kept.is_empty() { words } else { kept }
}

/// How many of `words` the longest name at their start takes, and its kinds. With no such name it is one word and no kinds.
pub(super) fn longest_name(cx: &Context<'_>, words: &[String]) -> Result<(usize, Vec<Kind>)> {
    let most_stored = cx.view.layout.synonyms.as_ref().map_or(0, |synonyms| synonyms.most_words);
    for length in (1..=words.len().min(TABLE.most_words.max(most_stored))).rev() {
        cx.step()?;
        let name = &words[..length];
        let mut kinds = kinds_named(cx, &name.join(" "))?;
        // The plural may be anywhere, as in "places of worship". A name that is itself plural means something else.
        for at in 0..if kinds.is_empty() { length } else { 0 } {
            for base_form in forms::base_forms(&name[at]) {
                let mut singular = name.to_vec();
                singular[at] = base_form;
                kinds.extend(kinds_named(cx, &singular.join(" "))?);
            }
        }
        if !kinds.is_empty() {
            kinds.sort_by(|a, b| a.written.cmp(&b.written));
            kinds.dedup();
            return Ok((length, kinds));
        }
    }
    Ok((1, Vec::new()))
}

fn kinds_named(cx: &Context<'_>, words: &str) -> Result<Vec<Kind>> {
    let mut kinds = TABLE.kinds(words).to_vec();
    if let Some(synonyms) = &cx.view.layout.synonyms {
        for synonym in synonyms.named(&cx.view.reader, words)? {
            kinds.extend(kinds_of_synonym(&synonym));
        }
    }
    Ok(kinds)
}

/// Its kind may be a category or a built-in name, and stands for both.
fn kinds_of_synonym(synonym: &Synonym) -> Vec<Kind> {
    let kind = Kind::parse(&synonym.kind);
    let built_in = TABLE.kinds(&without_fillers(kind.words.clone()).join(" "));
    [built_in, &[kind]].concat()
}

/// The names that start with `prefix`, each with a bound on its places, commonest first. With no prefix, those to suggest.
pub(crate) fn complete_names(cx: &Context<'_>, prefix: &str) -> Result<Vec<(String, u64)>> {
    let prefix = text::fold(prefix);
    let mut candidates = Vec::new();
    for entry in TABLE.entries.iter().filter(|entry| entry.is_suggested || !prefix.is_empty()) {
        if let Some(name) = entry.names.iter().find(|name| name.starts_with(&prefix)) {
            candidates.push((name.clone(), entry.kinds.clone()));
        }
    }
    let words = without_fillers(text::query_words(&prefix)).join(" ");
    if let Some(synonyms) = cx.view.layout.synonyms.as_ref().filter(|_| !words.is_empty()) {
        for synonym in synonyms.starting_with(&cx.view.reader, &words, MOST_COMPLETED)? {
            candidates.push((synonym.name.clone(), kinds_of_synonym(&synonym)));
        }
    }
    let mut places = BTreeMap::new();
    for (name, kinds) in candidates {
        let each = kinds.iter().map(|kind| kind.selection(cx)).collect::<Result<Vec<_>>>()?;
        *places.entry(name).or_default() += Selection::any(each).superset().at_most(&cx.view);
    }
    let mut names: Vec<_> = places.into_iter().filter(|&(_, places)| places > 0).collect();
    names.sort_by_key(|&(_, places)| Reverse(places));
    Ok(names)
}

/// Checks pairs of a name and a kind, and puts them in the form and order that a file stores.
pub(crate) fn stored_synonyms(given: &[(String, String)]) -> Result<Vec<Synonym>> {
    Error::check_limit("the number of synonyms", given.len(), limits::SYNONYMS)?;
    let mut synonyms = Vec::new();
    for (name, kind) in given {
        let words = without_fillers(text::query_words(name)).join(" ");
        let synonym = Synonym { words, kind: text::fold(kind), name: text::fold(name) };
        let fault = if synonym.words.is_empty() || text::query_words(kind).is_empty() {
            "both need a letter or a digit".to_owned()
        } else if [&synonym.words, &synonym.kind, &synonym.name].iter().any(|text| text.len() > limits::SYNONYM_BYTES) {
            format!("each may take at most {} bytes as words", limits::SYNONYM_BYTES)
        } else {
            synonyms.push(synonym);
            continue;
        };
        return Err(Error::invalid_input(format!("the synonym {name:?} for the kind {kind:?}: {fault}")));
    }
    synonyms.sort_unstable();
    synonyms.dedup_by(|a, b| (&a.words, &a.kind) == (&b.words, &b.kind));
    Ok(synonyms)
}

/// A warning if some synonyms' kinds are neither built in nor among the places' `words`, which ascend.
pub(crate) fn unknown_kinds(synonyms: &[Synonym], words: &TextList) -> Option<String> {
    let is_known = |kind: &Kind| {
        TABLE.entries.iter().any(|entry| entry.kinds.iter().any(|known| known.words == kind.words))
            || kind.words.iter().all(|word| words.find(word).is_some())
    };
    let by_kind: BTreeMap<_, _> = synonyms.iter().map(|synonym| (&synonym.kind, synonym)).collect();
    let mut unknown = by_kind.into_values().filter(|synonym| !kinds_of_synonym(synonym).iter().any(is_known));
    let Synonym { name, kind, .. } = unknown.next()?;
    let count = unknown.count() + 1;
    Some(format!("no place is of the kind {kind:?}, so the synonym {name:?} finds nothing (unknown kinds: {count})"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_line_of_the_table_is_a_comment_or_has_kinds_and_names() {
        let lines = include_str!("kinds.txt").lines().filter(|line| !line.starts_with('#') && !line.trim().is_empty());
        assert_eq!(lines.count(), TABLE.entries.len());
        for Entry { kinds, names, .. } in &TABLE.entries {
            assert!(kinds.iter().all(|kind| !kind.words.is_empty()), "{names:?}");
            assert!(names.iter().all(|name| !name.contains('=') && !text::query_words(name).is_empty()), "{names:?}");
        }
    }
}
