//! A network as its source gives it: in any order, with real-valued costs.

use std::cmp::Ordering;

use rayon::slice::ParallelSliceMut;
use wayside_storage::SpillVec;

use super::EdgeKind;
use crate::base::grid::{Grid, GridPoint};

pub struct GivenNetwork {
    pub grid: Grid,
    pub ids: SpillVec<i64>,
    /// Empty on an abstract grid.
    pub points: SpillVec<GridPoint>,
    pub roads: SpillVec<GivenRoad>,
    pub shapes: SpillVec<GridPoint>,
    pub turns: Vec<GivenTurn>,
}

/// A path that no trip may follow.
pub struct GivenTurn {
    /// Indexes into `ids`.
    pub vertices: Vec<u32>,
    /// The given number of each step's road, or none if any road between its ends counts.
    pub roads: Vec<u32>,
}

#[derive(Clone, Copy, Debug)]
pub struct GivenRoad {
    /// An index into `ids`.
    pub from: u32,
    pub to: u32,
    /// Infinite where travel that way is not allowed.
    pub cost: f64,
    pub reverse_cost: f64,
    pub shape_start: u32,
    pub shape_len: u32,
    /// Where each direction stood among the roads as given. They differ once two arcs have been joined.
    pub given_numbers: [u32; 2],
    pub last_resort: bool,
    pub motorway: bool,
    pub destination_only: bool,
    /// Whether it is one direction of a road whose other direction may be given apart.
    pub is_arc: bool,
    /// Whether the shape is stored from `to`.
    pub is_reversed: bool,
}

impl GivenRoad {
    pub fn shape<'a>(&self, shapes: &'a [GridPoint]) -> impl Iterator<Item = GridPoint> + Clone + use<'a> {
        let shape = &shapes[self.shape_start as usize..][..self.shape_len as usize];
        let is_reversed = self.is_reversed;
        (0..shape.len()).map(move |at| shape[if is_reversed { shape.len() - 1 - at } else { at }])
    }

    /// The same road, given from its other end.
    pub(super) fn reversed(self) -> Self {
        Self {
            from: self.to,
            to: self.from,
            cost: self.reverse_cost,
            reverse_cost: self.cost,
            is_reversed: !self.is_reversed,
            given_numbers: [self.given_numbers[1], self.given_numbers[0]],
            ..self
        }
    }

    /// A free arc inside a split vertex.
    pub(super) fn connector(from: u32, to: u32) -> Self {
        Self {
            from,
            to,
            cost: 0.0,
            reverse_cost: f64::INFINITY,
            shape_start: 0,
            shape_len: 0,
            given_numbers: [u32::MAX; 2],
            last_resort: false,
            motorway: false,
            destination_only: false,
            is_arc: false,
            is_reversed: false,
        }
    }

    pub(super) fn kind(&self) -> EdgeKind {
        match (self.last_resort, self.motorway) {
            (true, _) => EdgeKind::LastResort,
            (false, true) => EdgeKind::Motorway,
            (false, false) => EdgeKind::Ordinary,
        }
    }

    fn is_forward_only(&self) -> bool {
        self.cost.is_finite() && self.reverse_cost.is_infinite()
    }

    fn is_backward_only(&self) -> bool {
        self.reverse_cost.is_finite() && self.cost.is_infinite()
    }

    fn least_cost(&self) -> f64 {
        self.cost.min(self.reverse_cost)
    }
}

impl GivenNetwork {
    /// Renumbers the roads' ends, makes each road start at its lower end, sorts them, and joins opposite arcs.
    pub(super) fn normalise_roads(&mut self, new_number: &[u32]) {
        for vertex in self.turns.iter_mut().flat_map(|turn| &mut turn.vertices) {
            *vertex = new_number[*vertex as usize];
        }
        let shapes = &self.shapes[..];
        let mut last_loop = None;
        for road in &mut self.roads {
            road.from = new_number[road.from as usize];
            road.to = new_number[road.to as usize];
            let is_loop = road.from == road.to;
            let reversed = road.reversed();
            // A loop has no lower end, so it takes the direction in which its shape sorts first.
            let shape_order = if is_loop { road.shape(shapes).cmp(reversed.shape(shapes)) } else { Ordering::Less };
            // If the shape does not tell, a file lists a two-way loop as the same arc twice: reverse the second.
            let repeats_last_loop = shape_order.is_eq()
                && road.is_arc
                && last_loop.take_if(|last| *last == (road.from, road.cost)).is_some();
            if road.from > road.to || shape_order.is_gt() || repeats_last_loop {
                *road = reversed;
            } else if is_loop {
                last_loop = Some((road.from, road.cost));
            }
        }
        let by_ends_and_shape = |a: &GivenRoad, b: &GivenRoad| {
            let key = |road: &GivenRoad| (road.from, road.to, road.is_arc, road.destination_only);
            key(a).cmp(&key(b)).then_with(|| a.shape(shapes).cmp(b.shape(shapes)))
        };
        self.roads.par_sort_unstable_by(|a, b| {
            let costs = |road: &GivenRoad| (road.least_cost(), road.cost, road.reverse_cost, road.kind());
            by_ends_and_shape(a, b).then_with(|| costs(a).partial_cmp(&costs(b)).unwrap_or(Ordering::Equal))
        });
        for arcs in self.roads.chunk_by_mut(|a, b| by_ends_and_shape(a, b).is_eq()).filter(|roads| roads[0].is_arc) {
            // Arcs of equal cost most likely belong to one road, so they pair first. The rest pair in order of cost.
            join_arcs(arcs, |forward, backward| forward.total_cmp(&backward));
            join_arcs(arcs, |_, _| Ordering::Equal);
        }
        self.roads.retain(|road| road.least_cost().is_finite());
    }
}

/// Joins opposite arcs, cheapest first, whose costs `compare` as equal. The second of a pair is left with no cost.
fn join_arcs(arcs: &mut [GivenRoad], compare: impl Fn(f64, f64) -> Ordering) {
    let (mut forward, mut backward) = (0, 0);
    while forward < arcs.len() && backward < arcs.len() {
        if !arcs[forward].is_forward_only() {
            forward += 1;
        } else if !arcs[backward].is_backward_only() {
            backward += 1;
        } else {
            match compare(arcs[forward].cost, arcs[backward].reverse_cost) {
                Ordering::Less => forward += 1,
                Ordering::Greater => backward += 1,
                Ordering::Equal => {
                    arcs[forward].reverse_cost = std::mem::replace(&mut arcs[backward].reverse_cost, f64::INFINITY);
                    arcs[forward].last_resort |= arcs[backward].last_resort;
                    arcs[forward].motorway |= arcs[backward].motorway;
                    arcs[forward].given_numbers[1] = arcs[backward].given_numbers[1];
                }
            }
        }
    }
}
