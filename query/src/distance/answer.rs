//! The `distance`, `matrix` and `route` requests.

use wayside_index::{Direction, Position};

use super::shape::shape;
use super::{cost, oracle, path, quickest, quickest_for_paths};
use crate::context::Context;
use crate::locate::Gazetteer;
use crate::{Costs, Distance, Error, Itinerary, Location, Matrix, Method, Result, Route, Routes, Trip, limits, via};

#[inline(always)]
fn choose(cx: &Context<'_>, op: &str, asked: Method, quickest: Method) -> Result<Method> {
    if asked != Method::Auto {
        return asked.check(op, Distance::METHODS).map(|()| asked);
    }
    cx.why(|| format!("{quickest} is the quickest for {op} among the file's indexes"));
    Ok(quickest)
}

#[inline(always)]
pub(crate) fn answer_distance(cx: &Context<'_>, request: &Distance) -> Result<(Trip, Method)> {
    let method = choose(cx, "distance", request.method, quickest(cx))?;
    let found = match (&request.from, &request.to, &cx.view.layout.labels) {
        // Going by way of positions would take as long as the labels themselves.
        (&Location::Vertex(from), &Location::Vertex(to), Some(labels)) if method == Method::Labels => {
            labels.between(&cx.view, cx.vertex(from)?, cx.vertex(to)?)?
        }
        _ => cost(cx, method, &cx.origin(&request.from)?, &cx.destination(&request.to)?)?,
    };
    Ok((Trip { cost: cx.reachable(found) }, method))
}

pub(crate) fn answer_matrix(cx: &Context<'_>, request: &Matrix) -> Result<(Costs, Method)> {
    let method = choose(cx, "matrix", request.method, quickest(cx))?;
    let cells = request.from.len().saturating_mul(request.to.len());
    Error::check_limit("the number of cells", cells, limits::MATRIX_CELLS)?;
    cx.check_size(cells)?;
    let locate = |locations: &[Location], locate: &dyn Fn(&Location) -> Result<Position>| -> Result<Vec<_>> {
        locations.iter().map(locate).collect()
    };
    let from = locate(&request.from, &|location| cx.origin(location))?;
    let to = locate(&request.to, &|location| cx.destination(location))?;
    // One oracle serves a whole row or column, so the shorter side gets the oracles.
    let direction = if from.len() <= to.len() { Direction::Forward } else { Direction::Backward };
    let (fixed, others) = direction.pick((&from, &to), (&to, &from));
    let mut costs = vec![vec![None; to.len()]; from.len()];
    for (line, position) in fixed.iter().enumerate() {
        let mut oracle = oracle(cx, method, position, direction)?;
        for (across, other) in others.iter().enumerate() {
            cx.step()?;
            let (row, column) = direction.pick((line, across), (across, line));
            costs[row][column] = cx.reachable(oracle.cost(other)?);
        }
    }
    Ok((Costs { costs }, method))
}

pub(crate) fn answer_route(cx: &Context<'_>, request: &Route) -> Result<(Routes, Method)> {
    if !request.via.is_empty() {
        return via::answer(cx, request);
    }
    let method = choose(cx, "a route without via", request.method, quickest_for_paths(cx))?;
    let ends = [cx.origin(&request.from)?, cx.destination(&request.to)?];
    let routes = itinerary(cx, method, &ends, request.geometry)?.into_iter().take(request.k).collect();
    Ok((Routes { routes, unserved: Vec::new() }, method))
}

/// The cheapest way through `points` in order, marked exact, with no stops and no detour; `None` if there is none.
pub(crate) fn itinerary(
    cx: &Context<'_>,
    method: Method,
    points: &[Position],
    geometry: bool,
) -> Result<Option<Itinerary>> {
    let (mut route, mut total) = (Itinerary { exact: true, ..Itinerary::default() }, 0_u64);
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
        let fresh = &path.vertices[usize::from(number > 0 && starts_at_vertex)..];
        cx.view.append_vertex_ids(fresh, &mut route.vertices)?;
        route.legs.push(cx.real(path.cost));
        total += u64::from(path.cost);
    }
    route.geometry.dedup();
    route.cost = cx.real(total);
    Ok(Some(route))
}
