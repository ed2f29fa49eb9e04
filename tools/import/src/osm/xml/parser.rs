//! Parses a stretch of OSM XML on one thread.

use std::io::{self, BufRead, Chain, Read};

use quick_xml::Reader;
use quick_xml::events::{BytesStart, Event};

use super::element::{Attribute, PendingElement, attributes, malformed, number, point};
use crate::error::quoted;
use crate::osm::element::{Contents, Element, HISTORY, Kind, is_older};
use crate::{Error, Input, Result, limits};

/// What comes before a stretch.
pub(super) struct Start {
    /// False at the start of the file.
    pub is_in_root: bool,
    pub line: u64,
    /// The id and version of the last element visited.
    pub previous: Option<(i64, u32)>,
}

/// What a stretch holds, besides the elements that were visited.
#[derive(Default)]
pub(super) struct Findings {
    pub contents: Contents,
    pub header_date: Option<String>,
    pub newest_way_date: Option<String>,
    /// The id and version of the first element visited, and of the last.
    first: Option<(i64, u32)>,
    pub last: Option<(i64, u32)>,
}

impl Findings {
    pub fn starts_with_newer_copy_of(&self, previous: Option<(i64, u32)>) -> bool {
        self.first.is_some_and(|first| is_newer_copy(first, previous))
    }
}

/// One version of an object straight after another is the mark of a history file.
fn is_newer_copy((id, version): (i64, u32), previous: Option<(i64, u32)>) -> bool {
    previous.is_some_and(|(previous_id, previous_version)| previous_id == id && is_older(previous_version, version))
}

/// An element in which a server reports on its own work. It closes the file properly even when that failed.
#[derive(Clone, Copy)]
enum Notice {
    /// The API's `<error>`.
    Error,
    /// Overpass's `<remark>`, which may be harmless.
    Remark,
}

impl Notice {
    fn of(tag: &BytesStart) -> Option<Self> {
        match tag.name().0 {
            "error" => Some(Self::Error),
            "remark" => Some(Self::Remark),
            _ => None,
        }
    }

    /// What went wrong, if this event inside the notice shows that something did.
    fn failure(self, event: &Event) -> Option<String> {
        let text: &str = match event {
            Event::Text(text) => text.trim(),
            Event::CData(text) => text.trim(),
            _ => "",
        };
        match self {
            Self::Error if text.is_empty() => Some("the server reported an error".to_owned()),
            Self::Error => Some(quoted(text)),
            Self::Remark => text.to_lowercase().contains("error").then(|| quoted(text)),
        }
    }
}

pub(super) struct Parser<'a, R> {
    input: &'a Input,
    reader: Reader<CountingReader<Chain<&'static [u8], R>>>,
    wanted: Kind,
    findings: Findings,
}

impl<'a, R: BufRead> Parser<'a, R> {
    pub fn new(input: &'a Input, stream: R, start: Start, wanted: Kind) -> Self {
        let root: &[u8] = if start.is_in_root { b"<osm>" } else { b"" };
        let counting = CountingReader { stream: root.chain(stream), line: start.line, element_bytes: 0 };
        let mut reader = Reader::from_reader(counting);
        reader.config_mut().expand_empty_elements = true;
        Self { input, reader, wanted, findings: Findings { last: start.previous, ..Findings::default() } }
    }

    /// Visits the wanted elements. Unless the stretch `ends_file`, it must end between two of the root's children.
    pub fn run(mut self, ends_file: bool, mut visit: impl FnMut(&Element) -> Result<()>) -> Result<Findings> {
        let final_depth = if ends_file { 0 } else { 1 };
        let mut buffer = Vec::new();
        let mut depth = 0;
        let mut open = None::<PendingElement>;
        let mut notice = None;
        loop {
            buffer.clear();
            if depth <= 1 {
                self.reader.get_mut().element_bytes = 0;
            }
            let event = self.reader.read_event_into(&mut buffer);
            let line = self.reader.get_ref().line;
            let event = event.map_err(|cause| self.explain(cause))?;
            if let Some(message) = notice.and_then(|notice: Notice| notice.failure(&event)) {
                return Err(self.input.error_at(line, format!("the download is incomplete: {message}")));
            }
            match event {
                Event::Start(tag) => {
                    depth += 1;
                    notice = Notice::of(&tag);
                    let outcome = match (depth, &mut open) {
                        (1 | 2, _) => self.start(&tag, depth).map(|started| open = started),
                        (3..=8, Some(open)) => open.child(&tag),
                        (3..=8, None) => Ok(()),
                        _ => Err("elements are nested too deeply for OSM XML".to_owned()),
                    };
                    outcome.map_err(|cause| self.input.error_at(line, cause))?;
                }
                Event::End(_) => {
                    depth -= 1;
                    notice = None;
                    let Some(element) = open.take_if(|_| depth == 1) else { continue };
                    let copy = (element.id, element.version);
                    if is_newer_copy(copy, self.findings.last) {
                        return Err(self.input.error_at(line, HISTORY));
                    }
                    self.findings.first.get_or_insert(copy);
                    self.findings.last = Some(copy);
                    element.finish(self.wanted, &mut visit)?;
                }
                Event::Eof if depth == final_depth => return Ok(self.findings),
                Event::Eof => return Err(self.input.error_at(line, "the file is truncated")),
                _ => {}
            }
        }
    }

    /// Handles the root or one of its children, and opens the child if it is wanted.
    fn start(&mut self, tag: &BytesStart, depth: usize) -> Result<Option<PendingElement>, String> {
        let day = |time: Attribute| time.and_then(|time| time.get(..10).map(str::to_owned));
        let kind = match (depth, tag.name().0) {
            (1, "osm") | (2, "meta") => {
                let [timestamp, overpass] = attributes(tag, ["timestamp", "osm_base"])?;
                if let Some(date) = day(timestamp.or(overpass)) {
                    self.findings.header_date = Some(date);
                    // The last date in the file counts, so no pass may skip one.
                    self.findings.contents = [true; 3];
                }
                return Ok(None);
            }
            (1, "osmChange") | (2, "action") => return Err(HISTORY.to_owned()),
            (1, other) => return Err(format!("this is XML, but its root is {} and not \"osm\"", quoted(other))),
            (_, "node") => Kind::Node,
            (_, "way") => Kind::Way,
            (_, "relation") => Kind::Relation,
            _ => return Ok(None),
        };
        self.findings.contents[kind as usize] = true;
        if kind != self.wanted {
            return Ok(None);
        }
        let [id, version, action, visible, edited, lat, lon] =
            attributes(tag, ["id", "version", "action", "visible", "timestamp", "lat", "lon"])?;
        match (action.as_deref(), visible.as_deref()) {
            (Some("delete"), _) => return Ok(None),
            (None, Some("false")) => return Err(HISTORY.to_owned()),
            _ => {}
        }
        if kind == Kind::Way {
            self.findings.newest_way_date = day(edited).max(self.findings.newest_way_date.take());
        }
        let version = version.and_then(|version| version.parse().ok()).unwrap_or(0);
        let id = number(id, "id")?;
        let point = point(lat, lon)?;
        Ok(Some(PendingElement::new(id, version, point)))
    }

    fn explain(&mut self, cause: quick_xml::Error) -> Error {
        let input = self.input;
        let stream = self.reader.get_mut();
        match cause {
            _ if stream.element_bytes > limits::LINE_BYTES => {
                input.error_at(stream.line, format!("an element is past the limit of {} bytes", limits::LINE_BYTES))
            }
            quick_xml::Error::Io(cause) => {
                input.io(std::sync::Arc::try_unwrap(cause).unwrap_or_else(|cause| cause.kind().into()))
            }
            quick_xml::Error::Syntax(_) if stream.fill_buf().is_ok_and(<[u8]>::is_empty) => {
                input.error_at(stream.line, "the file is truncated")
            }
            other => input.error_at(stream.line, malformed(other)),
        }
    }
}

/// Counts lines, and stops the parser from buffering an endless element.
struct CountingReader<R> {
    stream: R,
    line: u64,
    element_bytes: usize,
}

impl<R: BufRead> Read for CountingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: BufRead> BufRead for CountingReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.element_bytes > limits::LINE_BYTES {
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.stream.fill_buf()
    }

    fn consume(&mut self, count: usize) {
        if count > 0
            && let Ok(buffer) = self.stream.fill_buf()
        {
            self.line += buffer[..count.min(buffer.len())].iter().filter(|&&byte| byte == b'\n').count() as u64;
        }
        self.element_bytes += count;
        self.stream.consume(count);
    }
}
