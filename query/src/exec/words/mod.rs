//! From the words that a user writes to conditions on places.

mod filter;
mod spelling;
mod term;

pub(crate) use filter::{Filter, Membership};
use rustc_hash::FxHashSet;
pub(crate) use term::{ResolvedWord, resolve, resolve_term};
use wayside_index::Word;

use crate::api::{Error, Match, Result, Typos, limits};
use crate::exec::syntax::Expression;
use crate::exec::{Context, syntax};

/// The distinct words of the database that a request's words stand for, in the order met.
pub(crate) fn distinct_spellings(cx: &Context<'_>, words: &[String], typos: Typos) -> Result<Vec<Word>> {
    Error::check_limit("the number of words", words.len(), limits::QUERY_WORDS)?;
    let mut distinct = Vec::new();
    let mut seen = FxHashSet::default();
    for written in words {
        for word in term::spellings(cx, written, typos)? {
            if seen.insert(word.id) {
                distinct.push(word);
            }
        }
    }
    Ok(distinct)
}

/// The condition for a list of words. With none, every place meets it.
pub(crate) fn resolve_list(cx: &Context<'_>, words: &[String], matching: Match, typos: Typos) -> Result<Filter> {
    Error::check_limit("the number of words", words.len(), limits::QUERY_WORDS)?;
    let each = words.iter().map(|word| resolve(cx, word, typos)).collect::<Result<Vec<_>>>()?;
    Ok(if matching == Match::Any && !each.is_empty() { Filter::any(each) } else { Filter::all(each) })
}

/// The condition for an expression such as `thai and not takeaway`.
pub(crate) fn resolve_expression(cx: &Context<'_>, text: &str, typos: Typos) -> Result<Filter> {
    fn convert(cx: &Context<'_>, expression: Expression<String>, typos: Typos) -> Result<Filter> {
        let each = |parts: Vec<_>| parts.into_iter().map(|part| convert(cx, part, typos)).collect::<Result<Vec<_>>>();
        match expression {
            Expression::Term(word) => resolve(cx, &word, typos),
            Expression::Not(inner) => convert(cx, *inner, typos).map(Filter::not),
            Expression::And(parts) => each(parts).map(Filter::all),
            Expression::Or(parts) => each(parts).map(Filter::any),
        }
    }
    convert(cx, syntax::parse(text, &mut |parser| parser.word())?, typos)
}
