//! Reads a request from JSON text without building a tree of it.
//!
//! `op` says what the other fields mean, and may come last. Serde would keep them all until it has seen it, at over forty
//! times their size. So the text is read twice: once for `op`, and once straight into the request.

use std::borrow::Cow;
use std::fmt;

use serde::de::value::{MapAccessDeserializer, StrDeserializer};
use serde::de::{self, DeserializeSeed, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::{Op, Request};
use crate::api::{Error, Result, limits};

pub(super) fn parse(json: &str) -> Result<Request> {
    Error::check_limit("the request's size in bytes", json.len(), limits::REQUEST_BYTES)?;
    if json.len() > limits::STRING_BYTES {
        // Checked before parsing, because the parser's errors quote a string whole.
        Error::check_limit("the length of a string in bytes", longest_string(json), limits::STRING_BYTES)?;
    }
    let invalid = |cause: serde_json::Error| Error::invalid_request(cause.to_string());

    let outline: Outline = serde_json::from_str(json).map_err(invalid)?;
    Error::check_limit("the number of words", outline.words.len(), limits::QUERY_WORDS)?;
    Error::check_limit("the number of via words", outline.via.len(), limits::VIA_WORDS)?;

    serde_json::Deserializer::from_str(json).deserialize_map(RequestVisitor(outline.op)).map_err(invalid)
}

fn longest_string(json: &str) -> usize {
    let mut longest = 0;
    let mut opening_quote = None;
    let mut bytes = json.bytes().enumerate();
    while let Some((position, byte)) = bytes.next() {
        match (byte, opening_quote) {
            (b'\\', _) => _ = bytes.next(),
            (b'"', None) => opening_quote = Some(position),
            (b'"', Some(start)) => {
                longest = longest.max(position - start - 1);
                opening_quote = None;
            }
            _ => {}
        }
    }
    longest
}

/// What the first pass keeps. `IgnoredAny` has no size, so its lists are only counted.
#[derive(Deserialize)]
#[serde(expecting = "a JSON object with an \"op\" field")]
struct Outline {
    op: Op,
    #[serde(default)]
    words: Vec<IgnoredAny>,
    #[serde(default)]
    via: Vec<IgnoredAny>,
}

/// The second pass.
struct RequestVisitor(Op);

impl<'de> Visitor<'de> for RequestVisitor {
    type Value = Request;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a JSON object with an \"op\" field")
    }

    fn visit_map<A: MapAccess<'de>>(self, fields: A) -> Result<Request, A::Error> {
        self.0.read(MapAccessDeserializer::new(WithoutOp { fields, name: Cow::default() }))
    }
}

/// A request's fields other than `op`. An error in a value names its field.
struct WithoutOp<'de, A> {
    fields: A,
    /// The field being read.
    name: Cow<'de, str>,
}

/// A field's name, copied only if it has escapes.
#[derive(Deserialize)]
struct Name<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de, A: MapAccess<'de>> MapAccess<'de> for WithoutOp<'de, A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(&mut self, seed: K) -> Result<Option<K::Value>, A::Error> {
        while let Some(Name(name)) = self.fields.next_key()? {
            if name != "op" {
                self.name = name;
                return seed.deserialize(StrDeserializer::new(&self.name)).map(Some);
            }
            self.fields.next_value::<IgnoredAny>()?;
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.fields.next_value_seed(seed).map_err(|cause| de::Error::custom(format_args!("{}: {cause}", self.name)))
    }
}
