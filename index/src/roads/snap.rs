//! Finds the nearest usable point of a road, best first through the R-tree.

use wayside_storage::Result;

use super::edge_tree::{Boxes, EdgeTree};
use crate::base::grid::{Grid, GridPoint, Xy, Xyz};
use crate::base::{Cost, Edge, MinHeap, Position, Real, grid};
use crate::network::{RoadMap, RoadNetwork};

#[derive(Clone, Copy, Debug)]
pub struct Snapped {
    pub position: Position,
    /// The straight-line distance to it.
    pub gap: f64,
}

/// Roads together with their R-tree.
pub trait SnapsToRoads {
    /// The nearest point within `reach` of an ordinary road, or failing that of any road.
    fn snap(&self, point: Xy, reach: f64) -> Result<Option<Snapped>>;
}

impl SnapsToRoads for (&RoadNetwork, &EdgeTree) {
    fn snap(&self, point: Xy, reach: f64) -> Result<Option<Snapped>> {
        snap(self.0, self.1, point, reach)
    }
}

/// The distance from `target` to the nearest point of a line, and that point's fraction of the way along it.
fn nearest_on(grid: Grid, line: &[GridPoint], target: Xyz) -> (f64, f64) {
    let (mut start, mut length, mut nearest) = (grid.lift_stored(line[0]), 0.0, (f64::INFINITY, 0.0));
    for &point in &line[1..] {
        let end = grid.lift_stored(point);
        let ((fraction, gap), step) = (grid.project(target, start, end), grid::distance(start, end));
        if gap < nearest.0 {
            nearest = (gap, length + fraction * step);
        }
        (start, length) = (end, length + step);
    }
    (nearest.0, if length > 0.0 { nearest.1 / length } else { 0.0 })
}

pub(crate) fn snap(roads: &impl RoadMap, tree: &impl Boxes, point: Xy, mut reach: f64) -> Result<Option<Snapped>> {
    let (grid, target) = (roads.grid(), roads.grid().lift(point));
    // Ordered by preference: ordinary roads, then the gap, then the edge, so that ties always fall the same way.
    let mut best: Option<(bool, Real, Edge, Real)> = None;
    let (mut nodes, mut queue) = (vec![tree.root()], MinHeap::default());
    queue.push((Real(0.0), 0));
    while let Some((_, at)) = queue.pop_if(|(gap, _)| gap.0 <= reach) {
        let node = nodes[at];
        let Some(tail) = node.tail() else {
            tree.for_each_child(&node, |child| {
                let gap = child.extents.distance(target);
                if gap <= reach {
                    queue.push((Real(gap), nodes.len()));
                    nodes.push(child);
                }
            })?;
            continue;
        };
        for (edge, last_resort) in roads.edges_from(tail)? {
            if last_resort && best.is_some_and(|(is_last_resort, ..)| !is_last_resort) {
                continue;
            }
            let (gap, fraction) = nearest_on(grid, &roads.line(&edge)?, target);
            let found = (last_resort, Real(gap), edge, Real(fraction));
            if gap <= reach && best.is_none_or(|best| found < best) {
                best = Some(found);
                reach = if last_resort { reach } else { gap };
            }
        }
    }
    Ok(best.map(|(_, Real(gap), edge, Real(fraction))| {
        // A free edge has no steps to round to, so take its nearer end.
        let at = (fraction * f64::from(edge.span().max(1))).round() as Cost;
        Snapped { position: edge.point(at), gap }
    }))
}
