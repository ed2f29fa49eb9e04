//! Writes OSM PBF as the usual tools do: dense nodes, 8,000 elements to a block, and zlib.
//!
//! The numbers are the field numbers of `fileformat.proto` and `osmformat.proto`.

use std::collections::HashMap;
use std::io::{self, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;

const BLOCK_ELEMENTS: usize = 8000;

pub type Tags = Vec<(&'static str, String)>;

pub struct Node {
    pub id: i64,
    /// Latitude and longitude, in 10⁻⁷ degrees.
    pub point: [i64; 2],
    pub tags: Tags,
}

pub struct Way {
    pub id: i64,
    pub nodes: Vec<i64>,
    pub tags: Tags,
}

/// A ban on going straight on from one way to another, through a node.
pub struct Restriction {
    pub id: i64,
    pub from: i64,
    pub via: i64,
    pub to: i64,
}

pub struct Writer<W>(W);

impl<W: Write> Writer<W> {
    pub fn new(out: W) -> io::Result<Self> {
        let mut writer = Self(out);
        writer.blob("OSMHeader", &Message::default().bytes(4, b"OsmSchema-V0.6").bytes(4, b"DenseNodes").0)?;
        Ok(writer)
    }

    pub fn nodes(&mut self, nodes: &[Node]) -> io::Result<()> {
        for block in nodes.chunks(BLOCK_ELEMENTS) {
            let mut strings = Strings::default();
            let mut pairs = Vec::new();
            for node in block {
                pairs.extend(node.tags.iter().flat_map(|(key, value)| [strings.number(key), strings.number(value)]));
                pairs.push(0);
            }
            let dense = Message::default()
                .deltas(1, block.iter().map(|node| node.id))
                .deltas(8, block.iter().map(|node| node.point[0]))
                .deltas(9, block.iter().map(|node| node.point[1]))
                .packed(10, pairs);
            self.block(strings, Message::default().bytes(2, &dense.0))?;
        }
        Ok(())
    }

    pub fn ways(&mut self, ways: &[Way]) -> io::Result<()> {
        for block in ways.chunks(BLOCK_ELEMENTS) {
            let mut strings = Strings::default();
            let mut group = Message::default();
            for way in block {
                let message = Message::default()
                    .number(1, way.id as u64)
                    .packed(2, way.tags.iter().map(|(key, _)| strings.number(key)))
                    .packed(3, way.tags.iter().map(|(_, value)| strings.number(value)))
                    .deltas(8, way.nodes.iter().copied());
                group = group.bytes(3, &message.0);
            }
            self.block(strings, group)?;
        }
        Ok(())
    }

    pub fn restrictions(&mut self, restrictions: &[Restriction]) -> io::Result<()> {
        const NODE: u64 = 0;
        const WAY: u64 = 1;
        for block in restrictions.chunks(BLOCK_ELEMENTS) {
            let mut strings = Strings::default();
            let mut group = Message::default();
            for &Restriction { id, from, via, to } in block {
                let message = Message::default()
                    .number(1, id as u64)
                    .packed(2, ["type", "restriction"].map(|key| strings.number(key)))
                    .packed(3, ["restriction", "no_straight_on"].map(|value| strings.number(value)))
                    .packed(8, ["from", "via", "to"].map(|role| strings.number(role)))
                    .deltas(9, [from, via, to])
                    .packed(10, [WAY, NODE, WAY]);
                group = group.bytes(4, &message.0);
            }
            self.block(strings, group)?;
        }
        Ok(())
    }

    fn block(&mut self, strings: Strings, group: Message) -> io::Result<()> {
        let table = strings
            .in_order
            .iter()
            .fold(Message::default().bytes(1, b""), |table, text| table.bytes(1, text.as_bytes()));
        self.blob("OSMData", &Message::default().bytes(1, &table.0).bytes(2, &group.0).0)
    }

    fn blob(&mut self, kind: &str, content: &[u8]) -> io::Result<()> {
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::fast());
        encoder.write_all(content)?;
        let body = Message::default().number(2, content.len() as u64).bytes(3, &encoder.finish()?).0;
        let header = Message::default().bytes(1, kind.as_bytes()).number(3, body.len() as u64).0;
        self.0.write_all(&[&(header.len() as u32).to_be_bytes()[..], &header, &body].concat())
    }
}

/// A block's table of strings. They are numbered from 1, since 0 ends a dense node's tags.
#[derive(Default)]
struct Strings {
    numbers: HashMap<String, u64>,
    in_order: Vec<String>,
}

impl Strings {
    fn number(&mut self, text: &str) -> u64 {
        if let Some(&number) = self.numbers.get(text) {
            return number;
        }
        self.in_order.push(text.to_owned());
        self.numbers.insert(text.to_owned(), self.in_order.len() as u64);
        self.in_order.len() as u64
    }
}

/// A protocol buffer.
#[derive(Default)]
struct Message(Vec<u8>);

impl Message {
    fn number(self, field: u64, value: u64) -> Self {
        self.varint(field << 3).varint(value)
    }

    fn bytes(self, field: u64, content: &[u8]) -> Self {
        let mut message = self.varint(field << 3 | 2).varint(content.len() as u64);
        message.0.extend_from_slice(content);
        message
    }

    fn packed(self, field: u64, values: impl IntoIterator<Item = u64>) -> Self {
        self.bytes(field, &values.into_iter().fold(Self::default(), Self::varint).0)
    }

    /// Each value as its difference from the one before, zigzag-coded.
    fn deltas(self, field: u64, values: impl IntoIterator<Item = i64>) -> Self {
        let mut previous = 0;
        let zigzag_delta = |value: i64| {
            let delta = value - std::mem::replace(&mut previous, value);
            ((delta << 1) ^ (delta >> 63)) as u64
        };
        self.packed(field, values.into_iter().map(zigzag_delta))
    }

    fn varint(mut self, mut value: u64) -> Self {
        while value >= 0x80 {
            self.0.push(value as u8 | 0x80);
            value >>= 7;
        }
        self.0.push(value as u8);
        self
    }
}
