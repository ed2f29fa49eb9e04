//! Reads OSM XML, as the API, JOSM and Overpass write it.

use std::fmt::Display;
use std::io::{self, BufRead, Read};
use std::mem;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::element::{Element, HISTORY, Kind, Member, Point, Visitor, is_older};
use crate::error::quoted;
use crate::input::Stream;
use crate::monitor::Monitor;
use crate::tags::Tags;
use crate::text::Text;
use crate::{Error, Input, Result, limits};

/// Elements visited between merges.
const BATCH: usize = 8000;

pub(super) struct Xml {
    text: Text,
    header_date: Option<String>,
    newest_way_date: Option<String>,
}

/// An element whose end tag is still to come.
struct PendingElement {
    id: i64,
    version: u32,
    point: Point,
    tags: Vec<(String, String)>,
    nodes: Vec<i64>,
    /// Each with its id and role.
    members: Vec<(Kind, i64, String)>,
    points: Vec<Point>,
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

impl Xml {
    pub fn new(input: &Input) -> Result<Self> {
        let head = Text::declared(input, None)?.head()?;
        let declaration = head.strip_prefix("<?xml").and_then(|rest| rest.split("?>").next()).unwrap_or_default();
        let label = declaration.split_once("encoding").and_then(|(_, rest)| rest.split(['"', '\'']).nth(1));
        // UTF-16 shows in the bytes; a file that only claims it was converted since.
        let label = label.filter(|label| !label.to_ascii_lowercase().starts_with("utf"));
        Ok(Self { text: Text::declared(input, label)?, header_date: None, newest_way_date: None })
    }

    pub fn date(&self) -> Option<String> {
        self.header_date.as_ref().or(self.newest_way_date.as_ref()).cloned()
    }

    pub fn scan<T: Default>(
        &mut self,
        monitor: &Monitor,
        visitor: &mut Visitor<impl Fn(&Element, &mut T), impl FnMut(T)>,
    ) -> Result<()> {
        let mut reader =
            Reader::from_reader(CountingReader { stream: self.text.open(monitor)?, line: 1, element_bytes: 0 });
        reader.config_mut().expand_empty_elements = true;
        let mut buffer = Vec::new();
        let mut found = T::default();
        let mut visited = 0;
        let mut depth = 0;
        let mut open = None::<PendingElement>;
        let mut previous = None;
        let mut notice = None;
        loop {
            buffer.clear();
            if depth <= 1 {
                reader.get_mut().element_bytes = 0;
            }
            let event = reader.read_event_into(&mut buffer);
            let line = reader.get_ref().line;
            let event = event.map_err(|cause| self.explain(cause, reader.get_mut()))?;
            if let Some(message) = notice.and_then(|notice: Notice| notice.failure(&event)) {
                return Err(self.text.input.error_at(line, format!("the download is incomplete: {message}")));
            }
            match event {
                Event::Start(tag) => {
                    depth += 1;
                    notice = Notice::of(&tag);
                    let outcome = match (depth, &mut open) {
                        (1 | 2, _) => self.start(&tag, depth, visitor.kind).map(|started| open = started),
                        (3..=8, Some(open)) => open.child(&tag),
                        (3..=8, None) => Ok(()),
                        _ => Err("elements are nested too deeply for OSM XML".to_owned()),
                    };
                    outcome.map_err(|cause| self.text.input.error_at(line, cause))?;
                }
                Event::End(_) => {
                    depth -= 1;
                    notice = None;
                    let Some(element) = open.take_if(|_| depth == 1) else { continue };
                    if previous.is_some_and(|(id, version)| id == element.id && is_older(version, element.version)) {
                        return Err(self.text.input.error_at(line, HISTORY));
                    }
                    previous = Some((element.id, element.version));
                    element.finish(visitor.kind, |element| (visitor.visit)(element, &mut found));
                    visited += 1;
                    if visited % BATCH == 0 {
                        (visitor.merge)(mem::take(&mut found));
                    }
                }
                Event::Eof if depth > 0 => return Err(self.text.input.error_at(line, "the file is truncated")),
                Event::Eof => break,
                _ => {}
            }
        }
        (visitor.merge)(found);
        Ok(())
    }

    /// Handles the root or one of its children, and opens the child if it is wanted.
    fn start(&mut self, tag: &BytesStart, depth: usize, wanted: Kind) -> Result<Option<PendingElement>, String> {
        let day = |time: Option<String>| time.and_then(|time| time.get(..10).map(str::to_owned));
        let kind = match (depth, tag.name().0) {
            (1, "osm") | (2, "meta") => {
                let [timestamp, overpass] = attributes(tag, ["timestamp", "osm_base"])?;
                self.header_date = day(timestamp.or(overpass)).or(self.header_date.take());
                return Ok(None);
            }
            (1, "osmChange") | (2, "action") => return Err(HISTORY.to_owned()),
            (1, other) => return Err(format!("this is XML, but its root is {} and not \"osm\"", quoted(other))),
            (_, "node") => Kind::Node,
            (_, "way") => Kind::Way,
            (_, "relation") => Kind::Relation,
            _ => return Ok(None),
        };
        if kind != wanted {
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
            self.newest_way_date = day(edited).max(self.newest_way_date.take());
        }
        let version = version.and_then(|version| version.parse().ok()).unwrap_or(0);
        let id = number(id, "id")?;
        let point = point(lat, lon)?;
        Ok(Some(PendingElement {
            id,
            version,
            point,
            tags: Vec::new(),
            nodes: Vec::new(),
            members: Vec::new(),
            points: Vec::new(),
        }))
    }

    fn explain(&self, cause: quick_xml::Error, stream: &mut CountingReader) -> Error {
        let input = &self.text.input;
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

impl PendingElement {
    fn finish(&self, kind: Kind, visit: impl FnOnce(&Element)) {
        let Self { id, version, point, ref nodes, ref points, .. } = *self;
        let tags: Vec<_> = self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        let members: Vec<_> = self.members.iter().map(|&(kind, id, ref role)| Member { kind, id, role }).collect();
        visit(&Element { kind, id, version, tags: Tags(&tags), point, nodes, members: &members, points });
    }

    fn child(&mut self, tag: &BytesStart) -> Result<(), String> {
        match tag.name().0 {
            "tag" => {
                if let [Some(key), Some(value)] = attributes(tag, ["k", "v"])? {
                    self.tags.push((key, value));
                }
            }
            "nd" => match attributes(tag, ["ref", "lat", "lon"])? {
                // Overpass gives the points of a relation's members no ids.
                [None, ..] => {}
                [id, lat, lon] => {
                    self.nodes.push(number(id, "ref")?);
                    self.points.push(point(lat, lon)?);
                }
            },
            "member" => {
                let [kind, id, role] = attributes(tag, ["type", "ref", "role"])?;
                let kind = match kind.as_deref() {
                    Some("node") => Kind::Node,
                    Some("way") => Kind::Way,
                    _ => return Ok(()),
                };
                self.members.push((kind, number(id, "ref")?, role.unwrap_or_default()));
            }
            "center" => {
                let [lat, lon] = attributes(tag, ["lat", "lon"])?;
                self.point = point(lat, lon)?;
            }
            "bounds" => {
                let [south, north, west, east] = attributes(tag, ["minlat", "maxlat", "minlon", "maxlon"])?;
                let middle = |low, high| Ok::<_, String>(steps(low, "bounds")?.midpoint(steps(high, "bounds")?));
                self.point = Point::new(middle(south, north)?, middle(west, east)?);
            }
            _ => {}
        }
        Ok(())
    }
}

fn attributes<const N: usize>(tag: &BytesStart, names: [&str; N]) -> Result<[Option<String>; N], String> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if let Some(slot) = names.iter().position(|&name| name == attribute.key.0) {
            values[slot] = Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?.into_owned());
        }
    }
    Ok(values)
}

fn number<T: std::str::FromStr>(value: Option<String>, name: &str) -> Result<T, String> {
    let value = value.ok_or_else(|| format!("the {name} attribute is missing"))?;
    value.trim().parse().map_err(|_| format!("{name}={} is not a valid number", quoted(&value)))
}

fn steps(degrees: Option<String>, name: &str) -> Result<i64, String> {
    let degrees: f64 = number(degrees, name)?;
    Ok(if degrees.is_finite() { (degrees * 1e7).round() as i64 } else { i64::MAX })
}

fn point(lat: Option<String>, lon: Option<String>) -> Result<Point, String> {
    if lat.is_none() && lon.is_none() {
        return Ok(Point::MISSING);
    }
    let point = Point::new(steps(lat, "lat")?, steps(lon, "lon")?);
    if point == Point::MISSING {
        Err("the position is outside latitude ±90 and longitude ±180".to_owned())
    } else {
        Ok(point)
    }
}

fn malformed(cause: impl Display) -> String {
    format!("malformed XML: {}", cause.to_string().chars().take(200).collect::<String>())
}

/// Counts lines, and stops the parser from buffering an endless element.
struct CountingReader {
    stream: Stream,
    line: u64,
    element_bytes: usize,
}

impl Read for CountingReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl BufRead for CountingReader {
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
            self.line += buffer.iter().take(count).filter(|&&byte| byte == b'\n').count() as u64;
        }
        self.element_bytes += count;
        self.stream.consume(count);
    }
}
