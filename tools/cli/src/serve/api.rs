//! The routes under `/v1`.

use std::sync::Arc;
use std::time::Duration;

use axum::body::{Body, Bytes, HttpBody};
use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, State};
use axum::http::{HeaderMap, StatusCode, header};
use axum::response::Response;
use serde::Deserialize;

use super::Server;
use super::reply::{GEOJSON, JSON, Refusal, Reply, reply};
use crate::ask::for_geojson;
use crate::batch::parse_request;

const BODY_BYTES: usize = 1 << 20;
const BODY_TIME: Duration = Duration::from_secs(10);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct QueryOptions {
    format: Option<Format>,
    /// Whether to start from an empty pool.
    #[serde(default)]
    cold: bool,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Format {
    Json,
    Geojson,
}

pub async fn query(
    State(server): State<Arc<Server>>,
    options: Result<Query<QueryOptions>, QueryRejection>,
    headers: HeaderMap,
    body: Body,
) -> Reply {
    let Query(QueryOptions { format, cold }) = options?;
    let accepted = headers.get(header::ACCEPT).and_then(|value| value.to_str().ok()).unwrap_or_default();
    let wants_geojson = format.map_or(accepted.contains(GEOJSON), |format| format == Format::Geojson);

    // Admitted first, so that the queue's length also bounds the bodies held in memory.
    let ticket = server.workers.admit()?;
    let body = read_body(body).await?;
    let cold_turn = if cold { Some(ticket.wait_for(Arc::clone(&server.cold_turn).lock_owned()).await?) } else { None };
    let server = Arc::clone(&server);
    let answer = ticket.run(move |control| {
        let request = parse_request(&body).map_err(Refusal::bad_request)?;
        let database = if let Some(_turn) = &cold_turn {
            server.cold_database.clear_pool();
            &server.cold_database
        } else {
            &server.database
        };
        if !wants_geojson {
            return Ok(reply(JSON, &database.query_with(&request, control)?));
        }
        let response = database.query_with(&for_geojson(request), control)?;
        let info = database.info();
        Ok(reply(GEOJSON, &response.to_geojson(info.space, info.metadata.get("licence").map(String::as_str))))
    });
    answer.await
}

async fn read_body(body: Body) -> Result<Bytes, Refusal> {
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
    match tokio::time::timeout(BODY_TIME, axum::body::to_bytes(body, BODY_BYTES)).await {
        // The only other failure is a broken connection, where nobody hears the reply.
        Ok(bytes) => bytes.map_err(|_| too_large()),
        Err(_) => Err(Refusal::new(StatusCode::REQUEST_TIMEOUT, "timed_out", "the body did not arrive in time")),
    }
}

pub async fn info(State(server): State<Arc<Server>>) -> Response {
    reply(JSON, &server.database.info())
}
