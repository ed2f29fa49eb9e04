//! The blank-separated numbers of DIMACS, `.cnode` and `.cedge` lines.

use crate::Result;
use crate::error::quoted;
use crate::text::Lines;

/// Exactly `N` fields, after the first `skip`. `form` shows what the line should look like.
pub(super) fn fields<'a, const N: usize>(lines: &'a Lines, skip: usize, form: &str) -> Result<[&'a [u8]; N]> {
    let mut words = lines.words().skip(skip);
    let fields = std::array::from_fn(|_| words.next().unwrap_or_default());
    if fields.last().is_some_and(|last: &&[u8]| last.is_empty()) || words.next().is_some() {
        let hint = if lines.is_complete() { "" } else { "; the file looks truncated" };
        return Err(lines.error(format!("expected \"{form}\", not {}{hint}", shown(lines.bytes()))));
    }
    Ok(fields)
}

pub(super) fn integer(lines: &Lines, field: &[u8]) -> Result<i64> {
    short_integer(field)
        .or_else(|| str::from_utf8(field).ok()?.parse().ok())
        .ok_or_else(|| lines.error(format!("{} is not a whole 64-bit number", shown(field))))
}

pub(super) fn float(lines: &Lines, field: &[u8]) -> Result<f64> {
    short_integer(field)
        .map(|number| number as f64)
        .or_else(|| str::from_utf8(field).ok()?.parse().ok())
        .filter(|number| number.is_finite())
        .ok_or_else(|| lines.error(format!("{} is not a finite number", shown(field))))
}

pub(super) fn weight(lines: &Lines, field: &[u8]) -> Result<f64> {
    let weight = float(lines, field)?;
    if weight < 0.0 {
        return Err(lines.error(format!("the weight {weight} is negative")));
    }
    Ok(weight)
}

pub(super) fn shown(bytes: &[u8]) -> String {
    quoted(&String::from_utf8_lossy(bytes))
}

/// The common case, without the cost of checking UTF-8 and overflow.
fn short_integer(field: &[u8]) -> Option<i64> {
    let (sign, digits) = field.strip_prefix(b"-").map_or((1, field), |digits| (-1, digits));
    if !(1..=15).contains(&digits.len()) {
        return None;
    }
    let add = |sum: i64, digit: &u8| digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'));
    digits.iter().try_fold(0, add).map(|number| sign * number)
}
