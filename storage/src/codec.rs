//! Little-endian numbers, LEB128 varints and length-prefixed bytes, written to vectors and read with bounds checks.

use bytemuck::Pod;

use crate::{Bytes, Error, Result, SpillVec};

pub trait Encode {
    fn put_byte(&mut self, byte: u8);
    fn put_raw(&mut self, bytes: &[u8]);

    #[inline]
    fn put<T: Pod>(&mut self, value: T) {
        self.put_raw(bytemuck::bytes_of(&value));
    }

    #[inline]
    fn put_varint(&mut self, value: impl Into<u64>) {
        let mut value = value.into();
        while value >= 0x80 {
            self.put_byte(value as u8 | 0x80);
            value >>= 7;
        }
        self.put_byte(value as u8);
    }

    #[inline]
    fn put_signed(&mut self, value: i64) {
        self.put_varint(((value << 1) ^ (value >> 63)) as u64);
    }

    #[inline]
    fn put_len(&mut self, len: usize) {
        self.put_varint(len as u64);
    }

    fn put_bytes(&mut self, bytes: &[u8]) {
        self.put_len(bytes.len());
        self.put_raw(bytes);
    }

    /// Writes `value` as its difference from a `base` that the reader knows.
    fn put_near(&mut self, value: u32, base: u32) {
        self.put_signed(i64::from(value.wrapping_sub(base) as i32));
    }
}

impl Encode for Vec<u8> {
    #[inline]
    fn put_byte(&mut self, byte: u8) {
        self.push(byte);
    }

    #[inline]
    fn put_raw(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

impl Encode for SpillVec<u8> {
    #[inline]
    fn put_byte(&mut self, byte: u8) {
        self.push(byte);
    }

    #[inline]
    fn put_raw(&mut self, bytes: &[u8]) {
        self.extend_from_slice(bytes);
    }
}

/// Reads a record from front to back. Every failure names the page that it came from.
#[derive(Clone, Copy)]
pub struct Cursor<'a> {
    rest: &'a [u8],
    page: u32,
}

impl<'a> Cursor<'a> {
    #[inline]
    pub fn new(bytes: &'a [u8], page: u32) -> Self {
        Self { rest: bytes, page }
    }

    #[cold]
    pub fn damaged(&self, cause: &'static str) -> Error {
        Error::damaged(self.page, cause)
    }

    #[cold]
    fn cut_short(&self) -> Error {
        self.damaged("a record ends too soon")
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.rest.is_empty()
    }

    #[inline]
    pub fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline]
    pub fn take(&mut self, len: usize) -> Result<&'a [u8]> {
        let (taken, rest) = self.rest.split_at_checked(len).ok_or_else(|| self.cut_short())?;
        self.rest = rest;
        Ok(taken)
    }

    /// The same as [`Self::take`], with their page.
    #[inline]
    pub fn take_bytes(&mut self, len: usize) -> Result<Bytes<'a>> {
        Ok(Bytes::borrowed(self.take(len)?, self.page))
    }

    #[inline]
    pub fn get<T: Pod>(&mut self) -> Result<T> {
        self.take(size_of::<T>()).map(bytemuck::pod_read_unaligned)
    }

    #[inline(always)]
    pub fn varint(&mut self) -> Result<u64> {
        match *self.rest {
            [low, ref rest @ ..] if low < 0x80 => {
                self.rest = rest;
                Ok(low.into())
            }
            [low, high, ref rest @ ..] if high < 0x80 => {
                self.rest = rest;
                Ok(u64::from(low & 0x7f) | u64::from(high) << 7)
            }
            _ => {
                let (value, len) = long_varint(self.rest).ok_or_else(|| self.cut_short())?;
                self.rest = &self.rest[len..];
                Ok(value)
            }
        }
    }

    #[inline(always)]
    pub fn varint32(&mut self) -> Result<u32> {
        u32::try_from(self.varint()?).map_err(|_| self.damaged("a number is too large"))
    }

    /// [`Self::varint32`] without branches, which is quicker where lengths vary from one number to the next.
    #[inline(always)]
    pub fn uneven_varint32(&mut self) -> Result<u32> {
        let word = self.rest.first_chunk().map_or(u32::MAX, |&bytes| u32::from_le_bytes(bytes));
        let stops = !word & 0x8080_8080;
        if stops == 0 {
            return self.varint32();
        }
        self.rest = &self.rest[stops.trailing_zeros() as usize / 8 + 1..];
        // Keep the bytes up to the first with a clear top bit, and pack their low seven bits together.
        let bytes = word & (stops ^ (stops - 1));
        Ok(bytes & 0x7f | bytes >> 1 & 0x3f80 | bytes >> 2 & 0x1f_c000 | bytes >> 3 & 0xfe0_0000)
    }

    #[inline(always)]
    pub fn signed(&mut self) -> Result<i64> {
        self.varint().map(|zigzag| (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64))
    }

    /// Reads what [`Encode::put_near`] wrote.
    #[inline(always)]
    pub fn near(&mut self, base: u32) -> Result<u32> {
        self.uneven_varint32().map(|zigzag| base.wrapping_add((zigzag >> 1) ^ (zigzag & 1).wrapping_neg()))
    }

    /// A count of items that follow and take at least a byte each, so it is safe to allocate for.
    #[inline(always)]
    pub fn count(&mut self) -> Result<usize> {
        let count = self.varint()?;
        if count > self.rest.len() as u64 { Err(self.cut_short()) } else { Ok(count as usize) }
    }

    #[inline(always)]
    pub fn bytes(&mut self) -> Result<&'a [u8]> {
        let len = self.count()?;
        self.take(len)
    }

    /// What [`Encode::put_bytes`] wrote, as a record of its own.
    #[inline(always)]
    pub fn nested(&mut self) -> Result<Self> {
        Ok(Self { rest: self.bytes()?, page: self.page })
    }

    #[inline]
    pub fn text(&mut self) -> Result<&'a str> {
        std::str::from_utf8(self.bytes()?).map_err(|_| self.damaged("text is not UTF-8"))
    }
}

#[inline]
fn long_varint(bytes: &[u8]) -> Option<(u64, usize)> {
    let mut value = 0;
    for (at, &byte) in bytes.iter().take(10).enumerate() {
        value |= u64::from(byte & 0x7f) << (7 * at);
        if byte < 0x80 {
            return Some((value, at + 1));
        }
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_survive_a_round_trip_and_a_cut_is_damage() {
        for value in [0, 1, -1, 63, 64, -65, 8191, 8192, i64::from(u32::MAX), i64::MAX, i64::MIN] {
            let mut bytes = Vec::new();
            bytes.put_signed(value);
            assert_eq!(Cursor::new(&bytes, 0).signed().unwrap(), value);
            let cut = Cursor::new(&bytes[..bytes.len() - 1], 7).signed();
            assert!(matches!(cut, Err(Error::Damaged { page: 7, .. })));
        }
        for (value, base) in (0..32).map(|bit| (1 << bit, 1)).chain([(0, u32::MAX), (u32::MAX, 0), (5, 3_000_000_000)])
        {
            let mut bytes = Vec::new();
            bytes.put_near(value, base);
            let followed = [&bytes[..], &[0xff; 4]].concat();
            let mut cursor = Cursor::new(&followed, 0);
            assert_eq!((cursor.near(base).unwrap(), cursor.rest().len()), (value, 4));
            assert_eq!(Cursor::new(&bytes, 0).near(base).unwrap(), value);
        }
    }
}
