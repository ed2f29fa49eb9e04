//! A route's vertices, legs and shape.

use wayside_index::Position;

use super::shape::shape;
use crate::api::{Itinerary, Method, Result};
use crate::exec::Context;
use crate::methods::distances::path;

/// The shortest path through `points` in order, marked exact, with no stops and no detour; `None` if there is none.
pub(crate) fn itinerary(
    cx: &Context<'_>,
    method: Method,
    points: &[Position],
    geometry: bool,
) -> Result<Option<Itinerary>> {
    let mut route = Itinerary { exact: true, ..Itinerary::default() };
    let mut total = 0_u64;
    for (number, leg) in points.windows(2).enumerate() {
        let (from, to) = (&leg[0], &leg[1]);
        let Some(mut path) = path(cx, method, from, to)? else { return Ok(None) };
        let starts_at_vertex = from.inside().is_none();
        if starts_at_vertex && path.vertices.is_empty() {
            path.vertices.push(from.anchor());
        }
        if geometry {
            route.geometry.extend(shape(&cx.view, from, &path, to)?);
        }
        // A stop at a vertex ends one leg and starts the next.
        let repeated = usize::from(number > 0 && starts_at_vertex);
        route.vertices.extend(&cx.view.path_ids(&path.vertices, path.known_ids)?[repeated..]);
        route.legs.push(cx.real(path.cost));
        total += u64::from(path.cost);
    }
    route.geometry.dedup();
    route.cost = cx.real(total);
    Ok(Some(route))
}
