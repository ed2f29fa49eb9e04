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
    /// The nearest point within `radius` of an ordinary road, or failing that of any road.
    fn snap(&self, point: Xy, radius: f64) -> Result<Option<Snapped>>;
}

impl SnapsToRoads for (&RoadNetwork, &EdgeTree) {
    fn snap(&self, point: Xy, radius: f64) -> Result<Option<Snapped>> {
        snap(self.0, self.1, point, radius)
    }
}

/// The distance from `target` to the nearest point of a line, and that point's fraction of the line's length.
fn nearest_on(grid: Grid, line: &[GridPoint], target: Xyz) -> (f64, f64) {
    let mut start = grid.lift_stored(line[0]);
    let mut length = 0.0;
    let mut least_gap = f64::INFINITY;
    let mut length_to_nearest = 0.0;
    for &point in &line[1..] {
        let end = grid.lift_stored(point);
        let (fraction, gap) = grid.project(target, start, end);
        let segment_length = grid::distance(start, end);
        if gap < least_gap {
            least_gap = gap;
            length_to_nearest = length + fraction * segment_length;
        }
        start = end;
        length += segment_length;
    }
    (least_gap, if length > 0.0 { length_to_nearest / length } else { 0.0 })
}

pub(crate) fn snap(roads: &impl RoadMap, tree: &impl Boxes, point: Xy, mut radius: f64) -> Result<Option<Snapped>> {
    let grid = roads.grid();
    let target = grid.lift(point);
    // Ordered by preference: ordinary roads, then the gap, then the edge, so that ties always break alike.
    let mut best: Option<(bool, Real, Edge, Real)> = None;
    let mut nodes = vec![tree.root()];
    let mut queue = MinHeap::default();
    queue.push((Real(0.0), 0));
    while let Some((_, at)) = queue.pop_if(|(gap, _)| gap.0 <= radius) {
        let node = nodes[at];
        let Some(tail) = node.tail() else {
            tree.for_each_child(&node, |child| {
                let gap = child.extents.distance(target);
                if gap <= radius {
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
            if gap <= radius && best.is_none_or(|best| found < best) {
                best = Some(found);
                if !last_resort {
                    radius = gap;
                }
            }
        }
    }
    Ok(best.map(|(_, Real(gap), edge, Real(fraction))| {
        // An edge with no cost has no steps to round to, so take its nearer end.
        let at = (fraction * f64::from(edge.span().max(1))).round() as Cost;
        Snapped { position: edge.point(at), gap }
    }))
}
