//! The module `wayside._native`. Requests and responses cross as JSON, and bulk answers as packed columns.
//!
//! Only the Python package beside it calls it. `python/wayside/_native.pyi` gives its types.

mod build;
mod bulk;
mod database;
mod error;
mod memory;
mod opening;
mod shards;
mod transaction;
mod waiting;

use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use error::{Failure, Result};

fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(Failure::invalid)
}

fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    // Going through a value keeps lines and columns, of text that the caller never saw, out of the message.
    serde_json::from_str(json).and_then(serde_json::from_value).map_err(Failure::invalid)
}

fn parse_request(json: &str) -> Result<wayside::Request> {
    wayside::Request::from_json(json).map_err(|cause| Failure::from(cause).without_position())
}

/// The JSON form of a location written as text.
#[pyfunction]
fn parse_location(text: &str) -> Result<String> {
    to_json(&text.parse::<wayside::Location>()?)
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add("MAX_FRAGMENTS", wayside::limits::FRAGMENTS)?;
    module.add_class::<database::Database>()?;
    module.add_class::<shards::Shards>()?;
    module.add_class::<transaction::Transaction>()?;
    module.add_function(wrap_pyfunction!(build::build, module)?)?;
    module.add_function(wrap_pyfunction!(parse_location, module)?)?;
    module.add_function(wrap_pyfunction!(shards::unite, module)?)
}
