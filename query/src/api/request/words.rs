use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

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
