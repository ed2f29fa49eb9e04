//! Landmarks (ALT; Goldberg and Harrelson): stored costs to and from a few far-off vertices, whose differences bound
//! any cost from below.
//!
//! A vertex has a row of 16 costs. On a symmetric network they belong to 16 landmarks. Otherwise the first 8 are costs
//! to 8 landmarks and the last 8 are costs from them. The vertex's Morton code ends the row, since K-SPIN needs both.

mod build;
mod rows;

pub(crate) use build::{LandmarkLanes, PlaceLandmarks};
use rows::StoredRows;
use wayside_storage::{Parts, Result};

use crate::base::{Cost, Direction, INFINITE, Position, Structure, Vertex, ensure, grid};
use crate::network::RoadNetwork;
use crate::view::View;

const LANES: usize = 16;
/// `INFINITE` as a coarse landmark cost.
const COARSE_INFINITE: u16 = u16::MAX;

/// A point's costs to and from the landmarks.
pub type LandmarkCosts = [Cost; LANES];
/// The same in coarse steps, for K-SPIN's records.
pub type CoarseCosts = [u16; LANES];

/// The arithmetic of landmark costs.
#[derive(Clone, Copy)]
pub struct LowerBounds {
    is_symmetric: bool,
    coarse_step: Cost,
    /// Masks of the lanes that hold costs to landmarks and from them, so that a coarse bound takes no branch.
    to_lanes: CoarseCosts,
    from_lanes: CoarseCosts,
}

impl LowerBounds {
    fn new(is_symmetric: bool, coarse_step: Cost) -> Self {
        let mask = |half| std::array::from_fn(|lane| if is_symmetric || lane / 8 == half { u16::MAX } else { 0 });
        Self { is_symmetric, coarse_step, to_lanes: mask(0), from_lanes: mask(1) }
    }

    /// No path from `from` to `to` costs less.
    #[inline]
    pub fn bound(&self, from: &LandmarkCosts, to: &LandmarkCosts) -> Cost {
        self.bound_between([from, from], [to, to])
    }

    /// The same between two sets of points, each given by its least and greatest landmark costs.
    #[inline]
    pub fn bound_between(
        &self,
        [from_low, from_high]: [&LandmarkCosts; 2],
        [to_low, to_high]: [&LandmarkCosts; 2],
    ) -> Cost {
        let (to_lanes, from_lanes) = if self.is_symmetric { (0..LANES, 0..LANES) } else { (0..8, 8..LANES) };
        let nearer = to_lanes.map(|lane| from_low[lane].saturating_sub(to_high[lane])).fold(0, Cost::max);
        from_lanes.map(|lane| to_low[lane].saturating_sub(from_high[lane])).fold(nearer, Cost::max)
    }

    pub fn coarsen(&self, landmark_costs: &LandmarkCosts) -> CoarseCosts {
        landmark_costs
            .map(|cost| if cost == INFINITE { COARSE_INFINITE } else { (cost / self.coarse_step).min(0xfffe) as u16 })
    }

    /// A bound from a point to any point whose landmark costs lie between `low` and `high`.
    #[inline]
    pub fn coarse_bound(&self, from: &CoarseCosts, [low, high]: [&CoarseCosts; 2]) -> Cost {
        // If a landmark is joined to just one of two points, no path runs between them in that direction.
        let gap = |far: u16, near: u16| {
            if far == COARSE_INFINITE && near != COARSE_INFINITE { COARSE_INFINITE } else { far.saturating_sub(near) }
        };
        let gaps: CoarseCosts = std::array::from_fn(|lane| {
            (gap(from[lane], high[lane]) & self.to_lanes[lane]).max(gap(low[lane], from[lane]) & self.from_lanes[lane])
        });
        match gaps.into_iter().fold(0, u16::max) {
            COARSE_INFINITE => INFINITE,
            // Rounding can widen a difference by up to a step.
            steps => Cost::from(steps).saturating_sub(1).saturating_mul(self.coarse_step),
        }
    }

    /// The landmark costs of a position, given those of vertices.
    fn landmark_costs<E>(
        &self,
        position: &Position,
        of: impl Fn(Vertex) -> Result<LandmarkCosts, E>,
    ) -> Result<LandmarkCosts, E> {
        if position.inside().is_none() {
            return of(position.anchor());
        }
        let mut landmark_costs = [INFINITE; LANES];
        let lanes_by_direction: &[_] = match self.is_symmetric {
            true => &[(Direction::Forward, 0..LANES)],
            false => &[(Direction::Forward, 0..8), (Direction::Backward, 8..LANES)],
        };
        for (direction, lanes) in lanes_by_direction {
            for (vertex, cost) in position.ends(*direction) {
                let of_end = of(vertex)?;
                for lane in lanes.clone() {
                    landmark_costs[lane] = landmark_costs[lane].min(of_end[lane].saturating_add(cost));
                }
            }
        }
        Ok(landmark_costs)
    }
}

pub struct Landmarks {
    pub lower_bounds: LowerBounds,
    rows: StoredRows,
}

impl Landmarks {
    pub(crate) fn open(mut parts: Parts<'_>) -> Result<Self> {
        let [is_symmetric, coarse_step]: [u32; 2] = parts.cursor.get()?;
        let lower_bounds = LowerBounds::new(is_symmetric != 0, coarse_step.max(1));
        Ok(Self { lower_bounds, rows: StoredRows::open(&mut parts)? })
    }

    #[inline]
    pub fn of_vertex(&self, view: &View<'_>, vertex: Vertex) -> Result<LandmarkCosts> {
        Ok(self.rows.get(&view.reader, vertex)?.landmark_costs)
    }

    #[inline]
    pub fn of(&self, view: &View<'_>, position: &Position) -> Result<LandmarkCosts> {
        self.lower_bounds.landmark_costs(position, |vertex| self.of_vertex(view, vertex))
    }

    /// No arc costs less than the lower bound between its ends. Then no path does either.
    pub(crate) fn check(&self, view: &View<'_>, network: &RoadNetwork) -> Result<()> {
        let page = view.first_page(Structure::Landmarks);
        let bounds = grid::bounds(&network.points);
        for vertex in network.vertices() {
            let row = self.rows.get(&view.reader, vertex)?;
            let morton_code = grid::morton_code(network.points[vertex as usize], bounds);
            ensure(row.morton_code == morton_code, page, "a code is wrong")?;
            for &(other, cost) in network.arcs.graph(Direction::Forward).of(vertex) {
                let bound = self.lower_bounds.bound(&row.landmark_costs, &self.of_vertex(view, other)?);
                ensure(bound <= cost, page, "a lower bound is above an arc's cost")?;
            }
        }
        Ok(())
    }

    pub(crate) fn morton_code(&self, view: &View<'_>, vertex: Vertex) -> Result<u32> {
        Ok(self.rows.get(&view.reader, vertex)?.morton_code)
    }
}
