//! Numbers as spreadsheets write them.

use crate::error::quoted;

/// What a table's numbers show about its decimal mark.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Numbers {
    has_points: bool,
    has_commas: bool,
    /// Whether `1.234` has a decimal point when no other number says.
    expects_points: bool,
}

impl Numbers {
    pub fn new(mark: Option<char>, separator: u8) -> Self {
        // Spreadsheets separate by semicolons in just those countries where a point marks thousands.
        Self { has_points: mark == Some('.'), has_commas: mark == Some(','), expects_points: separator != b';' }
    }

    /// Learns from a number that can be read with only one mark.
    pub fn observe(&mut self, cell: &str) {
        match mark_shown_by(&tidy(cell)) {
            Mark::Certain('.') => self.has_points = true,
            Mark::Certain(_) => self.has_commas = true,
            _ => {}
        }
    }

    /// A finite number.
    pub fn float(self, cell: &str) -> Result<f64, String> {
        let digits = self.canonical(cell)?;
        match digits.parse::<f64>() {
            Ok(number) if number.is_finite() => Ok(number),
            Ok(_) => Err(format!("{} is not a finite number", quoted(cell))),
            Err(_) => Err(not_a_number(cell)),
        }
    }

    /// A vertex id. `12.0` counts, since data frames write whole numbers so.
    pub fn integer(self, cell: &str) -> Result<i64, String> {
        if let Ok(number) = cell.parse() {
            return Ok(number);
        }
        let digits = self.canonical(cell)?;
        let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
        whole.parse().ok().filter(|_| fraction.bytes().all(|digit| digit == b'0')).ok_or_else(|| {
            if cell.is_empty() { not_a_number(cell) } else { format!("{} is not a whole 64-bit number", quoted(cell)) }
        })
    }

    /// The number with a decimal point and no grouping.
    fn canonical(self, cell: &str) -> Result<String, String> {
        let text = tidy(cell);
        let mark = match (mark_shown_by(&text), self.has_points, self.has_commas) {
            (Mark::None, ..) => return Ok(text),
            (Mark::Certain(mark), ..) => mark,
            (Mark::Either(_), false, true) => ',',
            (Mark::Either(_), true, false) => '.',
            (Mark::Either('.'), false, false) if self.expects_points => '.',
            (Mark::Either(_), ..) => {
                return Err(format!(
                    "{} could have a decimal mark or a thousands mark; set --decimal-mark",
                    quoted(cell)
                ));
            }
        };
        let (whole, fraction) = text.split_once(mark).unwrap_or((&text, ""));
        let group = if mark == '.' { ',' } else { '.' };
        if whole.contains(group) && !is_grouped(whole, group) {
            return Err(not_a_number(cell));
        }
        Ok(format!("{}.{fraction}", whole.replace(group, "")))
    }
}

/// An angle: decimal degrees, or degrees, minutes and seconds. `compass` is its positive and its negative letter.
pub(crate) fn degrees(cell: &str, compass: [char; 2]) -> Result<f64, String> {
    if let Some(number) = cell.parse().ok().filter(|number: &f64| number.is_finite()) {
        return Ok(number);
    }
    let text = cell.trim_start_matches('\'').replace(['−', '–'], "-").replace(',', ".").to_ascii_uppercase();
    let letter = compass.into_iter().find(|&letter| text.starts_with(letter) || text.ends_with(letter));
    let text = letter.map_or(text.as_str(), |letter| text.trim_matches(letter)).trim();
    let has_minus = text.starts_with('-');
    if has_minus && letter.is_some() {
        return Err(not_a_number(cell));
    }
    let angle = unsigned_angle(text.strip_prefix('-').unwrap_or(text)).ok_or_else(|| not_a_number(cell))?;
    Ok(if has_minus || letter == Some(compass[1]) { -angle } else { angle })
}

/// `60.5`, `60°30'` or `60°30'00"`.
fn unsigned_angle(text: &str) -> Option<f64> {
    let has_units = text.contains(['°', 'º']);
    let parts: Vec<_> = text.split(|c| has_units && "°º'′’\"″ ".contains(c)).filter(|part| !part.is_empty()).collect();
    let below = |limit: f64, part: &str| part.parse::<f64>().ok().filter(|number| (0.0..limit).contains(number));
    let (degrees, minutes, seconds) = match parts[..] {
        [degrees] => (degrees, "0", "0"),
        [degrees, minutes] => (degrees, minutes, "0"),
        [degrees, minutes, seconds] => (degrees, minutes, seconds),
        _ => return None,
    };
    Some(below(f64::INFINITY, degrees)? + below(60.0, minutes)? / 60.0 + below(60.0, seconds)? / 3600.0)
}

/// Whether the cell says "no value".
pub(crate) fn is_null(cell: &str) -> bool {
    ["", "null", "na", "n/a", "none", "\\N"].iter().any(|null| cell.eq_ignore_ascii_case(null))
}

/// Whether the cell is a number, with either decimal mark.
pub(crate) fn is_number(cell: &str) -> bool {
    ['.', ','].into_iter().any(|mark| Numbers::new(Some(mark), b',').float(cell).is_ok())
}

fn not_a_number(cell: &str) -> String {
    if cell.is_empty() { "the cell is empty".to_owned() } else { format!("{} is not a number", quoted(cell)) }
}

enum Mark {
    None,
    Certain(char),
    /// As in `1,234`.
    Either(char),
}

fn mark_shown_by(text: &str) -> Mark {
    let Some(last) = text.chars().rfind(|c| matches!(c, '.' | ',')) else { return Mark::None };
    if !text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.,eE".contains(&byte)) {
        return Mark::None;
    }
    match (is_grouped(text, last), text.matches(last).count()) {
        (true, 1) => Mark::Either(last),
        (true, _) => Mark::Certain(if last == '.' { ',' } else { '.' }),
        (false, _) => Mark::Certain(last),
    }
}

/// Whether `group` cuts the digits into thousands.
fn is_grouped(text: &str, group: char) -> bool {
    let is_digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let mut parts = text.trim_start_matches(['-', '+']).split(group);
    parts.next().is_some_and(|first| (1..=3).contains(&first.len()) && is_digits(first) && !first.starts_with('0'))
        && parts.all(|part| part.len() == 3 && is_digits(part))
}

/// Drops a spreadsheet's leading apostrophe and any grouping by spaces or apostrophes, and mends a typographic minus.
fn tidy(cell: &str) -> String {
    if cell.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.') {
        return cell.to_owned();
    }
    let text = cell.trim_start_matches('\'').replace(['−', '–'], "-").replace(['\u{A0}', '\u{202F}', '\'', '’'], " ");
    let whole = text.split(['.', ',']).next().unwrap_or_default();
    if is_grouped(whole, ' ') { whole.replace(' ', "") + &text[whole.len()..] } else { text }
}
