//! One word as a user writes it.

use std::collections::BTreeSet;

use roaring::RoaringBitmap;
use wayside_index::filter_tree::Similar;
use wayside_index::{EVERY_PLACE, Word, text};

use super::{Filter, spelling};
use crate::api::{Error, Result, Typos, check_word, limits};
use crate::exec::Context;

/// What a written word comes to. It has up to two readings: as one keyword, and as the words that it splits into. A
/// place meets it by having a word that matches each pattern of either reading.
pub(crate) struct ResolvedWord {
    pub filter: Filter,
    /// Folded words, each with the edits that it is allowed.
    pub readings: Vec<Vec<(String, u8)>>,
    /// The places that meet it, where the readings match others too.
    pub only: Option<RoaringBitmap>,
}

impl ResolvedWord {
    /// For a filter that patterns cannot spell out. Its readings are words that all its places have one of.
    pub fn of_filter(cx: &Context<'_>, filter: Filter) -> Result<Self> {
        let places = filter.places(&cx.view)?;
        let mut words: BTreeSet<_> = filter.covering_words(&cx.view).iter().map(|word| word.id).collect();
        if words.remove(&EVERY_PLACE) {
            for place in &places {
                words.extend(cx.view.place(place)?.words()?.first().map(|&(word, _)| word));
            }
        }
        let readings = words.into_iter().map(|word| Ok(vec![(cx.view.word_stats(word)?.text, 0)]));
        Ok(Self { filter, readings: readings.collect::<Result<_>>()?, only: Some(places) })
    }
}

/// A place meets it by having the whole of `written` as a keyword, or else every word that it splits into.
pub(super) fn resolve(cx: &Context<'_>, written: &str, typos: Typos) -> Result<Filter> {
    let written = Written::parse(written, typos)?;
    let exact = written.exact(cx)?;
    if written.is_answered_by(&exact) { Ok(exact) } else { written.with_typos(cx, &exact)?.filter(cx) }
}

/// The words of the database that `written` stands for, with repeats.
pub(super) fn spellings(cx: &Context<'_>, written: &str, typos: Typos) -> Result<Vec<Word>> {
    let written = Written::parse(written, typos)?;
    let exact = written.exact(cx)?;
    Ok(if written.is_answered_by(&exact) { exact.words() } else { written.with_typos(cx, &exact)?.words() })
}

/// The same as [`resolve`] with its patterns, for searching other FilterTrees.
pub(crate) fn resolve_term(cx: &Context<'_>, written: &str, typos: Typos) -> Result<ResolvedWord> {
    let written = Written::parse(written, typos)?;
    let exact = written.exact(cx)?;
    if !written.is_answered_by(&exact) {
        let approximate = written.with_typos(cx, &exact)?;
        return Ok(ResolvedWord { filter: approximate.filter(cx)?, readings: approximate.patterns, only: None });
    }
    let readings = written.readings().map(|words| words.iter().map(|word| (word.clone(), 0)).collect());
    Ok(ResolvedWord { filter: exact, readings: readings.collect(), only: None })
}

/// What a written word matches once typos are allowed.
#[derive(Default)]
struct Approximate {
    /// As [`ResolvedWord::readings`].
    patterns: Vec<Vec<(String, u8)>>,
    /// For each pattern of each reading, the words that match it.
    matches: Vec<Vec<Vec<Word>>>,
    /// How many words the whole request has matched so far.
    total: usize,
}

impl Approximate {
    fn words(&self) -> Vec<Word> {
        self.matches.iter().flatten().flatten().copied().collect()
    }

    fn filter(&self, cx: &Context<'_>) -> Result<Filter> {
        let mut readings = Vec::new();
        for reading in &self.matches {
            let each = reading.iter().map(|words| Filter::any_word(&cx.view, words, self.total));
            readings.push(Filter::all(each.collect::<Result<Vec<_>>>()?));
        }
        Ok(Filter::any(readings))
    }
}

pub(super) struct Written {
    whole: String,
    /// Empty unless it splits into something other than itself.
    pieces: Vec<String>,
    typos: Typos,
}

impl Written {
    #[inline]
    pub fn parse(written: &str, typos: Typos) -> Result<Self> {
        let is_number = |digits: &str| !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit());
        let (written, edits) = match (written.trim_end().rsplit_once('~'), typos) {
            (Some((word, digits)), _) if is_number(digits) => (word, Some(digits.parse().unwrap_or(usize::MAX))),
            (_, Typos::Edits(edits)) => (written, Some(edits.into())),
            (_, Typos::Auto) => (written, None),
        };
        Error::check_limit("the number of edits", edits.unwrap_or(0), limits::EDITS)?;
        let whole = text::fold(written);
        if whole.is_empty() {
            return Err(Error::invalid_request("a word is empty"));
        }
        check_word(&whole)?;
        let mut pieces = text::query_words(written);
        if pieces == [whole.as_str()] {
            pieces.clear();
        }
        Ok(Self { whole, pieces, typos: edits.map_or(Typos::Auto, |edits| Typos::Edits(edits as u8)) })
    }

    /// The words that it splits into, or else itself.
    pub fn parts(&self) -> &[String] {
        if self.pieces.is_empty() { std::slice::from_ref(&self.whole) } else { &self.pieces }
    }

    /// As one keyword, or by the edits that it is allowed.
    pub fn may_match_more_than_its_parts(&self) -> bool {
        !self.pieces.is_empty() || self.has_edits()
    }

    /// Its filter and that filter's words, with only the edits that were asked for. Finding nothing is not reported.
    pub fn matches_quietly(&self, cx: &Context<'_>) -> Result<(Filter, Vec<Word>)> {
        let exact = self.exact(cx)?;
        if !self.has_edits() {
            let words = exact.words();
            return Ok((exact, words));
        }
        let approximate = self.approximate(cx, &exact)?;
        Ok((approximate.filter(cx)?, approximate.words()))
    }

    fn has_edits(&self) -> bool {
        matches!(self.typos, Typos::Edits(1..))
    }

    fn readings(&self) -> impl Iterator<Item = &[String]> {
        [std::slice::from_ref(&self.whole), &self.pieces].into_iter().filter(|words| !words.is_empty())
    }

    #[inline]
    fn exact(&self, cx: &Context<'_>) -> Result<Filter> {
        let exact = |word: &String| Ok(cx.view.word(word)?.map_or(Filter::NOTHING, Filter::Word));
        if self.pieces.is_empty() {
            return exact(&self.whole);
        }
        let pieces = self.pieces.iter().map(exact).collect::<Result<Vec<_>>>()?;
        let whole = exact(&self.whole)?;
        if whole.is_nothing() && self.whole.contains(['=', '<', '>']) {
            let whole = &self.whole;
            let words = self.pieces.join(" ");
            cx.note(format!(
                "{whole:?} compares nothing: it was read as the words {words:?}; to test an attribute, use \"where\""
            ));
        }
        Ok(Filter::any([whole, Filter::all(pieces)]))
    }

    fn is_answered_by(&self, exact: &Filter) -> bool {
        !exact.is_nothing() && matches!(self.typos, Typos::Auto | Typos::Edits(0))
    }

    /// Matches it with typos, and reports its spelling unless the database has it as written.
    fn with_typos(&self, cx: &Context<'_>, exact: &Filter) -> Result<Approximate> {
        let approximate = self.approximate(cx, exact)?;
        if approximate.matches.is_empty() {
            spelling::note_unmatched(cx, &self.whole, &self.pieces, self.typos)?;
        }
        Ok(approximate)
    }

    fn approximate(&self, cx: &Context<'_>, exact: &Filter) -> Result<Approximate> {
        let mut approximate = Approximate::default();
        let mut used = Vec::new();
        for words in self.readings() {
            let each = words.iter().map(|word| self.matches(cx, word, words.len() > 1));
            let (edits, matches): (Vec<u8>, Vec<Vec<Similar>>) = each.collect::<Result<_>>()?;
            if matches.iter().any(Vec::is_empty) {
                continue;
            }
            approximate.total = cx.add_spellings(matches.iter().map(Vec::len).sum())?;
            approximate.patterns.push(words.iter().cloned().zip(edits).collect());
            let matched_words = matches.iter().map(|found| found.iter().map(|similar| similar.word).collect());
            approximate.matches.push(matched_words.collect());
            used.extend(matches.into_iter().flatten());
        }
        if exact.is_nothing() && !approximate.matches.is_empty() {
            spelling::note_corrected(cx, &self.whole, used);
        }
        Ok(approximate)
    }

    /// The edits that a word is allowed, and its matches in text order.
    fn matches(&self, cx: &Context<'_>, word: &str, is_one_of_several: bool) -> Result<(u8, Vec<Similar>)> {
        let edits = match self.typos {
            Typos::Auto => return spelling::closest(cx, word, 0..=spelling::allowance(word)),
            // Most of a piece must survive, or a short one would match nearly anything.
            Typos::Edits(edits) if is_one_of_several => edits.min((word.chars().count().saturating_sub(1) / 2) as u8),
            Typos::Edits(edits) => edits,
        };
        spelling::closest(cx, word, edits..=edits)
    }
}
