//! The two terms of a coverage expression: `near(WORD, RADIUS)` and `from(LOCATION, RADIUS)`.

use std::str::FromStr;

use crate::api::{Error, Location, Radius, Result, Unit};
use crate::exec::syntax;
use crate::exec::syntax::{Expression, Parser};

pub(super) enum Subject {
    Near(String),
    From(Location),
}

pub(super) struct ParsedTerm {
    pub subject: Subject,
    /// In the database's unit.
    pub radius: f64,
}

/// The expression over the terms' numbers, and the terms.
pub(super) fn parse(text: &str, unit: Unit) -> Result<(Expression<usize>, Vec<ParsedTerm>)> {
    let mut terms = Vec::new();
    let formula = syntax::parse(text, &mut |parser| {
        terms.push(term(parser, unit)?);
        Ok(terms.len() - 1)
    })?;
    Ok((formula, terms))
}

fn term(parser: &mut Parser<'_>, unit: Unit) -> Result<ParsedTerm> {
    let is_near = parser.eat_keyword("near");
    if !is_near && !parser.eat_keyword("from") {
        return Err(parser.error("expected near(WORD, RADIUS) or from(LOCATION, RADIUS)"));
    }
    parser.expect('(')?;
    let subject = if is_near { Subject::Near(parser.word()?) } else { Subject::From(location(parser)?) };
    if !parser.eat(',') {
        return Err(parser.error("expected \",\" and a radius (a phrase goes in double quotes)"));
    }
    let length = up_to_bracket(parser).len();
    let radius = take::<Radius>(parser, length)?.in_unit(unit)?;
    parser.expect(')')?;
    Ok(ParsedTerm { subject, radius })
}

/// A location has commas of its own, so it runs to the last one. A place's id may be quoted, to hold brackets.
fn location(parser: &mut Parser<'_>) -> Result<Location> {
    if parser.rest().starts_with("place:\"") {
        parser.at += "place:".len();
        return parser.word().map(Location::Place);
    }
    let inside = up_to_bracket(parser);
    let is_whole = |text: &str| text.parse::<Location>().is_ok();
    let last_comma = inside.rfind(',').filter(|&comma| is_whole(&inside[..comma]) || !is_whole(inside));
    take(parser, last_comma.unwrap_or(inside.len()))
}

fn up_to_bracket<'a>(parser: &mut Parser<'a>) -> &'a str {
    parser.rest().split(')').next().unwrap_or_default()
}

/// Parses the next `length` bytes, pointing at their start if they are malformed.
fn take<T: FromStr<Err = Error>>(parser: &mut Parser<'_>, length: usize) -> Result<T> {
    let value = parser.rest()[..length].parse().map_err(|cause: Error| parser.error(cause.to_string()))?;
    parser.at += length;
    Ok(value)
}
