//! Words that are read together, such as "thai restaurants" or "hospital bus stop".

use rustc_hash::FxHashMap;
use wayside_index::Word;
use wayside_index::filter_tree::Similar;

use super::kinds::{Kind, stops_and_car_parks};
use super::respelling::{Guess, guess, note_likely_slip};
use super::{forms, names};
use crate::api::{Error, Interpret, Reading, Result, Spelling, Typos, limits};
use crate::exec::Context;
use crate::exec::words::term::Written;
use crate::exec::words::{Filter, Scored, Selection, spelling};

pub(in crate::exec::words) struct Phrase {
    segments: Vec<Segment>,
    /// What the words match as they are written, where the segments could miss some of that.
    literal: Filter,
    literal_words: Vec<Word>,
    interpret: Interpret,
}

/// An everyday name, or one other word.
struct Segment {
    words: Vec<String>,
    kinds: Vec<Kind>,
    /// The places of those kinds.
    of_kinds: Selection,
    /// For each word, those of the database that it matches.
    matches: Vec<Vec<Similar>>,
}

impl Phrase {
    pub fn read(cx: &Context<'_>, written: &[String], typos: Typos, interpret: Interpret) -> Result<Self> {
        let written = written.iter().map(|word| Written::parse(word, typos)).collect::<Result<Vec<_>>>()?;
        let mut words = names::without_fillers(written.iter().flat_map(Written::parts).cloned().collect());
        Error::check_limit("the number of words", words.len(), limits::QUERY_WORDS)?;
        let mut literal = Filter::NOTHING;
        let mut literal_words = Vec::new();
        if written.iter().any(Written::may_match_more_than_its_parts) {
            let mut each = Vec::new();
            for word in &written {
                let (filter, matched) = word.matches_quietly(cx)?;
                each.push(filter);
                literal_words.extend(matched);
            }
            literal = Filter::all(each);
        }
        let mut segments = segments(cx, &words)?;
        if let [only] = &segments[..]
            && only.kinds.is_empty()
            && !only.is_unknown()
        {
            let places = only.matches[0].iter().map(|form| u64::from(form.word.places)).sum();
            note_likely_slip(cx, &only.words[0], places)?;
        }
        if literal.is_nothing() {
            let guesses = guess_unknown(cx, &segments)?;
            // A corrected word may complete a name, as in "cash mashine".
            for word in &mut words {
                if let Some(Guess::NameWord(corrected)) = guesses.get(word) {
                    *word = (*corrected).to_owned();
                }
            }
            if !guesses.is_empty() {
                segments = self::segments(cx, &words)?;
            }
            for segment in segments.iter_mut().filter(|segment| segment.is_unknown()) {
                if let Some(Guess::Words(guessed)) = guesses.get(&segment.words[0]) {
                    segment.matches[0].clone_from(guessed);
                }
            }
        }
        for segment in &segments {
            segment.report(cx, literal.is_nothing());
        }
        Ok(Self { segments, literal, literal_words, interpret })
    }

    /// The places that match every part of it.
    pub fn all(&self, cx: &Context<'_>) -> Result<Selection> {
        let mut each = Vec::new();
        for segment in &self.segments {
            let by_words = Selection::Words(Filter::all(segment.filters(cx)?));
            each.push(Selection::any([by_words, segment.of_kinds.clone()]));
        }
        let matching = Selection::any([Selection::all(each), Selection::Words(self.literal.clone())]);
        Ok(Selection::all([matching, self.not_named_after()]))
    }

    /// For `ranked`, where a place may match any part of it.
    pub fn scored(&self, cx: &Context<'_>) -> Result<Scored> {
        let mut words = self.literal_words.clone();
        for segment in &self.segments {
            words.extend(segment.matches.iter().flatten().map(|similar| similar.word));
        }
        let mut each = vec![Selection::Words(Filter::any_word(&cx.view, &words, words.len())?)];
        for segment in &self.segments {
            words.extend(segment.of_kinds.superset().words());
            each.push(segment.of_kinds.clone());
        }
        let among_matches = Selection::all([Selection::any(each), self.not_named_after()]);
        Ok(Scored { words, among_matches, among_all: self.not_named_after() })
    }

    /// Leaves out stops and car parks, unless they are what was asked for. "Church Street" asks for no kind of place.
    fn not_named_after(&self) -> Selection {
        let ends_with_kind = self.segments.last().is_some_and(|last| !last.kinds.is_empty());
        if self.interpret != Interpret::Full || !ends_with_kind {
            return Selection::EVERYTHING;
        }
        let asked = self.segments.iter().map(|segment| segment.of_kinds.clone());
        Selection::any(asked.chain([stops_and_car_parks().not()]))
    }
}

/// Takes the longest everyday name at each point.
fn segments(cx: &Context<'_>, mut words: &[String]) -> Result<Vec<Segment>> {
    let mut segments = Vec::new();
    while !words.is_empty() {
        let (length, kinds) = names::longest_name(cx, words)?;
        let (name, rest) = words.split_at(length);
        let of_kinds = Selection::any(kinds.iter().map(|kind| kind.selection(cx)).collect::<Result<Vec<_>>>()?);
        let matches = name.iter().map(|word| forms_in_database(cx, word)).collect::<Result<_>>()?;
        segments.push(Segment { words: name.to_vec(), kinds, of_kinds, matches });
        words = rest;
    }
    Ok(segments)
}

fn forms_in_database(cx: &Context<'_>, word: &str) -> Result<Vec<Similar>> {
    let mut found = Vec::new();
    for text in forms::all_of(word) {
        if let Some(word) = cx.view.word(&text)? {
            found.push(Similar { text, edits: 0, word });
        }
    }
    Ok(found)
}

fn guess_unknown(cx: &Context<'_>, segments: &[Segment]) -> Result<FxHashMap<String, Guess>> {
    let mut guesses = FxHashMap::default();
    for segment in segments.iter().filter(|segment| segment.is_unknown()) {
        let guess = guess(cx, &segment.words[0])?;
        if let Guess::Words(words) = &guess {
            cx.add_spellings(words.len())?;
        }
        guesses.insert(segment.words[0].clone(), guess);
    }
    Ok(guesses)
}

impl Segment {
    /// An everyday name is known even where there is no such place: "beach" is no slip for "bench".
    fn is_unknown(&self) -> bool {
        self.kinds.is_empty() && self.matches[0].is_empty()
    }

    fn filters(&self, cx: &Context<'_>) -> Result<Vec<Filter>> {
        let total = cx.add_spellings(0)?;
        let filter = |matches: &Vec<Similar>| {
            let words: Vec<Word> = matches.iter().map(|similar| similar.word).collect();
            Filter::any_word(&cx.view, &words, total)
        };
        self.matches.iter().map(filter).collect()
    }

    fn report(&self, cx: &Context<'_>, is_only_reading: bool) {
        let word = self.words.join(" ");
        let has_each_word = self.matches.iter().all(|matches| !matches.is_empty());
        if is_only_reading && !self.kinds.is_empty() && self.of_kinds.is_nothing() && !has_each_word {
            cx.note_spelling(Spelling { word: word.clone(), used: Vec::new(), suggestions: Vec::new() });
        }
        let matched = if has_each_word { self.matches.concat() } else { Vec::new() };
        let kinds = self.kinds.iter().map(|kind| kind.written.clone()).collect();
        cx.note_reading(Reading { word, kinds, words: spelling::listed(matched) });
    }
}
