//! Output that passes to another thread in pieces, so that a large answer is never whole in memory as text.

use std::io::{self, Write};

const CHUNK_BYTES: usize = 1 << 16;

/// Hands what is written to `send`, a chunk at a time. The last chunk needs a `flush`.
pub struct Chunks<F> {
    chunk: Vec<u8>,
    send: F,
}

impl<F: FnMut(Vec<u8>) -> bool> Chunks<F> {
    /// `send` waits while the receiver is behind, and returns false once it has gone.
    pub fn new(send: F) -> Self {
        Self { chunk: Vec::new(), send }
    }
}

impl<F: FnMut(Vec<u8>) -> bool> Write for Chunks<F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.chunk.len() + bytes.len() > CHUNK_BYTES {
            self.flush()?;
        }
        self.chunk.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.chunk.is_empty() || (self.send)(std::mem::take(&mut self.chunk)) {
            return Ok(());
        }
        Err(io::ErrorKind::BrokenPipe.into())
    }
}
