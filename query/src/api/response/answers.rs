use std::collections::BTreeMap;

use serde::Serialize;

use crate::api::Coordinate;

/// The answer to any [`Request`](crate::Request).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[serde(untagged)]
#[non_exhaustive]
pub enum Answer {
    /// To `distance`.
    Trip(Trip),
    /// To `matrix`.
    Costs(Costs),
    /// To `nearest`, `within`, `ranked` and `diverse`.
    Places(Places),
    /// To `route`.
    Routes(Routes),
    /// To `cover`.
    Coverage(Coverage),
}

/// The answer to [`Distance`](crate::Distance).
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Trip {
    /// `None` if there is no way.
    pub cost: Option<f64>,
}

/// The answer to [`Matrix`](crate::Matrix).
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Costs {
    /// A row for each origin; `None` where there is no way.
    pub costs: Vec<Vec<Option<f64>>>,
}

/// The answer to a search for places.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Places {
    /// Best first; equal costs or scores are ordered by id.
    pub results: Vec<Found>,
    /// How good the set is, for [`Diverse`](crate::Diverse).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub objective: Option<f64>,
}

/// A place in an answer.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Found {
    /// The place's id.
    pub id: String,
    /// Its name, which may be empty.
    pub name: String,
    /// Its category, which may be empty.
    #[serde(skip_serializing_if = "String::is_empty")]
    pub category: String,
    /// The cost from the origin.
    pub cost: f64,
    /// Its score, for [`Ranked`](crate::Ranked).
    #[serde(skip_serializing_if = "Option::is_none")]
    pub score: Option<f64>,
    /// Where it is, unless the network has no coordinates. `lat` and `lon` in JSON.
    #[serde(flatten)]
    pub coordinate: Option<Coordinate>,
    /// The metres between it and its road, unless the network has no coordinates.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub gap: Option<f64>,
    /// Whatever else was stored with it.
    #[serde(skip_serializing_if = "BTreeMap::is_empty")]
    pub attributes: BTreeMap<String, String>,
    /// The shape of the way to it, if the request asked for geometry.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub geometry: Vec<Coordinate>,
}

/// The answer to [`Route`](crate::Route).
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Routes {
    /// Cheapest first; empty if there is none.
    pub routes: Vec<Itinerary>,
    /// When there is no route, the `via` words that no place on the way can serve.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub unserved: Vec<String>,
}

/// One route.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Itinerary {
    /// The sum of the legs.
    pub cost: f64,
    /// The places passed, in order.
    pub stops: Vec<Stop>,
    /// The cost to the first stop, between stops, and from the last stop.
    pub legs: Vec<f64>,
    /// How much more it costs than the direct way.
    pub detour: f64,
    /// The ids of the vertices passed, in order.
    pub vertices: Vec<i64>,
    /// Whether it is known to be the best.
    pub exact: bool,
    /// The road's shape, if the request asked for geometry.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub geometry: Vec<Coordinate>,
}

/// A place on a route.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stop {
    /// The place; its cost is counted along the route.
    #[serde(flatten)]
    pub place: Found,
    /// The `via` words that it serves.
    pub serves: Vec<String>,
}

/// The answer to [`Cover`](crate::Cover).
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Coverage {
    /// The ids of the vertices inside, ascending.
    pub vertices: Vec<i64>,
    /// The ids of the places inside, ascending.
    pub places: Vec<String>,
    /// The cost of the road inside, a two-way street counted once.
    pub length: f64,
    /// The road inside, if the request asked for geometry.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub stretches: Vec<Stretch>,
}

/// A covered part of one edge.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Stretch {
    /// The ids of the edge's ends, in a direction that may be travelled.
    pub edge: [i64; 2],
    /// The cost from the edge's first vertex to where the stretch starts.
    pub start: f64,
    /// The cost from the edge's first vertex to where it ends.
    pub end: f64,
    /// Its shape; empty if the network has no coordinates.
    pub geometry: Vec<Coordinate>,
}
