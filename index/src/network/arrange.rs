//! From a network as given to one in bisection order.

use rayon::prelude::*;
use wayside_storage::Result;

use super::scale::{Scaled, scale};
use super::turns::{SplitNetwork, split};
use super::{EdgeKind, GivenNetwork, RoadNetwork, made_up_points};
use crate::base::grid::Grid;
use crate::base::{Edge, Grouped, Monitor};
use crate::network::{RoadMap, bisect};

/// A component with less road than this, in metres, is tiny if the largest has over twice as much.
const TINY_COMPONENT: f64 = 2000.0;

impl RoadNetwork {
    pub fn arrange(mut given: GivenNetwork, monitor: &Monitor) -> Result<Self> {
        let count = given.ids.len();
        if given.grid == Grid::Abstract {
            given.points = made_up_points::make_up_points(count, &given.roads);
        }
        let (order, mut bisection) = bisect(&given, monitor)?;
        let mut new_number = vec![0; count];
        for (new, &old) in (0..).zip(&order) {
            new_number[old as usize] = new;
        }
        let stage = monitor.stage("arranging roads", 3);
        given.normalise_roads(&new_number);
        let has_rules = !given.turns.is_empty() || given.roads.iter().any(|road| road.destination_only);
        let SplitNetwork { first, roads, kinds, turns } = if has_rules {
            let ids: Vec<i64> = order.iter().map(|&old| given.ids[old as usize]).collect();
            split(&ids, &std::mem::take(&mut given.roads), &given.turns)?
        } else {
            SplitNetwork::unsplit(count, given.roads)
        };
        // A split vertex's run takes its place in the order and in the cells.
        bisection.renumber(&first);
        let repeated = |(&old, run): (&u32, &[u32])| std::iter::repeat_n(old, (run[1] - run[0]) as usize);
        let order: Vec<u32> = order.iter().zip(first.windows(2)).flat_map(repeated).collect();
        stage.advance(1)?;
        let Scaled { decimals, edges, arcs, components } = scale(order.len(), &roads)?;
        stage.advance(1)?;

        let shapes = (0..).zip(&roads).flat_map(|(edge, road)| road.shape(&given.shapes).map(move |at| (edge, at)));
        let first_edges = Grouped::new(order.len(), edges.iter().map(|edge| (edge.tail, ()))).first;
        let mut network = Self {
            grid: given.grid,
            decimals,
            ids: order.iter().map(|&old| given.ids[old as usize]).collect(),
            points: order.iter().map(|&old| given.points[old as usize]).collect(),
            shapes: Grouped::new(edges.len(), shapes),
            edges: Grouped { first: first_edges, items: edges },
            kinds,
            turns,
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

    /// Marks the roads that would strand a trip: those in tiny components, and those that lead between components.
    fn avoid_tiny_components(&mut self) -> Result<()> {
        let unrestricted = self.without_turn_rules();
        let components = unrestricted.as_ref().map_or(&self.components, |(_, components)| components);
        let inside: Vec<&Edge> = self.roads().filter(|edge| components.together(edge.tail, edge.head)).collect();
        let lengths: Vec<f64> =
            inside.par_iter().map(|edge| Ok(self.grid.length(&self.line(edge)?))).collect::<Result<_>>()?;
        let mut road_length = vec![0.0; components.roots.len()];
        for (edge, length) in inside.into_iter().zip(lengths) {
            road_length[components.of[edge.tail as usize] as usize] += length;
        }
        let tiny = TINY_COMPONENT.min(road_length.iter().copied().fold(0.0, f64::max) / 2.0);
        for (edge, kind) in self.edges.items.iter().zip(&mut self.kinds) {
            let is_tiny = road_length[components.of[edge.tail as usize] as usize] < tiny;
            if *kind == EdgeKind::Ordinary && (is_tiny || !components.together(edge.tail, edge.head)) {
                *kind = EdgeKind::LastResort;
            }
        }
        Ok(())
    }
}
