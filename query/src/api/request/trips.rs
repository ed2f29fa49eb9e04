//! Requests about the way between locations.

use serde::{Deserialize, Serialize};

use super::fields;
use crate::api::setters::setters;
use crate::api::{Interpret, Location, Method, Typos};

/// The cost of the cheapest way between two locations.
///
/// ```
#[doc = crate::api::example::street!()]
/// let trip = db.query(&Distance::new(Location::Vertex(1), Location::place("ursula")))?;
/// assert_eq!(trip.answer.cost, Some(400.0));
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Distance {
    /// Where the trip starts.
    #[serde(deserialize_with = "fields::small")]
    pub from: Location,
    /// Where the trip ends.
    #[serde(deserialize_with = "fields::small")]
    pub to: Location,
    /// Whether costs include the straight way between each end and its road, walked at 5 km/h.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub off_road: bool,
    /// The algorithm to use.
    #[serde(default)]
    pub method: Method,
    /// Whether to say why the method was chosen, and what it counted.
    #[serde(default)]
    pub explain: bool,
}

impl Distance {
    /// A request with every other field at its default.
    pub fn new(from: impl Into<Location>, to: impl Into<Location>) -> Self {
        Self { from: from.into(), to: to.into(), off_road: false, method: Method::default(), explain: false }
    }

    setters! {
        off_road: bool,
        method: Method,
        explain: bool,
    }
}

/// The cost from each of several origins to each of several destinations.
///
/// ```
#[doc = crate::api::example::street!()]
/// let matrix = Matrix::new([Location::Vertex(1), Location::Vertex(4)], [Location::place("kiosk")]);
/// assert_eq!(db.query(&matrix)?.answer.costs, [[Some(200.0)], [Some(100.0)]]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Matrix {
    /// The origins, one for each row.
    #[serde(deserialize_with = "fields::locations")]
    pub from: Vec<Location>,
    /// The destinations, one for each column.
    #[serde(deserialize_with = "fields::locations")]
    pub to: Vec<Location>,
    /// Whether costs include the straight way between each end and its road, walked at 5 km/h.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub off_road: bool,
    /// The algorithm to use.
    #[serde(default)]
    pub method: Method,
    /// Whether to say why the method was chosen, and what it counted.
    #[serde(default)]
    pub explain: bool,
}

impl Matrix {
    /// A request with every other field at its default.
    pub fn new(
        from: impl IntoIterator<Item = impl Into<Location>>,
        to: impl IntoIterator<Item = impl Into<Location>>,
    ) -> Self {
        Self {
            from: from.into_iter().map(Into::into).collect(),
            to: to.into_iter().map(Into::into).collect(),
            off_road: false,
            method: Method::default(),
            explain: false,
        }
    }

    setters! {
        off_road: bool,
        method: Method,
        explain: bool,
    }
}

/// The cheapest way between two locations, passing a place for each of some words.
///
/// ```
#[doc = crate::api::example::street!()]
/// let errand = Route::new(Location::Vertex(1), Location::Vertex(2)).via(["pharmacy"]);
/// let best = &db.query(&errand)?.answer.routes[0];
/// assert_eq!((best.cost, best.detour), (300.0, 200.0));
/// assert_eq!(best.stops[0].place.id, "chemist");
/// assert_eq!(best.vertices, [1, 2, 3, 2]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Route {
    /// Where the trip starts.
    #[serde(deserialize_with = "fields::small")]
    pub from: Location,
    /// Where the trip ends.
    #[serde(deserialize_with = "fields::small")]
    pub to: Location,
    /// A word for each kind of place to pass.
    #[serde(default)]
    pub via: Vec<String>,
    /// Whether the words must be served in the order given.
    #[serde(default)]
    pub ordered: bool,
    /// How many routes with different stops to return; 1 unless set.
    #[serde(default = "default_k", deserialize_with = "fields::count")]
    pub k: usize,
    /// How far the words may be misspelt.
    #[serde(default, deserialize_with = "fields::small")]
    pub typos: Typos,
    /// How freely the words are read; only as written unless set.
    #[serde(default, deserialize_with = "fields::small", skip_serializing_if = "Interpret::is_off")]
    pub interpret: Interpret,
    /// A condition on each stop's attributes, such as `wheelchair = yes and stars >= 3`. `where` in JSON.
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// A local time, such as `2027-01-08T10:00`, that each stop's `opening_hours` must be known to include.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub open_at: Option<String>,
    /// The algorithm to use.
    #[serde(default)]
    pub method: Method,
    /// Whether each route comes with the road's shape.
    #[serde(default)]
    pub geometry: bool,
    /// Whether to say why the method was chosen, and what it counted.
    #[serde(default)]
    pub explain: bool,
}

impl Route {
    /// A request with every other field at its default.
    pub fn new(from: impl Into<Location>, to: impl Into<Location>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            via: Vec::new(),
            ordered: false,
            k: default_k(),
            typos: Typos::default(),
            interpret: Interpret::Off,
            condition: None,
            open_at: None,
            method: Method::default(),
            geometry: false,
            explain: false,
        }
    }

    setters! {
        via: list String,
        ordered: bool,
        k: usize,
        typos: Typos,
        interpret: into Interpret,
        condition: some String,
        open_at: some String,
        method: Method,
        geometry: bool,
        explain: bool,
    }
}

fn default_k() -> usize {
    1
}
