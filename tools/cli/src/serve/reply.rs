//! JSON replies, and the status code for each kind of error.

use axum::extract::rejection::QueryRejection;
use axum::http::{HeaderValue, StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use wayside::Error;

use crate::output::{ErrorBody, write_json_line};

pub const JSON: &str = "application/json";
pub const GEOJSON: &str = "application/geo+json";

pub type Reply = Result<Response, Refusal>;

pub fn reply(content_type: &'static str, value: &impl Serialize) -> Response {
    let mut body = Vec::new();
    match write_json_line(&mut body, value) {
        Ok(()) => ([(header::CONTENT_TYPE, content_type)], body).into_response(),
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR.into_response(),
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
