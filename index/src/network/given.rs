//! A network as its source gives it: in any order, with real-valued costs.

use std::cmp::Ordering;

use rayon::slice::ParallelSliceMut;

use crate::base::grid::{Grid, GridPoint};

pub struct GivenNetwork {
    pub grid: Grid,
    pub ids: Vec<i64>,
    /// Empty on an abstract grid.
    pub points: Vec<GridPoint>,
    pub roads: Vec<GivenRoad>,
    pub shapes: Vec<GridPoint>,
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
    pub last_resort: bool,
    pub motorway: bool,
    pub destination_only: bool,
    /// Whether it is one direction of a road whose other direction may be given apart.
    pub is_arc: bool,
    /// Whether the shape is stored from `to`.
    pub is_turned: bool,
}

impl GivenRoad {
    pub fn shape<'a>(&self, shapes: &'a [GridPoint]) -> impl Iterator<Item = GridPoint> + Clone + use<'a> {
        let (shape, is_turned) = (&shapes[self.shape_start as usize..][..self.shape_len as usize], self.is_turned);
        (0..shape.len()).map(move |at| shape[if is_turned { shape.len() - 1 - at } else { at }])
    }

    fn turn(&mut self) {
        (self.from, self.to, self.cost, self.reverse_cost) = (self.to, self.from, self.reverse_cost, self.cost);
        self.is_turned = !self.is_turned;
    }

    fn least_cost(&self) -> f64 {
        self.cost.min(self.reverse_cost)
    }
}

impl GivenNetwork {
    /// Renumbers the roads' ends, turns each road to start at its lower end, sorts them, and joins opposite arcs.
    pub(super) fn settle_roads(&mut self, new_number: &[u32]) {
        let shapes = &self.shapes;
        let mut last_loop = None;
        for road in &mut self.roads {
            (road.from, road.to) = (new_number[road.from as usize], new_number[road.to as usize]);
            let is_loop = road.from == road.to;
            let mut turned = *road;
            turned.turn();
            // A loop's direction shows only in its shape. Without one, a file lists a two-way loop as the same arc twice.
            let shape_order = if is_loop { road.shape(shapes).cmp(turned.shape(shapes)) } else { Ordering::Less };
            let is_second = shape_order.is_eq()
                && road.is_arc
                && last_loop.take_if(|last| *last == (road.from, road.cost)).is_some();
            if road.from > road.to || shape_order.is_gt() || is_second {
                *road = turned;
            } else if is_loop {
                last_loop = Some((road.from, road.cost));
            }
        }
        let course = |a: &GivenRoad, b: &GivenRoad| {
            (a.from, a.to, a.is_arc).cmp(&(b.from, b.to, b.is_arc)).then_with(|| a.shape(shapes).cmp(b.shape(shapes)))
        };
        self.roads.par_sort_unstable_by(|a, b| {
            let costs = |road: &GivenRoad| (road.least_cost(), road.cost, road.reverse_cost, road.last_resort);
            course(a, b).then_with(|| costs(a).partial_cmp(&costs(b)).unwrap_or(Ordering::Equal))
        });
        for same_course in self.roads.chunk_by_mut(|a, b| course(a, b).is_eq()).filter(|roads| roads[0].is_arc) {
            join_arcs(same_course, |there, back| there.total_cmp(&back));
            join_arcs(same_course, |_, _| Ordering::Equal);
        }
        self.roads.retain(|road| road.least_cost().is_finite());
        self.roads.shrink_to_fit();
    }
}

/// Joins opposite arcs, cheapest first, whose costs `compare` as equal. The second of a pair is left with no cost.
fn join_arcs(arcs: &mut [GivenRoad], compare: impl Fn(f64, f64) -> Ordering) {
    let (mut there, mut back) = (0, 0);
    while there < arcs.len() && back < arcs.len() {
        if !(arcs[there].cost.is_finite() && arcs[there].reverse_cost.is_infinite()) {
            there += 1;
        } else if !(arcs[back].reverse_cost.is_finite() && arcs[back].cost.is_infinite()) {
            back += 1;
        } else {
            match compare(arcs[there].cost, arcs[back].reverse_cost) {
                Ordering::Less => there += 1,
                Ordering::Greater => back += 1,
                Ordering::Equal => {
                    arcs[there].reverse_cost = std::mem::replace(&mut arcs[back].reverse_cost, f64::INFINITY);
                    arcs[there].last_resort |= arcs[back].last_resort;
                }
            }
        }
    }
}
