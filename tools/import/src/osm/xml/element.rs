//! Gathers a node, a way or a relation from its attributes and its children.

use std::borrow::Cow;
use std::fmt::Display;

use quick_xml::XmlVersion;
use quick_xml::events::BytesStart;

use crate::error::quoted;
use crate::osm::element::{Element, Kind, Member, Point};
use crate::tags::Tags;

/// An attribute's value, if the tag has it.
pub(super) type Attribute<'a> = Option<Cow<'a, str>>;

/// An element whose end tag is still to come.
pub(super) struct PendingElement {
    pub id: i64,
    pub version: u32,
    point: Point,
    tags: Vec<(String, String)>,
    nodes: Vec<i64>,
    /// Each with its id and role.
    members: Vec<(Kind, i64, String)>,
    points: Vec<Point>,
}

impl PendingElement {
    pub fn new(id: i64, version: u32, point: Point) -> Self {
        Self { id, version, point, tags: Vec::new(), nodes: Vec::new(), members: Vec::new(), points: Vec::new() }
    }

    pub fn finish<T>(&self, kind: Kind, visit: impl FnOnce(&Element) -> T) -> T {
        let Self { id, version, point, ref nodes, ref points, .. } = *self;
        let tags: Vec<_> = self.tags.iter().map(|(key, value)| (key.as_str(), value.as_str())).collect();
        let members: Vec<_> = self.members.iter().map(|&(kind, id, ref role)| Member { kind, id, role }).collect();
        visit(&Element { kind, id, version, tags: Tags(&tags), point, nodes, members: &members, points })
    }

    pub fn child(&mut self, tag: &BytesStart) -> Result<(), String> {
        match tag.name().0 {
            "tag" => {
                if let [Some(key), Some(value)] = attributes(tag, ["k", "v"])? {
                    self.tags.push((key.into_owned(), value.into_owned()));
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
                self.members.push((kind, number(id, "ref")?, role.unwrap_or_default().into_owned()));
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

pub(super) fn attributes<'a, const N: usize>(
    tag: &'a BytesStart,
    names: [&str; N],
) -> Result<[Attribute<'a>; N], String> {
    let mut values = [const { None }; N];
    for attribute in tag.attributes().with_checks(false) {
        let attribute = attribute.map_err(malformed)?;
        if let Some(slot) = names.iter().position(|&name| name == attribute.key.0) {
            values[slot] = Some(attribute.normalized_value(XmlVersion::Implicit1_0).map_err(malformed)?);
        }
    }
    Ok(values)
}

pub(super) fn number<T: std::str::FromStr>(value: Attribute, name: &str) -> Result<T, String> {
    let value = value.ok_or_else(|| format!("the {name} attribute is missing"))?;
    value.trim().parse().map_err(|_| format!("{name}={} is not a valid number", quoted(&value)))
}

fn steps(degrees: Attribute, name: &str) -> Result<i64, String> {
    let degrees: f64 = number(degrees, name)?;
    Ok(if degrees.is_finite() { (degrees * 1e7).round() as i64 } else { i64::MAX })
}

pub(super) fn point(lat: Attribute, lon: Attribute) -> Result<Point, String> {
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

pub(super) fn malformed(cause: impl Display) -> String {
    format!("malformed XML: {}", cause.to_string().chars().take(200).collect::<String>())
}
