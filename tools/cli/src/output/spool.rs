//! Room for rows that cannot be written until the last one is known.

use std::io::{self, Read, Seek, Write};

use tempfile::SpooledTempFile;

/// Rows past this many bytes wait in a temporary file.
const BYTES_IN_MEMORY: usize = 32 << 20;

pub struct Spool(SpooledTempFile);

impl Default for Spool {
    fn default() -> Self {
        Self(SpooledTempFile::new(BYTES_IN_MEMORY))
    }
}

impl Spool {
    pub fn into_reader(mut self) -> io::Result<impl Read> {
        self.0.rewind()?;
        Ok(self.0)
    }
}

impl Write for Spool {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes).map_err(|cause| {
            let folder = std::env::temp_dir();
            io::Error::new(cause.kind(), format!("cannot hold the rows in {}: {cause}", folder.display()))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
