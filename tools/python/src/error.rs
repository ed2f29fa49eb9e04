//! Rust's errors as Python's exceptions.

use std::fmt::Display;
use std::io;

use pyo3::prelude::*;

pub type Result<T> = std::result::Result<T, Failure>;

/// An error that can be made without the interpreter, and raised later.
pub enum Failure {
    /// `wayside._errors` picks the class from the kind.
    Wayside {
        kind: &'static str,
        message: String,
    },
    Python(PyErr),
}

impl Failure {
    pub fn invalid(message: impl Display) -> Self {
        Self::Wayside { kind: "invalid_request", message: message.to_string() }
    }

    pub fn inherited() -> Self {
        let message = "the database was opened for writing by the process that forked this one; open the file again";
        Self::Wayside { kind: "stale", message: message.to_owned() }
    }

    /// Drops the line and column that the JSON parser adds.
    pub fn without_position(mut self) -> Self {
        if let Self::Wayside { message, .. } = &mut self
            && let Some(end) = message.rfind(" at line 1 column ")
        {
            message.truncate(end);
        }
        self
    }

    /// The built-in subclass of `OSError` that fits.
    fn os(cause: &io::Error, message: impl Display) -> Self {
        Self::Python(io::Error::new(cause.kind(), message.to_string()).into())
    }
}

impl From<wayside::Error> for Failure {
    fn from(cause: wayside::Error) -> Self {
        match &cause {
            wayside::Error::Io { source, .. } => Self::os(source, &cause),
            _ => Self::Wayside { kind: cause.kind(), message: cause.to_string() },
        }
    }
}

impl From<wayside_import::Error> for Failure {
    fn from(cause: wayside_import::Error) -> Self {
        match cause {
            wayside_import::Error::Database(cause) => cause.into(),
            wayside_import::Error::Io { ref source, .. } => Self::os(source, &cause),
            _ => Self::Wayside { kind: cause.kind(), message: cause.to_string() },
        }
    }
}

impl From<PyErr> for Failure {
    fn from(cause: PyErr) -> Self {
        Self::Python(cause)
    }
}

impl From<Failure> for PyErr {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Python(cause) => cause,
            Failure::Wayside { kind, message } => Python::attach(|py| {
                let made =
                    py.import("wayside._errors").and_then(|errors| errors.call_method1("error", (kind, message)));
                made.map_or_else(|cause| cause, Self::from_value)
            }),
        }
    }
}
