//! What comes back.

mod answers;
mod geojson;
mod io;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

pub use answers::{Answer, Costs, Coverage, Found, Itinerary, Places, Routes, Stop, Stretch, Trip};
pub use io::{Io, StructureIo};

use crate::api::{Method, Unit};

/// An answer, and what it took to get it. In JSON the answer's fields stand beside the others.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Response<A = Answer> {
    /// What was asked for.
    #[serde(flatten)]
    pub answer: A,
    /// The unit of every cost.
    pub unit: Unit,
    /// The method that answered; never `auto`.
    pub method: Method,
    /// How far the request's coordinates were from the road.
    pub snap: Snap,
    /// The words that the database does not have as they were written.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub spelling: Vec<Spelling>,
    /// How the words were read, if the request asked for them to be interpreted.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub interpreted: Vec<Reading>,
    /// Warnings for people, where the request may not mean what its author thinks.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub notes: Vec<String>,
    /// The time to answer, in microseconds.
    pub micros: f64,
    /// The pages asked for and read.
    pub io: Io,
    /// Present if the request asked for it.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub explain: Option<Box<Explain>>,
}

impl<A> Response<A> {
    pub(crate) fn map<B>(self, change: impl FnOnce(A) -> B) -> Response<B> {
        let Self { answer, unit, method, snap, spelling, interpreted, notes, micros, io, explain } = self;
        Response { answer: change(answer), unit, method, snap, spelling, interpreted, notes, micros, io, explain }
    }
}

/// The straight-line gaps, in metres, between coordinates and the road. They count towards a cost only with `off_road`.
///
/// A matrix gives the largest gap on each side.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Snap {
    /// The origin's gap, if it was a coordinate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub from: Option<f64>,
    /// The destination's gap, if it was a coordinate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub to: Option<f64>,
}

/// A word that no place has as it was written.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Spelling {
    /// The word, folded.
    pub word: String,
    /// The words searched in its place. Empty if it matched nothing.
    pub used: Vec<String>,
    /// Close words to offer when it matched nothing.
    pub suggestions: Vec<String>,
}

/// What a word or phrase was taken to mean.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Reading {
    /// The word or phrase, folded.
    pub word: String,
    /// The kinds of place that it names, such as `fuel` or `place_of_worship + muslim`.
    pub kinds: Vec<String>,
    /// The words of the database that it matched, up to 32.
    pub words: Vec<String>,
}

/// Why a method was chosen, and the work it did.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Explain {
    /// The reason for the method, in a sentence.
    pub why: String,
    /// The papers' own counters, such as `candidates` and `vertices_settled`.
    pub counters: BTreeMap<&'static str, u64>,
    /// The pages of the adjacency file that the query asked for, ascending.
    pub adjacency_pages: Vec<u32>,
}
