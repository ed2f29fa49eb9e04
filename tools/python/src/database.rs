use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use serde::Deserialize;
use serde_json::json;
use wayside::{Control, Error, Radius, Request, ShardOptions};

use crate::bulk::{self, Locations, Packed};
use crate::opening::Handle;
use crate::transaction::Transaction;
use crate::waiting::{control, interruptible};
use crate::{Result, from_json, memory, parse_request, to_json};

/// Starting threads takes longer than most queries. So those that are usually quick run on the caller's thread, deaf to
/// Ctrl-C, and start again on another if they pass this.
const QUICK: Duration = Duration::from_millis(250);

fn is_usually_quick(request: &Request) -> bool {
    match request {
        Request::Distance(_) | Request::Nearest(_) | Request::Within(_) | Request::Ranked(_) => true,
        Request::Route(route) => route.via.is_empty(),
        _ => false,
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Sharding {
    fragments: usize,
    max_radius: Option<Radius>,
    only: Option<usize>,
    overwrite: bool,
    threads: Option<usize>,
    memory: Option<String>,
    temp_dir: Option<PathBuf>,
}

#[pyclass(frozen, module = "wayside._native")]
pub struct Database(Handle<wayside::Database>);

#[pymethods]
impl Database {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, settings: &str) -> Result<Self> {
        Handle::open(py, settings, |options| wayside::Database::open_with(&path, options)).map(Self)
    }

    fn close(&self) {
        self.0.close();
    }

    fn disown(&self) {
        self.0.disown();
    }

    fn info(&self) -> Result<String> {
        to_json(&self.0.get()?.info())
    }

    fn clear_pool(&self) -> Result<()> {
        self.0.get().map(|database| database.clear_pool())
    }

    fn query(&self, py: Python<'_>, request: &str, timeout: Option<f64>) -> Result<String> {
        let (database, request, mut control) = (self.0.get()?, parse_request(request)?, control(timeout)?);
        if is_usually_quick(&request) {
            let (start, first) = (Instant::now(), control.timeout.map_or(QUICK, |timeout| timeout.min(QUICK)));
            match py.detach(|| database.query_with(&request, &Control::new().timeout(first))) {
                Err(Error::TimedOut) if control.timeout != Some(first) => py.check_signals()?,
                outcome => return to_json(&outcome?),
            }
            control.timeout = control.timeout.map(|timeout| timeout.saturating_sub(start.elapsed()));
        }
        interruptible(py, None, &control, || to_json(&database.query_with(&request, &control)?))
    }

    fn bulk<'py>(
        &self,
        py: Python<'py>,
        job: &str,
        origins: Locations<'py>,
        destinations: Option<Locations<'py>>,
    ) -> Result<Packed<'py>> {
        bulk::answer(py, &self.0.get()?.snapshot(), from_json(job)?, origins, destinations)
    }

    fn place(&self, py: Python<'_>, id: &str) -> Result<String> {
        let snapshot = self.0.get()?.snapshot();
        to_json(&py.detach(|| snapshot.place(id))?.map(|place| {
            json!({
                "id": place.id,
                "location": place.location,
                "name": place.name,
                "category": place.category,
                "keywords": place.keywords,
                "attributes": BTreeMap::from_iter(place.attributes),
            })
        }))
    }

    fn complete(&self, py: Python<'_>, prefix: &str, limit: usize) -> Result<String> {
        let snapshot = self.0.get()?.snapshot();
        to_json(&py.detach(|| snapshot.complete(prefix, limit))?)
    }

    fn everyday_names(&self, py: Python<'_>, prefix: &str, limit: usize) -> Result<Vec<String>> {
        let snapshot = self.0.get()?.snapshot();
        let names = py.detach(|| snapshot.everyday_names(prefix, limit))?;
        Ok(names.into_iter().map(|name| name.word).collect())
    }

    fn transaction(&self, py: Python<'_>) -> Result<Transaction> {
        let database = self.0.get()?;
        py.detach(|| Transaction::begin(database))
    }

    fn check(&self, py: Python<'_>, settings: &str) -> Result<String> {
        let database = self.0.get()?;
        let options = memory::maintenance_options(settings)?;
        interruptible(py, None, &options.control, || to_json(&database.check_using(&options)?))
    }

    fn compact(&self, py: Python<'_>, settings: &str, threads: Option<usize>) -> Result<String> {
        let database = self.0.get()?;
        let options = memory::maintenance_options(settings)?;
        interruptible(py, threads, &options.control, || to_json(&database.compact_using(&options)?))
    }

    fn write_shards(&self, py: Python<'_>, folder: PathBuf, settings: &str) -> Result<String> {
        let database = self.0.get()?;
        let Sharding { fragments, max_radius, only, overwrite, threads, memory, temp_dir } = from_json(settings)?;
        let mut options = ShardOptions::new(fragments).overwrite(overwrite);
        options.max_radius = max_radius;
        options.only = only;
        options.memory = memory::bytes(memory)?;
        options.temp_dir = temp_dir;
        interruptible(py, threads, &options.control, || to_json(&database.write_shards(folder, &options)?))
    }
}
