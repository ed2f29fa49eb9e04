//! Finds the nearest usable point of a road, best first through the R-tree.

use wayside_storage::Result;

use super::edge_tree::{EdgeTree, Extents, Node, Shape};
use crate::grid::{self, Xy};
use crate::network::RoadNetwork;
use crate::{Cost, Edge, MinHeap, Position, Real, RoadMap, View};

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

impl SnapsToRoads for View<'_> {
    fn snap(&self, point: Xy, reach: f64) -> Result<Option<Snapped>> {
        snap(self, point, reach, |node, visit| self.for_each_child_box(node, visit))
    }
}

impl SnapsToRoads for (&RoadNetwork, &EdgeTree) {
    fn snap(&self, point: Xy, reach: f64) -> Result<Option<Snapped>> {
        snap(self.0, point, reach, |node, visit| {
            self.1.for_each_child(node, visit);
            Ok(())
        })
    }
}

fn snap(
    roads: &impl RoadMap,
    point: Xy,
    mut reach: f64,
    children: impl Fn(Node, &mut dyn FnMut(Node, Extents)) -> Result<()>,
) -> Result<Option<Snapped>> {
    let (grid, shape) = (roads.grid(), Shape::new(roads.vertex_count()));
    let target = grid.lift(point);
    // Ordered by preference: ordinary roads, then the gap, then the edge, so that ties always fall the same way.
    let mut best: Option<(bool, Real, Edge, Real)> = None;
    let mut queue = MinHeap::default();
    queue.push((Real(0.0), shape.root()));
    while let Some((_, node)) = queue.pop_if(|(gap, _)| gap.0 <= reach) {
        let Some(tails) = shape.tails(node) else {
            children(node, &mut |child, extents| match extents.distance(target) {
                gap if gap <= reach && gap.is_finite() => queue.push((Real(gap), child)),
                _ => {}
            })?;
            continue;
        };
        for tail in tails {
            for (edge, last_resort) in roads.edges_from(tail)? {
                let line = roads.line(&edge)?;
                let (mut start, mut length, mut nearest) = (grid.lift_stored(line[0]), 0.0, (f64::INFINITY, 0.0));
                for &point in &line[1..] {
                    let end = grid.lift_stored(point);
                    let ((fraction, gap), step) = (grid.project(target, start, end), grid::distance(start, end));
                    if gap < nearest.0 {
                        nearest = (gap, length + fraction * step);
                    }
                    (start, length) = (end, length + step);
                }
                let found =
                    (last_resort, Real(nearest.0), edge, Real(if length > 0.0 { nearest.1 / length } else { 0.0 }));
                if nearest.0 <= reach && best.is_none_or(|best| found < best) {
                    best = Some(found);
                    reach = if last_resort { reach } else { nearest.0 };
                }
            }
        }
    }
    Ok(best.map(|(_, Real(gap), edge, Real(fraction))| {
        // A free edge has no steps to round to, so take its nearer end.
        let at = (fraction * f64::from(edge.span().max(1))).round() as Cost;
        Snapped { position: edge.point(at), gap }
    }))
}
