//! The `distance`, `matrix` and `route` requests.

use wayside_index::{Cost, Direction, Position};

use super::itinerary::itinerary;
use crate::api::{Costs, Distance, Error, Location, Matrix, Method, Result, Route, Routes, Trip, limits};
use crate::exec::{Context, Locator, OffRoad};
use crate::methods::distances::{cost, oracle, quickest, quickest_for_paths};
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
    // One oracle serves a whole row or column, so the shorter side gets the oracles.
    let direction = if from.len() <= to.len() { Direction::Forward } else { Direction::Backward };
    let (fixed, others) = direction.pick((&from, &to), (&to, &from));
    let mut costs = vec![vec![None; to.len()]; from.len()];
    for (line, position) in fixed.iter().enumerate() {
        let mut oracle = oracle(cx, method, position, direction)?;
        for (across, other) in others.iter().enumerate() {
            cx.step()?;
            let (row, column) = direction.pick((line, across), (across, line));
            costs[row][column] = cx.reachable(OffRoad::sum(oracle.cost(other)?, starts[row], ends[column]));
        }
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
