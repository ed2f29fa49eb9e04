//! The fragments' parts of one answer, and their union.

use std::collections::BTreeMap;
use std::time::Instant;

use serde::{Deserialize, Serialize};
use wayside_index::ShardLabel;
use wayside_index::{Structure, Summary};

use super::manifest::build_name;
use super::{fault, micros_since};
use crate::api::{
    Answer, Cover, Error, Explain, Io, Location, Method, Reading, Response, Result, Snap, Spelling, StructureIo, Unit,
};
use crate::methods::npd::Covered;

/// Starts a part's bytes. Its last character is the version of what follows.
const MAGIC: &[u8] = b"wayside-part-1";

/// What some fragments found for one request. It can be sent between processes as bytes.
#[derive(Clone, Debug)]
pub struct Part(Box<Contents>);

#[derive(Clone, Debug, Serialize, Deserialize)]
struct Contents {
    build: u64,
    fragments: u32,
    /// The fragments that it answers for, ascending.
    held: Vec<u32>,
    request: Cover,
    origins: Vec<Origin>,
    covered: Covered,
    unit: Unit,
    steps_per_unit: f64,
    snap: Option<f64>,
    /// The word, the words used and the suggestions.
    spelling: Vec<(String, Vec<String>, Vec<String>)>,
    #[serde(default)]
    interpreted: Vec<Reading>,
    #[serde(default)]
    notes: Vec<String>,
    micros: f64,
    /// Requests and reads, by structure.
    pages: BTreeMap<String, [u64; 2]>,
}

/// The location of a `from` term. Just one fragment owns it, unless it is nowhere.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct Origin {
    location: Location,
    max_snap: f64,
    pub is_found: bool,
    pub looks_swapped: bool,
}

impl Origin {
    pub fn new(location: &Location, max_snap: f64) -> Self {
        Self { location: location.clone(), max_snap, is_found: false, looks_swapped: false }
    }

    fn not_found(&self) -> Error {
        match self.location.clone() {
            Location::Coordinate(point) => {
                Error::NoRoadNearby { point, max_snap: self.max_snap, swapped: self.looks_swapped }
            }
            Location::Vertex(id) => Error::UnknownVertex { id },
            Location::Edge { from, to, .. } => Error::UnknownEdge { from, to },
            Location::Place(id) => Error::UnknownPlace { id },
        }
    }
}

impl Part {
    /// The whole answer, from one part for each fragment in any order.
    ///
    /// A missing or repeated fragment is an error, and so are parts of different builds or requests. The response's
    /// time is the slowest part's and the union's.
    pub fn unite(parts: impl IntoIterator<Item = Self>) -> Result<Response> {
        let start = Instant::now();
        let whole = Self::join(parts.into_iter().collect())?;
        let Contents { fragments, held, origins, .. } = &*whole.0;
        if let Some(missing) = (0..*fragments).find(|&fragment| held.get(fragment as usize) != Some(&fragment)) {
            return Err(fault(format!(
                "the part of fragment {missing} is missing, and an answer needs all {fragments}"
            )));
        }
        if let Some(origin) = origins.iter().find(|origin| !origin.is_found) {
            return Err(origin.not_found());
        }
        let mut response = whole.respond();
        response.micros += micros_since(start);
        Ok(response)
    }

    /// Its form for sending. Both ends should run the same release.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut bytes = MAGIC.to_vec();
        serde_json::to_writer(&mut bytes, &self.0).expect("a part is plain data");
        bytes
    }

    /// Reads what [`to_bytes`](Self::to_bytes) wrote.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let json = bytes.strip_prefix(MAGIC).ok_or_else(|| fault("these bytes are not a part from this release"))?;
        serde_json::from_slice(json).map(Self).map_err(|cause| fault(format!("a part is damaged: {cause}")))
    }

    pub(super) fn new(
        label: &ShardLabel,
        request: &Cover,
        origins: Vec<Origin>,
        summary: &Summary,
        response: Response<Covered>,
    ) -> Self {
        let pages = response
            .io
            .by_structure
            .iter()
            .map(|structure| (structure.name.to_owned(), [structure.requests, structure.reads]));
        Self(Box::new(Contents {
            build: label.build,
            fragments: label.fragments,
            held: vec![label.fragment],
            request: request.clone(),
            origins,
            covered: response.answer,
            unit: response.unit,
            steps_per_unit: summary.steps_per_unit,
            snap: response.snap.from,
            spelling: response.spelling.into_iter().map(|note| (note.word, note.used, note.suggestions)).collect(),
            interpreted: response.interpreted,
            notes: response.notes,
            micros: response.micros,
            pages: pages.collect(),
        }))
    }

    pub(super) fn size(&self) -> usize {
        self.0.covered.size()
    }

    /// One part for all the fragments of several.
    pub(super) fn join(mut parts: Vec<Self>) -> Result<Self> {
        parts.sort_by_key(|part| part.0.held.first().copied());
        let mut parts = parts.into_iter().map(|part| part.0);
        let mut whole = parts.next().ok_or_else(|| fault("there are no parts to unite"))?;
        let mut covered = vec![std::mem::take(&mut whole.covered)];
        for part in parts {
            if part.build != whole.build {
                let [one, other] = [whole.build, part.build].map(build_name);
                return Err(fault(format!("the parts come from shards of different builds, {one} and {other}")));
            }
            if part.request != whole.request {
                return Err(fault("the parts answer different requests"));
            }
            whole.held.extend(part.held);
            for (origin, other) in whole.origins.iter_mut().zip(part.origins) {
                origin.is_found |= other.is_found;
                origin.looks_swapped |= other.looks_swapped;
            }
            whole.snap = whole.snap.into_iter().chain(part.snap).reduce(f64::max);
            whole.micros = whole.micros.max(part.micros);
            for (name, [requests, reads]) in part.pages {
                let sums = whole.pages.entry(name).or_default();
                *sums = [sums[0].saturating_add(requests), sums[1].saturating_add(reads)];
            }
            covered.push(part.covered);
        }
        whole.held.sort_unstable();
        if let Some(pair) = whole.held.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(fault(format!("the part of fragment {} is given twice", pair[0])));
        }
        whole.covered = Covered::unite(covered);
        Ok(Self(whole))
    }

    pub(super) fn respond(self) -> Response {
        let Contents {
            request, covered, unit, steps_per_unit, snap, spelling, interpreted, notes, micros, pages, ..
        } = *self.0;
        let mut io = Io::default();
        for name in Structure::ALL.iter().map(|structure| structure.name()) {
            if let Some(&[requests, reads]) = pages.get(name) {
                io.requests = io.requests.saturating_add(requests);
                io.reads = io.reads.saturating_add(reads);
                io.by_structure.push(StructureIo { name, requests, reads });
            }
        }
        let explain = request.explain.then(|| {
            let why = "shards answer by fragments".to_owned();
            let counters = covered.work.counters().into();
            Box::new(Explain { why, counters, ..Explain::default() })
        });
        let spelling = spelling.into_iter().map(|(word, used, suggestions)| Spelling { word, used, suggestions });
        Response {
            answer: Answer::Coverage(covered.into_coverage(steps_per_unit)),
            unit,
            method: Method::Npd,
            snap: Snap { from: snap, ..Snap::default() },
            spelling: spelling.collect(),
            interpreted,
            notes,
            micros,
            io,
            explain,
        }
    }
}
