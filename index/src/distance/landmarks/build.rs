//! Chooses the landmarks, and finds their costs.

use std::convert::Infallible;

use wayside_storage::{Encode, FileWriter, Result, SpillVec};

use super::rows::{LandmarkRow, StoredRows};
use super::{LANES, LandmarkCosts, Landmarks, LowerBounds};
use crate::base::{Cost, Direction, INFINITE, Monitor, Structure, Vertex, grid};
use crate::distance::ch::Sweeps;
use crate::network::RoadNetwork;
use crate::places::PlaceSet;
use crate::view::View;

/// Every vertex's landmark costs, for builders.
pub(crate) struct LandmarkLanes {
    lower_bounds: LowerBounds,
    /// Each is by vertex. A lane is found as a whole, so rows would have to be passed over once for each.
    lanes: [SpillVec<Cost>; LANES],
}

impl LandmarkLanes {
    /// Components get landmarks in proportion to their size, and each landmark is the farthest from those before it.
    /// `sweeps` only makes it quicker.
    pub fn new(network: &RoadNetwork, sweeps: Option<&Sweeps>, monitor: &Monitor) -> Result<Self> {
        // A stop starts a trip afresh, so only costs with no turn rules bound a route with stops from below.
        let unrestricted = network.without_turn_rules();
        let (arcs, components, sweeps) = match &unrestricted {
            Some((arcs, components)) => (arcs, components, None),
            None => (&network.arcs, &network.components, sweeps),
        };
        let costs = |direction, vertex| match sweeps {
            Some(sweeps) => sweeps.costs_from(direction, vertex),
            None => arcs.graph(direction).costs_from(vertex),
        };
        let is_symmetric = arcs.is_symmetric();
        let count = if is_symmetric { LANES } else { LANES / 2 };
        let stage = monitor.stage("landmarks", count);
        let mut lanes: [SpillVec<Cost>; LANES] = Default::default();
        let mut landmarks_in = SpillVec::filled(0_u32, components.sizes.len());
        let mut to_nearest_landmark = SpillVec::filled(INFINITE, network.vertex_count());
        let mut longest = 0;
        for lane in 0..count {
            let component = (0..landmarks_in.len())
                .max_by_key(|&component| components.sizes[component] / (landmarks_in[component] + 1))
                .unwrap_or(0);
            let members = || (0..).zip(&components.of).filter(|&(_, &of)| of as usize == component).map(|(at, _)| at);
            let farthest = |costs: &[Cost]| members().max_by_key(|&vertex| costs[vertex]).unwrap_or(0) as Vertex;
            let landmark = match landmarks_in[component] {
                0 => farthest(&costs(Direction::Forward, components.roots[component])),
                _ => farthest(&to_nearest_landmark),
            };
            landmarks_in[component] += 1;
            let (to, from) = rayon::join(
                || costs(Direction::Backward, landmark),
                || (!is_symmetric).then(|| costs(Direction::Forward, landmark)),
            );
            for vertex in members() {
                to_nearest_landmark[vertex] = to_nearest_landmark[vertex].min(to[vertex]);
            }
            for (lane, costs) in [(lane, to)].into_iter().chain(from.map(|from| (lane + count, from))) {
                longest = costs.iter().map(|&cost| if cost == INFINITE { 0 } else { cost }).fold(longest, Cost::max);
                lanes[lane] = costs;
            }
            stage.advance(1)?;
        }
        Ok(Self { lower_bounds: LowerBounds::new(is_symmetric, longest / 0xfffe + 1), lanes })
    }

    fn of_vertex(&self, vertex: Vertex) -> LandmarkCosts {
        std::array::from_fn(|lane| self.lanes[lane][vertex as usize])
    }

    pub fn write(&self, file: &mut FileWriter<'_>, network: &RoadNetwork) -> Result<()> {
        let bounds = grid::bounds(&network.points);
        let row = |(vertex, &point)| LandmarkRow {
            landmark_costs: self.of_vertex(vertex),
            morton_code: grid::morton_code(point, bounds),
        };
        Structure::Landmarks.write(file, |out| {
            out.description.put([self.lower_bounds.is_symmetric.into(), self.lower_bounds.coarse_step]);
            StoredRows::write(out, (0..).zip(&network.points).map(row))
        })
    }

    pub fn of_places(&self, places: &PlaceSet) -> PlaceLandmarks {
        let Ok(found) = PlaceLandmarks::new(self.lower_bounds, places, |at| Ok::<_, Infallible>(self.of_vertex(at)));
        found
    }
}

/// Every place's landmark costs, for the builders of keyword indexes.
pub(crate) struct PlaceLandmarks {
    pub lower_bounds: LowerBounds,
    /// By place.
    pub costs: SpillVec<LandmarkCosts>,
}

impl PlaceLandmarks {
    /// From landmarks that are stored already.
    pub fn read(view: &View<'_>, landmarks: &Landmarks, places: &PlaceSet) -> Result<Self> {
        Self::new(landmarks.lower_bounds, places, |vertex| landmarks.of_vertex(view, vertex))
    }

    fn new<E>(
        lower_bounds: LowerBounds,
        places: &PlaceSet,
        of_vertex: impl Fn(Vertex) -> Result<LandmarkCosts, E>,
    ) -> Result<Self, E> {
        let mut costs = SpillVec::with_capacity(places.places.len());
        for place in &places.places {
            costs.push(lower_bounds.landmark_costs(&place.position, &of_vertex)?);
        }
        Ok(Self { lower_bounds, costs })
    }
}
