//! Reads OSM PBF, unpacking and decoding its blocks on every core.
//!
//! The `osmpbf` crate would do but for lz4 and zstd blocks, and for taking some truncated files as whole.

mod block;
mod wire;

use std::borrow::Cow;
use std::io::{BufRead, Read};

use wire::DecodeError::{Malformed, TooMuchText};
use wire::{Decoded, Field, Message};

use super::element::{Contents, Element, HISTORY, Visitor};
use crate::error::quoted;
use crate::input::Stream;
use crate::limits::PBF_BLOCK_BYTES;
use crate::monitor::Monitor;
use crate::pipeline::{self, Piece};
use crate::{Input, Result};

/// The format's own bound on a block's header.
const HEADER_BYTES: usize = 64 << 10;

pub(super) fn recognises(head: &[u8]) -> bool {
    // The length of a block's header, then the block's type: "OSMHeader", unless a writer's own block comes first.
    let [0, 0, _, _, 0x0A, length, rest @ ..] = head else { return false };
    rest.get(..usize::from(*length)).is_some_and(|name| !name.is_empty() && name.iter().all(u8::is_ascii_graphic))
}

pub(super) struct Pbf {
    input: Input,
    /// What each data block holds, once it has been seen, so that later passes unpack only theirs.
    contents: Vec<Contents>,
    /// Seconds since 1970, or 0 if the file does not say.
    header_time: i64,
    newest_way_time: i64,
    has_header: bool,
    /// The type of the first block that was skipped, in quotes.
    unknown_block: Option<String>,
}

/// A block of elements, still packed.
struct Blob {
    number: usize,
    bytes: Vec<u8>,
}

impl Piece for Blob {
    fn size(&self) -> usize {
        self.bytes.len()
    }
}

impl Pbf {
    pub fn new(input: &Input) -> Self {
        Self {
            input: input.clone(),
            contents: Vec::new(),
            header_time: 0,
            newest_way_time: 0,
            has_header: false,
            unknown_block: None,
        }
    }

    /// A damaged type looks like an unknown one, so a skipped block is worth a word.
    pub fn warning(&self) -> Option<String> {
        let kind = self.unknown_block.as_ref()?;
        Some(self.input.error(format!("skipped blocks of an unknown type, such as {kind}")).to_string())
    }

    pub fn date(&self) -> Option<String> {
        [self.header_time, self.newest_way_time].into_iter().find(|&seconds| seconds > 0).map(calendar_date)
    }

    pub fn scan<T: Default + Send>(
        &mut self,
        monitor: &Monitor,
        visitor: &mut Visitor<impl Fn(&Element, &mut T) + Sync, impl FnMut(T) -> Result<()> + Send>,
    ) -> Result<()> {
        let Visitor { kind, visit, merge } = visitor;
        let input = self.input.clone();
        let mut stream = input.open(monitor)?;
        let mut contents = self.contents.clone();
        let mut newest_way_time = self.newest_way_time;

        let mut numbers = 0..;
        let next_wanted = || {
            for number in &mut numbers {
                let Some(bytes) = self.next_data(&mut stream)? else { break };
                if self.contents.get(number).is_none_or(|contents| contents[*kind as usize]) {
                    return Ok(Some(Blob { number, bytes }));
                }
            }
            Ok(None)
        };
        let decode = |blob: Blob| {
            let bytes = unpack(&input, &blob.bytes)?;
            let mut found = T::default();
            let mut newest = 0;
            let kinds = block::decode(&bytes, *kind, &mut newest, |element| visit(element, &mut found));
            Ok((blob.number, checked(&input, kinds)?, newest, found))
        };
        pipeline::for_each(next_wanted, decode, |outcome: Result<_>| {
            let (number, kinds, newest, found) = outcome?;
            if number == contents.len() {
                contents.push(kinds);
            }
            newest_way_time = newest_way_time.max(newest);
            merge(found)
        })?;
        self.contents = contents;
        self.newest_way_time = newest_way_time;
        Ok(())
    }

    /// The next block of elements, still packed.
    fn next_data(&mut self, stream: &mut Stream) -> Result<Option<Vec<u8>>> {
        while !stream.fill_buf().map_err(|cause| self.input.io(cause))?.is_empty() {
            let mut length = [0; 4];
            stream.read_exact(&mut length).map_err(|cause| self.input.io(cause))?;
            let header = self.take(stream, u32::from_be_bytes(length).into(), HEADER_BYTES)?;
            let mut header = Message(&header);
            let mut kind = &b""[..];
            let mut size = 0;
            while let Some(field) = checked(&self.input, header.field())? {
                match field {
                    (1, Field::Bytes(name)) => kind = name,
                    (3, Field::Number(bytes)) => size = bytes,
                    _ => {}
                }
            }
            let blob = self.take(stream, size, PBF_BLOCK_BYTES)?;
            match kind {
                b"OSMData" if self.has_header => return Ok(Some(blob)),
                b"OSMHeader" => self.read_header(&blob)?,
                b"OSMData" | b"" => return checked(&self.input, Err(Malformed)),
                // The format tells readers to skip the types that they do not know.
                _ => {
                    self.unknown_block.get_or_insert_with(|| quoted(&String::from_utf8_lossy(kind)));
                }
            }
        }
        Ok(None)
    }

    fn take(&self, stream: &mut Stream, size: u64, limit: usize) -> Result<Vec<u8>> {
        let mut bytes = vec![0; bounded(&self.input, size, limit)?];
        stream.read_exact(&mut bytes).map_err(|cause| self.input.io(cause))?;
        Ok(bytes)
    }

    fn read_header(&mut self, blob: &[u8]) -> Result<()> {
        self.has_header = true;
        let bytes = unpack(&self.input, blob)?;
        let mut header = Message(&bytes);
        while let Some(field) = checked(&self.input, header.field())? {
            match field {
                (4, Field::Bytes(b"OsmSchema-V0.6" | b"DenseNodes" | b"LocationsOnWays")) => {}
                (4, Field::Bytes(b"HistoricalInformation")) => return Err(self.input.error(HISTORY)),
                (4, Field::Bytes(feature)) => {
                    let feature = quoted(&String::from_utf8_lossy(feature));
                    return Err(self.input.error(format!("the file needs the unknown PBF feature {feature}")));
                }
                (32, Field::Number(seconds)) => self.header_time = seconds as i64,
                _ => {}
            }
        }
        Ok(())
    }
}

fn unpack<'a>(input: &Input, blob: &'a [u8]) -> Result<Cow<'a, [u8]>> {
    let mut blob = Message(blob);
    let mut size = 0;
    let mut packed = None;
    while let Some(field) = checked(input, blob.field())? {
        match field {
            (1, Field::Bytes(raw)) => return Ok(Cow::Borrowed(raw)),
            (2, Field::Number(bytes)) => size = bounded(input, bytes, PBF_BLOCK_BYTES)?,
            (4, Field::Bytes(_)) => {
                return Err(input.error("lzma blocks cannot be read; use an extract with the usual zlib blocks"));
            }
            (method, Field::Bytes(bytes)) => packed = Some((method, bytes)),
            _ => {}
        }
    }
    // Reading to the end is what makes a decoder verify its checksum.
    let drain = |decoder: &mut dyn Read| {
        let mut bytes = Vec::with_capacity(size + 1);
        decoder.take(size as u64 + 1).read_to_end(&mut bytes).ok().map(|_| bytes)
    };
    let bytes = match packed {
        Some((3, bytes)) => drain(&mut flate2::bufread::ZlibDecoder::new(bytes)),
        Some((6, bytes)) => lz4_flex::block::decompress(bytes, size).ok(),
        Some((7, bytes)) => ruzstd::decoding::StreamingDecoder::new(bytes).ok().and_then(|mut zstd| drain(&mut zstd)),
        _ => None,
    };
    checked(input, bytes.filter(|bytes| bytes.len() == size).map(Cow::Owned).ok_or(Malformed))
}

fn checked<T>(input: &Input, outcome: Decoded<T>) -> Result<T> {
    outcome.map_err(|cause| match cause {
        Malformed => input.error("the file is damaged: a block cannot be decoded"),
        TooMuchText => input.error("a block's tags repeat long text past the limit of 256 times its size"),
    })
}

fn bounded(input: &Input, size: u64, limit: usize) -> Result<usize> {
    usize::try_from(size).ok().filter(|&size| size <= limit).ok_or_else(|| {
        input.error(format!("the file is damaged: a block of {size} bytes is past the limit of {limit}"))
    })
}

/// `YYYY-MM-DD`, for any time from 1970 to 2099.
fn calendar_date(seconds: i64) -> String {
    let mut days = (seconds / 86_400).min(47_481);
    let mut year = 1970;
    let mut month = 0;
    loop {
        let length = [31, if year % 4 == 0 { 29 } else { 28 }, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month];
        if days < length {
            return format!("{year}-{:02}-{:02}", month + 1, days + 1);
        }
        days -= length;
        (year, month) = if month == 11 { (year + 1, 0) } else { (year, month + 1) };
    }
}
