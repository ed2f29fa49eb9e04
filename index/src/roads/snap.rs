//! Finds the nearest usable point of a road, best first through the R-tree.

use wayside_storage::Result;

use super::edge_tree::{Boxes, EdgeTree};
use crate::base::grid::{Grid, GridPoint, Xy, Xyz};
use crate::base::{Cost, Edge, MinHeap, Position, Real, grid};
use crate::network::{EdgeInfo, EdgeKind, RoadMap, RoadNetwork};

#[derive(Clone, Copy, Debug)]
pub struct Snapped {
    pub position: Position,
    /// The straight-line distance to it.
    pub gap: f64,
}

/// A query's point at most this far from an open motorway is on it, if no other road is as near.
const MOTORWAY_WIDTH: f64 = 15.0;

/// Which road a coordinate goes to: the nearest, unless that is no ordinary road and one is not much farther.
#[derive(Clone, Copy, Debug)]
pub struct SnapRule {
    /// No road farther than this counts.
    pub radius: f64,
    /// How much farther the ordinary road may be.
    pub margin: f64,
    /// A traveller may be on a motorway. A place beside one is reached by some other road.
    pub may_be_on_motorway: bool,
}

/// Roads together with their R-tree.
pub trait SnapsToRoads {
    fn snap(&self, point: Xy, rule: SnapRule) -> Result<Option<Snapped>>;
}

impl SnapsToRoads for (&RoadNetwork, &EdgeTree) {
    fn snap(&self, point: Xy, rule: SnapRule) -> Result<Option<Snapped>> {
        snap(self.0, self.1, point, rule)
    }
}

/// The nearest point of one road. They sort by gap, then by kind and edge, so that ties always break alike.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Nearest {
    gap: Real,
    kind: EdgeKind,
    edge: Edge,
    fraction: Real,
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

pub(crate) fn snap(roads: &impl RoadMap, tree: &impl Boxes, point: Xy, rule: SnapRule) -> Result<Option<Snapped>> {
    let grid = roads.grid();
    let target = grid.lift(point);
    let mut radius = rule.radius;
    let mut nearest: Option<Nearest> = None;
    let mut nearest_ordinary: Option<Nearest> = None;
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
        for EdgeInfo { edge, kind, .. } in roads.roads_from(tail)? {
            let (gap, fraction) = nearest_on(grid, &roads.line(&edge)?, target);
            if gap > radius {
                continue;
            }
            let found = Nearest { gap: Real(gap), kind, edge, fraction: Real(fraction) };
            nearest = Some(nearest.map_or(found, |known| known.min(found)));
            if kind == EdgeKind::Ordinary {
                nearest_ordinary = Some(nearest_ordinary.map_or(found, |known| known.min(found)));
                radius = gap;
            } else {
                radius = radius.min(gap + rule.margin);
            }
        }
    }
    let Some(nearest) = nearest else { return Ok(None) };
    let is_on_motorway =
        rule.may_be_on_motorway && nearest.kind == EdgeKind::Motorway && nearest.gap.0 <= MOTORWAY_WIDTH;
    let Nearest { gap: Real(gap), edge, fraction: Real(fraction), .. } = match nearest_ordinary {
        Some(ordinary) if !is_on_motorway && ordinary.gap.0 <= nearest.gap.0 + rule.margin => ordinary,
        _ => nearest,
    };
    // An edge with no cost has no steps to round to, so take its nearer end.
    let at = (fraction * f64::from(edge.span().max(1))).round() as Cost;
    Ok(Some(Snapped { position: roads.arrival(edge.point(at))?, gap }))
}
