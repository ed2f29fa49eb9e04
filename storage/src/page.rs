//! A page is a payload followed by a CRC32 of its number and that payload.

use crate::{Error, Result};

const CHECKSUM_BYTES: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PageSize(u32);

impl PageSize {
    pub const MIN: usize = 1024;
    pub const MAX: usize = 65536;

    /// `None` unless `bytes` is a power of two in range.
    pub fn new(bytes: usize) -> Option<Self> {
        (bytes.is_power_of_two() && (Self::MIN..=Self::MAX).contains(&bytes)).then_some(Self(bytes as u32))
    }

    #[inline]
    pub fn bytes(self) -> usize {
        self.0 as usize
    }

    /// The bytes that a structure may use. It is a multiple of four.
    #[inline]
    pub fn payload(self) -> usize {
        self.bytes() - CHECKSUM_BYTES
    }

    #[inline]
    pub(crate) fn offset(self, page: u32) -> u64 {
        u64::from(page) * u64::from(self.0)
    }

    /// Appends `payload` to `out` as a whole page, padded and sealed.
    pub(crate) fn append_page(self, number: u32, payload: &[u8], out: &mut Vec<u8>) {
        assert!(payload.len() <= self.payload(), "a payload must fit its page");
        let start = out.len();
        out.extend_from_slice(payload);
        out.resize(start + self.bytes(), 0);
        seal(number, &mut out[start..]);
    }
}

fn checksum(number: u32, payload: &[u8]) -> [u8; CHECKSUM_BYTES] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&number.to_le_bytes());
    hasher.update(payload);
    hasher.finalize().to_le_bytes()
}

/// Writes the checksum into a whole page's last bytes.
pub fn seal(number: u32, page: &mut [u8]) {
    let (payload, stored) = page.split_at_mut(page.len() - CHECKSUM_BYTES);
    stored.copy_from_slice(&checksum(number, payload));
}

pub(crate) fn verify(number: u32, page: &[u8]) -> Result<()> {
    let (payload, stored) = page.split_at(page.len() - CHECKSUM_BYTES);
    if stored != checksum(number, payload) {
        return Err(Error::damaged(number, "its checksum does not match"));
    }
    Ok(())
}
