//! Finds the nearest usable point of a road, best first through the R-tree.

use std::ops::Range;

use wayside_storage::{Error, Result};

use super::edge_tree::{Boxes, Children, EdgeTree, Ranking, RtreeNode};
use super::flat::Flat;
use super::geometry::{MapEdge, for_each_line_of};
use crate::base::grid::{Grid, GridPoint, Xy, Xyz};
use crate::base::{Cost, Costed, MinHeap, Position, Real, Reusable, Scratch, Vertex, grid};
use crate::network::{EdgeKind, RoadMap, RoadNetwork};

#[derive(Clone, Copy, Debug)]
pub struct Snapped {
    pub position: Position,
    /// The straight-line distance to it.
    pub gap: f64,
}

/// A query's point at most this far from an open motorway is on it, if no other road is as near.
const MOTORWAY_WIDTH: f64 = 15.0;

/// Bounds on a gap that lie farther apart, in metres, would not narrow the search enough, so it is measured at once.
const LOOSE_BOUNDS: f64 = 5.0;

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

/// Roads that can give the lines of a whole leaf at once.
pub(crate) trait Lines: RoadMap {
    fn for_each_line(&self, tails: Range<Vertex>, visit: impl FnMut(MapEdge, &[GridPoint])) -> Result<()>;
    /// The error for a line that belongs to no edge.
    fn stray_line(&self) -> Error;
}

impl Lines for RoadNetwork {
    fn for_each_line(&self, tails: Range<Vertex>, visit: impl FnMut(MapEdge, &[GridPoint])) -> Result<()> {
        for_each_line_of(self, tails, visit)
    }

    fn stray_line(&self) -> Error {
        unreachable!("its lines are made from its edges")
    }
}

/// The nearest point of one road. They sort by gap, then by kind and edge, so that ties always break alike.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Nearest {
    gap: Real,
    edge: MapEdge,
    fraction: Real,
}

/// A road that may be the nearest.
struct Candidate {
    edge: MapEdge,
    least_gap: f64,
    /// Among the search's points.
    line: Range<usize>,
}

#[derive(Default)]
struct Search {
    /// The nodes read so far.
    opened: Vec<Children>,
    rankings: Vec<Ranking>,
    /// Each of those, by the key of its nearest child that has not been looked at.
    queue: MinHeap<Costed>,
    candidates: Vec<Candidate>,
    points: Vec<GridPoint>,
}

impl Reusable for Search {
    fn reset(&mut self) -> bool {
        self.opened.clear();
        self.rankings.clear();
        self.queue.clear();
        self.candidates.clear();
        self.points.clear();
        self.opened.capacity() <= 1 << 8 && self.points.capacity() <= 1 << 14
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

impl Search {
    fn open(&mut self, tree: &impl Boxes, node: RtreeNode, target: Xyz) -> Result<()> {
        let at = self.opened.len();
        self.opened.push(Children::of(node));
        tree.read_children(&mut self.opened[at])?;
        let ranking = self.opened[at].rank(target);
        self.queue.push(Costed::new(ranking.least_key(), at as u32));
        self.rankings.push(ranking);
        Ok(())
    }

    /// Gathers candidates, among them the nearest road and the nearest ordinary one within the margin. Returns a radius
    /// that holds those two.
    fn run(&mut self, roads: &impl Lines, tree: &impl Boxes, point: Xy, target: Xyz, rule: SnapRule) -> Result<f64> {
        let grid = roads.grid();
        let flat = (grid == Grid::Degrees).then(|| Flat::around(point));
        let mut radius = rule.radius;
        self.open(tree, tree.root(), target)?;
        loop {
            let greatest_key = Ranking::greatest_key(radius);
            let Some(next) = self.queue.pop_if(|next| next.cost() <= greatest_key) else { return Ok(radius) };
            let ranking = &mut self.rankings[next.item() as usize];
            let child = self.opened[next.item() as usize].get(ranking.take(next.cost()));
            self.queue.push(Costed::new(ranking.least_key(), next.item()));
            let Some(child) = child else { continue };
            let Some(tails) = child.tails() else {
                self.open(tree, child, target)?;
                continue;
            };
            roads.for_each_line(tails, |edge, line| {
                let [mut least_gap, mut greatest_gap] =
                    flat.as_ref().map_or([0.0, f64::INFINITY], |flat| flat.gap(line));
                if least_gap > radius || !edge.kind.is_road() {
                    return;
                }
                if greatest_gap - least_gap > LOOSE_BOUNDS {
                    (least_gap, _) = nearest_on(grid, line, target);
                    greatest_gap = least_gap;
                }
                if least_gap > radius {
                    return;
                }
                let margin = if edge.kind == EdgeKind::Ordinary { 0.0 } else { rule.margin };
                radius = radius.min(greatest_gap + margin);
                let first = self.points.len();
                self.points.extend_from_slice(line);
                self.candidates.push(Candidate { edge, least_gap, line: first..self.points.len() });
            })?;
        }
    }
}

pub(crate) fn snap(roads: &impl Lines, tree: &impl Boxes, point: Xy, rule: SnapRule) -> Result<Option<Snapped>> {
    let grid = roads.grid();
    let target = grid.lift(point);
    let mut search = Scratch::<Search>::default();
    let radius = search.run(roads, tree, point, target, rule)?;
    let mut nearest: Option<Nearest> = None;
    let mut nearest_ordinary: Option<Nearest> = None;
    for Candidate { edge, line, .. } in search.candidates.iter().filter(|candidate| candidate.least_gap <= radius) {
        let (gap, fraction) = nearest_on(grid, &search.points[line.clone()], target);
        if gap > radius {
            continue;
        }
        let found = Nearest { gap: Real(gap), edge: *edge, fraction: Real(fraction) };
        nearest = Some(nearest.map_or(found, |known| known.min(found)));
        if edge.kind == EdgeKind::Ordinary {
            nearest_ordinary = Some(nearest_ordinary.map_or(found, |known| known.min(found)));
        }
    }
    let Some(nearest) = nearest else { return Ok(None) };
    let is_on_motorway =
        rule.may_be_on_motorway && nearest.edge.kind == EdgeKind::Motorway && nearest.gap.0 <= MOTORWAY_WIDTH;
    let Nearest { gap: Real(gap), edge, fraction: Real(fraction) } = match nearest_ordinary {
        Some(ordinary) if !is_on_motorway && ordinary.gap.0 <= nearest.gap.0 + rule.margin => ordinary,
        _ => nearest,
    };
    // Only the winner's costs are read.
    let edge = roads.edges_from(edge.tail)?.get(edge.index as usize).ok_or_else(|| roads.stray_line())?.edge;
    // An edge with no cost has no steps to round to, so take its nearer end.
    let at = (fraction * f64::from(edge.span().max(1))).round() as Cost;
    Ok(Some(Snapped { position: roads.arrival(edge.point(at))?, gap }))
}
