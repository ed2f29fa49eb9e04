//! From a network as given to one in bisection order.

use rayon::prelude::*;
use wayside_storage::{Error, Result, SpillVec};

use super::scale::{Scaled, scale};
use super::turns::{SplitNetwork, split};
use super::{EdgeKind, GivenNetwork, GivenRoad, RoadNetwork, Turns, made_up_points};
use crate::base::grid::{Grid, GridPoint};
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
        let (order, mut bisection) = bisect(&given, monitor)?;
        let stage = monitor.stage("arranging roads", 3);
        given.normalise_roads(&inverse(&order));
        let GivenNetwork { grid, ids, points, roads, shapes, turns } = given;
        let mut ids = in_order(ids, &order);
        let mut points = in_order(points, &order);
        drop(order);
        let has_rules = !turns.is_empty() || roads.iter().any(|road| road.destination_only);
        let (roads, kinds, turns) = if has_rules {
            let SplitNetwork { first, roads, kinds, turns } = split(&ids, roads, turns)?;
            // A split vertex's run takes its place in the order and in the cells.
            bisection.renumber(&first);
            ids = repeated(ids, &first);
            points = repeated(points, &first);
            (roads, kinds, turns)
        } else {
            let kinds = roads.iter().map(GivenRoad::kind).collect();
            (roads, kinds, Turns::default())
        };
        stage.advance(1)?;
        let shapes = shapes_by_road(shapes, &roads);
        let Scaled { decimals, edges, arcs, components } = scale(ids.len(), &roads)?;
        drop(roads);
        stage.advance(1)?;

        let first_edges = Grouped::new(ids.len(), edges.iter().map(|edge| (edge.tail, ()))).first;
        let edges = Grouped { first: first_edges, items: edges };
        let mut network =
            Self { grid, decimals, ids, points, shapes, edges, kinds, turns, bisection, arcs, components };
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
        let mut lengths = SpillVec::filled(0.0, self.kinds.len());
        (&mut lengths[..], &self.edges.items[..], &self.kinds[..]).into_par_iter().try_for_each(
            |(length, edge, kind)| {
                if kind.is_road() && components.together(edge.tail, edge.head) {
                    *length = self.grid.length(&self.line(edge)?);
                }
                Ok::<_, Error>(())
            },
        )?;
        let mut road_length = SpillVec::filled(0.0, components.roots.len());
        for (edge, length) in self.edges.items.iter().zip(&lengths) {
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

/// Where each number stands in `order`.
fn inverse(order: &[u32]) -> SpillVec<u32> {
    let mut new_number = SpillVec::filled(0, order.len());
    for (new, &old) in (0..).zip(order) {
        new_number[old as usize] = new;
    }
    new_number
}

// These take their input by value, to free it as soon as they are done.

fn in_order<T: Copy>(items: SpillVec<T>, order: &[u32]) -> SpillVec<T> {
    order.iter().map(|&old| items[old as usize]).collect()
}

/// Each item once for each vertex of its run.
fn repeated<T: Copy>(items: SpillVec<T>, first: &[u32]) -> SpillVec<T> {
    let mut all = SpillVec::with_capacity(first[items.len()] as usize);
    for (&item, &end) in items.iter().zip(&first[1..]) {
        all.resize(end as usize, item);
    }
    all
}

fn shapes_by_road(given: SpillVec<GridPoint>, roads: &[GivenRoad]) -> Grouped<GridPoint> {
    let mut shapes = Grouped::with_capacity(roads.len(), roads.iter().map(|road| road.shape_len as usize).sum());
    for road in roads {
        shapes.items.extend(road.shape(&given));
        shapes.end_group();
    }
    shapes
}
