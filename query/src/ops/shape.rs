//! The road's real shape along a path.

use wayside_index::grid::{Grid, GridPoint};
use wayside_index::{Cost, Direction, Edge, INFINITE, Position, RoadMap, Vertex, View};

use crate::api::{Coordinate, Result};
use crate::exec::{Context, Path};
use crate::methods::distances::{path, quickest_for_paths};

/// About how many points an edge of a city has, with its ends.
const POINTS_A_STEP: usize = 5;

/// The shape of a shortest path between two positions; empty if there is none.
pub(crate) fn shape_between(cx: &Context<'_>, from: &Position, to: &Position) -> Result<Vec<Coordinate>> {
    match path(cx, quickest_for_paths(cx), from, to)? {
        Some(path) => shape(&cx.view, from, &path, to),
        None => Ok(Vec::new()),
    }
}

/// Empty on a network with no coordinates.
pub(super) fn shape(view: &View<'_>, from: &Position, path: &Path, to: &Position) -> Result<Vec<Coordinate>> {
    let grid = view.grid();
    if grid == Grid::Abstract {
        return Ok(Vec::new());
    }
    let part =
        |edge: &Edge, start: f64, end: f64| -> Result<Vec<GridPoint>> { Ok(grid.cut(&view.line(edge)?, start, end)) };
    let mut points = Vec::with_capacity(POINTS_A_STEP * (path.vertices.len() + 2));
    points.push(view.locate(from)?);
    match (path.vertices.first(), path.vertices.last(), from.inside()) {
        (Some(&first), Some(&last), _) => {
            if let Some((edge, _)) = from.inside() {
                points.extend(part(&edge, from.fraction(), end_fraction(from, Direction::Forward, first))?);
            }
            view.trace(&path.vertices, &mut points)?;
            if let Some((edge, _)) = to.inside() {
                points.extend(part(&edge, end_fraction(to, Direction::Backward, last), to.fraction())?);
            }
        }
        (_, _, Some((edge, _))) => points.extend(part(&edge, from.fraction(), to.fraction())?),
        _ => {}
    }
    points.dedup();
    Ok(points.into_iter().map(|point| Coordinate::stored(grid, point)).collect())
}

/// 0 if a search in `direction` passes between `position` and `vertex` by its edge's tail, and 1 if by its head. Only
/// on a loop can it be either, and then the cheaper counts.
fn end_fraction(position: &Position, direction: Direction, vertex: Vertex) -> f64 {
    let cost = |end: Option<(Vertex, Cost)>| end.filter(|&(end, _)| end == vertex).map_or(INFINITE, |(_, cost)| cost);
    let [by_tail, by_head] = position.ends_by_side(direction).map(cost);
    // In a tie, the edge is taken forward.
    f64::from(direction.pick(by_head <= by_tail, by_head < by_tail))
}
