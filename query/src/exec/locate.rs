//! From a [`Location`] to a position on the network, by the same rules at import and in queries.

use wayside_index::grid::Xy;
use wayside_index::{Cost, Direction, EdgeInfo, INFINITE, Position, RoadMap, Site, SnapRule, Snapped, Summary, Vertex};

use crate::api::{Coordinate, Error, Location, Result, Space};

/// In a new file, a coordinate passes over a road that is not ordinary for one that is at most this much farther.
pub(crate) const SNAP_MARGIN: f64 = 200.0;

/// What a location is for. Only snapping tells them apart.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Query,
    Place,
}

/// What it takes to find a location.
pub(crate) trait Locator {
    fn summary(&self) -> &Summary;
    fn map(&self) -> &impl RoadMap;
    fn max_snap(&self) -> f64;
    fn find_vertex(&self, id: i64) -> Result<Option<Vertex>>;
    fn find_place(&self, id: &str) -> Result<Option<Position>>;
    fn snap(&self, point: Xy, rule: SnapRule) -> Result<Option<Snapped>>;
    fn site_of(&self, position: &Position) -> Result<Site>;

    #[inline(always)]
    fn vertex(&self, id: i64) -> Result<Vertex> {
        match self.find_vertex(id)? {
            Some(vertex) => Ok(vertex),
            None => Err(Error::UnknownVertex { id }),
        }
    }

    /// The position, and for a coordinate its gap from the road.
    #[inline]
    fn locate(&self, location: &Location, purpose: Purpose) -> Result<(Position, Option<f64>)> {
        match *location {
            Location::Vertex(id) => Ok((Position::vertex(self.vertex(id)?), None)),
            Location::Coordinate(point) => {
                snap(self, point, purpose).map(|snapped| (snapped.position, Some(snapped.gap)))
            }
            Location::Edge { from, to, offset } => Ok((on_arc(self, from, to, offset)?, None)),
            Location::Place(ref id) => match self.find_place(id)? {
                Some(position) => Ok((position, None)),
                None => Err(Error::UnknownPlace { id: id.clone() }),
            },
        }
    }
}

pub(crate) fn check_max_snap(metres: f64) -> Result<()> {
    if metres.is_finite() && metres >= 0.0 {
        return Ok(());
    }
    Err(Error::invalid_input(format!("max_snap must be finite and at least 0, not {metres}")))
}

fn snap(roads: &(impl Locator + ?Sized), point: Coordinate, purpose: Purpose) -> Result<Snapped> {
    let margin = roads.summary().notes.snap_margin;
    let rule = SnapRule { radius: roads.max_snap(), margin, may_be_on_motorway: purpose == Purpose::Query };
    let space = Space::of(roads.summary().grid);
    let attempt = |point: Coordinate| if space.check(point).is_ok() { roads.snap(point.xy(), rule) } else { Ok(None) };
    if let Some(snapped) = attempt(point)? {
        return Ok(snapped);
    }
    let swapped = attempt(Coordinate::new(point.lon, point.lat))?.is_some();
    match space.check(point) {
        Err(cause) if !swapped => Err(Error::invalid_input(cause)),
        _ => Err(Error::NoRoadNearby { point, max_snap: roads.max_snap(), swapped }),
    }
}

fn on_arc(roads: &(impl Locator + ?Sized), from: i64, to: i64, offset: f64) -> Result<Position> {
    let start = roads.map().split_of(roads.vertex(from)?)?.vertices;
    let end = roads.map().split_of(roads.vertex(to)?)?.vertices;
    // Each as (cost, whether it runs backward along its edge, edge). Of parallel arcs, the cheapest that fits is taken.
    let mut arcs = Vec::new();
    for tail in if start.start < end.start { start.clone() } else { end.clone() } {
        for EdgeInfo { edge, .. } in roads.map().roads_from(tail)? {
            if start.contains(&edge.tail) && end.contains(&edge.head) {
                arcs.push((edge.forward, false, edge));
            }
            if start.contains(&edge.head) && end.contains(&edge.tail) {
                arcs.push((edge.backward, true, edge));
            }
        }
    }
    arcs.retain(|&(cost, ..)| cost != INFINITE);
    let Some(&(longest, ..)) = arcs.iter().max() else { return Err(Error::UnknownEdge { from, to }) };
    let steps = (offset * roads.summary().steps_per_unit).round();
    let fitting = arcs.into_iter().filter(|&(cost, ..)| offset >= 0.0 && steps <= f64::from(cost));
    let Some((_, is_backward, edge)) = fitting.min() else {
        let cost = roads.summary().real(longest);
        return Err(Error::invalid_input(format!(
            "offset {offset} is off the road from {from} to {to}, which costs {cost}"
        )));
    };
    let direction = if is_backward { Direction::Backward } else { Direction::Forward };
    Ok(roads.map().arrival(edge.point_after(direction, steps as Cost))?)
}
