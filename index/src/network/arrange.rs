//! From a network as given to one in bisection order.

use rayon::prelude::*;
use wayside_storage::Result;

use super::scale::{Scaled, scale};
use super::{GivenNetwork, RoadNetwork, made_up_points};
use crate::base::grid::Grid;
use crate::base::{Grouped, Monitor};
use crate::network::{RoadMap, bisect};

/// A component with less road than this, in metres, is tiny if the largest has over twice as much.
const TINY_COMPONENT: f64 = 2000.0;

impl RoadNetwork {
    pub fn arrange(mut given: GivenNetwork, monitor: &Monitor) -> Result<Self> {
        let count = given.ids.len();
        if given.grid == Grid::Abstract {
            given.points = made_up_points::make_up_points(count, &given.roads);
        }
        let (order, bisection) = bisect(&given, monitor)?;
        let mut new_number = vec![0; count];
        for (new, &old) in (0..).zip(&order) {
            new_number[old as usize] = new;
        }
        let stage = monitor.stage("arranging roads", 3);
        given.normalise_roads(&new_number);
        stage.advance(1)?;
        let Scaled { decimals, edges, arcs, components } = scale(count, &given.roads)?;
        stage.advance(1)?;

        let shapes =
            (0..).zip(&given.roads).flat_map(|(edge, road)| road.shape(&given.shapes).map(move |at| (edge, at)));
        let first = Grouped::new(count, edges.iter().map(|edge| (edge.tail, ()))).first;
        let mut network = Self {
            grid: given.grid,
            decimals,
            ids: order.iter().map(|&old| given.ids[old as usize]).collect(),
            points: order.iter().map(|&old| given.points[old as usize]).collect(),
            shapes: Grouped::new(edges.len(), shapes),
            edges: Grouped { first, items: edges },
            last_resort: given.roads.iter().map(|road| road.last_resort).collect(),
            bisection,
            arcs,
            components,
        };
        if network.grid != Grid::Abstract && network.components.roots.len() > 1 {
            network.avoid_tiny_components()?;
        }
        stage.advance(1)?;
        Ok(network)
    }

    /// Marks the edges that would strand a trip: those in tiny components, and those that lead between components.
    fn avoid_tiny_components(&mut self) -> Result<()> {
        let (edges, components) = (&self.edges.items, &self.components);
        let lengths: Vec<f64> =
            edges.par_iter().map(|edge| Ok(self.grid.length(&self.line(edge)?))).collect::<Result<_>>()?;
        let mut road_length = vec![0.0; components.roots.len()];
        for (edge, length) in edges.iter().zip(lengths).filter(|(edge, _)| components.together(edge.tail, edge.head)) {
            road_length[components.of[edge.tail as usize] as usize] += length;
        }
        let tiny = TINY_COMPONENT.min(road_length.iter().copied().fold(0.0, f64::max) / 2.0);
        for (edge, avoided) in edges.iter().zip(&mut self.last_resort) {
            *avoided |= !components.together(edge.tail, edge.head)
                || road_length[components.of[edge.tail as usize] as usize] < tiny;
        }
        Ok(())
    }
}
