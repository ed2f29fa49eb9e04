//! The grammar that filters, conditions and coverage expressions share: terms joined by `not`, `and`, `or` and brackets.

use crate::api::{Error, Result, limits};

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Expression<T> {
    Term(T),
    Not(Box<Self>),
    And(Vec<Self>),
    Or(Vec<Self>),
}

impl<T> Expression<T> {
    pub fn terms(&self) -> Vec<&T> {
        match self {
            Self::Term(term) => vec![term],
            Self::Not(inner) => inner.terms(),
            Self::And(parts) | Self::Or(parts) => parts.iter().flat_map(Self::terms).collect(),
        }
    }

    pub fn holds(&self, term_holds: &impl Fn(&T) -> bool) -> bool {
        match self {
            Self::Term(term) => term_holds(term),
            Self::Not(inner) => !inner.holds(term_holds),
            Self::And(parts) => parts.iter().all(|part| part.holds(term_holds)),
            Self::Or(parts) => parts.iter().any(|part| part.holds(term_holds)),
        }
    }
}

type TermParser<'p, T> = dyn FnMut(&mut Parser<'_>) -> Result<T> + 'p;

/// Parses all of `text`, leaving each term to `term`.
pub(crate) fn parse<T>(text: &str, term: &mut TermParser<'_, T>) -> Result<Expression<T>> {
    Error::check_limit("the expression's size in bytes", text.len(), limits::EXPRESSION_BYTES)?;
    let mut parser = Parser { text, at: 0, terms: 0 };
    let expression = parser.disjunction(term, 0)?;
    if parser.rest().is_empty() { Ok(expression) } else { Err(parser.error("expected \"and\", \"or\" or the end")) }
}

pub(crate) struct Parser<'a> {
    text: &'a str,
    /// A byte offset.
    pub at: usize,
    terms: usize,
}

impl<'a> Parser<'a> {
    /// What is left after any spaces.
    pub fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    /// An error that points at the next thing to be read.
    pub fn error(&mut self, message: impl Into<String>) -> Error {
        self.rest();
        let column = self.text[..self.at].chars().count() + 1;
        Error::Syntax { message: message.into(), expression: self.text.to_owned(), column }
    }

    pub fn eat(&mut self, symbol: char) -> bool {
        let found = self.rest().starts_with(symbol);
        if found {
            self.at += symbol.len_utf8();
        }
        found
    }

    pub fn expect(&mut self, symbol: char) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.error(format!("expected \"{symbol}\""))) }
    }

    /// The next run of characters up to a space, bracket, comma or quote, without taking it.
    pub fn peek_bare(&mut self) -> &'a str {
        let rest = self.rest();
        &rest[..rest.find(|c: char| c.is_whitespace() || "(),\"".contains(c)).unwrap_or(rest.len())]
    }

    pub fn eat_keyword(&mut self, keyword: &str) -> bool {
        let found = self.peek_bare().eq_ignore_ascii_case(keyword);
        if found {
            self.at += keyword.len();
        }
        found
    }

    /// A bare word, or a phrase in double quotes, with any `~N` after it.
    pub fn word(&mut self) -> Result<String> {
        let mut word = String::new();
        if let Some(quoted) = self.rest().strip_prefix('"') {
            let Some((phrase, after)) = quoted.split_once('"') else {
                return Err(self.error("this quote is never closed"));
            };
            self.at += phrase.len() + 2;
            word.push_str(phrase);
            if !after.starts_with('~') {
                return Ok(word);
            }
        }
        let bare = self.peek_bare();
        if bare.is_empty() {
            return Err(self.error("expected a word"));
        }
        self.at += bare.len();
        Ok(word + bare)
    }

    fn disjunction<T>(&mut self, term: &mut TermParser<'_, T>, depth: usize) -> Result<Expression<T>> {
        self.joined("or", Expression::Or, |parser| {
            parser.joined("and", Expression::And, |parser| parser.factor(term, depth))
        })
    }

    fn joined<T>(
        &mut self,
        keyword: &str,
        join: fn(Vec<Expression<T>>) -> Expression<T>,
        mut part: impl FnMut(&mut Self) -> Result<Expression<T>>,
    ) -> Result<Expression<T>> {
        let mut parts = vec![part(self)?];
        while self.eat_keyword(keyword) {
            parts.push(part(self)?);
        }
        Ok(if parts.len() == 1 { parts.remove(0) } else { join(parts) })
    }

    fn factor<T>(&mut self, term: &mut TermParser<'_, T>, depth: usize) -> Result<Expression<T>> {
        Error::check_limit("the expression's nesting", depth, limits::NESTING)?;
        if self.eat_keyword("not") {
            return Ok(Expression::Not(Box::new(self.factor(term, depth + 1)?)));
        }
        if self.eat('(') {
            let inner = self.disjunction(term, depth + 1)?;
            self.expect(')')?;
            return Ok(inner);
        }
        if ["and", "or"].iter().any(|keyword| self.peek_bare().eq_ignore_ascii_case(keyword)) {
            return Err(self.error("expected a term (quote \"and\", \"or\" or \"not\" to search for it)"));
        }
        self.terms += 1;
        Error::check_limit("the number of terms", self.terms, limits::QUERY_WORDS)?;
        term(self).map(Expression::Term)
    }
}
