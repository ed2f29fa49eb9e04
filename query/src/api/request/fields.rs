//! Readers for a request's numbers, radii and locations.
//!
//! They take `2.0` for `2`, since many programs write every number with a fraction. They also give up early on a value
//! that is too large to be right, instead of reading all of it into memory.

use std::fmt;

use serde::de::{DeserializeOwned, DeserializeSeed, Error, MapAccess, SeqAccess, Unexpected, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::{Map, Value};

use crate::api::Location;

/// From 2^53 on, a float stands for several whole numbers, so it could name the wrong vertex.
const EXACT_BELOW: f64 = (1_u64 << 53) as f64;
/// Items in one list or object of a small value.
const MOST_ITEMS: usize = 16;
/// Lists and objects inside each other. The deepest value is `{"edge": [1, 2], ...}`.
const MOST_LEVELS: usize = 2;

/// Reads a value of a few parts, such as a location or a radius.
pub(super) fn small<'de, D: Deserializer<'de>, T: DeserializeOwned>(deserializer: D) -> Result<T, D::Error> {
    let value = SmallValue { level: 0 }.deserialize(deserializer)?;
    T::deserialize(value).map_err(Error::custom)
}

pub(super) fn count<'de, D: Deserializer<'de>>(deserializer: D) -> Result<usize, D::Error> {
    let value = SmallValue { level: 0 }.deserialize(deserializer)?;
    let count = value.as_u64().and_then(|count| count.try_into().ok());
    count.ok_or_else(|| Error::custom(format_args!("expected a whole number from 0, not {value}")))
}

pub(super) fn locations<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Location>, D::Error> {
    #[derive(Deserialize)]
    #[serde(transparent)]
    struct Item(#[serde(deserialize_with = "small")] Location);

    let items = Vec::<Item>::deserialize(deserializer)?;
    Ok(items.into_iter().map(|item| item.0).collect())
}

/// Reads any small value, and turns each float that is a whole number into an integer.
#[derive(Clone, Copy)]
struct SmallValue {
    /// How many lists and objects it lies in.
    level: usize,
}

impl SmallValue {
    /// The reader for this list's or object's items.
    fn inner<E: Error>(self) -> Result<Self, E> {
        if self.level == MOST_LEVELS {
            return Err(E::custom("the value is nested too deeply for this field"));
        }
        Ok(Self { level: self.level + 1 })
    }
}

fn check_length<E: Error>(items: usize) -> Result<(), E> {
    if items > MOST_ITEMS {
        return Err(E::custom("the value has too many items for this field"));
    }
    Ok(())
}

impl<'de> DeserializeSeed<'de> for SmallValue {
    type Value = Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for SmallValue {
    type Value = Value;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a finite number, a string or a location")
    }

    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, deserializer: D) -> Result<Value, D::Error> {
        self.deserialize(deserializer)
    }

    fn visit_bool<E>(self, flag: bool) -> Result<Value, E> {
        Ok(flag.into())
    }

    fn visit_i64<E>(self, number: i64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_u64<E>(self, number: u64) -> Result<Value, E> {
        Ok(number.into())
    }

    fn visit_f64<E: Error>(self, number: f64) -> Result<Value, E> {
        if !number.is_finite() {
            return Err(E::invalid_value(Unexpected::Float(number), &self));
        }
        let is_whole = number.fract() == 0.0 && number.abs() < EXACT_BELOW;
        Ok(if is_whole { Value::from(number as i64) } else { Value::from(number) })
    }

    fn visit_str<E>(self, text: &str) -> Result<Value, E> {
        Ok(text.into())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<Value, A::Error> {
        let inner = self.inner()?;
        let mut list = Vec::new();
        while let Some(item) = items.next_element_seed(inner)? {
            list.push(item);
            check_length(list.len())?;
        }
        Ok(list.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut fields: A) -> Result<Value, A::Error> {
        let inner = self.inner()?;
        let mut object = Map::new();
        while let Some(name) = fields.next_key::<String>()? {
            if object.contains_key(&name) {
                return Err(Error::custom(format_args!("duplicate field `{name}`")));
            }
            object.insert(name, fields.next_value_seed(inner)?);
            check_length(object.len())?;
        }
        Ok(object.into())
    }
}
