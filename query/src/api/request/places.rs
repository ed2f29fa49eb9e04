//! Requests whose answer is a list of places.

use serde::{Deserialize, Serialize};

use super::fields;
use crate::api::setters::setters;
use crate::api::{Interpret, Location, Match, Method, Radius, Score, Typos};

/// The `k` matching places that cost least to reach.
///
/// ```
#[doc = crate::api::example::street!()]
/// let request = Nearest::new(Location::Vertex(1)).words(["caffe"]).typos(Typos::Auto).filter("not wifi").k(1);
/// let response = db.query(&request)?;
/// assert_eq!(response.answer.results[0].id, "kiosk");
/// assert_eq!(response.spelling[0].used, ["cafe"]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Nearest {
    /// Where the trip starts.
    #[serde(deserialize_with = "fields::small")]
    pub from: Location,
    /// The words to look for. With none, every place matches.
    #[serde(default)]
    pub words: Vec<String>,
    /// Whether a place needs all the words or any. `match` in JSON.
    #[serde(default, rename = "match")]
    pub matching: Match,
    /// How many places to return; 10 unless set.
    #[serde(default = "default_k", deserialize_with = "fields::count")]
    pub k: usize,
    /// The greatest cost of a result.
    #[serde(default, deserialize_with = "fields::small", skip_serializing_if = "Option::is_none")]
    pub radius: Option<Radius>,
    /// The ids of the only places that may be returned.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub among: Option<Vec<String>>,
    /// A further condition, such as `thai and (takeaway or restaurant) and not closed`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub filter: Option<String>,
    /// How far the words may be misspelt.
    #[serde(default, deserialize_with = "fields::small")]
    pub typos: Typos,
    /// How freely the words are read; only as written unless set.
    #[serde(default, deserialize_with = "fields::small", skip_serializing_if = "Interpret::is_off")]
    pub interpret: Interpret,
    /// A condition on a place's attributes, such as `wheelchair = yes and stars >= 3`. `where` in JSON.
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// A local time, such as `2027-01-08T10:00`, that a place's `opening_hours` must be known to include.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub open_at: Option<String>,
    /// Whether costs include the straight way between each end and its road, walked at 5 km/h.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub off_road: bool,
    /// The algorithm to use.
    #[serde(default)]
    pub method: Method,
    /// Whether each result comes with the shape of the way to it.
    #[serde(default)]
    pub geometry: bool,
    /// Whether to say why the method was chosen, and what it counted.
    #[serde(default)]
    pub explain: bool,
}

impl Nearest {
    /// A request with every other field at its default.
    pub fn new(from: impl Into<Location>) -> Self {
        Self {
            from: from.into(),
            words: Vec::new(),
            matching: Match::default(),
            k: default_k(),
            radius: None,
            among: None,
            filter: None,
            typos: Typos::default(),
            interpret: Interpret::Off,
            condition: None,
            open_at: None,
            off_road: false,
            method: Method::default(),
            geometry: false,
            explain: false,
        }
    }

    setters! {
        words: list String,
        matching: Match,
        k: usize,
        radius: some Radius,
        filter: some String,
        typos: Typos,
        interpret: into Interpret,
        condition: some String,
        open_at: some String,
        off_road: bool,
        method: Method,
        geometry: bool,
        explain: bool,
    }

    /// Sets [`among`](field@Self::among).
    #[must_use]
    pub fn among(mut self, ids: impl IntoIterator<Item = impl Into<String>>) -> Self {
        self.among = Some(ids.into_iter().map(Into::into).collect());
        self
    }
}

/// Every matching place within a radius, nearest first.
///
/// ```
#[doc = crate::api::example::street!()]
/// let cafes = db.query(&Within::new(Location::Vertex(1), Radius::metres(250.0)).words(["cafe"]))?;
/// let costs: Vec<f64> = cafes.answer.results.iter().map(|found| found.cost).collect();
/// assert_eq!(costs, [100.0, 200.0]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Within {
    /// Where the trip starts.
    #[serde(deserialize_with = "fields::small")]
    pub from: Location,
    /// The greatest cost of a result.
    #[serde(deserialize_with = "fields::small")]
    pub radius: Radius,
    /// The words to look for. With none, every place matches.
    #[serde(default)]
    pub words: Vec<String>,
    /// Whether a place needs all the words or any. `match` in JSON.
    #[serde(default, rename = "match")]
    pub matching: Match,
    /// How far the words may be misspelt.
    #[serde(default, deserialize_with = "fields::small")]
    pub typos: Typos,
    /// How freely the words are read; only as written unless set.
    #[serde(default, deserialize_with = "fields::small", skip_serializing_if = "Interpret::is_off")]
    pub interpret: Interpret,
    /// A condition on a place's attributes, such as `wheelchair = yes and stars >= 3`. `where` in JSON.
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// A local time, such as `2027-01-08T10:00`, that a place's `opening_hours` must be known to include.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub open_at: Option<String>,
    /// Whether costs include the straight way between each end and its road, walked at 5 km/h.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub off_road: bool,
    /// The algorithm to use.
    #[serde(default)]
    pub method: Method,
    /// Whether each result comes with the shape of the way to it.
    #[serde(default)]
    pub geometry: bool,
    /// Whether to say why the method was chosen, and what it counted.
    #[serde(default)]
    pub explain: bool,
}

impl Within {
    /// A request with every other field at its default.
    pub fn new(from: impl Into<Location>, radius: impl Into<Radius>) -> Self {
        Self {
            from: from.into(),
            radius: radius.into(),
            words: Vec::new(),
            matching: Match::default(),
            typos: Typos::default(),
            interpret: Interpret::Off,
            condition: None,
            open_at: None,
            off_road: false,
            method: Method::default(),
            geometry: false,
            explain: false,
        }
    }

    setters! {
        words: list String,
        matching: Match,
        typos: Typos,
        interpret: into Interpret,
        condition: some String,
        open_at: some String,
        off_road: bool,
        method: Method,
        geometry: bool,
        explain: bool,
    }
}

/// The `k` places with the best score for cost and text together.
///
/// ```
#[doc = crate::api::example::street!()]
/// let request = Ranked::new(Location::Vertex(4)).words(["cafe", "wifi"]).score(Score::Blend).alpha(0.2);
/// // Having both words makes up for being farther than the other cafes.
/// assert_eq!(db.query(&request)?.answer.results[0].id, "aalto");
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Ranked {
    /// Where the trip starts.
    #[serde(deserialize_with = "fields::small")]
    pub from: Location,
    /// The words to score by. There must be at least one.
    #[serde(default)]
    pub words: Vec<String>,
    /// How many places to return; 10 unless set.
    #[serde(default = "default_k", deserialize_with = "fields::count")]
    pub k: usize,
    /// The scoring rule.
    #[serde(default)]
    pub score: Score,
    /// The weight of nearness in a blend, from 0 to 1; 0.5 unless set.
    #[serde(default = "default_alpha")]
    pub alpha: f64,
    /// The cost at which a blend's nearness falls to 0; the network's extent unless set.
    #[serde(default, deserialize_with = "fields::small", skip_serializing_if = "Option::is_none")]
    pub scale: Option<Radius>,
    /// How far the words may be misspelt.
    #[serde(default, deserialize_with = "fields::small")]
    pub typos: Typos,
    /// How freely the words are read; only as written unless set.
    #[serde(default, deserialize_with = "fields::small", skip_serializing_if = "Interpret::is_off")]
    pub interpret: Interpret,
    /// A condition on a place's attributes, such as `wheelchair = yes and stars >= 3`. `where` in JSON.
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// A local time, such as `2027-01-08T10:00`, that a place's `opening_hours` must be known to include.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub open_at: Option<String>,
    /// Whether costs include the straight way between each end and its road, walked at 5 km/h.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub off_road: bool,
    /// The algorithm to use.
    #[serde(default)]
    pub method: Method,
    /// Whether each result comes with the shape of the way to it.
    #[serde(default)]
    pub geometry: bool,
    /// Whether to say why the method was chosen, and what it counted.
    #[serde(default)]
    pub explain: bool,
}

impl Ranked {
    /// A request with every other field at its default.
    pub fn new(from: impl Into<Location>) -> Self {
        Self {
            from: from.into(),
            words: Vec::new(),
            k: default_k(),
            score: Score::default(),
            alpha: default_alpha(),
            scale: None,
            typos: Typos::default(),
            interpret: Interpret::Off,
            condition: None,
            open_at: None,
            off_road: false,
            method: Method::default(),
            geometry: false,
            explain: false,
        }
    }

    setters! {
        words: list String,
        k: usize,
        score: Score,
        alpha: f64,
        scale: some Radius,
        typos: Typos,
        interpret: into Interpret,
        condition: some String,
        open_at: some String,
        off_road: bool,
        method: Method,
        geometry: bool,
        explain: bool,
    }
}

/// `k` places within a radius that have all the words and are both near and spread out.
///
/// ```
#[doc = crate::api::example::street!()]
/// let request = Diverse::new(Location::Vertex(3), 300.0).words(["cafe"]).k(2).lambda(0.1);
/// let results = db.query(&request)?.answer.results;
/// // The kiosk is nearest, but these two are farthest apart.
/// assert_eq!([&results[0].id, &results[1].id], ["aalto", "ursula"]);
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Diverse {
    /// Where the trip starts.
    #[serde(deserialize_with = "fields::small")]
    pub from: Location,
    /// The greatest cost of a result.
    #[serde(deserialize_with = "fields::small")]
    pub radius: Radius,
    /// The words to look for. With none, every place matches.
    #[serde(default)]
    pub words: Vec<String>,
    /// How many places to return; 10 unless set.
    #[serde(default = "default_k", deserialize_with = "fields::count")]
    pub k: usize,
    /// The weight of nearness against spread, from 0 to 1; 0.8 unless set.
    #[serde(default = "default_lambda")]
    pub lambda: f64,
    /// How far the words may be misspelt.
    #[serde(default, deserialize_with = "fields::small")]
    pub typos: Typos,
    /// How freely the words are read; only as written unless set.
    #[serde(default, deserialize_with = "fields::small", skip_serializing_if = "Interpret::is_off")]
    pub interpret: Interpret,
    /// A condition on a place's attributes, such as `wheelchair = yes and stars >= 3`. `where` in JSON.
    #[serde(rename = "where", skip_serializing_if = "Option::is_none")]
    pub condition: Option<String>,
    /// A local time, such as `2027-01-08T10:00`, that a place's `opening_hours` must be known to include.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub open_at: Option<String>,
    /// Whether costs include the straight way between each end and its road, walked at 5 km/h.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub off_road: bool,
    /// The algorithm to use.
    #[serde(default)]
    pub method: Method,
    /// Whether each result comes with the shape of the way to it.
    #[serde(default)]
    pub geometry: bool,
    /// Whether to say why the method was chosen, and what it counted.
    #[serde(default)]
    pub explain: bool,
}

impl Diverse {
    /// A request with every other field at its default.
    pub fn new(from: impl Into<Location>, radius: impl Into<Radius>) -> Self {
        Self {
            from: from.into(),
            radius: radius.into(),
            words: Vec::new(),
            k: default_k(),
            lambda: default_lambda(),
            typos: Typos::default(),
            interpret: Interpret::Off,
            condition: None,
            open_at: None,
            off_road: false,
            method: Method::default(),
            geometry: false,
            explain: false,
        }
    }

    setters! {
        words: list String,
        k: usize,
        lambda: f64,
        typos: Typos,
        interpret: into Interpret,
        condition: some String,
        open_at: some String,
        off_road: bool,
        method: Method,
        geometry: bool,
        explain: bool,
    }
}

fn default_k() -> usize {
    10
}

fn default_alpha() -> f64 {
    0.5
}

fn default_lambda() -> f64 {
    0.8
}
