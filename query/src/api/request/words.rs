use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::api::names::named_enum;
use crate::api::units::NumberOrText;
use crate::api::{Error, Result};

named_enum! {
    /// How many of a request's words a place must have.
    #[derive(Default)]
    "match" Match {
        /// Every word.
        #[default]
        All = "all",
        /// At least one.
        Any = "any",
    }
}

named_enum! {
    /// How [`Ranked`](crate::Ranked) weighs cost against text.
    #[derive(Default)]
    "score" Score {
        /// Cost divided by cosine similarity; lowest first.
        #[default]
        Ratio = "ratio",
        /// A weighted sum of nearness and tf-idf; highest first.
        Blend = "blend",
    }
}

/// How far a word may be misspelt. A word written `word~N` has its own allowance.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "NumberOrText", into = "NumberOrText")]
#[non_exhaustive]
pub enum Typos {
    /// Every word within this many inserted, deleted or substituted characters.
    Edits(u8),
    /// The word itself where the database has it, and otherwise its closest spellings.
    Auto,
}

impl Default for Typos {
    fn default() -> Self {
        Self::Edits(0)
    }
}

impl FromStr for Typos {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        if text == "auto" {
            return Ok(Self::Auto);
        }
        text.parse()
            .map(Self::Edits)
            .map_err(|_| Error::invalid_request(format!("typos must be auto or a small whole number, not {text:?}")))
    }
}

impl fmt::Display for Typos {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Edits(edits) => edits.fmt(formatter),
            Self::Auto => formatter.write_str("auto"),
        }
    }
}

impl TryFrom<NumberOrText> for Typos {
    type Error = Error;

    fn try_from(value: NumberOrText) -> Result<Self> {
        match value {
            NumberOrText::Whole(edits) => edits.to_string().parse(),
            NumberOrText::Number(edits) => edits.to_string().parse(),
            NumberOrText::Text(text) => text.parse(),
        }
    }
}

impl From<Typos> for NumberOrText {
    fn from(typos: Typos) -> Self {
        match typos {
            Typos::Edits(edits) => Self::Whole(edits.into()),
            Typos::Auto => Self::Text(typos.to_string()),
        }
    }
}

/// How freely a request's words are read. In JSON it is `false`, `"words"` or `true`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "Value", into = "Value")]
#[non_exhaustive]
pub enum Interpret {
    /// A word matches only itself.
    #[default]
    Off,
    /// It also matches its singular or plural, its short forms and the kinds of place that it names. Failing those, it
    /// matches words that start with it, or else its closest spellings.
    Words,
    /// The same, without stops and car parks that are only named after the kind asked for, private and closed-down
    /// places, and the second of a place that is mapped twice.
    Full,
}

impl Interpret {
    pub(crate) fn is_off(&self) -> bool {
        *self == Self::Off
    }
}

impl From<bool> for Interpret {
    fn from(is_on: bool) -> Self {
        if is_on { Self::Full } else { Self::Off }
    }
}

impl FromStr for Interpret {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text {
            "false" | "off" => Ok(Self::Off),
            "words" => Ok(Self::Words),
            "true" | "full" => Ok(Self::Full),
            _ => Err(Error::invalid_request(format!("interpret must be false, words or true, not {text:?}"))),
        }
    }
}

impl fmt::Display for Interpret {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Off => "false",
            Self::Words => "words",
            Self::Full => "true",
        })
    }
}

impl TryFrom<Value> for Interpret {
    type Error = Error;

    fn try_from(value: Value) -> Result<Self> {
        match value {
            Value::String(text) => text.parse(),
            other => other.to_string().parse(),
        }
    }
}

impl From<Interpret> for Value {
    fn from(interpret: Interpret) -> Self {
        match interpret {
            Interpret::Words => "words".into(),
            other => (other == Interpret::Full).into(),
        }
    }
}
