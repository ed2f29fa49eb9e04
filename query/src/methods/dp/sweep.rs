//! Least costs from many seeds to every point of a corridor.
//!
//! The costs are those of whole routes, so they are wider than a leg's, and they count stops too.

use wayside_index::Graph;
use wayside_index::{Cost, Direction, MinHeap};

use super::finder::EndCosts;

/// A cost, with a number of stops in its low bits to break ties.
pub(super) type Value = u64;
pub(super) const STOP_BITS: u32 = 7;
/// Past every upper bound, with room to add to.
pub(super) const UNREACHED: Value = 1 << 62;

/// The steps that a point taken from a queue is counted as.
const QUEUE_STEPS: usize = 50;

#[inline]
pub(super) fn value_of(cost: impl Into<u64>) -> Value {
    cost.into() << STOP_BITS
}

/// (from, to, cost).
pub(super) type CorridorArc = (u32, u32, Cost);

pub(super) struct CorridorArcs {
    all: Vec<CorridorArc>,
    /// Those that leave each point, and those that enter it. In a hierarchy, just those with a higher other end.
    by_point: [Graph; 2],
    is_hierarchy: bool,
}

impl CorridorArcs {
    pub fn new(points: usize, all: Vec<CorridorArc>, is_hierarchy: bool) -> Self {
        let by_point = Direction::BOTH.map(|direction| {
            let arcs = all.iter().map(|&(from, to, cost)| direction.pick((from, (to, cost)), (to, (from, cost))));
            Graph::new(points, arcs.filter(|&(point, (other, _))| point < other || !is_hierarchy))
        });
        Self { all, by_point, is_hierarchy }
    }

    /// The arcs between the points that have a new number. The numbers must keep their order.
    pub fn renumbered(&self, points: usize, numbers: &[Option<u32>]) -> Self {
        let kept = |&(from, to, cost): &CorridorArc| Some((numbers[from as usize]?, numbers[to as usize]?, cost));
        Self::new(points, self.all.iter().filter_map(kept).collect(), self.is_hierarchy)
    }

    /// Lowers each point's value to the least that any seed gives it: by a pass up and a pass down in a hierarchy, and
    /// otherwise by Dijkstra's search. A value is passed on only if the rest of the route could keep it within
    /// `upper_bound`. Returns the steps taken.
    pub fn sweep(&self, direction: Direction, end_costs: &[EndCosts], upper_bound: u64, values: &mut [Value]) -> usize {
        let onward = &self.by_point[direction];
        let back = &self.by_point[direction.reversed()];
        let is_useful = |point: u32, value: Value| {
            (value >> STOP_BITS) + u64::from(end_costs[point as usize].ahead(direction)) <= upper_bound
        };
        let points = 0..values.len() as u32;
        let mut steps = 2 * values.len();
        if self.is_hierarchy {
            for point in points.clone() {
                let value = values[point as usize];
                if is_useful(point, value) {
                    steps += onward.of(point).len();
                    for &(higher, cost) in onward.of(point) {
                        values[higher as usize] = values[higher as usize].min(value + value_of(cost));
                    }
                }
            }
            for point in points.rev() {
                let from_higher = back.of(point).iter().map(|&(higher, cost)| values[higher as usize] + value_of(cost));
                values[point as usize] = from_higher.fold(values[point as usize], Value::min);
            }
            return steps + back.items.len();
        }
        let mut queue = MinHeap::default();
        for point in points.filter(|&point| is_useful(point, values[point as usize])) {
            queue.push((values[point as usize], point));
        }
        while let Some((value, point)) = queue.pop() {
            steps += QUEUE_STEPS;
            if value > values[point as usize] {
                continue;
            }
            for &(other, cost) in onward.of(point) {
                let offered = value + value_of(cost);
                if offered < values[other as usize] && is_useful(other, offered) {
                    values[other as usize] = offered;
                    queue.push((offered, other));
                }
            }
        }
        steps
    }
}
