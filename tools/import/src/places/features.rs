//! Cuts GeoJSON into features without holding the file: a collection, an array, or one feature after another.

use serde_json::{Map, Value};

use super::collection::CollectionNotes;
use crate::input::Stream;
use crate::monitor::Monitor;
use crate::text::Text;
use crate::{Error, Result, limits};

/// JSON objects in one feature. Each takes some 600 bytes once it is parsed, however few it has in the file.
const MOST_OBJECTS: usize = 500_000;

/// A feature's line, and the feature or what is wrong with it.
type Feature = (u64, Result<Value, String>);

pub(super) struct Features {
    text: Text,
    stream: Stream,
    line: u64,
    /// JSON objects met in the current feature.
    objects: usize,
    /// The list of features that is open, if one is.
    list: Option<List>,
    /// What the members before and after the features have said so far.
    pub notes: CollectionNotes,
}

#[derive(Clone, Copy, PartialEq)]
enum List {
    Bare,
    InCollection,
}

impl Features {
    pub fn open(text: &Text, monitor: &Monitor) -> Result<Self> {
        Ok(Self {
            text: text.clone(),
            stream: text.open(monitor)?,
            line: 1,
            objects: 0,
            list: None,
            notes: CollectionNotes::default(),
        })
    }

    pub fn next(&mut self) -> Result<Option<Feature>> {
        loop {
            self.objects = 0;
            match (self.peek()?, self.list) {
                (None, None) => return Ok(None),
                (None, Some(_)) => return Err(self.truncated()),
                (Some(b']'), Some(list)) => {
                    self.stream.consume(1);
                    self.list = None;
                    if list == List::InCollection
                        && let Some(Ok(rest)) = self.members()?
                    {
                        self.notes.read(&rest);
                    }
                }
                (Some(_), Some(_)) => return Ok(Some((self.line, self.value()?))),
                (Some(b'['), None) => {
                    self.stream.consume(1);
                    self.list = Some(List::Bare);
                }
                (Some(b'{'), None) => {
                    self.stream.consume(1);
                    let line = self.line;
                    if let Some(object) = self.members()? {
                        return Ok(Some((line, object)));
                    }
                }
                (Some(other), None) => return Err(self.error(format!("{:?} cannot start GeoJSON", other as char))),
            }
        }
    }

    /// The rest of an object, or `None` on entering its list of features.
    fn members(&mut self) -> Result<Option<Result<Value, String>>> {
        let mut object = Map::new();
        let mut problem = None;
        let mut bytes = 0;
        while self.peek()? != Some(b'}') {
            let Ok(Value::String(key)) = self.value()? else {
                return Err(self.error("malformed JSON: expected a member's name in double quotes".to_owned()));
            };
            if self.peek()? == Some(b'[') && key == "features" {
                self.stream.consume(1);
                self.list = Some(List::InCollection);
                self.notes.read(&Value::Object(object));
                return Ok(None);
            }
            let raw = self.raw_value()?;
            bytes += key.len() + raw.len();
            self.check_size(bytes)?;
            match self.parse(&raw) {
                Ok(value) => drop(object.insert(key, value)),
                Err(cause) => problem = Some(cause),
            }
        }
        self.stream.consume(1);
        Ok(Some(problem.map_or(Ok(Value::Object(object)), Err)))
    }

    /// The next byte that starts a value or closes one.
    fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            match self.stream.fill_buf().map_err(|cause| self.text.input.io(cause))?.first() {
                Some(b'\n') => self.line += 1,
                Some(b' ' | b'\t' | b'\r' | b',' | b':' | 0x1A | 0x1E) => {}
                other => return Ok(other.copied()),
            }
            self.stream.consume(1);
        }
    }

    fn value(&mut self) -> Result<Result<Value, String>> {
        let raw = self.raw_value()?;
        Ok(self.parse(&raw))
    }

    fn parse(&self, raw: &[u8]) -> Result<Value, String> {
        serde_json::from_str(self.text.check(raw)?).map_err(|cause| {
            let cause = cause.to_string();
            format!("malformed JSON: {}", cause.split(" at line ").next().unwrap_or_default())
        })
    }

    /// The bytes of one value, found by matching brackets and quotes.
    fn raw_value(&mut self) -> Result<Vec<u8>> {
        let mut raw = Vec::new();
        let mut depth = 0_usize;
        let mut in_string = false;
        let mut is_escaped = false;
        loop {
            let buffer = self.stream.fill_buf().map_err(|cause| self.text.input.io(cause))?;
            if buffer.is_empty() {
                return Err(self.truncated());
            }
            let end = buffer.iter().position(|&byte| {
                match byte {
                    _ if is_escaped => is_escaped = false,
                    b'\\' if in_string => is_escaped = true,
                    b'"' => in_string = !in_string,
                    _ if in_string => {}
                    b',' | b':' | b'}' | b']' if depth == 0 => return true,
                    b'{' | b'[' => {
                        depth += 1;
                        self.objects += usize::from(byte == b'{');
                    }
                    b'}' | b']' => depth -= 1,
                    _ => {}
                }
                false
            });
            let used = end.unwrap_or(buffer.len());
            raw.extend_from_slice(&buffer[..used]);
            self.stream.consume(used);
            self.check_size(raw.len())?;
            if end.is_some() && raw.is_empty() {
                return Err(self.error("malformed JSON: a bracket stands where a value should".to_owned()));
            }
            if end.is_some() {
                self.line += memchr::memchr_iter(b'\n', &raw).count() as u64;
                return Ok(raw);
            }
        }
    }

    fn check_size(&self, bytes: usize) -> Result<()> {
        if self.objects > MOST_OBJECTS {
            return Err(self.error(format!("the feature is past the limit of {MOST_OBJECTS} JSON objects")));
        }
        if bytes > limits::LINE_BYTES {
            return Err(self.error(format!("the feature is past the limit of {} bytes", limits::LINE_BYTES)));
        }
        Ok(())
    }

    fn truncated(&self) -> Error {
        self.error("the JSON never closes; the file is truncated, or a quote or a bracket is missing".to_owned())
    }

    fn error(&self, message: String) -> Error {
        self.text.input.error_at(self.line, message)
    }
}
