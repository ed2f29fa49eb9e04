use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::api::names::named_enum;
use crate::api::{Error, Result};

named_enum! {
    /// What a network's costs measure.
    "unit" Unit {
        /// Length in metres.
        Metres = "m",
        /// Travel time in seconds.
        Seconds = "s",
        /// The input's own weights.
        Weight = "weight",
    }
}

named_enum! {
    /// What a network's coordinates are.
    "space" Space {
        /// Latitude and longitude.
        Degrees = "degrees",
        /// x and y on a flat map. Snapping distances are in the same unit.
        Plane = "plane",
        /// There are none, so locations are vertices, edges or places.
        Abstract = "abstract",
    }
}

/// A cost limit: a bare number in the database's unit, or a length or a time.
///
/// As text it is `250`, `500m`, `1.5km`, `2mi`, `90s`, `10min` or `1h`.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "NumberOrText", into = "NumberOrText")]
pub struct Radius {
    amount: f64,
    unit: Option<Unit>,
}

impl Radius {
    /// A length, for a database of distances.
    pub const fn metres(amount: f64) -> Self {
        Self { amount, unit: Some(Unit::Metres) }
    }

    /// A time, for a database of travel times.
    pub const fn seconds(amount: f64) -> Self {
        Self { amount, unit: Some(Unit::Seconds) }
    }

    /// The radius as a number of `unit`. A negative or non-finite radius, or one of another metric, is an error.
    pub fn in_unit(self, unit: Unit) -> Result<f64> {
        if !self.amount.is_finite() || self.amount < 0.0 {
            return Err(Error::invalid_request(format!("a radius must be finite and at least 0, not {self}")));
        }
        if self.unit.is_some_and(|given| given != unit) {
            let advice = match unit {
                Unit::Metres => "distances; use m, km or a bare number of metres",
                Unit::Seconds => "travel times; use s, min, h or a bare number of seconds",
                Unit::Weight => "its input's own weights; use a bare number",
            };
            return Err(Error::invalid_request(format!("the radius is {self}, but this database holds {advice}")));
        }
        Ok(self.amount)
    }
}

impl From<f64> for Radius {
    fn from(amount: f64) -> Self {
        Self { amount, unit: None }
    }
}

impl FromStr for Radius {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = text.trim().trim_end_matches(|c: char| c.is_ascii_alphabetic());
        let malformed =
            || Error::invalid_request(format!("{text:?} is not a radius; write 500m, 1.5km, 10min or a finite number"));
        let (factor, unit) = match text.trim()[number.len()..].to_ascii_lowercase().as_str() {
            "" => (1.0, None),
            "m" => (1.0, Some(Unit::Metres)),
            "km" => (1000.0, Some(Unit::Metres)),
            "mi" => (1609.344, Some(Unit::Metres)),
            "s" => (1.0, Some(Unit::Seconds)),
            "min" => (60.0, Some(Unit::Seconds)),
            "h" => (3600.0, Some(Unit::Seconds)),
            _ => return Err(malformed()),
        };
        let amount: f64 = number.trim().parse().map_err(|_| malformed())?;
        Ok(Self { amount: amount * factor, unit })
    }
}

impl fmt::Display for Radius {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.amount, self.unit.map_or("", Unit::name))
    }
}

/// The JSON form of values that are a number or a word.
#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "expected a number or a string")]
pub(crate) enum NumberOrText {
    Whole(u64),
    Number(f64),
    Text(String),
}

impl TryFrom<NumberOrText> for Radius {
    type Error = Error;

    fn try_from(value: NumberOrText) -> Result<Self> {
        match value {
            NumberOrText::Whole(amount) => Ok((amount as f64).into()),
            NumberOrText::Number(amount) => Ok(amount.into()),
            NumberOrText::Text(text) => text.parse(),
        }
    }
}

impl From<Radius> for NumberOrText {
    fn from(radius: Radius) -> Self {
        match radius.unit {
            None => Self::Number(radius.amount),
            Some(_) => Self::Text(radius.to_string()),
        }
    }
}
