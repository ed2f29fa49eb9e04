//! From the words that a user writes to conditions on places.

mod everyday;
mod filter;
mod selection;
mod spelling;
mod term;

use everyday::Phrase;
pub(crate) use everyday::{STOPS, complete_names, stored_synonyms, unknown_kinds};
pub(crate) use filter::{Filter, Membership};
use rustc_hash::FxHashSet;
pub(crate) use selection::{Selection, plain_category};
pub(crate) use term::{ResolvedWord, resolve_term};
use wayside_index::Word;

use crate::api::{Error, Interpret, Match, Result, Typos, limits};
use crate::exec::syntax::Expression;
use crate::exec::{Context, syntax};

/// Reads words as one request asks.
#[derive(Clone, Copy)]
pub(crate) struct WordReader<'a> {
    pub cx: &'a Context<'a>,
    pub typos: Typos,
    pub interpret: Interpret,
}

/// The words that `ranked` scores by.
pub(crate) struct Scored {
    /// Distinct, in the order met.
    pub words: Vec<Word>,
    /// Which of the places that have one may be returned.
    pub among_matches: Selection,
    /// Which of all places may.
    pub among_all: Selection,
}

impl WordReader<'_> {
    /// One word or phrase.
    #[inline]
    pub fn word(self, written: &str) -> Result<Selection> {
        match self.interpret {
            Interpret::Off => term::resolve(self.cx, written, self.typos).map(Selection::Words),
            _ => self.phrase(&[written.to_owned()])?.all(self.cx),
        }
    }

    /// With no words, every place matches.
    #[inline]
    pub fn list(self, words: &[String], matching: Match) -> Result<Selection> {
        Error::check_limit("the number of words", words.len(), limits::QUERY_WORDS)?;
        match words {
            [] => Ok(Selection::EVERYTHING),
            [word] => self.word(word),
            _ if matching == Match::All && self.interpret != Interpret::Off => self.phrase(words)?.all(self.cx),
            _ => {
                let each = words.iter().map(|word| self.word(word)).collect::<Result<Vec<_>>>()?;
                Ok(if matching == Match::Any { Selection::any(each) } else { Selection::all(each) })
            }
        }
    }

    /// An expression such as `thai and not takeaway`.
    pub fn expression(self, text: &str) -> Result<Selection> {
        self.convert(syntax::parse(text, &mut |parser| parser.word())?)
    }

    pub fn scored(self, written: &[String]) -> Result<Scored> {
        Error::check_limit("the number of words", written.len(), limits::QUERY_WORDS)?;
        let mut scored = if self.interpret == Interpret::Off {
            let each = written.iter().map(|word| term::spellings(self.cx, word, self.typos));
            let words = each.collect::<Result<Vec<_>>>()?.concat();
            Scored { words, among_matches: Selection::EVERYTHING, among_all: Selection::EVERYTHING }
        } else {
            self.phrase(written)?.scored(self.cx)?
        };
        let mut seen = FxHashSet::default();
        scored.words.retain(|word| seen.insert(word.id));
        Ok(scored)
    }

    fn phrase(self, written: &[String]) -> Result<Phrase> {
        Phrase::read(self.cx, written, self.typos, self.interpret)
    }

    fn convert(self, expression: Expression<String>) -> Result<Selection> {
        let each = |parts: Vec<_>| parts.into_iter().map(|part| self.convert(part)).collect::<Result<Vec<_>>>();
        match expression {
            Expression::Term(word) => self.word(&word),
            Expression::Not(inner) => self.convert(*inner).map(Selection::not),
            Expression::And(parts) => each(parts).map(Selection::all),
            Expression::Or(parts) => each(parts).map(Selection::any),
        }
    }
}
