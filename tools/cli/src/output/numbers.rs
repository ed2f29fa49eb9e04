//! Numbers for people to read. JSON and CSV keep every digit.

use wayside::Unit;

/// `1,234,567`.
pub fn grouped(count: u64) -> String {
    indicatif::HumanCount(count).to_string()
}

/// `1 place`, `2,000 places`.
pub fn counted(count: u64, one: &str, many: &str) -> String {
    format!("{} {}", grouped(count), if count == 1 { one } else { many })
}

pub fn bytes(count: u64) -> String {
    indicatif::HumanBytes(count).to_string()
}

pub fn cost(amount: f64, unit: Unit) -> String {
    let whole = amount.round() as u64;
    match unit {
        Unit::Metres if whole < 10_000 => format!("{} m", grouped(whole)),
        Unit::Metres => format!("{:.1} km", amount / 1000.0),
        Unit::Seconds if whole < 60 => format!("{whole} s"),
        Unit::Seconds if whole < 3600 => format!("{} min {:02} s", whole / 60, whole % 60),
        Unit::Seconds => format!("{} h {:02} min", whole / 3600, whole / 60 % 60),
        _ => format!("{amount:.9}").parse().unwrap_or(amount).to_string(),
    }
}

pub fn time(micros: f64) -> String {
    match micros {
        ..10.0 => format!("{micros:.1} µs"),
        ..1e3 => format!("{micros:.0} µs"),
        ..1e6 => format!("{:.1} ms", micros / 1e3),
        _ => format!("{:.2} s", micros / 1e6),
    }
}
