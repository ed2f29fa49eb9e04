//! The routes under `/map`. They serve the page of the same release, and are no API.

use std::sync::Arc;

use axum::extract::rejection::QueryRejection;
use axum::extract::{Query, State};
use axum::response::Response;
use serde::Deserialize;
use serde_json::json;
use wayside::{Coordinate, Cover, Diverse, Location, Nearest, Ranked, Request, Route, Space, Within};

use super::Server;
use super::reply::{JSON, Reply, reply};

/// About the most roads drawn in one view.
const ROADS_IN_VIEW: usize = 40_000;
const COMPLETIONS: usize = 8;
const SUGGESTED_KINDS: usize = 12;

/// The database, and the methods that each of the page's forms can offer.
pub async fn setup(State(server): State<Arc<Server>>) -> Response {
    let at = || Location::Vertex(0);
    let methods = json!({
        "nearest": Request::from(Nearest::new(at())).methods(),
        "within": Request::from(Within::new(at(), 0.0)).methods(),
        "ranked": Request::from(Ranked::new(at())).methods(),
        "diverse": Request::from(Diverse::new(at(), 0.0)).methods(),
        "route": Request::from(Route::new(at(), at())).methods(),
        "via": Request::from(Route::new(at(), at()).via([""])).methods(),
        "cover": Request::from(Cover::new("")).methods(),
    });
    reply(JSON, &json!({"name": server.name, "info": server.database.info(), "methods": methods}))
}

#[derive(Deserialize)]
pub struct View {
    south: f64,
    west: f64,
    north: f64,
    east: f64,
    /// The side of the grid that points are rounded to, which drops detail too small to see.
    step: f64,
}

/// Each road is its adjacency page and its points, in whole steps from the view's south-west corner.
pub async fn roads(State(server): State<Arc<Server>>, view: Result<Query<View>, QueryRejection>) -> Reply {
    let Query(View { south, west, north, east, step }) = view?;
    let ticket = server.workers.admit()?;
    let server = Arc::clone(&server);
    let answer = ticket.run(move |_| {
        // A view may reach past the edge of the world.
        let [lat, lon] = if server.database.info().space == Space::Degrees { [90.0, 180.0] } else { [f64::MAX; 2] };
        let corners =
            [(south, west), (north, east)].map(|(y, x)| Coordinate::new(y.clamp(-lat, lat), x.clamp(-lon, lon)));
        let roads = server.database.snapshot().roads_in(corners, ROADS_IN_VIEW)?;
        let on_grid = |point: &Coordinate| [point.lat - south, point.lon - west].map(|gap| (gap / step).round() as i64);
        let shapes: Vec<_> = roads
            .iter()
            .map(|road| {
                let mut points: Vec<[i64; 2]> = road.geometry.iter().map(on_grid).collect();
                points.dedup();
                (road.page, points)
            })
            .collect();
        Ok(reply(JSON, &shapes))
    });
    answer.await
}

#[derive(Deserialize)]
pub struct Typed {
    prefix: String,
}

/// Pairs of a word and the number of places that have it.
pub async fn words(State(server): State<Arc<Server>>, typed: Result<Query<Typed>, QueryRejection>) -> Reply {
    let Query(Typed { prefix }) = typed?;
    let ticket = server.workers.admit()?;
    let server = Arc::clone(&server);
    let answer = ticket.run(move |_| {
        let words = server.database.snapshot().complete(&prefix, COMPLETIONS)?;
        Ok(reply(JSON, &words.iter().map(|entry| (&entry.word, entry.places)).collect::<Vec<_>>()))
    });
    answer.await
}

/// Everyday names for the kinds of place that the database has. With no prefix, the kinds to suggest.
pub async fn names(State(server): State<Arc<Server>>, typed: Result<Query<Typed>, QueryRejection>) -> Reply {
    let Query(Typed { prefix }) = typed?;
    let ticket = server.workers.admit()?;
    let server = Arc::clone(&server);
    let answer = ticket.run(move |_| {
        let limit = if prefix.is_empty() { SUGGESTED_KINDS } else { COMPLETIONS };
        let names = server.database.snapshot().everyday_names(&prefix, limit)?;
        Ok(reply(JSON, &names.iter().map(|entry| &entry.word).collect::<Vec<_>>()))
    });
    answer.await
}
