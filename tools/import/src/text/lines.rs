use std::fmt::Display;
use std::io::Cursor;

use crate::input::Stream;
use crate::pipeline::{self, Piece};
use crate::{Error, Input, Result, limits};

/// Numbered lines of bounded length, ended by LF, CRLF or CR.
pub(crate) struct Lines {
    input: Input,
    stream: Stream,
    line: Vec<u8>,
    number: u64,
    /// What ended the last line, or `None` if the file did.
    ending: Option<u8>,
}

/// Some whole lines.
struct Block {
    bytes: Vec<u8>,
    lines_before: u64,
}

impl Piece for Block {
    fn size(&self) -> usize {
        self.bytes.len()
    }
}

impl Lines {
    pub fn new(input: Input, stream: Stream) -> Self {
        Self { input, stream, line: Vec::new(), number: 0, ending: None }
    }

    /// Moves to the next line; false at the end of the file.
    pub fn advance(&mut self) -> Result<bool> {
        self.line.clear();
        self.number += 1;
        loop {
            let buffer = self.stream.fill_buf().map_err(|cause| self.input.io(cause))?;
            if self.ending.take() == Some(b'\r') && buffer.first() == Some(&b'\n') {
                self.stream.consume(1);
                continue;
            }
            if buffer.is_empty() {
                // Old DOS programs end a file with Ctrl-Z.
                self.line.pop_if(|last| *last == 0x1A);
                return Ok(!self.line.is_empty());
            }
            let end = memchr::memchr2(b'\n', b'\r', buffer);
            self.line.extend_from_slice(&buffer[..end.unwrap_or(buffer.len())]);
            self.ending = end.map(|end| buffer[end]);
            let used = end.map_or(buffer.len(), |end| end + 1);
            self.stream.consume(used);
            if self.line.len() > limits::LINE_BYTES {
                return Err(self.error(format!("the line is past the limit of {} bytes", limits::LINE_BYTES)));
            }
            if end.is_some() {
                return Ok(true);
            }
        }
    }

    /// Runs `parse` on each remaining line, on every core. `take` gets what it returns, in order, with the line's number.
    pub fn for_each<T: Send>(
        mut self,
        parse: impl Fn(&Self) -> Result<Option<T>> + Sync,
        mut take: impl FnMut(u64, T) -> Result<()> + Send,
    ) -> Result<()> {
        let input = self.input.clone();
        let parse_block = |block: Block| {
            let mut lines = Self::new(input.clone(), Box::new(Cursor::new(block.bytes)));
            lines.number = block.lines_before;
            let mut parsed = Vec::new();
            let mut parse_all = || -> Result<()> {
                while lines.advance()? {
                    parsed.extend(parse(&lines)?.map(|value| (lines.number, value)));
                }
                Ok(())
            };
            let ending = parse_all();
            (parsed, ending)
        };
        pipeline::for_each(
            || self.next_block(),
            parse_block,
            |(parsed, ending)| {
                parsed.into_iter().try_for_each(|(line, value)| take(line, value))?;
                ending
            },
        )
    }

    /// The next line, and the whole lines that follow it in the stream's buffer.
    fn next_block(&mut self) -> Result<Option<Block>> {
        let lines_before = self.number;
        if !self.advance()? {
            return Ok(None);
        }
        let mut bytes = self.line.clone();
        let Some(ending) = self.ending else { return Ok(Some(Block { bytes, lines_before })) };
        bytes.push(ending);
        let buffer = self.stream.fill_buf().map_err(|cause| self.input.io(cause))?;
        if let Some(end) = memchr::memrchr2(b'\n', b'\r', buffer) {
            bytes.extend_from_slice(&buffer[..=end]);
            self.ending = Some(buffer[end]);
            self.stream.consume(end + 1);
        }
        let lone_returns = memchr::memchr_iter(b'\r', &bytes).filter(|&at| bytes.get(at + 1) != Some(&b'\n'));
        self.number = lines_before + (memchr::memchr_iter(b'\n', &bytes).count() + lone_returns.count()) as u64;
        Ok(Some(Block { bytes, lines_before }))
    }

    pub fn bytes(&self) -> &[u8] {
        &self.line
    }

    pub fn number(&self) -> u64 {
        self.number
    }

    /// Whether the line had a line end, which the last line of a truncated file lacks.
    pub fn is_complete(&self) -> bool {
        self.ending.is_some()
    }

    /// The line's fields, split at blanks.
    pub fn words(&self) -> impl Iterator<Item = &[u8]> {
        self.line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
    }

    pub fn error(&self, message: impl Display) -> Error {
        self.input.error_at(self.number, message)
    }
}
