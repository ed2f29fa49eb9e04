//! JSON replies, and the status code for each kind of error.

use std::io::{self, Write};
use std::thread;

use axum::body::Body;
use axum::extract::rejection::QueryRejection;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use futures_util::stream;
use serde::Serialize;
use tokio::sync::mpsc;
use wayside::Error;

use crate::output::{Chunks, ErrorBody, write_json_line};

pub const JSON: &str = "application/json";
pub const GEOJSON: &str = "application/geo+json";

/// A longer reply is sent in chunks as it is written.
const WHOLE_REPLY_BYTES: usize = 1 << 20;

pub type Reply = Result<Response, Refusal>;

pub fn reply(content_type: &'static str, value: &impl Serialize) -> Response {
    let mut body = Vec::new();
    match write_json_line(&mut body, value) {
        Ok(()) => ([(header::CONTENT_TYPE, content_type)], body).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
    }
}

/// A reply of any size. `write` may be called twice, and must write the same each time.
pub fn large_reply(
    content_type: &'static str,
    write: impl Fn(&mut dyn Write) -> io::Result<()> + Send + 'static,
) -> Reply {
    let mut whole = Capped(Vec::new());
    let body = match write(&mut whole) {
        Ok(()) => Body::from(whole.0),
        Err(_) => streamed(write).map_err(|_| Refusal::busy())?,
    };
    Ok(([(header::CONTENT_TYPE, content_type)], body).into_response())
}

/// Writes on a thread of its own, so that a client that reads slowly keeps no query waiting.
fn streamed(write: impl Fn(&mut dyn Write) -> io::Result<()> + Send + 'static) -> io::Result<Body> {
    let (sender, mut chunks) = mpsc::channel(2);
    thread::Builder::new().spawn(move || {
        let mut out = Chunks::new(|chunk| sender.blocking_send(Ok(chunk)).is_ok());
        if let Err(error) = write(&mut out).and_then(|()| out.flush()) {
            // This breaks the connection, so that a part cannot pass for the whole.
            let _ = sender.blocking_send(Err(error));
        }
    })?;
    Ok(Body::from_stream(stream::poll_fn(move |context| chunks.poll_recv(context))))
}

/// A buffer that refuses to grow past [`WHOLE_REPLY_BYTES`].
struct Capped(Vec<u8>);

impl Write for Capped {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.0.len() + bytes.len() > WHOLE_REPLY_BYTES {
            return Err(io::ErrorKind::StorageFull.into());
        }
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

pub struct Refusal {
    status: StatusCode,
    body: ErrorBody,
}

impl Refusal {
    pub fn new(status: StatusCode, kind: &'static str, message: impl Into<String>) -> Self {
        Self { status, body: ErrorBody::new(kind, message) }
    }

    pub fn busy() -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "busy", "the server has too many queries; try again shortly")
    }

    pub fn bad_request(body: ErrorBody) -> Self {
        Self { status: StatusCode::BAD_REQUEST, body }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::InvalidRequest { .. } | Error::InvalidInput { .. } | Error::Syntax { .. } => StatusCode::BAD_REQUEST,
            Error::UnknownVertex { .. }
            | Error::UnknownEdge { .. }
            | Error::UnknownPlace { .. }
            | Error::NoRoadNearby { .. }
            | Error::MissingIndex { .. }
            | Error::Limit { .. } => StatusCode::UNPROCESSABLE_ENTITY,
            Error::TimedOut => StatusCode::GATEWAY_TIMEOUT,
            _ => StatusCode::INTERNAL_SERVER_ERROR,
        };
        Self { status, body: error.into() }
    }
}

impl From<QueryRejection> for Refusal {
    fn from(rejection: QueryRejection) -> Self {
        Self::new(StatusCode::BAD_REQUEST, "invalid_request", rejection.body_text())
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let mut response = (self.status, reply(JSON, &self.body)).into_response();
        if self.status == StatusCode::SERVICE_UNAVAILABLE {
            response.headers_mut().insert(header::RETRY_AFTER, HeaderValue::from(1));
        }
        response
    }
}
