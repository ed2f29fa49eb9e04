//! The routes under `/v1`.

use std::io::Read;
use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, HttpBody};
use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, header};
use axum::response::Response;
use futures_util::StreamExt;
use serde::Deserialize;
use wayside::Request;

use super::Server;
use super::accept::{self, Format};
use super::reply::{GEOJSON, JSON, Refusal, Reply, large_reply, reply};
use crate::ask::for_geojson;
use crate::decode;
use crate::output::write_json_line;

const BODY_BYTES: usize = 1 << 20;
pub const BODY_TIME: Duration = Duration::from_secs(10);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct QueryOptions {
    format: Option<Format>,
    /// Whether to start from an empty pool.
    #[serde(default)]
    cold: bool,
}

pub async fn query(
    State(server): State<Arc<Server>>,
    options: Result<Query<QueryOptions>, QueryRejection>,
    headers: HeaderMap,
    body: Body,
) -> Reply {
    let Query(QueryOptions { format, cold }) = options?;
    let format = match format {
        Some(format) => format,
        None => accept::choose(&headers)?,
    };

    // Admitted first, so that the queue's length also bounds the bodies held in memory.
    let ticket = server.workers.admit()?;
    let body = read_body(body).await?;
    let cold_turn = if cold { Some(ticket.wait_for(Arc::clone(&server.cold_turn).lock_owned()).await?) } else { None };
    let server = Arc::clone(&server);
    let answer = ticket.run(move |control| {
        let request = parse_body(&body)?;
        let database = if let Some(_turn) = &cold_turn {
            server.cold_database.clear_pool();
            &server.cold_database
        } else {
            &server.database
        };
        if format == Format::Json {
            let response = database.query_with(&request, control)?;
            return large_reply(JSON, move |mut out| write_json_line(&mut out, &response));
        }
        let response = database.query_with(&for_geojson(request), control)?;
        let mut info = database.info();
        let licence = info.metadata.remove("licence");
        let space = info.space;
        large_reply(GEOJSON, move |mut out| write_json_line(&mut out, &response.as_geojson(space, licence.as_deref())))
    });
    let mut response = answer.await?;
    response.headers_mut().insert(header::VARY, HeaderValue::from_static("accept"));
    Ok(response)
}

fn parse_body(body: &[u8]) -> Result<Request, Refusal> {
    let mut text = Vec::new();
    decode::as_utf8(body)
        .and_then(|mut decoded| decoded.read_to_end(&mut text))
        .map_err(|cause| Refusal::new(StatusCode::BAD_REQUEST, "invalid_request", cause.to_string()))?;
    decode::parse_request(&text).map_err(Refusal::bad_request)
}

async fn read_body(body: Body) -> Result<Vec<u8>, Refusal> {
    let too_large = || {
        Refusal::new(
            StatusCode::PAYLOAD_TOO_LARGE,
            "limit",
            format!("the body is past the limit of {BODY_BYTES} bytes"),
        )
    };
    if body.size_hint().lower() > BODY_BYTES as u64 {
        return Err(too_large());
    }
    let read_all = async {
        let mut chunks = body.into_data_stream();
        let mut bytes = Vec::new();
        while let Some(chunk) = chunks.next().await {
            let broken =
                |_| Refusal::new(StatusCode::BAD_REQUEST, "invalid_request", "the body is cut short or broken");
            bytes.extend_from_slice(&chunk.map_err(broken)?);
            if bytes.len() > BODY_BYTES {
                return Err(too_large());
            }
        }
        Ok(bytes)
    };
    let too_slow = |_| Refusal::new(StatusCode::REQUEST_TIMEOUT, "timed_out", "the body did not arrive in time");
    tokio::time::timeout(BODY_TIME, read_all).await.map_err(too_slow)?
}

pub async fn info(State(server): State<Arc<Server>>) -> Response {
    reply(JSON, &server.database.info())
}
