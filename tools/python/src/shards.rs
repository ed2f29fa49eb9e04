use std::path::PathBuf;

use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use wayside::Part;

use crate::opening::Handle;
use crate::waiting::{control, interruptible};
use crate::{Result, memory, parse_request, to_json};

#[pyclass(frozen, module = "wayside._native")]
pub struct Shards(Handle<wayside::Shards>);

#[pymethods]
impl Shards {
    #[new]
    fn new(py: Python<'_>, path: PathBuf, settings: &str) -> Result<Self> {
        Handle::open(py, settings, |options| wayside::Shards::open_with(&path, options)).map(Self)
    }

    fn close(&self) {
        self.0.close();
    }

    fn info(&self) -> Result<String> {
        to_json(self.0.get()?.info())
    }

    fn query(&self, py: Python<'_>, request: &str, timeout: Option<f64>) -> Result<String> {
        let (shards, request, control) = (self.0.get()?, parse_request(request)?, control(timeout)?);
        interruptible(py, None, &control, || to_json(&shards.query_with(&request, &control)?))
    }

    fn check(&self, py: Python<'_>, settings: &str) -> Result<String> {
        let shards = self.0.get()?;
        let options = memory::maintenance_options(settings)?;
        interruptible(py, None, &options.control, || to_json(&shards.check_using(&options)?))
    }

    /// These fragments' part of an answer. It is for a worker's thread, which gets no signals.
    fn part(&self, py: Python<'_>, request: &str, timeout: Option<f64>) -> Result<Vec<u8>> {
        let (shards, request, control) = (self.0.get()?, parse_request(request)?, control(timeout)?);
        py.detach(|| Ok(shards.part(&request, &control)?.to_bytes()))
    }
}

/// The response that one part from every fragment makes.
#[pyfunction]
pub fn unite(py: Python<'_>, parts: Vec<PyBackedBytes>) -> Result<String> {
    py.detach(|| {
        let parts = parts.iter().map(|bytes| Part::from_bytes(bytes)).collect::<wayside::Result<Vec<_>>>()?;
        to_json(&Part::unite(parts)?)
    })
}
