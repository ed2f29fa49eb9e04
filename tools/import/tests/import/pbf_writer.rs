//! Writes one small map in each of PBF's encodings: a path through nodes 1, 2 and -3, and a café at node 2.

use std::io::Write;

#[derive(Clone, Copy, Debug)]
pub enum Packing {
    Raw,
    Zlib,
    Lz4,
    Zstd,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Layout {
    Dense,
    Plain,
    LocationsOnWays,
}

const IDS: [i64; 3] = [1, 2, -3];
const LATS: [i64; 3] = [0, 10_000, -10_000];
const LONS: [i64; 3] = [0, 10_000, 20_000];

pub fn write(packing: Packing, layout: Layout, feature: &str) -> Vec<u8> {
    let header = [bytes(4, b"OsmSchema-V0.6"), bytes(4, feature.as_bytes()), number(32, 1_709_210_096)].concat();
    let plain = |at: usize| {
        let tags = if at == 1 { [packed(2, [3]), packed(3, [4])].concat() } else { Vec::new() };
        bytes(1, &[number(1, zigzag(IDS[at])), tags, number(8, zigzag(LATS[at])), number(9, zigzag(LONS[at]))].concat())
    };
    let nodes = match layout {
        Layout::Dense => {
            bytes(2, &[deltas(1, IDS), deltas(8, LATS), deltas(9, LONS), packed(10, [0, 3, 4, 0, 0])].concat())
        }
        Layout::Plain => (0..3).flat_map(plain).collect(),
        Layout::LocationsOnWays => plain(1),
    };
    let mut way = [number(1, 7), packed(2, [1]), packed(3, [2]), deltas(8, IDS)].concat();
    if layout == Layout::LocationsOnWays {
        way.extend([deltas(9, LATS), deltas(10, LONS)].concat());
    }
    let strings: Vec<_> =
        ["", "highway", "path", "amenity", "cafe"].iter().flat_map(|text| bytes(1, text.as_bytes())).collect();
    let block = |group: &[u8]| blob("OSMData", &[bytes(1, &strings), bytes(2, group)].concat(), packing);
    [blob("OSMHeader", &header, packing), block(&nodes), block(&bytes(3, &way))].concat()
}

/// A block of one dense node, number 2, which lies where `write` has it.
pub fn node_block(version: u64, tags: &[(&str, &str)], repeats: usize) -> Vec<u8> {
    let texts = [""].into_iter().chain(tags.iter().flat_map(|&(key, value)| [key, value]));
    let strings: Vec<_> = texts.flat_map(|text| bytes(1, text.as_bytes())).collect();
    let pairs: Vec<_> = (1..=2 * tags.len() as u64).flat_map(varint).collect();
    let position = [packed(8, [zigzag(LATS[1])]), packed(9, [zigzag(LONS[1])])].concat();
    let node = [packed(1, [zigzag(2)]), bytes(5, &packed(1, [version])), position, bytes(10, &pairs.repeat(repeats))];
    blob("OSMData", &[bytes(1, &strings), bytes(2, &bytes(2, &node.concat()))].concat(), Packing::Raw)
}

/// A block of one relation, which forbids turning round on the path of `write`, at node 1.
pub fn no_u_turn_block() -> Vec<u8> {
    let texts = ["", "type", "restriction", "no_u_turn", "from", "via", "to"];
    let strings: Vec<_> = texts.iter().flat_map(|text| bytes(1, text.as_bytes())).collect();
    let members = [packed(8, [4, 5, 6]), deltas(9, [7, 1, 7]), packed(10, [1, 0, 1])].concat();
    let relation = [number(1, 1), packed(2, [1, 2]), packed(3, [2, 3]), members].concat();
    blob("OSMData", &[bytes(1, &strings), bytes(2, &bytes(4, &relation))].concat(), Packing::Raw)
}

pub fn blob(kind: &str, content: &[u8], packing: Packing) -> Vec<u8> {
    let data = match packing {
        Packing::Raw => bytes(1, content),
        Packing::Zlib => {
            let mut encoder = flate2::write::ZlibEncoder::new(Vec::new(), flate2::Compression::fast());
            encoder.write_all(content).unwrap();
            bytes(3, &encoder.finish().unwrap())
        }
        Packing::Lz4 => bytes(6, &lz4_flex::block::compress(content)),
        Packing::Zstd => {
            bytes(7, &ruzstd::encoding::compress_to_vec(content, ruzstd::encoding::CompressionLevel::Fastest))
        }
    };
    let body = [number(2, content.len() as u64), data].concat();
    let header = [bytes(1, kind.as_bytes()), number(3, body.len() as u64)].concat();
    [(header.len() as u32).to_be_bytes().to_vec(), header, body].concat()
}

fn varint(value: u64) -> Vec<u8> {
    if value < 0x80 { vec![value as u8] } else { [vec![value as u8 | 0x80], varint(value >> 7)].concat() }
}

fn zigzag(value: i64) -> u64 {
    ((value << 1) ^ (value >> 63)) as u64
}

fn number(field: u64, value: u64) -> Vec<u8> {
    [varint(field << 3), varint(value)].concat()
}

fn bytes(field: u64, content: &[u8]) -> Vec<u8> {
    [varint(field << 3 | 2), varint(content.len() as u64), content.to_vec()].concat()
}

fn packed<const N: usize>(field: u64, values: [u64; N]) -> Vec<u8> {
    bytes(field, &values.map(varint).concat())
}

fn deltas(field: u64, [a, b, c]: [i64; 3]) -> Vec<u8> {
    packed(field, [a, b - a, c - b].map(zigzag))
}
