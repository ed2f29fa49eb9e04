use serde::{Deserialize, Serialize};

use super::fields;
use crate::api::setters::setters;
use crate::api::{Interpret, Method, Typos};

/// The part of the network where an expression holds.
///
/// ```
#[doc = crate::api::example::street!()]
/// let inside = db.query(&Cover::new("near(pharmacy, 100m) and not near(wifi, 50m)"))?.answer;
/// assert_eq!((inside.vertices, inside.length), (vec![3, 4], 150.0));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Cover {
    /// For example `near(school, 1km) and not near(bar, 200m)`.
    pub expr: String,
    /// How far the words may be misspelt.
    #[serde(default, deserialize_with = "fields::small")]
    pub typos: Typos,
    /// How freely the words are read; only as written unless set.
    #[serde(default, deserialize_with = "fields::small", skip_serializing_if = "Interpret::is_off")]
    pub interpret: Interpret,
    /// The algorithm to use.
    #[serde(default)]
    pub method: Method,
    /// Whether the answer comes with its stretches of road.
    #[serde(default)]
    pub geometry: bool,
    /// Whether to say why the method was chosen, and what it counted.
    #[serde(default)]
    pub explain: bool,
}

impl Cover {
    /// A request with every other field at its default.
    pub fn new(expr: impl Into<String>) -> Self {
        Self {
            expr: expr.into(),
            typos: Typos::default(),
            interpret: Interpret::Off,
            method: Method::default(),
            geometry: false,
            explain: false,
        }
    }

    setters! {
        typos: Typos,
        interpret: into Interpret,
        method: Method,
        geometry: bool,
        explain: bool,
    }
}
