//! A request's `where`: comparisons of a place's attributes, joined by `and`, `or` and `not`.

use std::cmp::Ordering;

use wayside_index::places::Details;
use wayside_index::text;

use super::attribute;
use crate::api::Result;
use crate::exec::Context;
use crate::exec::syntax::{self, Expression, Parser};

/// Every place has these beside its attributes.
const FIELDS: [&str; 3] = ["category", "name", "id"];
/// Longer ones first, so that `<=` is not taken for `<`.
const OPERATORS: [(&str, Operator); 8] = [
    ("==", Operator::Is),
    ("!=", Operator::IsNot),
    ("<>", Operator::IsNot),
    ("<=", Operator::Orders(Ordering::is_le)),
    (">=", Operator::Orders(Ordering::is_ge)),
    ("=", Operator::Is),
    ("<", Operator::Orders(Ordering::is_lt)),
    (">", Operator::Orders(Ordering::is_gt)),
];

pub(super) struct Condition(Expression<Comparison>);

struct Comparison {
    /// Folded.
    name: String,
    operator: Operator,
    values: Vec<Value>,
}

#[derive(Clone, Copy)]
enum Operator {
    Has,
    /// Any of the values.
    Is,
    IsNot,
    Orders(fn(Ordering) -> bool),
}

struct Value {
    folded: String,
    number: Option<Number>,
}

#[derive(Clone, Copy)]
struct Number {
    real: f64,
    /// A float cannot tell long ids apart.
    whole: Option<i128>,
}

impl Condition {
    /// The response gets a note for each name that no place has.
    pub fn parse(cx: &Context<'_>, text: &str) -> Result<Self> {
        let condition = Self(syntax::parse(text, &mut comparison)?);
        let mut names: Vec<_> = condition.0.terms().into_iter().map(|comparison| comparison.name.as_str()).collect();
        names.sort_unstable();
        names.dedup();
        for name in names {
            if !FIELDS.contains(&name) && !cx.view.has_attribute(name)? {
                cx.note(format!("no place has an attribute {name:?}, so every comparison with it is false"));
            }
        }
        Ok(condition)
    }

    /// As a name or as a value.
    pub fn mentions(&self, word: &str) -> bool {
        let mentions = |test: &&Comparison| test.name == word || test.values.iter().any(|value| value.folded == word);
        self.0.terms().iter().any(mentions)
    }

    pub fn holds(&self, details: &Details) -> bool {
        self.0.holds(&|comparison| comparison.holds(details))
    }
}

impl Comparison {
    fn holds(&self, details: &Details) -> bool {
        let field =
            FIELDS.iter().zip([&details.category, &details.name, &details.id]).find(|(name, _)| **name == self.name);
        let field = field.map(|(_, value)| value.as_str()).filter(|value| !value.is_empty());
        let Some(stored) = field.or_else(|| attribute(details, &self.name)) else { return false };
        // A list such as `thai;pizza` is each of its parts.
        let parts = stored.split(';').filter(|part| part.len() < stored.len());
        let stored: Vec<Value> = parts.chain([stored]).map(Value::of).collect();
        let any_pair = |is_wanted: fn(Ordering) -> bool| {
            stored.iter().any(|stored| self.values.iter().any(|given| stored.compare(given).is_some_and(is_wanted)))
        };
        match self.operator {
            Operator::Has => true,
            Operator::Is => any_pair(Ordering::is_eq),
            Operator::IsNot => !any_pair(Ordering::is_eq),
            Operator::Orders(is_wanted) => any_pair(is_wanted),
        }
    }
}

impl Value {
    fn of(written: &str) -> Self {
        let written = written.trim();
        // Many spreadsheets write 4,5. With three digits after it, the comma could as well mark thousands.
        let has_decimal_comma = written.split_once(',').is_some_and(|(_, after)| (1..=2).contains(&after.len()));
        let digits = if has_decimal_comma { &written.replacen(',', ".", 1) } else { written };
        let real = digits.parse().ok().filter(|real: &f64| real.is_finite());
        Self { folded: text::fold(written), number: real.map(|real| Number { real, whole: written.parse().ok() }) }
    }

    /// `None` for text against a number, so that "unknown" is not more than 10.
    fn compare(&self, given: &Self) -> Option<Ordering> {
        let Some(given) = given.number else { return Some(self.folded.cmp(&given.folded)) };
        let stored = self.number?;
        match stored.whole.zip(given.whole) {
            Some((stored, given)) => Some(stored.cmp(&given)),
            None => stored.real.partial_cmp(&given.real),
        }
    }
}

fn comparison(parser: &mut Parser<'_>) -> Result<Comparison> {
    let start = parser.at;
    if parser.eat_keyword("has") && operator(parser).is_none() {
        return Ok(Comparison { name: token(parser, "a name")?.folded, operator: Operator::Has, values: Vec::new() });
    }
    parser.at = start;
    let name = token(parser, "a name")?.folded;
    if let Some(operator) = operator(parser) {
        return Ok(Comparison { name, operator, values: vec![token(parser, "a value")?] });
    }
    let operator = if parser.eat_keyword("not") { Operator::IsNot } else { Operator::Is };
    if !parser.eat_keyword("in") {
        return Err(parser.error("expected =, !=, <, <=, >, >= or \"in\" (quote a name that has spaces)"));
    }
    parser.expect('(')?;
    let mut values = vec![token(parser, "a value")?];
    while parser.eat(',') {
        values.push(token(parser, "a value")?);
    }
    parser.expect(')')?;
    Ok(Comparison { name, operator, values })
}

fn operator(parser: &mut Parser<'_>) -> Option<Operator> {
    let rest = parser.rest();
    let (symbol, operator) = OPERATORS.into_iter().find(|(symbol, _)| rest.starts_with(symbol))?;
    parser.at += symbol.len();
    Some(operator)
}

/// A name or a value. In quotes it may hold anything but that quote, and is text even if it looks like a number.
fn token(parser: &mut Parser<'_>, what: &str) -> Result<Value> {
    let rest = parser.rest();
    if let Some(quote) = rest.chars().next().filter(|first| ['"', '\''].contains(first)) {
        let Some((quoted, _)) = rest[1..].split_once(quote) else {
            return Err(parser.error("this quote is never closed"));
        };
        parser.at += quoted.len() + 2;
        return Ok(Value { folded: text::fold(quoted), number: None });
    }
    let bare = parser.peek_bare().split(['=', '!', '<', '>']).next().unwrap_or_default();
    if bare.is_empty() || ["and", "or"].iter().any(|keyword| bare.eq_ignore_ascii_case(keyword)) {
        return Err(parser.error(format!("expected {what}")));
    }
    parser.at += bare.len();
    Ok(Value::of(bare))
}
