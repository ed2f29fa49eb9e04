use std::fmt::Display;

use crate::input::Stream;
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
