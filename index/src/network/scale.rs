//! Turns real-valued costs into whole steps, keeping every digit that fits.

use wayside_storage::{Error, Result, SpillVec};

use super::{Arcs, Components, GivenRoad};
use crate::base::{Cost, Direction, Edge, INFINITE};

const MAX_DECIMALS: u8 = 15;
/// Points inside an edge are whole steps too, so the mean edge gets at least this many.
const MEAN_EDGE_STEPS: f64 = 256.0;

pub(super) struct Scaled {
    pub decimals: u8,
    pub edges: SpillVec<Edge>,
    pub arcs: Arcs,
    pub components: Components,
}

/// `roads` must be normalised. Fractions are rounded if need be; whole numbers never are.
pub(super) fn scale(vertices: usize, roads: &[GivenRoad]) -> Result<Scaled> {
    let costs = || roads.iter().flat_map(|road| [road.cost, road.reverse_cost]).filter(|cost| cost.is_finite());
    let greatest = costs().fold(0.0, f64::max);
    let mean = costs().sum::<f64>() / costs().count().max(1) as f64;
    let mut wanted = 0;
    while wanted < MAX_DECIMALS && mean > 0.0 && mean * steps_per_unit(wanted) < MEAN_EDGE_STEPS {
        wanted += 1;
    }
    for cost in costs() {
        while wanted < MAX_DECIMALS && !is_whole(cost * steps_per_unit(wanted)) {
            wanted += 1;
        }
    }
    for decimals in (0..=wanted).rev() {
        // A trip may start and end inside edges, which adds up to two of them to a shortest path.
        let room = f64::from(INFINITE) - 2.0 * (greatest * steps_per_unit(decimals)).ceil();
        if room > 0.0 {
            let scaled = at_decimals(vertices, roads, decimals);
            let [forward, backward] = Direction::BOTH.map(|direction| scaled.arcs.graph(direction));
            let total: f64 = scaled.edges.iter().map(|edge| f64::from(edge.span())).sum();
            if total < room || (scaled.components.longest_trip_bound(forward, backward) as f64) < room {
                return Ok(scaled);
            }
        }
    }
    let what = "the cost of the longest trip plus twice the dearest road (scale the weights down)";
    Err(Error::Limit { what, limit: u64::from(INFINITE) - 1 })
}

pub(crate) fn steps_per_unit(decimals: u8) -> f64 {
    10_f64.powi(decimals.into())
}

fn is_whole(number: f64) -> bool {
    (number - number.round()).abs() <= number * 1e-14
}

fn at_decimals(vertices: usize, roads: &[GivenRoad], decimals: u8) -> Scaled {
    // The cast takes an infinite cost to INFINITE.
    let steps = |cost: f64| (cost * steps_per_unit(decimals)).round() as Cost;
    let edge = |(number, road): (u32, &GivenRoad)| Edge {
        site: road.from + 1 + number,
        tail: road.from,
        head: road.to,
        forward: steps(road.cost),
        backward: steps(road.reverse_cost),
    };
    let edges: SpillVec<Edge> = (0..).zip(roads).map(edge).collect();
    let arcs = Arcs::new(vertices, &edges);
    let components = Components::new(arcs.graph(Direction::Forward));
    Scaled { decimals, edges, arcs, components }
}
