//! The `distance`, `matrix` and `route` requests.

use wayside_index::{Cost, Position};

use super::itinerary::itinerary;
use crate::api::{Costs, Distance, Error, Location, Matrix, Method, Result, Route, Routes, Trip, limits};
use crate::exec::{Context, Locator, OffRoad};
use crate::methods::distances::{cost, quickest, quickest_for_paths, table};
use crate::ops::via;

#[inline(always)]
fn choose(cx: &Context<'_>, op: &str, asked: Method, quickest: Method) -> Result<Method> {
    if asked != Method::Auto {
        asked.check(op, Distance::METHODS)?;
        return Ok(asked);
    }
    cx.why(|| format!("{quickest} is the quickest for {op} among the file's indexes"));
    Ok(quickest)
}

#[inline(always)]
pub(crate) fn answer_distance(cx: &Context<'_>, request: &Distance) -> Result<(Trip, Method)> {
    let method = choose(cx, "distance", request.method, quickest(cx))?;
    let mut found = match (&request.from, &request.to, &cx.indexes.labels) {
        // Turning the vertices into positions would take as long as reading the labels.
        (&Location::Vertex(from), &Location::Vertex(to), Some(labels)) if method == Method::Labels => {
            let (_, departure) = cx.both_vertices(from)?;
            labels.between(&cx.view, departure, cx.vertex(to)?)?
        }
        _ => cost(cx, method, &cx.origin(&request.from)?, &cx.destination(&request.to)?)?,
    };
    if request.off_road {
        let ends = off_road_costs(cx, [&request.from, &request.to])?;
        found = OffRoad::sum(found, ends[0], ends[1]);
    }
    Ok((Trip { cost: cx.reachable(found) }, method))
}

/// The cost between each location and its road.
fn off_road_costs<'r>(cx: &Context<'_>, locations: impl IntoIterator<Item = &'r Location>) -> Result<Vec<Cost>> {
    let off_road = OffRoad::new(cx)?;
    locations.into_iter().map(|location| Ok(off_road.cost(cx.gap(location)?))).collect()
}

pub(crate) fn answer_matrix(cx: &Context<'_>, request: &Matrix) -> Result<(Costs, Method)> {
    let method = choose(cx, "matrix", request.method, quickest(cx))?;
    let cells = request.from.len().saturating_mul(request.to.len());
    Error::check_limit("the number of cells", cells, limits::MATRIX_CELLS)?;
    cx.check_size(cells)?;
    let from: Vec<Position> = request.from.iter().map(|location| cx.origin(location)).collect::<Result<_>>()?;
    let to: Vec<Position> = request.to.iter().map(|location| cx.destination(location)).collect::<Result<_>>()?;
    let end_costs =
        |ends: &[Location]| if request.off_road { off_road_costs(cx, ends) } else { Ok(vec![0; ends.len()]) };
    let (starts, ends) = (end_costs(&request.from)?, end_costs(&request.to)?);
    let on_roads = table(cx, method, &from, &to)?;
    let mut costs = Vec::with_capacity(from.len());
    for (row, &start) in starts.iter().enumerate() {
        let cells = on_roads[row * to.len()..].iter().zip(&ends);
        costs.push(cells.map(|(&cost, &end)| cx.reachable(OffRoad::sum(cost, start, end))).collect());
    }
    Ok((Costs { costs }, method))
}

pub(crate) fn answer_route<'a>(cx: &'a Context<'a>, request: &Route) -> Result<(Routes, Method)> {
    if !request.via.is_empty() {
        return via::answer(cx, request);
    }
    if request.condition.is_some() || request.open_at.is_some() {
        cx.note("where and open_at choose among stops, and this route has no via words".to_owned());
    }
    let method = choose(cx, "a route without via", request.method, quickest_for_paths(cx))?;
    let ends = [cx.origin(&request.from)?, cx.destination(&request.to)?];
    let routes = itinerary(cx, method, &ends, request.geometry)?.into_iter().take(request.k).collect();
    Ok((Routes { routes, unserved: Vec::new() }, method))
}
