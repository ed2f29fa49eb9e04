//! Decodes one unpacked block of elements. The numbers are the field numbers of `osmformat.proto`.

use std::borrow::Cow;
use std::cell::Cell;

use super::wire::DecodeError::{Malformed, TooMuchText};
use super::wire::{Decoded, Field, Message, running_sums, signed};
use crate::limits::LINE_BYTES;
use crate::osm::element::{Contents, Element, Kind, Member, Point};
use crate::tags::Tags;

/// How many times its own size a block's tags may come to, beyond one element's worth. A tag is two indexes into a
/// table of strings, so a small block could otherwise give a long string to each of a million nodes.
const TEXT_GROWTH: usize = 256;

struct Block<'a> {
    strings: Vec<Cow<'a, str>>,
    /// Bytes that its tags may still refer to.
    text_left: Cell<usize>,
    granularity: i64,
    lat_offset: i64,
    lon_offset: i64,
}

/// An element's repeated fields by number, kept between elements for their capacity.
#[derive(Default)]
struct Lists([Vec<u64>; 11]);

/// An element's metadata.
#[derive(Default)]
struct Info {
    version: u32,
    edited: i64,
}

impl Info {
    fn read(&mut self, bytes: &[u8]) -> Decoded<()> {
        let mut message = Message(bytes);
        while let Some(field) = message.field()? {
            match field {
                (1, Field::Number(value)) => self.version = u32::try_from(value).unwrap_or(0),
                (2, Field::Number(value)) => self.edited = value as i64,
                _ => {}
            }
        }
        Ok(())
    }
}

/// Visits the elements of one kind. `newest` is raised to the latest time at which a visited way was edited.
pub(super) fn decode(
    bytes: &[u8],
    wanted: Kind,
    newest: &mut i64,
    mut visit: impl FnMut(&Element),
) -> Decoded<Contents> {
    let text_left = Cell::new(bytes.len().saturating_mul(TEXT_GROWTH).saturating_add(LINE_BYTES));
    let mut block = Block { strings: Vec::new(), text_left, granularity: 100, lat_offset: 0, lon_offset: 0 };
    let mut message = Message(bytes);
    let mut groups = Vec::new();
    let mut milliseconds = 1000;
    while let Some(field) = message.field()? {
        match field {
            (1, Field::Bytes(table)) => {
                let mut table = Message(table);
                while let Some((_, Field::Bytes(string))) = table.field()? {
                    block.strings.push(String::from_utf8_lossy(string));
                }
            }
            (2, Field::Bytes(group)) => groups.push(group),
            (17, Field::Number(value)) => block.granularity = value as i64,
            (18, Field::Number(value)) => milliseconds = value as i64,
            (19, Field::Number(value)) => block.lat_offset = value as i64,
            (20, Field::Number(value)) => block.lon_offset = value as i64,
            _ => {}
        }
    }
    let mut contents = Contents::default();
    let mut lists = Lists::default();
    for group in groups {
        let mut group = Message(group);
        while let Some((number, field)) = group.field()? {
            let (kind, bytes) = match (number, field) {
                (1 | 2, Field::Bytes(bytes)) => (Kind::Node, bytes),
                (3, Field::Bytes(bytes)) => (Kind::Way, bytes),
                (4, Field::Bytes(bytes)) => (Kind::Relation, bytes),
                _ => continue,
            };
            contents[kind as usize] = true;
            lists.0.iter_mut().for_each(Vec::clear);
            if kind == wanted && number == 2 {
                block.dense_nodes(bytes, &mut lists, &mut visit)?;
            } else if kind == wanted {
                let edited = block.element(kind, bytes, &mut lists, &mut visit)?;
                if kind == Kind::Way {
                    *newest = edited.saturating_mul(milliseconds).div_euclid(1000).max(*newest);
                }
            }
        }
    }
    Ok(contents)
}

impl Block<'_> {
    fn dense_nodes(&self, bytes: &[u8], lists: &mut Lists, visit: &mut impl FnMut(&Element)) -> Decoded<()> {
        let mut message = Message(bytes);
        while let Some((number, field)) = message.field()? {
            match (number, field) {
                (1 | 8..=10, _) => field.append_to(&mut lists.0[number as usize])?,
                (5, Field::Bytes(info)) => append_dense_versions(info, &mut lists.0[5])?,
                _ => {}
            }
        }
        let [_, ids, _, _, _, versions, _, _, lats, lons, pairs] = &lists.0;
        let mut versions = versions.iter().map(|&version| u32::try_from(version).unwrap_or(0));
        if lats.len() != ids.len() || lons.len() != ids.len() {
            return Err(Malformed);
        }
        let mut pairs = pairs.iter().copied();
        let mut tags = Vec::new();
        for (id, (lat, lon)) in running_sums(ids).zip(running_sums(lats).zip(running_sums(lons))) {
            tags.clear();
            while let Some(key) = pairs.next().filter(|&key| key != 0) {
                tags.push((self.string(key)?, self.string(pairs.next().ok_or(Malformed)?)?));
            }
            let point = self.point(lat, lon);
            let version = versions.next().unwrap_or(0);
            let tags = Tags(&tags);
            visit(&Element { kind: Kind::Node, id, version, tags, point, nodes: &[], members: &[], points: &[] });
        }
        Ok(())
    }

    /// Returns when the element was edited, in the block's unit of time.
    fn element(&self, kind: Kind, bytes: &[u8], lists: &mut Lists, visit: &mut impl FnMut(&Element)) -> Decoded<i64> {
        let mut message = Message(bytes);
        let mut info = Info::default();
        while let Some(field) = message.field()? {
            match field {
                (4, Field::Bytes(bytes)) => info.read(bytes)?,
                (number @ (1..=3 | 8..=10), field) => field.append_to(&mut lists.0[number as usize])?,
                _ => {}
            }
        }
        let [_, id, keys, values, ..] = &lists.0;
        let mut tags = Vec::with_capacity(keys.len());
        for (&key, &value) in keys.iter().zip(values) {
            tags.push((self.string(key)?, self.string(value)?));
        }
        let single = |list: &[u64]| list.first().copied().ok_or(Malformed);
        // Only a node's id is zigzag-coded.
        let id = if kind == Kind::Node { signed(single(id)?) } else { single(id)? as i64 };

        let mut point = Point::MISSING;
        let mut nodes = Vec::new();
        let mut members = Vec::new();
        let mut points = Vec::new();
        // Fields 8 to 10 mean something else in each kind of element.
        match kind {
            Kind::Node => {
                let [.., lat, lon, _] = &lists.0;
                point = self.point(signed(single(lat)?), signed(single(lon)?));
            }
            Kind::Way => {
                let [.., node_ids, lats, lons] = &lists.0;
                nodes.extend(running_sums(node_ids));
                points.extend(running_sums(lats).zip(running_sums(lons)).map(|(lat, lon)| self.point(lat, lon)));
            }
            Kind::Relation => {
                let [.., roles, member_ids, member_kinds] = &lists.0;
                for ((&role, id), &member_kind) in roles.iter().zip(running_sums(member_ids)).zip(member_kinds) {
                    let kind = match member_kind {
                        0 => Kind::Node,
                        1 => Kind::Way,
                        _ => continue,
                    };
                    members.push(Member { kind, id, role: self.string(role)? });
                }
            }
        }
        let Info { version, edited } = info;
        visit(&Element {
            kind,
            id,
            version,
            tags: Tags(&tags),
            point,
            nodes: &nodes,
            members: &members,
            points: &points,
        });
        Ok(edited)
    }

    fn string(&self, index: u64) -> Decoded<&str> {
        let string = usize::try_from(index).ok().and_then(|index| self.strings.get(index)).ok_or(Malformed)?;
        self.text_left.set(self.text_left.get().checked_sub(string.len()).ok_or(TooMuchText)?);
        Ok(string)
    }

    fn point(&self, lat: i64, lon: i64) -> Point {
        let scaled = |value: i64, offset| value.saturating_mul(self.granularity).saturating_add(offset) / 100;
        Point::new(scaled(lat, self.lat_offset), scaled(lon, self.lon_offset))
    }
}

fn append_dense_versions(dense_info: &[u8], versions: &mut Vec<u64>) -> Decoded<()> {
    let mut message = Message(dense_info);
    while let Some((number, field)) = message.field()? {
        if number == 1 {
            field.append_to(versions)?;
        }
    }
    Ok(())
}
