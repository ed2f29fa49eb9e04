//! Measurements for people to read. JSON and CSV keep every digit.

use crate::output::grouped;

/// To three significant digits.
pub fn rounded(number: f64) -> f64 {
    format!("{number:.2e}").parse().unwrap_or(number)
}

/// `0.0123`, `45.6` or `78,901`.
pub fn figure(number: f64) -> String {
    if number >= 100.0 { grouped(number.round() as u64) } else { rounded(number).to_string() }
}
