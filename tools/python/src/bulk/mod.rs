//! One request asked from many origins, on all cores.

mod columns;

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use rayon::prelude::*;
use serde::Deserialize;
use wayside::{Answer, Control, Error, Location, Request, Snapshot};

pub use columns::Packed;
use columns::{PlaceTable, Rows};

use crate::waiting::interruptible;
use crate::{Failure, Result, from_json};

/// The most origins that a thread takes at a time.
const CHUNK: usize = 256;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Job {
    /// Its locations are placeholders.
    request: Request,
    attributes: Vec<String>,
    skip_bad_rows: bool,
    threads: Option<usize>,
}

/// `points` as pairs of doubles, `vertices` as 64-bit integers, or `json`.
pub type Locations<'py> = (String, Bound<'py, PyBytes>);

enum Unpacked<'a> {
    Points(&'a [[u8; 16]]),
    Vertices(&'a [[u8; 8]]),
    /// `None` is a missing value, for which JSON has no NaN.
    Any(Vec<Option<Location>>),
}

impl<'a> Unpacked<'a> {
    fn new((form, bytes): &'a Locations<'_>) -> Result<Self> {
        let bytes = bytes.as_bytes();
        Ok(match form.as_str() {
            "points" => Self::Points(bytes.as_chunks().0),
            "vertices" => Self::Vertices(bytes.as_chunks().0),
            _ => Self::Any(from_json(&String::from_utf8_lossy(bytes))?),
        })
    }

    fn len(&self) -> usize {
        match self {
            Self::Points(points) => points.len(),
            Self::Vertices(ids) => ids.len(),
            Self::Any(locations) => locations.len(),
        }
    }

    fn get(&self, row: usize) -> Location {
        match self {
            Self::Points(points) => {
                let [lat, lon] = bytemuck::cast(points[row]);
                Location::at(lat, lon)
            }
            Self::Vertices(ids) => Location::Vertex(i64::from_ne_bytes(ids[row])),
            Self::Any(locations) => locations[row].clone().unwrap_or(Location::at(f64::NAN, f64::NAN)),
        }
    }
}

struct Run<'a> {
    snapshot: &'a Snapshot,
    job: &'a Job,
    origins: Unpacked<'a>,
    destinations: Option<Unpacked<'a>>,
    control: &'a Control,
    /// The first bad row so far, when bad rows are not skipped. No later one is worth answering.
    stop_at: AtomicUsize,
    /// Those of any one response. They are about the request, which all rows share.
    notes: OnceLock<Vec<String>>,
}

pub fn answer<'py>(
    py: Python<'py>,
    snapshot: &Snapshot,
    job: Job,
    origins: Locations<'py>,
    destinations: Option<Locations<'py>>,
) -> Result<Packed<'py>> {
    let (origins, destinations) = (Unpacked::new(&origins)?, destinations.as_ref().map(Unpacked::new).transpose()?);
    if destinations.as_ref().is_some_and(|destinations| destinations.len() != origins.len()) {
        return Err(Failure::invalid("there must be one destination for each origin"));
    }
    let run = Run {
        snapshot,
        job: &job,
        origins,
        destinations,
        control: &Control::new(),
        stop_at: usize::MAX.into(),
        notes: OnceLock::new(),
    };
    let (chunks, tables) = interruptible(py, job.threads, run.control, || run.all())?;
    Ok(columns::pack(py, chunks, tables, &job.attributes, run.notes.into_inner().unwrap_or_default())?)
}

impl Run<'_> {
    fn all(&self) -> Result<(Vec<Rows>, Vec<PlaceTable>)> {
        let (count, threads) = (self.origins.len(), rayon::current_num_threads());
        let tables: Vec<Mutex<PlaceTable>> = (0..threads).map(|_| Mutex::default()).collect();
        let size = (count / (8 * threads)).clamp(1, CHUNK);
        let chunk = |number| self.chunk(number * size..count.min((number + 1) * size), &tables);
        let chunks = (0..count.div_ceil(size)).into_par_iter().map(chunk).collect::<Result<_>>()?;
        let tables = tables.into_iter().map(|table| table.into_inner().unwrap_or_else(PoisonError::into_inner));
        Ok((chunks, tables.collect()))
    }

    fn chunk(&self, origins: std::ops::Range<usize>, tables: &[Mutex<PlaceTable>]) -> Result<Rows> {
        let (mut rows, mut request) = (Rows::new(rayon::current_thread_index().unwrap_or(0)), self.job.request.clone());
        for origin in origins.take_while(|&origin| origin < self.stop_at.load(Relaxed)) {
            match (&mut request, &self.destinations) {
                (Request::Nearest(request), None) => request.from = self.origins.get(origin),
                (Request::Within(request), None) => request.from = self.origins.get(origin),
                (Request::Ranked(request), None) => request.from = self.origins.get(origin),
                (Request::Distance(request), Some(destinations)) => {
                    (request.from, request.to) = (self.origins.get(origin), destinations.get(origin));
                }
                _ => return Err(Failure::invalid("this request has no bulk form")),
            }
            let outcome = self.snapshot.query_with(&request, self.control);
            if let Ok(response) = &outcome {
                self.notes.get_or_init(|| response.notes.clone());
            }
            match outcome.map(|response| response.answer) {
                Ok(Answer::Places(places)) => {
                    let mut table = tables[rows.table].lock().unwrap_or_else(PoisonError::into_inner);
                    rows.add_places(origin, places.results, &mut table);
                }
                Ok(Answer::Trip(trip)) => rows.add_trip(origin, trip.cost),
                Ok(_) => return Err(Failure::invalid("this answer has no bulk form")),
                Err(cause) if self.is_fault_of_row(origin, &cause) => {
                    rows.bad.push((origin, cause.kind(), cause.to_string()));
                    if !self.job.skip_bad_rows {
                        self.stop_at.fetch_min(origin, Relaxed);
                    }
                }
                Err(cause) => return Err(cause.into()),
            }
        }
        Ok(rows)
    }

    /// Whether a row's own locations are to blame, and not the request that all rows share.
    fn is_fault_of_row(&self, row: usize, cause: &Error) -> bool {
        let is_refused = |side: &Unpacked<'_>| {
            let stay = wayside::Distance::new(side.get(row), side.get(row));
            self.snapshot.query(&stay).is_err_and(|own| own.kind() == cause.kind())
        };
        !matches!(cause, Error::Io { .. } | Error::Damaged { .. })
            && [&self.origins].into_iter().chain(&self.destinations).any(is_refused)
    }
}
