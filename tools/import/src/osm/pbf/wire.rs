//! The little of Protocol Buffers that OSM PBF uses, read in place.

use DecodeError::Malformed;

pub(super) enum DecodeError {
    /// The bytes are not what the format says.
    Malformed,
    /// A block's tags refer to far more text than the block holds.
    TooMuchText,
}

pub(super) type Decoded<T> = Result<T, DecodeError>;

#[derive(Clone, Copy)]
pub(super) enum Field<'a> {
    Number(u64),
    Bytes(&'a [u8]),
}

impl Field<'_> {
    /// Adds the values of a repeated field, packed or not.
    pub fn append_to(self, values: &mut Vec<u64>) -> Decoded<()> {
        match self {
            Self::Number(value) => values.push(value),
            Self::Bytes(mut packed) => {
                while !packed.is_empty() {
                    values.push(varint(&mut packed)?);
                }
            }
        }
        Ok(())
    }
}

/// A message's fields that are still to be read.
pub(super) struct Message<'a>(pub &'a [u8]);

impl<'a> Message<'a> {
    /// The next field and its number.
    pub fn field(&mut self) -> Decoded<Option<(u64, Field<'a>)>> {
        if self.0.is_empty() {
            return Ok(None);
        }
        let key = varint(&mut self.0)?;
        let length = match key & 7 {
            0 => return Ok(Some((key >> 3, Field::Number(varint(&mut self.0)?)))),
            1 => 8,
            2 => usize::try_from(varint(&mut self.0)?).map_err(|_| Malformed)?,
            5 => 4,
            _ => return Err(Malformed),
        };
        Ok(Some((key >> 3, Field::Bytes(self.0.split_off(..length).ok_or(Malformed)?))))
    }
}

fn varint(bytes: &mut &[u8]) -> Decoded<u64> {
    let mut value = 0;
    for shift in (0..64).step_by(7) {
        let byte = *bytes.split_off_first().ok_or(Malformed)?;
        value |= u64::from(byte & 0x7F) << shift;
        if byte < 0x80 {
            return Ok(value);
        }
    }
    Err(Malformed)
}

pub(super) fn signed(zigzag: u64) -> i64 {
    (zigzag >> 1) as i64 ^ -((zigzag & 1) as i64)
}

/// The values that a list of signed differences stands for.
pub(super) fn running_sums(differences: &[u64]) -> impl Iterator<Item = i64> {
    differences.iter().scan(0_i64, |sum, &difference| {
        *sum = sum.wrapping_add(signed(difference));
        Some(*sum)
    })
}
