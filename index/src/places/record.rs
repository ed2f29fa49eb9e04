//! One place as stored: its site, position, words and details.

use smallvec::SmallVec;
use wayside_storage::{Bytes, Cursor, Encode, Result};

use crate::base::grid::GridPoint;
use crate::base::{Position, Site};
use crate::network::RoadNetwork;
use crate::places::WordId;

const HAS_POINT: u8 = 1;
const WAS_SNAPPED: u8 = 2;
const HAS_GAP: u8 = 4;

/// The attributes that say whether a place is private or closed down. Shards keep these alone.
pub const STATUS_ATTRIBUTES: [&str; 3] = ["access", "disused", "abandoned"];

/// A place's words in ascending order, each with how often it occurs.
pub type WordCounts = SmallVec<[(WordId, u32); 16]>;

/// What comes back with a result.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Details {
    pub id: String,
    pub name: String,
    pub category: String,
    pub point: Option<GridPoint>,
    /// Whether `point` was given and the position found from it, and not the reverse.
    pub was_snapped: bool,
    /// Decimetres from a snapped point to its road. Version 1 of the points file does not store it.
    pub gap: Option<u32>,
    pub attributes: Vec<(String, String)>,
}

impl Details {
    pub fn decimetres(metres: f64) -> u32 {
        (metres * 10.0).round() as u32
    }

    pub(crate) fn encode(&self) -> Vec<u8> {
        let mut out = Vec::new();
        for text in [&self.id, &self.name, &self.category] {
            out.put_bytes(text.as_bytes());
        }
        let flag = |is_set: bool, bit: u8| if is_set { bit } else { 0 };
        out.push(
            flag(self.point.is_some(), HAS_POINT)
                | flag(self.was_snapped, WAS_SNAPPED)
                | flag(self.gap.is_some(), HAS_GAP),
        );
        if let Some(point) = self.point {
            out.put(point);
        }
        if let Some(gap) = self.gap {
            out.put_varint(gap);
        }
        for (key, value) in &self.attributes {
            out.put_bytes(key.as_bytes());
            out.put_bytes(value.as_bytes());
        }
        out
    }

    pub fn decode(cursor: Cursor<'_>) -> Result<Self> {
        let mut attributes = Vec::new();
        let details = Self::decode_apart(cursor, |name, value| attributes.push((name.into(), value.into())))?;
        Ok(Self { attributes, ..details })
    }

    #[inline]
    fn decode_apart(mut cursor: Cursor<'_>, mut visit_attribute: impl FnMut(&str, &str)) -> Result<Self> {
        let id = cursor.text()?.into();
        let name = cursor.text()?.into();
        let category = cursor.text()?.into();
        let flags: u8 = cursor.get()?;
        let point = if flags & HAS_POINT != 0 { Some(cursor.get()?) } else { None };
        let gap = if flags & HAS_GAP != 0 { Some(cursor.varint32()?) } else { None };
        while !cursor.is_empty() {
            visit_attribute(cursor.text()?, cursor.text()?);
        }
        Ok(Self { id, name, category, point, was_snapped: flags & WAS_SNAPPED != 0, gap, attributes: Vec::new() })
    }
}

/// A place that has been located and analysed, ready to import or commit.
#[derive(Clone, Debug, PartialEq)]
pub struct NewPlace {
    pub site: Site,
    pub position: Position,
    /// Distinct folded words, each with how often it occurs.
    pub words: Vec<(String, u32)>,
    pub details: Details,
}

pub(crate) fn encode(site: Site, position: &Position, words: &[(WordId, u32)], details: &[u8], out: &mut Vec<u8>) {
    out.put_varint(site);
    position.encode(0, out);
    let mut list = Vec::new();
    let mut last = 0;
    for &(word, count) in words {
        list.put_varint(u64::from(word - last) << 1 | u64::from(count > 1));
        if count > 1 {
            list.put_varint(count);
        }
        last = word;
    }
    out.put_bytes(&list);
    out.extend_from_slice(details);
}

/// A stored place, decoded as far as its position.
pub struct PlaceRecord<'a> {
    pub site: Site,
    pub position: Position,
    rest: Bytes<'a>,
}

impl<'a> PlaceRecord<'a> {
    pub(crate) fn decode(record: Bytes<'a>) -> Result<Self> {
        let mut cursor = record.cursor();
        let site = cursor.varint32()?;
        let position = Position::decode(site, 0, &mut cursor)?;
        let left = cursor.rest().len();
        Ok(Self { site, position, rest: record.tail(left)? })
    }

    pub fn page(&self) -> u32 {
        self.rest.page()
    }

    pub(crate) fn lies_on(&self, network: &RoadNetwork) -> bool {
        network.vertices().contains(&self.position.anchor())
            && self.position.inside().is_none_or(|(edge, _)| network.edges.of(edge.tail).contains(&edge))
            && network.site_of(&self.position) == self.site
    }

    pub fn words(&self) -> Result<WordCounts> {
        let mut list = self.rest.cursor().nested()?;
        let mut words = WordCounts::new();
        let mut word = 0_u32;
        while !list.is_empty() {
            let tag = list.varint()?;
            word = word.saturating_add((tag >> 1) as u32);
            words.push((word, if tag & 1 == 1 { list.varint32()?.max(1) } else { 1 }));
        }
        Ok(words)
    }

    fn encoded_details(&self) -> Result<Cursor<'_>> {
        let mut cursor = self.rest.cursor();
        cursor.bytes()?;
        Ok(cursor)
    }

    pub fn id(&self) -> Result<&str> {
        self.encoded_details()?.text()
    }

    pub fn details(&self) -> Result<Details> {
        Details::decode(self.encoded_details()?)
    }

    /// The details without the attributes, which it visits by name and value.
    #[inline]
    pub fn details_apart(&self, visit_attribute: impl FnMut(&str, &str)) -> Result<Details> {
        Details::decode_apart(self.encoded_details()?, visit_attribute)
    }
}

/// The length of a place's vector of word weights, 1 + ln count. It does not depend on the words' order, so equal
/// places score exactly alike.
pub fn vector_length(words: &[(WordId, u32)]) -> f64 {
    let mut repeats: SmallVec<[u32; 8]> = words.iter().map(|&(_, count)| count).filter(|&count| count > 1).collect();
    repeats.sort_unstable();
    let singles = (words.len() - repeats.len()) as f64;
    repeats.into_iter().fold(singles, |sum, count| sum + Impact::weight(count).powi(2)).sqrt()
}

/// A word's share of a place's unit vector (K-SPIN's impact), rounded up to a byte so that it is an upper bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Impact(pub u8);

impl Impact {
    #[inline]
    pub fn weight(count: u32) -> f64 {
        if count == 1 { 1.0 } else { 1.0 + f64::from(count).ln() }
    }

    pub fn of(count: u32, vector_length: f64) -> Self {
        Self((Self::weight(count) / vector_length * 255.0).ceil() as u8)
    }

    /// Writes it with the word's count in the place, which is nearly always 1 and then adds at most a byte.
    pub(crate) fn encode_with(self, count: u32, out: &mut Vec<u8>) {
        out.put_varint(u64::from(count - 1) << 8 | u64::from(self.0));
    }

    /// The count and the impact.
    #[inline]
    pub(crate) fn decode_with_count(cursor: &mut Cursor<'_>) -> Result<(u32, Self)> {
        cursor.varint().map(|weight| (((weight >> 8) as u32).saturating_add(1), Self(weight as u8)))
    }

    #[inline]
    pub fn bound(self) -> f64 {
        f64::from(self.0) / 255.0
    }
}
