//! Cuts XML wherever a node, a way or a relation seems to start.

use std::io::Read;
use std::mem;

use crate::input::Stream;
use crate::pipeline::Piece;
use crate::{Input, Result, limits};

const CHUNK_BYTES: u64 = 1 << 17;

pub(super) struct Chunk {
    pub number: usize,
    /// Where it starts in the decoded text.
    pub offset: u64,
    /// `None` if no place to cut was found.
    pub bytes: Option<Vec<u8>>,
    pub is_last: bool,
}

impl Piece for Chunk {
    fn size(&self) -> usize {
        self.bytes.as_ref().map_or(0, Vec::len)
    }
}

/// The same text always gives the same chunks.
pub(super) struct Chunks<'a> {
    input: &'a Input,
    stream: Stream,
    /// What has been read past the last chunk.
    rest: Vec<u8>,
    count: usize,
    offset: u64,
    is_done: bool,
}

impl<'a> Chunks<'a> {
    pub fn new(input: &'a Input, stream: Stream) -> Self {
        Self { input, stream, rest: Vec::new(), count: 0, offset: 0, is_done: false }
    }

    pub fn next(&mut self) -> Result<Option<Chunk>> {
        if self.is_done {
            return Ok(None);
        }
        let bytes = self.read_to_cut()?;
        let chunk = Chunk { number: self.count, offset: self.offset, bytes, is_last: self.is_done };
        self.count += 1;
        self.offset += chunk.size() as u64;
        Ok(Some(chunk))
    }

    fn read_to_cut(&mut self) -> Result<Option<Vec<u8>>> {
        let mut bytes = mem::take(&mut self.rest);
        while bytes.len() <= limits::LINE_BYTES {
            let searched = bytes.len().max(1);
            bytes.reserve(CHUNK_BYTES as usize);
            let mut more = self.stream.by_ref().take(CHUNK_BYTES);
            more.read_to_end(&mut bytes).map_err(|cause| self.input.io(cause))?;
            if more.limit() > 0 {
                self.is_done = true;
                return Ok(Some(bytes));
            }
            if let Some(start) = last_element_start(&bytes[searched..]) {
                self.rest = bytes.split_off(searched + start);
                return Ok(Some(bytes));
            }
        }
        self.is_done = true;
        Ok(None)
    }
}

fn last_element_start(bytes: &[u8]) -> Option<usize> {
    let names: [&[u8]; 3] = [b"<node", b"<way", b"<relation"];
    memchr::memrchr_iter(b'<', bytes).find(|&at| names.iter().any(|name| bytes[at..].starts_with(name)))
}
